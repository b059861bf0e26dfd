package engineproc

import (
	"encoding/json"
	"slices"

	"dssihost/internal/driver"
	"dssihost/internal/media/smf"
	"dssihost/internal/plugin"
	"dssihost/internal/protocol/plan"
	"dssihost/internal/protocol/wire"
	"dssihost/internal/sys/abi"
)

func nothing(*wire.Writer) {}

func only(id plan.ID) func(*wire.Writer) { return func(w *wire.Writer) { wire.Put(w, id) } }

func failed(_ *wire.Reader, err error) error { return err }

func text(body *wire.Reader) string { return string(wire.GetText(body)) }

func (p *process) Open(setup wire.Setup) (Opened, error) {
	encoded, err := json.Marshal(setup)
	if err != nil {
		return Opened{}, err
	}
	p.offline.Store(setup.Offline)
	body, err := p.ask(wire.KindOpen, func(w *wire.Writer) { wire.PutText(w, encoded) })
	if err != nil {
		return Opened{}, err
	}
	p.opened.Store(true)
	return Opened{wire.Get[wire.Opened](body), text(body), text(body), text(body), text(body)}, nil
}

func (p *process) Start() error { return failed(p.ask(wire.KindStart, nothing)) }

func (p *process) Sync() error { return failed(p.ask(wire.KindSync, nothing)) }

// OpenPanel takes a lane of its own, as the window may block it.
func (p *process) OpenPanel() error {
	return failed(p.askAmong(p.lanes.others, wire.KindPanel, nothing))
}

func (p *process) SetPorts(ports driver.Ports) error {
	return failed(p.ask(wire.KindPorts, func(w *wire.Writer) {
		wire.Put(w, [2]int{len(ports.Inputs), len(ports.Outputs)})
		for _, name := range slices.Concat(ports.Inputs, ports.Outputs) {
			wire.PutText(w, name)
		}
	}))
}

func (p *process) ChooseMIDIInputs(patterns []string) error {
	return failed(p.ask(wire.KindMIDIInputs, func(w *wire.Writer) {
		wire.Put(w, len(patterns))
		for _, pattern := range patterns {
			wire.PutText(w, pattern)
		}
	}))
}

func (p *process) Install(next *plan.Plan) error {
	return failed(p.ask(wire.KindPlan, func(w *wire.Writer) { wire.PutPlan(w, next) }))
}

func (p *process) SetSong(song *smf.Song, loop bool) error {
	return failed(p.ask(wire.KindSong, func(w *wire.Writer) {
		const headers = 1024
		w.Bytes = slices.Grow(w.Bytes, wire.SizeOf(song.Events)+len(song.Data)+wire.SizeOf(song.Tempo)+headers) // growing by steps would copy a large song
		wire.Put(w, wire.Song{Seconds: song.Seconds, Loop: loop})
		wire.PutList(w, song.Events)
		wire.PutList(w, song.Data)
		wire.PutList(w, song.Tempo)
	}))
}

func (p *process) Load(load wire.Load, ports []wire.Port, origin Origin) (shared string, err error) {
	p.lanes.note(load, origin.Path)
	body, err := p.askPlugin(load.Instance, wire.KindLoad, func(w *wire.Writer) {
		wire.Put(w, load)
		wire.PutList(w, ports)
		for _, part := range []string{origin.Format, origin.Path, origin.Label, origin.SessionFolder, origin.StateFolder, origin.Shared, origin.Bridge} {
			wire.PutText(w, part)
		}
	})
	if err != nil {
		return "", err
	}
	return text(body), nil
}

func (p *process) Configure(id plan.ID, key, value string) (string, error) {
	body, err := p.askPlugin(id, wire.KindConfigure, func(w *wire.Writer) {
		wire.Put(w, id)
		wire.PutText(w, key)
		wire.PutText(w, value)
	})
	if err != nil {
		return "", err
	}
	return abi.Text(wire.GetText(body)), nil
}

func (p *process) Programs(id plan.ID) (programs []plugin.Program, err error) {
	body, err := p.askPlugin(id, wire.KindPrograms, only(id))
	for err == nil && body.More() {
		program := wire.Get[wire.Program](body)
		programs = append(programs, plugin.Program{Bank: int(program.Bank), Number: int(program.Number), Name: abi.Text(wire.GetText(body))})
	}
	return programs, err
}

func (p *process) SetPresets(id plan.ID, presets []plugin.Preset, ports []plugin.Port) error {
	settings := map[string]int32{}
	for number, port := range ports {
		if port.IsSetting() {
			settings[port.Legend.Symbol] = int32(number)
		}
	}
	var list []wire.Preset
	var values []wire.Value
	var texts []byte
	for _, preset := range presets {
		var own []wire.Value
		for _, value := range preset.Values {
			if port, known := settings[value.Symbol]; known {
				own = append(own, wire.Value{Port: port, Value: value.Value})
			}
		}
		list = append(list, wire.Preset{
			Values: plan.Append(&values, own...), HasState: preset.HasState,
			Library: plan.Append(&texts, []byte(preset.Library)...), URI: plan.Append(&texts, []byte(preset.URI)...),
		})
	}
	return failed(p.askPlugin(id, wire.KindPresets, func(w *wire.Writer) {
		wire.Put(w, id)
		wire.PutList(w, list)
		wire.PutList(w, values)
		wire.PutList(w, texts)
	}))
}

func (p *process) SaveState(id plan.ID, folder string) ([]byte, error) {
	body, err := p.askPlugin(id, wire.KindSaveState, func(w *wire.Writer) {
		wire.Put(w, id)
		wire.PutText(w, folder)
	})
	if err != nil {
		return nil, err
	}
	return wire.GetList[byte](body), nil
}

func (p *process) RestoreState(id plan.ID, from plugin.Source) (fault string, err error) {
	body, err := p.askPlugin(id, wire.KindRestoreState, func(w *wire.Writer) {
		wire.Put(w, id)
		wire.Put(w, from.Kind)
		wire.PutText(w, from.Path)
		wire.PutText(w, from.Detail)
	})
	if err != nil {
		return "", err
	}
	return text(body), nil
}

func (p *process) Enable(enable wire.Enable, values []wire.Value) ([]float32, error) {
	body, err := p.askPlugin(enable.Instance, wire.KindEnable, func(w *wire.Writer) {
		wire.Put(w, enable)
		wire.PutList(w, values)
	})
	if err != nil || !body.More() {
		return nil, err
	}
	return wire.GetList[float32](body), nil
}

func (p *process) Reset(id plan.ID) (bool, error) {
	body, err := p.askAmong(p.lanes.resets, wire.KindReset, only(id))
	return err == nil && wire.Get[bool](body), err
}

func (p *process) Unload(id plan.ID) error { return failed(p.askPlugin(id, wire.KindUnload, only(id))) }
