package inbox

import (
	"fmt"
	"slices"
	"testing"

	"dssihost/internal/media/midi"
	"dssihost/internal/plugin"
	"dssihost/internal/protocol/wire"
	"dssihost/internal/sys/mem"
)

const ports = 4

func newInbox() *Inbox {
	var measure mem.Carver
	Carve(&measure, ports, true)
	return new(Carve(&mem.Carver{Block: make([]byte, measure.Size)}, ports, true))
}

// post adds something, and reports whether that was kept.
type post func(*Inbox) bool

func short(frame int, status, data1, data2 byte) post {
	return func(b *Inbox) bool {
		return b.PostMIDI(frame, midi.Message{Status: status, Data1: data1, Data2: data2})
	}
}

func sysExOf(frame, size int) post {
	return func(b *Inbox) bool {
		return b.PostMIDI(frame, midi.Message{Status: midi.SysEx, Bytes: append([]byte{midi.SysEx}, make([]byte, size-1)...)})
	}
}

func event(e Event) post {
	return func(b *Inbox) bool {
		b.Post(e)
		return true
	}
}

func control(frame, port int, value float32) post {
	return event(ControlChange(frame, port, value, FromPlayer, 0))
}

func program(frame int, number int32) post {
	return event(ProgramChange(frame, wire.Program{Number: number}, FromPlayer, 0))
}

func take(l *List, before int) (taken []string) {
	for e := l.Take(before); e != nil; e = l.Take(before) {
		text := fmt.Sprintf("% x", l.Bytes(e))
		switch port, value := e.Control(); e.Kind {
		case Control:
			text = fmt.Sprint("port ", port, "=", value)
		case Program:
			text = fmt.Sprint("program ", e.Program().Number)
		}
		if e.Serial != 0 {
			text += fmt.Sprint(" #", e.Serial)
		}
		taken = append(taken, fmt.Sprint(e.Frame, ": ", text))
	}
	return taken
}

func TestEventsComeOutByFrameAndThenInTheOrderGiven(t *testing.T) {
	b := newInbox()
	for _, add := range []post{short(9, 0x90, 60, 1), control(3, 1, 0.5), sysExOf(9, 3), short(3, 0xd0, 7, 0), program(0, 2), short(64, 0x80, 60, 0)} {
		add(b)
	}
	if got, want := take(&b.List, 64), []string{"0: program 2", "3: port 1=0.5", "3: d0 07", "9: 90 3c 01", "9: f0 00 00"}; !slices.Equal(got, want) || b.Empty() {
		t.Errorf("got %q, want %q", got, want)
	}
	b.BeginChunk()
	if got := take(&b.List, 1); !slices.Equal(got, []string{"0: 80 3c 00"}) || !b.Empty() {
		t.Errorf("what was not played is now %q", got)
	}
}

func TestWhereABlockIsSplit(t *testing.T) {
	b := newInbox()
	for _, add := range []post{control(0, 0, 1), short(5, 0x90, 60, 1), control(10, 0, 2), program(20, 1)} {
		add(b)
	}
	for _, c := range []struct {
		from, limit int
		controls    bool
		want        int
	}{{0, 64, true, 10}, {0, 64, false, 20}, {10, 64, true, 20}, {20, 64, true, 64}, {0, 10, true, 10}, {0, 8, true, 8}} {
		if got := b.NextChange(c.from, c.limit, c.controls); got != c.want {
			t.Errorf("%+v: got %d", c, got)
		}
	}
}

func TestWhatAFullInboxKeepsForTheNextChunk(t *testing.T) {
	for name, c := range map[string]struct {
		posts   []post
		dropped int
		want    []string
	}{
		"every note-off":       {posts: []post{short(9, 0x80, 60, 0), short(9, 0x81, 60, 0), short(9, 0x80, 61, 0)}, want: []string{"0: 80 3c 00", "0: 80 3d 00", "0: 81 3c 00"}},
		"no note-on":           {posts: []post{short(9, 0x90, 60, 1), short(9, 0xa0, 60, 1), sysExOf(9, 3)}, dropped: 3},
		"the last controller":  {posts: []post{short(9, 0xb0, 64, 127), short(9, 0xb0, 1, 5), short(9, 0xb0, 64, 0)}, want: []string{"0: b0 01 05", "0: b0 40 00"}},
		"the last bend":        {posts: []post{short(9, 0xe0, 0, 0), short(9, 0xd0, 9, 0), short(9, 0xe0, 0, 64)}, want: []string{"0: e0 00 40", "0: d0 09"}},
		"the last value":       {posts: []post{control(9, 2, 1), program(9, 1), control(9, 2, 3), program(9, 4)}, want: []string{"0: program 4", "0: port 2=3"}},
		"an overtaken command": {posts: []post{event(ControlChange(0, 1, 1, FromSupervisor, 7)), control(9, 1, 2)}, want: []string{"0: port 1=2 #7"}},
	} {
		b, dropped := newInbox(), 0
		for range plugin.MaxEvents {
			short(0, 0x90, 1, 1)(b)
		}
		for _, add := range c.posts {
			if !add(b) {
				dropped++
			}
		}
		first := take(&b.List, 64)
		b.BeginChunk()
		if got := take(&b.List, 64); len(first) != plugin.MaxEvents || !slices.Equal(got, c.want) || dropped != c.dropped || !b.Empty() {
			t.Errorf("%s: %d were dropped and %q kept, want %d and %q", name, dropped, got, c.dropped, c.want)
		}
	}
}

func TestAnOverflowLargerThanTheInboxDrainsInOrder(t *testing.T) {
	b := newInbox()
	for range plugin.MaxEvents {
		short(0, 0x90, 1, 1)(b)
	}
	for channel := range byte(midi.ChannelCount) {
		for key := range byte(midi.KeyCount) {
			short(0, midi.NoteOff|channel, key, 0)(b)
		}
	}
	take(&b.List, 1)
	offs := 0
	for !b.Empty() {
		b.BeginChunk()
		if offs == 0 && short(0, 0x9f, 127, 1)(b) {
			t.Error("a note-on has overtaken a note-off that waits")
		}
		offs += len(take(&b.List, 1))
	}
	if offs != midi.ChannelCount*midi.KeyCount {
		t.Errorf("%d note-offs came", offs)
	}
}

func TestSysExHasItsOwnLimit(t *testing.T) {
	b := newInbox()
	if !sysExOf(0, plugin.MaxMessage)(b) || sysExOf(0, 2)(b) || !short(0, 0x90, 60, 1)(b) {
		t.Error("the longest message must fit, and leave room for notes alone")
	}
}

func TestAListMovesWholeAndIsClearedIfDamaged(t *testing.T) {
	for name, damage := range map[string]func(*List){
		"none":             func(*List) {},
		"its count":        func(l *List) { l.count = 1 << 30 },
		"what was played":  func(l *List) { l.done = -1 },
		"a kind":           func(l *List) { l.events[0].Kind = 200 },
		"a message's size": func(l *List) { l.events[0].b = 9 },
		"where a SysEx is": func(l *List) { l.events[1].a = 1 << 31 },
	} {
		from, to := newInbox(), newInbox()
		short(1, 0x90, 60, 1)(from)
		sysExOf(2, 2)(from)
		from.MoveTo(&to.List)
		damage(&to.List)
		to.ClearIfDamaged()
		var want []string
		if name == "none" {
			want = []string{"1: 90 3c 01", "2: f0 00"}
		}
		if got := take(&to.List, 64); !slices.Equal(got, want) || !from.Empty() {
			t.Errorf("damage to %s: got %q", name, got)
		}
	}
}
