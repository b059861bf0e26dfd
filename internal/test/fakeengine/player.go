package fakeengine

// What an engine does with commands and MIDI, and reports of that. All of it runs under the machine's lock.

import (
	"maps"
	"slices"

	"dssihost/internal/media/midi"
	"dssihost/internal/protocol/plan"
	"dssihost/internal/protocol/wire"
	"dssihost/internal/supervisor/engineproc"
	"dssihost/session"
)

// cell is a value, and what is still to be reported of it.
type cell struct {
	value  float32
	serial uint32
	cause  wire.Cause
}

func (c *cell) change(value float32, cause wire.Cause) { c.value, c.cause = value, cause }

type instance struct {
	home       *engine
	label      string
	load       wire.Load
	proxyGroup plan.ID
	reports    bool

	controls    [Level + 1]cell
	defaults    [Level + 1]float32
	program     wire.Program
	programCell cell
	configured  []session.Setting
	state       string
	notes       []byte
	muted       bool
	resets      int
}

func (i *instance) restore(enable wire.Enable, values []wire.Value) (baseline []float32) {
	baseline = slices.Clone(i.defaults[:])
	if enable.HasProgram {
		i.program, baseline[Tone] = enable.Program, ProgramTone(enable.Program)
	}
	for port, value := range baseline {
		i.controls[port] = cell{value: value, serial: enable.Serial}
	}
	for _, set := range values {
		i.controls[set.Port].value = set.Value
	}
	i.programCell.serial = enable.Serial
	return baseline
}

func (i *instance) selectProgram(program wire.Program) {
	i.program = program
	if tone := ProgramTone(program); i.controls[Tone].value != tone {
		i.controls[Tone].change(tone, wire.ByProgram)
	}
}

func (i *instance) receive(message []byte) {
	switch message[0] & 0xf0 {
	case midi.NoteOn:
		i.notes = append(i.notes, message[1])
	case midi.NoteOff:
		i.notes = slices.DeleteFunc(i.notes, func(note byte) bool { return note == message[1] })
	case midi.ProgramChange:
		if i.load.HasPrograms {
			i.selectProgram(wire.Program{Number: int32(message[1])})
			i.programCell.cause = wire.ByPlayer
		}
	}
}

// copiesOf returns those of a slot's instances that play.
func (e *engine) copiesOf(slot int32) (copies []*instance) {
	for _, id := range plan.Of(e.plan.Indexes, e.plan.Slots[slot].Instances) {
		if e.enabled[id] && !e.instances[id].home.ended {
			copies = append(copies, e.instances[id])
		}
	}
	return copies
}

// instanceAt may be called on nil.
func (e *engine) instanceAt(slot int) *instance {
	if e == nil || slot >= len(e.plan.Slots) || len(e.copiesOf(int32(slot))) == 0 {
		return nil
	}
	return e.copiesOf(int32(slot))[0]
}

func (e *engine) Send(c wire.Command, message ...byte) {
	defer e.hold()()
	i := e.instances[c.ID]
	switch {
	case c.Op == wire.OpKnob && e.strips[c.ID] != nil:
		e.strips[c.ID][c.Index] = cell{value: c.Value, serial: c.Serial}
	case c.Op == wire.OpScene:
		e.sceneCell.serial = c.Serial
		if index := slices.IndexFunc(e.plan.Scenes, func(scene plan.Scene) bool { return scene.ID == c.ID }); index >= 0 {
			e.playScene(index)
		}
	case c.Op == wire.OpMarkScene:
		e.scene, e.sceneCell.serial = c.ID, c.Serial
	case c.Op == wire.OpPanic:
		for slot := range int32(len(e.plan.Slots)) {
			for _, i := range e.copiesOf(slot) {
				i.muted, i.notes = true, nil
			}
		}
	case c.Op == wire.OpMIDI && c.ID == 0:
		e.input(message)
	case !e.enabled[c.ID]:
	case c.Op == wire.OpMIDI:
		i.receive(message)
	case c.Op == wire.OpControl:
		i.controls[c.Index] = cell{value: c.Value, serial: c.Serial}
	case c.Op == wire.OpProgram:
		i.selectProgram(c.Program)
		i.programCell = cell{serial: c.Serial}
	case c.Op == wire.OpRelease:
		i.notes = nil
	case c.Op == wire.OpUnmute:
		i.muted = false
	}
}

// input knows scene changes, mapped controllers and each track's channels.
func (e *engine) input(message []byte) {
	switch kind, channel := message[0]&0xf0, message[0]&0x0f; {
	case kind == midi.ProgramChange && channel+1 == e.plan.SceneChannel:
		if index := int(message[1]); index < len(e.plan.Scenes) && e.plan.Scenes[index].ID != e.scene {
			e.playScene(index)
			e.reports = append(e.reports, engineproc.Report{Kind: wire.KindScene, Scene: wire.SceneChange{Scene: e.scene, Serial: e.sceneCell.serial}})
		}
	case kind == midi.ControlChange:
		for _, mapping := range e.plan.Mappings {
			if mapping.Source.Matches(plan.Source{Kind: plan.CC, Channel: channel + 1, Number: uint16(message[1])}) {
				e.setTarget(mapping.Target, mapping.Curve.Value(float64(message[2])/midi.MaxSevenBits))
			}
		}
	default:
		for _, track := range e.plan.Tracks {
			listens := int(e.knobs(track.Strip)[plan.Channels].value)>>channel&1 == 1
			for slot := track.Slots.Start; listens && slot < track.Slots.Start+track.Slots.Count; slot++ {
				for _, i := range e.copiesOf(slot) {
					i.receive(message)
				}
			}
		}
	}
}

func (e *engine) knobs(strip int32) *[plan.KnobCount]cell { return e.strips[e.plan.Strips[strip].ID] }

func (e *engine) playScene(index int) {
	scene := e.plan.Scenes[index]
	e.scene = scene.ID
	for _, setting := range plan.Of(e.plan.Settings, scene.Settings) {
		if !setting.IsProgram {
			e.setTarget(setting.Target, setting.Value)
			continue
		}
		for _, i := range e.copiesOf(setting.Target.Slot) {
			if program := (wire.Program{Bank: setting.Bank, Number: setting.Number}); i.program != program {
				i.selectProgram(program)
				i.programCell.cause = wire.ByPlayer
			}
		}
	}
}

func (e *engine) setTarget(target plan.Target, value float32) {
	if target.Strip == plan.None {
		for _, i := range e.copiesOf(target.Slot) {
			i.controls[target.Index].change(value, wire.ByPlayer)
		}
	} else if knob := &e.knobs(target.Strip)[target.Index]; knob.value != value {
		knob.change(value, wire.ByPlayer)
	}
}

func (e *engine) takeReports() []engineproc.Report {
	reports := e.reports
	e.reports = nil
	takeCells := func(cells []cell, id plan.ID, knobs bool) {
		for index := range cells {
			if c := &cells[index]; c.cause != wire.Unchanged {
				change := wire.Change{Knob: knobs, ID: id, Index: int32(index), Value: c.value, Serial: c.serial, Cause: c.cause}
				reports, c.cause = append(reports, engineproc.Report{Kind: wire.KindChange, Change: change}), wire.Unchanged
			}
		}
	}
	for _, spec := range e.plan.Strips {
		takeCells(e.strips[spec.ID][:], spec.ID, true)
	}
	for _, id := range slices.Sorted(maps.Keys(e.enabled)) {
		i := e.instances[id]
		if e.isolated || !i.reports {
			continue
		}
		if i.programCell.cause != wire.Unchanged {
			change := wire.ProgramChange{Instance: id, Program: i.program, Serial: i.programCell.serial}
			reports, i.programCell.cause = append(reports, engineproc.Report{Kind: wire.KindProgram, Program: change}), wire.Unchanged
		}
		takeCells(i.controls[:], id, false)
	}
	return reports
}
