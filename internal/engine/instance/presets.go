package instance

// The programs of a plugin that UsesPresets. Their values are set on the audio thread, before their block.
// The supervisor has the rest of a preset restored when it hears of that. A render cannot wait for it.

import (
	"unsafe"

	"dssihost/internal/plugin"
	"dssihost/internal/protocol/plan"
	"dssihost/internal/protocol/wire"
	"dssihost/internal/sys/mem"
)

// presets points into body, a request's.
type presets struct {
	list   []wire.Preset
	values []wire.Value
	texts  []byte
	body   []byte
}

// presetValue is what the last preset gave a control, if anything.
type presetValue struct {
	value float32
	given bool
}

// SetPresets takes the rest of a KindPresets, and frees its body later. [control thread]
func (t *Table) SetPresets(id plan.ID, in *wire.Reader, body []byte) {
	i := t.get(id)
	next := presets{wire.GetList[wire.Preset](in), wire.GetList[wire.Value](in), wire.GetList[byte](in), body}
	defer mem.FreeSlice(i.presets.body)
	t.enter(i.group)
	defer i.group.leave()
	i.presets = next
	i.presetCount.Store(int32(len(next.list)))
}

// choosesItself reports whether program changes and bank selects go to the plugin as they are. [audio thread]
func (i *Instance) choosesItself(rule plan.ProgramRule) bool {
	return i.UsesPresets && (rule == plan.NoPrograms || i.presetCount.Load() == 0)
}

// applyProgram sets the controls of a program, and returns it if it is a preset. [audio thread, or behind the gate]
func (i *Instance) applyProgram(program wire.Program) *wire.Preset {
	if !i.UsesPresets {
		i.plugin.SelectProgram(int(program.Bank), int(program.Number))
		return nil
	}
	index, exists := plugin.PresetIndex(int(program.Bank), int(program.Number), len(i.presets.list))
	if !exists {
		return nil
	}
	// A preset must sound the same after any other, since that is how the rig starts next time.
	for port, last := range i.fromPreset {
		if last.given && last.value == i.cells[port].Value {
			i.cells[port].Value = i.ports[port].Default
		}
	}
	clear(i.fromPreset)
	preset := &i.presets.list[index]
	for _, value := range i.presets.values[preset.Values.Start:][:preset.Values.Count] {
		i.cells[value.Port].Value, i.fromPreset[value.Port] = value.Value, presetValue{value.Value, true}
	}
	return preset
}

// restoreInLine is for a render. [audio thread]
func (r *Runner) restoreInLine(i *Instance, program wire.Program, preset *wire.Preset) {
	text := func(span plan.Span) string { return unsafe.String(&i.presets.texts[span.Start], span.Count) }
	r.Activity.Enter(i.Instance, wire.InRestore)
	if fault, err := i.keeper.RestoreState(plugin.Source{Kind: plugin.FromPreset, Path: text(preset.Library), Detail: text(preset.URI)}); fault != "" || err != nil {
		i.requests.add(wire.ProgramRequest{Instance: i.Instance, Wanted: program, Chosen: program, Failed: true})
	}
}
