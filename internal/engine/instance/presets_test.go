package instance

import (
	"testing"

	"dssihost/internal/media/midi"
	"dssihost/internal/protocol/plan"
	"dssihost/internal/protocol/wire"
)

// withPresets has one preset that sets the gain to 3, and one that has only a state.
func (b *bench) withPresets(f *fake) *Instance {
	i, request := b.load(1, "", f, keepsAll), new(wire.Writer)
	wire.PutList(request, []wire.Preset{{Values: plan.Span{Count: 1}}, {HasState: true, URI: plan.Span{Count: 5}}})
	wire.PutList(request, []wire.Value{{Port: gainPort, Value: 3}})
	wire.PutList(request, []byte("urn:s"))
	b.fakes.Store(request, true)
	b.SetPresets(1, &wire.Reader{Bytes: request.Bytes}, nil)
	f.takeCalls()
	return i
}

func changeProgram(i *Instance, number byte, rule plan.ProgramRule) {
	m := midi.Short(midi.ProgramChange, 0, number, 0)
	i.Receive(0, m, midi.Straight(m), rule)
}

func expectCalls(t *testing.T, f *fake, want string) {
	t.Helper()
	if got := f.takeCalls(); got != want {
		t.Errorf("the calls are %q, want %q", got, want)
	}
}

func TestAPresetUndoesTheLastOneButNotTheUser(t *testing.T) {
	b, f := newBench(t), new(fake)
	i := b.withPresets(f)
	for _, c := range []struct {
		program byte
		want    string
	}{{0, "3"}, {2, "3"}, {1, "0"}, {0, "3"}} {
		changeProgram(i, c.program, plan.NumberedBanks)
		b.run(i)
		expectCalls(t, f, "run 64 at gain "+c.want)
	}
	i.Obey(&wire.Command{Op: wire.OpControl, Index: gainPort, Value: 7})
	changeProgram(i, 1, plan.NumberedBanks)
	b.run(i)
	expectCalls(t, f, "run 64 at gain 7")
}

func TestARenderRestoresAPresetBeforeItsBlock(t *testing.T) {
	b, f := newBench(t), new(fake)
	i := b.withPresets(f)
	changeProgram(i, 1, plan.NumberedBanks)
	r := Runner{Now: &Moment{Frames: frames}, Clock: b, Activity: new(wire.Activity), Offline: true}
	r.Begin(i)
	r.Finish(i, 0, frames)
	expectCalls(t, f, "restore urn:s; run 64 at gain 0")
}

func TestProgramChangesThatChooseNoPresetReachThePlugin(t *testing.T) {
	b, effect, bare := newBench(t), new(fake), new(fake)
	first, second := b.withPresets(effect), b.load(2, "", bare, keepsAll)
	bare.takeCalls()
	changeProgram(first, 0, plan.NoPrograms)
	changeProgram(second, 0, plan.NumberedBanks)
	b.run(first)
	b.run(second)
	expectCalls(t, effect, "run 64 at gain 0 [0: c0 00]")
	expectCalls(t, bare, "run 64 at gain 0 [0: c0 00]")
}
