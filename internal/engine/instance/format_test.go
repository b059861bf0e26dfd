package instance

import (
	"fmt"
	"strings"
	"sync"
	"testing"

	"dssihost/internal/plugin"
	"dssihost/internal/protocol/plan"
	"dssihost/internal/protocol/wire"
	"dssihost/transport"
)

const frames, gainInFile = 64, 9

// The ports of a fake plugin.
const (
	gainPort = iota
	inPort
	outPort
)

// fake is a format that is not DSSI, with one plugin, which has one instance.
type fake struct {
	plugin.Format
	host plugin.Host
	// during is called in each function, with its name.
	during func(call string)

	lock  sync.Mutex
	calls []string
	ports [outPort + 1]*float32
	state []byte
}

func (f *fake) note(format string, args ...any) {
	call := fmt.Sprintf(format, args...)
	f.lock.Lock()
	f.calls = append(f.calls, call)
	f.lock.Unlock()
	if f.during != nil {
		f.during(call)
	}
}

// takeCalls returns those since the last time.
func (f *fake) takeCalls() string {
	f.lock.Lock()
	defer f.lock.Unlock()
	calls := strings.Join(f.calls, "; ")
	f.calls = nil
	return calls
}

func (f *fake) Open(_, _ []byte) (plugin.Plugin, error) { return f, nil }
func (f *fake) PortCount() int                          { return len(f.ports) }
func (*fake) ReserveGroup(int)                          {}
func (f *fake) RunGroup(members []plugin.Member)        { f.Run(members[0].Block) }

func (f *fake) Instantiate(_ plugin.Setup, host plugin.Host) (plugin.Instance, error) {
	f.host = host
	f.note("instantiate")
	return f, nil
}

func (f *fake) Connect(port int, data *float32) { f.ports[port] = data }

func (f *fake) Run(block *plugin.Block) {
	events := ""
	for _, event := range block.MIDI {
		events += fmt.Sprintf(" [%d: % x]", event.Frame, event.Bytes)
	}
	f.note("run %d at gain %v%s", block.Frames, *f.ports[gainPort], events)
}

func (f *fake) SelectProgram(bank, number int)         { f.note("program %d/%d", bank, number) }
func (f *fake) Activate()                              { f.note("activate") }
func (f *fake) Deactivate()                            { f.note("deactivate") }
func (*fake) CanReset() bool                           { return true }
func (f *fake) Cleanup()                               { f.note("cleanup") }
func (*fake) Controller(int) (cc, nrpn int)            { return 7, 300 }
func (*fake) Program(int) (_, _ int, _ []byte, _ bool) { return }
func (*fake) Configure(_, _, answer []byte) []byte     { return answer }
func (f *fake) SaveState([]byte) []byte                { return f.state }
func (*fake) Prepare()                                 {}
func (*fake) EndThread()                               {}
func (*fake) Code() string                             { return "" }
func (f *fake) RunThread()                             { f.note("thread") }

func (f *fake) RestoreState(from plugin.Source) (string, error) {
	f.note("restore %s", from.Detail)
	if from.Kind == plugin.FromFile {
		*f.ports[gainPort] = gainInFile
	}
	return "", nil
}

// bench is a table with no audio thread: a test plays that part.
type bench struct {
	*Table
	t *testing.T
	// fakes keeps them alive, since the collector does not look inside an instance.
	fakes sync.Map
}

func newBench(t *testing.T) *bench {
	b := &bench{Table: NewTable(Config{Rate: 48000, Frames: frames, Phase: new(Phase), Threads: make([]wire.Activity, 2)}), t: t}
	t.Cleanup(b.fakes.Clear)
	return b
}

var fakePorts = []wire.Port{gainPort: {Curve: plugin.Curve{Max: 127}}, inPort: {PortType: plugin.AudioInput}, outPort: {PortType: plugin.AudioOutput}}

// load gives an instance a group of the same ID.
func (b *bench) load(id plan.ID, library string, f *fake, capabilities plugin.Capabilities) *Instance {
	b.fakes.Store(f, true)
	if _, err := b.Load(new(wire.Activity), wire.Load{Instance: id, Group: id, Capabilities: capabilities}, fakePorts, Origin{Format: f, Path: []byte(library)}); err != nil {
		b.t.Error(err)
	}
	b.Enable(new(wire.Activity), wire.Enable{Instance: id, Report: true}, nil, new(wire.Writer))
	return b.Enabled().Get(id)
}

func (*bench) PositionAt(int) transport.Position { return transport.Position{} }

// run plays one block, and returns its buffers.
func (b *bench) run(i *Instance) (buffers *[2][frames]float32) {
	r, buffers := Runner{Now: &Moment{Frames: frames}, Clock: b, Activity: new(wire.Activity)}, new([2][frames]float32)
	b.fakes.Store(buffers, true)
	if !r.Begin(i) {
		b.t.Fatal("its gate is shut")
	}
	i.Connect(0, &buffers[0][0])
	i.Connect(1, &buffers[1][0])
	r.Finish(i, 0, frames)
	return buffers
}
