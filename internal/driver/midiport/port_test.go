package midiport

import (
	"bytes"
	"fmt"
	"math/rand/v2"
	"runtime"
	"slices"
	"sync/atomic"
	"testing"

	"github.com/google/go-cmp/cmp"

	"dssihost/internal/driver"
	"dssihost/internal/media/midi"
)

const (
	testRate   = 48000
	testPeriod = 256
)

// bench is a port with a made-up clock.
type bench struct {
	inlet
	input
	cycle driver.Cycle
}

func newBench() *bench {
	b := &bench{cycle: driver.Cycle{Frames: testPeriod, MIDIIn: new(midi.Buffer)}}
	b.arrived = &b.queue
	return b
}

func timeAt(frame float64) int64 { return 5e12 + int64(frame*1e9/testRate) }

// read runs one cycle that wakes at the given time.
func (b *bench) read(time int64, each func(frame int64, message []byte)) {
	b.cycle.Time = time
	b.cycle.MIDIIn.Reset()
	b.Read(&b.cycle)
	for i := range b.cycle.MIDIIn.Len() {
		frame, message := b.cycle.MIDIIn.At(i)
		each(b.cycle.Position+int64(frame), message)
	}
	b.cycle.Position += testPeriod
}

func (b *bench) drain() (messages [][]byte) {
	for {
		b.read(timeAt(float64(b.cycle.Position)), func(_ int64, message []byte) { messages = append(messages, slices.Clone(message)) })
		if b.cycle.MIDIIn.Len() == 0 {
			return messages
		}
	}
}

func TestLatencyIsOnePeriodWhateverTheWakeUpsDo(t *testing.T) {
	for name, c := range map[string]struct {
		speed  float64 // of the card's clock against the system's
		late   func(cycle int, r *rand.Rand) float64
		ignore func(cycle int) bool
		within float64 // frames
	}{
		"on time":      {speed: 1, within: 1},
		"fast card":    {speed: 1.001, within: 1},
		"jitter":       {speed: 1, within: 8, late: func(_ int, r *rand.Rand) float64 { return r.Float64() * 8 }},
		"a late cycle": {speed: 1, within: 2, late: func(cycle int, _ *rand.Rand) float64 { return float64(200 * (cycle % 700 / 699)) }},
		"an xrun": {
			speed: 1, within: 1,
			ignore: func(cycle int) bool { return cycle >= 1000 && cycle < 1008 },
		},
	} {
		t.Run(name, func(t *testing.T) {
			b, r, checked := newBench(), rand.New(rand.NewPCG(1, 2)), 0
			for cycle := range 3000 {
				gap := 0.0
				if c.ignore != nil && cycle >= 1000 {
					gap = 3333
				}
				sent := float64((cycle-1)*testPeriod) + 10 + r.Float64()*(testPeriod-20)
				b.takeMessages(1, timeAt(gap+sent/c.speed), []byte{0x90, 60, 1})
				wake := gap + float64(cycle*testPeriod)/c.speed
				if c.late != nil {
					wake += c.late(cycle, r)
				}
				b.read(timeAt(wake), func(frame int64, _ []byte) {
					if cycle < 100 || c.ignore != nil && c.ignore(cycle) {
						return
					}
					checked++
					if miss := float64(frame) - sent - testPeriod; miss > c.within || miss < -c.within-0.01 {
						t.Fatalf("cycle %d: the message is %.1f frames off", cycle, miss)
					}
				})
			}
			if checked < 2890 {
				t.Errorf("only %d messages came", checked)
			}
		})
	}
}

func TestOutputIsDueOnePeriodOn(t *testing.T) {
	b := newBench()
	for range 20 {
		b.drain()
	}
	want := timeAt(float64(b.cycle.Position + 100))
	if got := b.clock.timeOf(100); got < want-1000 || got > want+1000 {
		t.Errorf("due at %d, want %d", got, want)
	}
}

func sysEx(size int, fill byte) []byte {
	return slices.Concat([]byte{midi.SysEx}, bytes.Repeat([]byte{fill}, size-2), []byte{midi.SysExEnd})
}

func TestSysExComesWholeFromSendersThatInterleave(t *testing.T) {
	b, bank, largest := newBench(), sysEx(4104, 1), sysEx(maxSysEx, 2)
	b.takeSysEx(1, 0, bank[:256])
	b.takeSysEx(2, 0, largest[:1])
	b.takeMessages(1, 0, []byte{0xf8})
	b.takeSysEx(3, 0, bank[300:]) // its start was lost
	b.takeSysEx(1, 0, slices.Concat(bank[256:], sysEx(3, 3)))
	b.takeSysEx(2, 0, largest[1:])
	b.takeSysEx(2, 0, sysEx(maxSysEx+1, 4))
	if diff := cmp.Diff([][]byte{{0xf8}, bank, sysEx(3, 3), largest}, b.drain()); diff != "" {
		t.Error(diff)
	}
	if b.cycle.Dropped != 1 {
		t.Errorf("dropped %d, want the one that is too long", b.cycle.Dropped)
	}
}

func TestAbandonedSysExLeavesRoomForOthers(t *testing.T) {
	b := newBench()
	for from := range source(3 * maxDumps) {
		b.takeSysEx(from+1, int64(from), []byte{midi.SysEx, 1})
	}
	b.takeSysEx(99, 99, sysEx(9, 5))
	if diff := cmp.Diff([][]byte{sysEx(9, 5)}, b.drain()); diff != "" {
		t.Error(diff)
	}
}

func TestEachMessageAndEachEndNamesItsSender(t *testing.T) {
	b := newBench()
	b.takeMessages(1, 0, []byte{0x91, 60, 9})
	b.takeSysEx(2, 0, sysEx(3, 1))
	b.forget(1, 0)
	b.forget(everySource, 0)
	var got []string
	b.read(timeAt(0), func(_ int64, message []byte) {
		got = append(got, fmt.Sprintf("%x from %x", message[0], b.cycle.MIDIIn.SourceAt(len(got))))
	})
	if diff := cmp.Diff([]string{"91 from 10000001", "f0 from 10000002", "ff from 10000001", "ff from 0"}, got); diff != "" {
		t.Error(diff)
	}
}

func TestASendersEndIsNotLostInAStorm(t *testing.T) {
	b := newBench()
	for range 40_000 {
		b.takeMessages(1, 0, []byte{0x90, 60, 9})
	}
	b.forget(1, 0)
	if heard := b.drain(); heard[len(heard)-1][0] != midi.SystemReset {
		t.Errorf("the last message is % x", heard[len(heard)-1])
	}
}

// synthState is what messages leave behind.
type synthState struct {
	Down     [midi.ChannelCount][midi.KeyCount]bool
	Controls [midi.ChannelCount][midi.KeyCount]byte
	Bend     [midi.ChannelCount][2]byte
}

func (s *synthState) play(_ int64, m []byte) {
	switch channel := m[0] & 15; m[0] & 0xf0 {
	case midi.NoteOn, midi.NoteOff:
		s.Down[channel][m[1]] = m[0]&0xf0 == midi.NoteOn && m[2] > 0
	case midi.ControlChange:
		s.Controls[channel][m[1]] = m[2]
	case midi.PitchBend:
		s.Bend[channel] = [2]byte(m[1:])
	}
}

func TestAStormLosesNoNoteOffAndNoLastValue(t *testing.T) {
	b := newBench()
	var sent, heard synthState
	var over atomic.Bool
	storm := func(r *rand.Rand, count int) {
		for range count {
			status := []byte{midi.NoteOn, midi.NoteOff, midi.ControlChange, midi.PitchBend}[r.IntN(4)]
			message := []byte{status | byte(r.IntN(16)), byte(r.IntN(128)), byte(r.IntN(128))}
			sent.play(0, message)
			b.takeMessages(1, 0, message)
		}
	}
	r := rand.New(rand.NewPCG(3, 4))
	storm(r, 40_000) // certain to overflow: nothing reads yet
	go func() {
		storm(r, 300_000)
		over.Store(true)
	}()
	for last := false; !last || b.cycle.MIDIIn.Len() > 0; runtime.Gosched() {
		last = over.Load()
		b.read(timeAt(float64(b.cycle.Position)), heard.play)
	}
	for channel := range heard.Down {
		for key, down := range heard.Down[channel] {
			if down && !sent.Down[channel][key] {
				t.Fatalf("key %d of channel %d hangs", key, channel)
			}
		}
	}
	if heard.Controls != sent.Controls || heard.Bend != sent.Bend {
		t.Error("a control does not end at the last value sent")
	}
	if b.cycle.Dropped == 0 {
		t.Error("no drop was counted")
	}
}

func TestMessagesMakeNoGarbage(t *testing.T) {
	b, note, dump := newBench(), []byte{0x90, 60, 1}, sysEx(100, 1)
	allocations := testing.AllocsPerRun(100, func() {
		b.takeMessages(1, 0, note)
		b.takeSysEx(1, 0, dump)
		b.forget(1, 0)
		b.read(timeAt(float64(b.cycle.Position)), func(int64, []byte) {})
	})
	if allocations != 0 {
		t.Errorf("%v allocations", allocations)
	}
}
