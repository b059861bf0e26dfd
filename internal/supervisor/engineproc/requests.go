package engineproc

import (
	"encoding/json"
	"slices"

	"dssihost/internal/driver"
	"dssihost/internal/media/smf"
	"dssihost/internal/plugin/catalog"
	"dssihost/internal/protocol/plan"
	"dssihost/internal/protocol/wire"
	"dssihost/internal/sys/abi"
)

// Opened is the answer to Open.
type Opened struct {
	wire.Opened
	Driver, Device string
	Bridge         string // of an isolated engine
	Note           string // why there is no MIDI beside the driver's
}

// Library is where a Load finds its plugin.
type Library struct {
	Path, Label string
	// A proxy needs the shared memory of its instance, and its engine's Bridge.
	Shared, Bridge string
}

func nothing(*wire.Writer) {}

func only(id plan.ID) func(*wire.Writer) { return func(w *wire.Writer) { wire.Put(w, id) } }

func failed(_ *wire.Reader, err error) error { return err }

func text(body *wire.Reader) string { return string(wire.GetText(body)) }

// Open opens the driver. It comes before all else.
func (e *Engine) Open(setup wire.Setup) (Opened, error) {
	encoded, err := json.Marshal(setup)
	if err != nil {
		return Opened{}, err
	}
	e.offline.Store(setup.Offline)
	body, err := e.ask(wire.KindOpen, func(w *wire.Writer) { wire.PutText(w, encoded) })
	if err != nil {
		return Opened{}, err
	}
	e.opened.Store(true)
	return Opened{wire.Get[wire.Opened](body), text(body), text(body), text(body), text(body)}, nil
}

// Start begins the cycles.
func (e *Engine) Start() error { return failed(e.ask(wire.KindStart, nothing)) }

// Sync returns once all earlier commands have been played, and what they changed has been reported.
func (e *Engine) Sync() error { return failed(e.ask(wire.KindSync, nothing)) }

// OpenPanel shows the device's settings. It takes a lane of its own, as the window may block it.
func (e *Engine) OpenPanel() error { return failed(e.askPlugin(wire.KindPanel, nothing)) }

// SetPorts changes the audio ports.
func (e *Engine) SetPorts(ports driver.Ports) error {
	return failed(e.ask(wire.KindPorts, func(w *wire.Writer) {
		wire.Put(w, [2]int{len(ports.Inputs), len(ports.Outputs)})
		for _, name := range slices.Concat(ports.Inputs, ports.Outputs) {
			wire.PutText(w, name)
		}
	}))
}

// Install returns once the old plan has played its last block.
func (e *Engine) Install(p *plan.Plan) error {
	return failed(e.ask(wire.KindPlan, func(w *wire.Writer) { wire.PutPlan(w, p) }))
}

// SetSong gives the engine its one MIDI file.
func (e *Engine) SetSong(song *smf.Song, loop bool) error {
	return failed(e.ask(wire.KindSong, func(w *wire.Writer) {
		wire.Put(w, wire.Song{Seconds: song.Seconds, Loop: loop})
		wire.PutList(w, song.Events)
		wire.PutList(w, song.Data)
		wire.PutList(w, song.Tempo)
	}))
}

// The requests below go to each instance group one at a time.

// Load makes an instance. In an isolated engine it returns what a proxy needs as Library.Shared.
func (e *Engine) Load(load wire.Load, ports []wire.Port, library Library) (shared string, err error) {
	e.lock.Lock()
	e.groups[load.Instance] = load.Group
	e.lock.Unlock()
	body, err := e.askPlugin(wire.KindLoad, func(w *wire.Writer) {
		wire.Put(w, load)
		wire.PutList(w, ports)
		for _, part := range []string{library.Path, library.Label, library.Shared, library.Bridge} {
			wire.PutText(w, part)
		}
	})
	if err != nil {
		return "", err
	}
	return text(body), nil
}

// Configure returns the plugin's own words, if any.
func (e *Engine) Configure(id plan.ID, key, value string) (string, error) {
	body, err := e.askPlugin(wire.KindConfigure, func(w *wire.Writer) {
		wire.Put(w, id)
		wire.PutText(w, key)
		wire.PutText(w, value)
	})
	if err != nil {
		return "", err
	}
	return abi.Text(wire.GetText(body)), nil
}

// Programs lists an instance's programs.
func (e *Engine) Programs(id plan.ID) (programs []catalog.Program, err error) {
	body, err := e.askPlugin(wire.KindPrograms, only(id))
	for err == nil && body.More() {
		program := wire.Get[wire.Program](body)
		programs = append(programs, catalog.Program{Bank: int(program.Bank), Number: int(program.Number), Name: abi.Text(wire.GetText(body))})
	}
	return programs, err
}

// Enable lets an instance play. Unless it is a proxy, it returns every port's value before values were set.
func (e *Engine) Enable(enable wire.Enable, values []wire.Value) ([]float32, error) {
	body, err := e.askPlugin(wire.KindEnable, func(w *wire.Writer) {
		wire.Put(w, enable)
		wire.PutList(w, values)
	})
	if err != nil || !body.More() {
		return nil, err
	}
	return wire.GetList[float32](body), nil
}

// Reset makes an instance forget its sound, and reports whether the plugin has a way to.
func (e *Engine) Reset(id plan.ID) (bool, error) {
	body, err := e.askPlugin(wire.KindReset, only(id))
	return err == nil && wire.Get[bool](body), err
}

// Unload ends an instance.
func (e *Engine) Unload(id plan.ID) error { return failed(e.askPlugin(wire.KindUnload, only(id))) }
