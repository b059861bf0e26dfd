package player

import (
	"testing"

	"dssihost/internal/driver"
	"dssihost/internal/engine/instance"
	"dssihost/internal/media/midi"
	"dssihost/internal/plugin"
	"dssihost/internal/protocol/plan"
	"dssihost/internal/protocol/wire"
	"dssihost/internal/sys/mem"
)

const (
	testRate   = 48000
	testPeriod = 1024
)

// synth is a plugin with no ports, and its own format. It counts what MIDI leaves in it.
type synth struct {
	plugin.Format
	plugin.Instance
	host plugin.Host
	// echoes makes it send what it gets, with its notes a fifth up.
	echoes bool

	notes [midi.ChannelCount][midi.KeyCount]int
	// springs holds those that are not at rest.
	springs map[spring]midi.Message
}

// spring is a pedal, a bend or a pressure on one channel.
type spring struct{ status, number byte }

func noteSpring(springs map[spring]midi.Message, m midi.Message) {
	which, rests := spring{status: m.Status}, m.Data1 == 0 && (m.Kind() == midi.ChannelPressure || m.Data2 == 64)
	if m.Kind() == midi.ControlChange || m.Kind() == midi.KeyPressure {
		which.number, rests = m.Data1, m.Data2 == 0
	}
	springs[which] = m
	if rests {
		delete(springs, which)
	}
}

func (s *synth) Open(_, _ []byte) (plugin.Plugin, error) { return s, nil }
func (*synth) PortCount() int                            { return 0 }
func (*synth) Code() string                              { return "" }
func (*synth) ReserveGroup(int)                          {}
func (*synth) RunGroup([]plugin.Member)                  {}
func (*synth) Activate()                                 {}
func (*synth) Deactivate()                               {}
func (*synth) Cleanup()                                  {}

func (s *synth) Instantiate(_ plugin.Setup, host plugin.Host) (plugin.Instance, error) {
	s.host, s.springs = host, map[spring]midi.Message{}
	host.StartSending()
	return s, nil
}

func (s *synth) Run(block *plugin.Block) {
	for _, event := range block.MIDI {
		m, _ := midi.Parse(event.Bytes)
		switch notes := &s.notes[m.Channel()][m.Data1]; {
		case m.Kind() == midi.NoteOn:
			*notes++
		case m.Kind() == midi.NoteOff:
			*notes = max(*notes-1, 0)
		case m.Springs():
			noteSpring(s.springs, m)
		}
		if m.Kind() <= midi.KeyPressure {
			m.Data1 += 7
		}
		if s.echoes {
			s.host.SendMIDI(plugin.Event{Frame: event.Frame, Bytes: m.Encode(new([3]byte))})
		}
	}
}

func (s *synth) sounding(channel byte) (count int) {
	for _, notes := range s.notes[channel] {
		count += notes
	}
	return count
}

// bench is a player whose cycles a test runs.
type bench struct {
	t         *testing.T
	link      *Link
	table     *instance.Table
	installer *Installer
	processor *Processor
	cycle     driver.Cycle
	synths    map[plan.ID]*synth
	out       *synth // what midi_out has left in whoever listens
}

func newBench(t *testing.T) *bench {
	config, phase := Config{Rate: testRate, BlockFrames: testPeriod, Offline: true}, new(instance.Phase)
	b := &bench{t: t, link: NewLink(), synths: map[plan.ID]*synth{}, out: &synth{springs: map[spring]midi.Message{}}}
	b.table = instance.NewTable(instance.Config{Rate: testRate, Frames: testPeriod, Phase: phase})
	b.installer = NewInstaller(config, b.link, phase)
	b.processor = NewProcessor(config, &wire.Setup{Threads: 1, Tempo: 120, Beats: 4, BeatUnit: 4}, Parts{Link: b.link, Instances: b.table.Enabled(), Phase: phase, Box: new(wire.Box)})
	b.cycle = driver.Cycle{Frames: testPeriod, MIDIIn: new(midi.Buffer), MIDIOut: new(midi.Buffer), NoDeadline: true}
	return b
}

// load puts a fresh synth in the place of any that has the ID.
func (b *bench) load(id plan.ID, echoes bool) *synth {
	if b.synths[id] != nil {
		b.table.Unload(new(wire.Activity), id)
	}
	s := &synth{echoes: echoes}
	load := wire.Load{Instance: id, Group: id, Capabilities: plugin.Capabilities{TakesMIDI: true, SendsMIDI: echoes}}
	if _, err := b.table.Load(new(wire.Activity), load, nil, instance.Origin{Format: s}); err != nil {
		b.t.Fatal(err)
	}
	b.table.Enable(new(wire.Activity), wire.Enable{Instance: id}, nil, new(wire.Writer))
	b.synths[id] = s
	return s
}

// track is a strip and its instances. Each of those has the strip of its own ID.
type track struct {
	strip   plan.ID
	plugins []plan.ID
}

var openKnobs = plan.Knobs{plan.Wet: 1, plan.Play: 1, plan.Channels: 0xffff, plan.KeyHigh: 127, plan.VelocityLow: 1, plan.VelocityHigh: 127}

// planOf has the tracks' strips first.
func planOf(tracks ...track) *plan.Plan {
	p := &plan.Plan{Header: plan.Header{Outputs: plan.None}}
	for _, t := range tracks {
		p.Strips = append(p.Strips, plan.Strip{ID: t.strip, Knobs: openKnobs})
	}
	for index, t := range tracks {
		slots := plan.Span{Start: int32(len(p.Slots)), Count: int32(len(t.plugins))}
		p.Tracks = append(p.Tracks, plan.Track{Strip: int32(index), Slots: slots})
		for place, id := range t.plugins {
			slot := slots.Start + int32(place)
			p.Steps = append(p.Steps, plan.Step{Kind: plan.Run, After: plan.None, Slot: slot})
			p.Slots = append(p.Slots, plan.Slot{
				Strip: plan.Append(&p.Strips, plan.Strip{ID: id, Knobs: openKnobs}).Start, Instances: plan.Append(&p.Indexes, id),
				Later: plan.Span{Start: slot + 1, Count: slots.Count - int32(place) - 1},
			})
		}
	}
	p.Tasks = []plan.Task{{Steps: plan.Span{Count: int32(len(p.Steps))}, Awaits: plan.None}}
	return p
}

func (b *bench) install(p *plan.Plan) {
	var request wire.Writer
	wire.PutPlan(&request, p)
	b.installer.Install(append(mem.Slice[byte](len(request.Bytes))[:0], request.Bytes...))
}

func (b *bench) send(from midi.Source, message ...byte) { b.cycle.MIDIIn.AddFrom(from, 0, message) }

func (b *bench) run(cycles int) {
	for range cycles {
		b.processor.Process(&b.cycle)
		for index := range b.cycle.MIDIOut.Len() {
			_, bytes := b.cycle.MIDIOut.At(index)
			b.out.Run(&plugin.Block{MIDI: []plugin.Event{{Bytes: bytes}}})
		}
		b.cycle.MIDIIn.Reset()
		b.cycle.MIDIOut.Reset()
	}
}
