package instance

// The calls of a plugin that KeepsState. It plays on meanwhile, unless it asks for a pause. Everything here is [control thread].

import (
	"hash/maphash"

	"dssihost/internal/plugin"
	"dssihost/internal/protocol/plan"
	"dssihost/internal/protocol/wire"
)

var stateSeed, sameState = maphash.MakeSeed(), []byte(wire.SameState)

// SaveState is plugin.StateKeeper's. For its own folder it returns wire.SameState rather than repeat itself.
func (t *Table) SaveState(activity *wire.Activity, id plan.ID, folder []byte) []byte {
	i := t.get(id)
	activity.Enter(id, wire.InSave)
	state := i.keeper.SaveState(folder)
	if len(folder) > 0 || len(state) == 0 {
		return state
	}
	hash := maphash.Bytes(stateSeed, state)
	if hash == i.savedHash {
		return sameState
	}
	i.savedHash = hash
	return state
}

// RestoreState is plugin.StateKeeper's. A file, which comes before Enable, gives the controls their defaults.
func (t *Table) RestoreState(activity *wire.Activity, id plan.ID, from plugin.Source) (fault string, err error) {
	i := t.get(id)
	activity.Enter(id, wire.InRestore)
	if from.Kind != plugin.FromFile && from.Kind != plugin.FromFileControls {
		return i.keeper.RestoreState(from)
	}
	for number := range i.ports {
		i.before[number], i.cells[number].Value = i.cells[number].Value, i.ports[number].Default
	}
	fault, err = i.keeper.RestoreState(from)
	for number := range i.ports {
		if port := &i.ports[number]; port.PortType == plugin.ControlInput {
			if i.before[number] == port.Default {
				i.before[number] = i.cells[number].Value
			}
			port.Default, i.cells[number].Value = i.cells[number].Value, i.before[number]
		}
	}
	return fault, err
}

func (h *host) Pause() { h.table.enter(h.group) }

func (h *host) Resume() { h.group.leave() }
