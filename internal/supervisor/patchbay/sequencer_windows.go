package patchbay

import "errors"

func openSequencer(string) (Graph, error) {
	return nil, errors.New("the ALSA sequencer is for Linux only")
}
