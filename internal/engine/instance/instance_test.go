package instance

import (
	"runtime"
	"strings"
	"testing"
	"time"
	"unsafe"

	"dssihost/internal/media/midi"
	"dssihost/internal/plugin"
	"dssihost/internal/protocol/plan"
	"dssihost/internal/protocol/wire"
	"dssihost/internal/test/testrig"
)

var synth = plugin.Capabilities{TakesMIDI: true, TakesSplitBlocks: true}

func TestWhatAPluginGetsOfMIDI(t *testing.T) {
	type timed struct {
		frame                int
		status, data1, data2 byte
	}
	for name, c := range map[string]struct {
		plugin.Capabilities
		messages []timed
		want     string
	}{
		"notes at their frames":    {synth, []timed{{3, 0x90, 60, 1}, {9, 0xd0, 5, 0}}, "run 64 at gain 0 [3: 90 3c 01] [9: d0 05]"},
		"none for an effect":       {plugin.Capabilities{}, []timed{{3, 0x90, 60, 1}}, "run 64 at gain 0"},
		"its controller splits":    {synth, []timed{{10, 0xb0, 7, 100}, {12, 0xb0, 8, 1}}, "run 10 at gain 0; run 54 at gain 100 [2: b0 08 01]"},
		"unless it takes no split": {plugin.Capabilities{TakesMIDI: true}, []timed{{10, 0xb0, 7, 100}, {12, 0xc0, 2, 0}, {14, 0x90, 60, 1}}, "program 0/2; run 64 at gain 100 [14: 90 3c 01]"},
		"a bank and a program":     {synth, []timed{{0, 0xb0, 0, 1}, {0, 0xb0, 32, 2}, {20, 0xc0, 3, 0}}, "run 20 at gain 0; program 130/3; run 44 at gain 0"},
		"its NRPN":                 {synth, []timed{{0, 0xb0, 99, 2}, {0, 0xb0, 98, 44}, {0, 0xb0, 6, 127}}, "run 64 at gain 127"},
		"another NRPN":             {synth, []timed{{0, 0xb0, 99, 0}, {0, 0xb0, 98, 1}, {5, 0xb0, 6, 9}}, "run 64 at gain 0 [5: b0 63 00] [5: b0 62 01] [5: b0 06 09]"},
	} {
		b, f := newBench(t), new(fake)
		i := b.load(1, "a", f, c.Capabilities)
		f.takeCalls()
		for _, m := range c.messages {
			message := midi.Message{Status: m.status, Data1: m.data1, Data2: m.data2}
			i.Receive(m.frame, message, midi.Straight(message), plan.NumberedBanks)
		}
		b.run(i)
		if got := f.takeCalls(); got != c.want {
			t.Errorf("%s: got %q, want %q", name, got, c.want)
		}
	}
}

func TestAReleaseEndsEachNoteThatSounds(t *testing.T) {
	b, f := newBench(t), new(fake)
	i := b.load(1, "a", f, synth)
	for _, m := range []midi.Message{midi.Short(midi.NoteOn, 3, 100, 1), midi.Short(midi.NoteOn, 0, 60, 1), midi.Short(midi.NoteOff, 0, 60, 0)} {
		i.Receive(0, m, midi.Straight(m), plan.NumberedBanks)
	}
	b.run(i)
	f.takeCalls()
	i.BeginChunk()
	i.Obey(&wire.Command{Op: wire.OpRelease})
	b.run(i)
	if got := f.takeCalls(); strings.Count(got, ": 8") != 1 || !strings.Contains(got, "83 64 00] [0: b0 40 00]") {
		t.Errorf("got %q", got)
	}
}

func TestPortsAreParkedBeforeDeactivate(t *testing.T) {
	b, f := newBench(t), new(fake)
	i := b.load(1, "a", f, synth)
	for name, deactivate := range []func(){func() { b.Reset(new(wire.Activity), 1) }, func() { b.Unload(new(wire.Activity), 1) }} {
		buffers, called := b.run(i), false
		f.during = func(call string) {
			for _, port := range f.ports[inPort:] {
				if offset := uintptr(unsafe.Pointer(port)) - uintptr(unsafe.Pointer(buffers)); offset < unsafe.Sizeof(*buffers) {
					t.Errorf("case %d: in %s a port points into the plan", name, call)
				}
			}
			called = called || call == "deactivate"
		}
		deactivate()
		f.during = nil
		if !called {
			t.Errorf("case %d: it was not deactivated", name)
		}
	}
}

// stuckIn returns a plugin that stays in one call until the test lets it go.
func stuckIn(call string) (f *fake, entered <-chan struct{}, letGo func()) {
	in, out := make(chan struct{}), make(chan struct{})
	return &fake{during: func(now string) {
		if now == call {
			close(in)
			<-out
		}
	}}, in, func() { close(out) }
}

func TestASlowLoadHoldsUpOnlyLoadsFromItsOwnLibrary(t *testing.T) {
	b, sibling, done := newBench(t), new(fake), make(chan struct{})
	b.load(1, "slow", new(fake), synth)
	slow, entered, letGo := stuckIn("instantiate")
	for id, f := range []*fake{slow, sibling} {
		go func() {
			b.load(int32(2+id), "slow", f, synth)
			done <- struct{}{}
		}()
		<-entered
	}
	b.Reset(new(wire.Activity), 1)
	b.load(4, "other", new(fake), synth)
	b.Unload(new(wire.Activity), 4)
	if calls := sibling.takeCalls(); calls != "" {
		t.Errorf("two calls were in one library at once: %s", calls)
	}
	letGo()
	<-done
	<-done
}

func TestATurnIsWaitedForUntilItsTimeout(t *testing.T) {
	patient, taken := turn{timeout: time.Hour}, make(chan uint32, 1)
	ticket := patient.take()
	go func() { taken <- patient.take() }()
	for range 1000 {
		runtime.Gosched()
	}
	if len(taken) > 0 {
		t.Error("two have the turn at once")
	}
	patient.pass(ticket)
	<-taken

	brief := turn{timeout: 10 * time.Millisecond}
	late, next := brief.take(), brief.take()
	brief.pass(late)
	if brief.takenAt.Load() != next {
		t.Error("a call that outlasted its turn has ended the next one's")
	}
}

func TestAThreadThatOutlivesItsPluginLeavesItsIDsFree(t *testing.T) {
	b := newBench(t)
	f, entered, letGo := stuckIn("thread")
	defer letGo()
	b.load(1, "a", f, synth)
	f.host.RequestThread()
	b.Report(new(wire.Writer), false)
	<-entered
	b.Unload(new(wire.Activity), 1)
	if calls := f.takeCalls(); !strings.HasSuffix(calls, "thread; deactivate") {
		t.Errorf("its calls were %q", calls)
	}
	if blamed := b.config.Threads[0].Current().Instance(); b.groups[1] != nil || blamed != 0 {
		t.Errorf("its group is %v, and a crash in the thread would be blamed on instance %d", b.groups[1], blamed)
	}
}

func TestAThreadThatEndsIsCleanedUpAfter(t *testing.T) {
	b, f := newBench(t), new(fake)
	b.load(1, "a", f, synth)
	f.takeCalls()
	f.host.RequestThread()
	b.Report(new(wire.Writer), false)
	testrig.Eventually(t, "the thread has run", func() bool { return f.takeCalls() == "thread" })
	b.Unload(new(wire.Activity), 1)
	if calls := f.takeCalls(); calls != "deactivate; cleanup" {
		t.Errorf("its calls were %q", calls)
	}
}
