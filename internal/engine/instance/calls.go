package instance

// The slow calls of an instance that is loaded. Everything here is [control thread].

import (
	"dssihost/internal/engine/gm"
	"dssihost/internal/plugin"
	"dssihost/internal/protocol/plan"
	"dssihost/internal/protocol/wire"
)

// Configure is plugin.Instance's. The instance plays on meanwhile.
func (t *Table) Configure(activity *wire.Activity, id plan.ID, key, value, answer []byte) []byte {
	activity.Enter(id, wire.InConfigure)
	return t.get(id).plugin.Configure(key, value, answer)
}

// ListPrograms adds the answer to a KindPrograms to reply.
func (t *Table) ListPrograms(activity *wire.Activity, id plan.ID, reply *wire.Writer) {
	i := t.get(id)
	defer t.endCall(i, t.beginCall(i))
	if i.RunsAfterConfigure { // programs are listed after every configure
		t.enter(i.group)
		i.runNoFrames(activity)
		i.group.leave()
	}
	activity.Enter(id, wire.InGetProgram)
	var font gm.Font
	for index := range plugin.MaxPrograms {
		bank, number, name, ok := i.plugin.Program(index)
		if !ok {
			break
		}
		program := wire.Program{Bank: int32(bank), Number: int32(number)}
		font.Add(program)
		wire.Put(reply, program)
		wire.PutText(reply, name)
	}
	if i.PlaysSoundFonts {
		i.font.Become(&font)
	}
}

// runNoFrames is what RunsAfterConfigure asks for. [behind the gate]
func (i *Instance) runNoFrames(activity *wire.Activity) {
	for _, member := range i.group.members {
		member.block.Frames, member.block.MIDI = 0, member.block.MIDI[:0]
	}
	activity.Enter(i.Instance, wire.InRun)
	i.group.plugin.RunGroup(i.group.calls)
}

// Enable selects a program and sets controls off the audio thread, where a slow
// program does no harm, and lets the instance play. It adds its answer to reply.
func (t *Table) Enable(activity *wire.Activity, enable wire.Enable, values []wire.Value, reply *wire.Writer) {
	i := t.get(enable.Instance)
	i.program, i.reported.wanted = enable.Program, enable.Report
	if !i.Proxy {
		ticket := t.beginCall(i)
		t.enter(i.group)
		i.restore(activity, enable, values)
		wire.PutList(reply, i.before)
		i.group.leave()
		t.endCall(i, ticket)
		if i.keeper != nil { // it may take long, and needs no turn
			activity.Enter(i.Instance, wire.InActivate)
			i.keeper.Prepare()
		}
		i.enabled.Store(true)
	}
	t.enabled.byID[i.Instance].Store(i)
}

// restore leaves in before what the controls were under the program alone.
func (i *Instance) restore(activity *wire.Activity, enable wire.Enable, values []wire.Value) {
	for _, value := range values {
		i.cells[value.Port].Value = i.ports[value.Port].Default
	}
	if enable.HasProgram {
		if i.RunsAfterConfigure {
			i.runNoFrames(activity)
		}
		activity.Enter(i.Instance, wire.InSelectProgram)
		i.applyProgram(enable.Program)
	}
	i.noteControls()
	for _, value := range values {
		i.cells[value.Port].Value = value.Value
	}
	for port := range i.cells {
		i.cells[port].NoteSerial(enable.Serial)
	}
	i.selectedCell.NoteSerial(enable.Serial)
}

// Reset makes an instance forget its sound, and reports whether its plugin has a way to.
func (t *Table) Reset(activity *wire.Activity, id plan.ID) bool {
	i := t.get(id)
	defer t.resets.pass(t.resets.take())
	if i.RunsAsGroup {
		t.enter(i.group) // the others may be playing
	} else {
		i.group.takeGate() // it is muted, so a block that it misses is no loss
	}
	defer i.group.leave()
	activity.Enter(id, wire.InActivate)
	t.park(i)
	i.reactivate(activity)
	return i.plugin.CanReset()
}
