package compile

import (
	"fmt"
	"math/rand/v2"
	"strconv"
	"testing"

	"dssihost/internal/plugin"
	"dssihost/internal/plugin/catalog"
	"dssihost/internal/supervisor/rig"
	"dssihost/session"
)

// entry has its audio inputs first, then its outputs.
func entry(inputs, outputs int) *catalog.Entry {
	e := &catalog.Entry{File: "test.so", Path: "/test.so"}
	e.RunsInPlace = true
	for number := range inputs + outputs {
		e.Ports = append(e.Ports, plugin.Port{Name: fmt.Sprint("port ", number), PortType: plugin.PortType{Kind: plugin.Audio, Output: number >= inputs}})
	}
	return e
}

func groupEntry(inputs, outputs int) *catalog.Entry {
	e := entry(inputs, outputs)
	e.Label, e.Capabilities = "group", plugin.Capabilities{TakesMIDI: true, Instrument: true, RunsAsGroup: true}
	return e
}

func resolve(s *session.Session, entries map[string]*catalog.Entry) *rig.Rig {
	r := rig.Found{}.Resolve(s)
	for _, plugin := range r.Plugins {
		plugin.Entry = entries[plugin.ID]
	}
	return r
}

type generator struct {
	*rand.Rand
	entries map[string]*catalog.Entry
}

func (d generator) oneIn(n int) bool { return d.IntN(n) == 0 }

func trackName(number int) string { return fmt.Sprint("t", number) }

// randomRig lets sound flow only to tracks of a higher number, and then shuffles them.
func randomRig(seed uint64) (*rig.Rig, Options) {
	d, s := generator{rand.New(rand.NewPCG(seed, 1)), map[string]*catalog.Entry{}}, session.New()
	s.Audio.Channels = 1 + d.IntN(3)
	count := 1 + d.IntN(6)
	for number := range count {
		track := session.NewTrack(trackName(number))
		track.Gain, track.Pan, track.Input = -6*d.Float64(), 2*d.Float64()-1, rig.FirstInputs(d.IntN(4))
		for later := number + 1; later < count; later++ {
			if d.oneIn(4) {
				track.Sends = append(track.Sends, session.Send{To: trackName(later), Gain: -6 * d.Float64()})
			}
			if d.oneIn(4) {
				track.To = trackName(later)
			}
		}
		if d.oneIn(6) {
			track.To = session.DirectName
		}
		track.Plugins = d.chain(number)
		s.Tracks = append(s.Tracks, track)
	}
	s.Master.Plugins = d.chain(count)
	d.Shuffle(count, func(i, j int) { s.Tracks[i], s.Tracks[j] = s.Tracks[j], s.Tracks[i] })
	r := resolve(s, d.entries)
	if d.oneIn(3) {
		return r, Options{Offline: true, Stages: Batchable(r), Stems: d.oneIn(2)}
	}
	return r, Options{Isolated: func(plugin *rig.Plugin) bool { return plugin.Isolate }}
}

func (d generator) chain(track int) (plugins []session.Plugin) {
	for range d.IntN(4) {
		inputs, outputs := d.IntN(4), d.IntN(4)
		if d.oneIn(3) {
			inputs, outputs = 1, 1
		}
		e := entry(inputs, outputs)
		e.RunsInPlace = !d.oneIn(4)
		if d.oneIn(8) {
			e, inputs, outputs = groupEntry(0, 2), 0, 2
		} else if d.oneIn(3) {
			e.Ports = append(e.Ports, plugin.Port{Name: "latency", PortType: plugin.ControlOutput, Role: plugin.Latency})
		}
		plugin := session.Plugin{ID: fmt.Sprint("p", len(d.entries)), Plugin: "test", Mix: min(1, 2*d.Float64()), Bypass: d.oneIn(8), Isolate: d.oneIn(5)}
		for port := range inputs {
			if wire := (session.InputWire{Port: strconv.Itoa(port), Channel: d.IntN(2), Silent: d.oneIn(5)}); d.oneIn(5) {
				if track > 0 && !wire.Silent && d.oneIn(2) {
					wire.Track = trackName(d.IntN(track))
				}
				plugin.Inputs = append(plugin.Inputs, wire)
			}
		}
		for outputs > 0 && d.oneIn(5) {
			plugin.Outputs = append(plugin.Outputs, session.OutputWire{Port: strconv.Itoa(inputs + d.IntN(outputs))})
		}
		if d.entries[plugin.ID] = e; d.oneIn(12) {
			d.entries[plugin.ID] = nil
		}
		plugins = append(plugins, plugin)
	}
	return plugins
}

func forRandomPlans(t *testing.T, check func(t *testing.T, r *rig.Rig, result *Result)) {
	for seed := range uint64(1500) {
		r, options := randomRig(seed)
		result, problems := Compile(r, options)
		if problems = append(problems, r.Check()...); len(problems) > 0 || result == nil {
			t.Fatalf("seed %d: %v", seed, problems)
		}
		check(t, r, result)
		if t.Failed() {
			t.Fatalf("with seed %d", seed)
		}
	}
}
