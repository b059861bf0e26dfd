package planner

// What is added or removed fades by its own strip. What stays, but is wired
// differently, is marked here for the engine to crossfade.

import (
	"slices"

	"dssihost/internal/supervisor/slots"
	"dssihost/session"
)

// wiring is all that decides where the signal goes within one track.
type wiring struct {
	input []int
	width int // channels
	links []link
}

type link struct {
	slot    *slots.Slot
	inputs  []session.InputWire
	outputs []session.OutputWire
}

func (p *Planner) wiringOf(track *session.Track) wiring {
	w := wiring{input: slices.Clone(track.Input), width: p.layout.Widths[track.Name]}
	for _, plugin := range track.Plugins {
		l := link{p.slots.Get(plugin.ID), slices.Clone(plugin.Inputs), slices.Clone(plugin.Outputs)}
		for index := range l.inputs {
			l.inputs[index].Line = 0
		}
		for index := range l.outputs {
			l.outputs[index].Line = 0
		}
		w.links = append(w.links, l)
	}
	return w
}

// shared returns the links whose plugins the other has too.
func (w wiring) shared(other wiring) []link {
	return slices.DeleteFunc(slices.Clone(w.links), func(l link) bool {
		return !slices.ContainsFunc(other.links, func(o link) bool { return o.slot == l.slot })
	})
}

// rewired returns the plugins from the first that hears something else, and whether the track's output may differ.
func (w wiring) rewired(old wiring) (plugins []link, differs bool) {
	now, before := w.shared(old), old.shared(w)
	if !slices.Equal(w.input, old.input) {
		return now, true
	}
	for place, l := range now {
		if l.slot != before[place].slot || !slices.Equal(l.inputs, before[place].inputs) {
			return now[place:], true
		}
		if !slices.Equal(l.outputs, before[place].outputs) {
			return now[place+1:], true
		}
	}
	return nil, false
}

// stageWiring marks the strips of the plan that crossfade.
func (p *Planner) stageWiring(next *staged) {
	next.wirings = map[string]wiring{}
	rewired := map[stripKey]bool{}
	for track := range p.live.AllTracks() {
		w := p.wiringOf(track)
		next.wirings[track.Name] = w
		if old, had := p.held.wirings[track.Name]; had {
			plugins, differs := w.rewired(old)
			rewired[keyOfTrack(track.Name)] = differs
			for _, l := range plugins {
				rewired[keyOfSlot(l.slot)] = true
			}
		}
	}
	for _, s := range p.slots.All() { // a side chain is taken before the track's own crossfade
		for _, wire := range s.Inputs {
			if from := p.live.Track(wire.Track); from != nil && rewired[keyOfTrack(from.Name)] {
				rewired[keyOfSlot(s)] = true
			}
		}
	}
	for index, name := range p.layout.Strips {
		next.plan.Strips[index].Rewired = rewired[p.keyOf(name)]
	}
}

// fallsSilent reports whether a track loses its last channel, and so has nowhere to crossfade.
func (p *Planner) fallsSilent(key stripKey) bool {
	name := key.name.Name
	return key == keyOfTrack(name) && p.held.wirings[name].width > 0 && p.incoming.wirings[name].width == 0
}
