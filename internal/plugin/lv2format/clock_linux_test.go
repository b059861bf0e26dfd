package lv2format

import (
	"maps"
	"path"
	"strings"
	"testing"

	"dssihost/internal/plugin/lv2format/atom"
	"dssihost/transport"
)

func mustHost(t *testing.T) {
	t.Helper()
	if err := startHosting(); err != nil {
		t.Fatal(err)
	}
}

var inTheThirdBar = transport.Position{
	State: transport.Rolling, Musical: true, Frame: 1 << 33, Tempo: 90, BeatsPerBar: 3, BeatUnit: 8, TicksPerBeat: 100, Bar: 3, Beat: 2, Tick: 50,
}

func TestWhatAPositionHolds(t *testing.T) {
	mustHost(t)
	for name, c := range map[string]struct {
		position transport.Position
		want     map[string]float64
	}{
		"musical": {inTheThirdBar, map[string]float64{
			"frame": 1 << 33, "speed": 1, "bar": 2, "barBeat": 1.5, "beat": 7.5, "beatUnit": 8, "beatsPerBar": 3, "beatsPerMinute": 90,
		}},
		"frames only":         {transport.Position{State: transport.Starting, Frame: 5}, map[string]float64{"frame": 5, "speed": 0}},
		"musical, with zeros": {transport.Position{State: transport.Rolling, Musical: true}, map[string]float64{"frame": 0, "speed": 1}},
	} {
		got := map[string]float64{}
		properties := new(clock).follow(&c.position, 64, 48000)[atom.HeaderSize:]
		for head, value, rest, ok := atom.CutItem(properties); ok; head, value, rest, ok = atom.CutItem(rest) {
			key, _ := atom.Pair(head)
			got[strings.TrimPrefix(path.Base(string(uris.Unmap(key))), "time#")], _ = types.Number(value)
		}
		if !maps.Equal(got, c.want) {
			t.Errorf("%s: got %v, want %v", name, got, c.want)
		}
	}
}

func TestOnlyWhatAPluginCannotCountIsNews(t *testing.T) {
	mustHost(t)
	const frames, rate = 1000, 44100
	for name, change := range map[string]func(*transport.Position){
		"a stop":   func(p *transport.Position) { p.State = transport.Stopped },
		"a jump":   func(p *transport.Position) { p.Frame++ },
		"a bar":    func(p *transport.Position) { p.Bar++ },
		"a tempo":  func(p *transport.Position) { p.Tempo++ },
		"a meter":  func(p *transport.Position) { p.BeatUnit = 4 },
		"no beats": func(p *transport.Position) { p.TicksPerBeat = 0 },
	} {
		c, now := new(clock), inTheThirdBar
		for block := range 400 { // several bars on each side of the change
			if block == 200 {
				change(&now)
			}
			if told := c.follow(&now, frames, rate) != nil; told != (block%200 == 0) {
				t.Fatalf("%s: in block %d, told is %v", name, block, told)
			}
			now = now.After(frames, rate)
		}
	}
}
