package fakeengine

func (e *engine) ChooseMIDIInputs([]string) error { return e.wait(requestTime) }
