package session

import (
	"math"
	"strings"
	"testing"
)

// restart applies the changes from base to live onto an edited file.
func restart(t *testing.T, base, live *Session, edited string) (newBase, newLive *Session, overruled string) {
	t.Helper()
	newBase = mustParse(t, edited)
	newLive, notes := throughFile(t, Diff(base, live)).Apply(newBase)
	return newBase, newLive, strings.Join(notes, "\n")
}

func TestMergingLiveChangesWithEditsOfTheFile(t *testing.T) {
	// Each case is the tracks as the file had them, as changed live, as edited since, and as they must end.
	for name, c := range map[string]struct{ was, live, file, want, note string }{
		"an edited value wins and the others stay": {
			"[{name: a, gain: -6}]", "[{name: a, gain: -3, pan: 1}]", "[{name: a, gain: -9}]",
			"[{name: a, gain: -9, pan: 1}]", `overrules the live change to the gain of track "a"`,
		},
		"controls in any letter case": {
			"[{plugins: [{plugin: p, controls: {Vol: 1, b: 1}}]}]", "[{plugins: [{plugin: p, controls: {vol: 2, b: 2, c: 2}}]}]",
			"[{plugins: [{plugin: p, controls: {VOL: 1, b: 3, d: 3}}]}]", "[{plugins: [{plugin: p, controls: {vol: 2, b: 3, c: 2, d: 3}}]}]", `control "b"`,
		},
		"configure keys keep the order last set": {
			"[{plugins: [{plugin: p, configure: {a: 1, b: 1}}]}]", "[{plugins: [{plugin: p, configure: {b: 1, c: 1, a: 1}}]}]",
			"[{plugins: [{plugin: p, configure: {z: 1, a: 1, b: 2}}]}]", "[{plugins: [{plugin: p, configure: {b: 2, c: 1, z: 1, a: 1}}]}]", "",
		},
		"another plugin under the same id": {
			"[{plugins: [{id: x, plugin: p}]}]", "[{plugins: [{id: x, plugin: p, program: 4}]}]", "[{plugins: [{id: x, plugin: q}]}]",
			"[{plugins: [{id: x, plugin: q}]}]", `plugin "x" is no longer in the session file`,
		},
		"a second instance on a track above": {
			"[{name: a, plugins: [p]}]", "[{name: a, plugins: [{plugin: p, program: 4}]}]", "[{name: b, plugins: [p]}, {name: a, plugins: [p]}]",
			"[{name: b, plugins: [p]}, {name: a, plugins: [{plugin: p, program: 4}]}]", "",
		},
		"a second instance before it in the chain": {
			"[{plugins: [p]}]", "[{plugins: [{plugin: p, program: 4}]}]", "[{plugins: [{plugin: p, mix: 0}, p]}]",
			"[{plugins: [{plugin: p, mix: 0}, {plugin: p, program: 4}]}]", "",
		},
		"one of two twins is edited": {
			"[{plugins: [p, p]}]", "[{plugins: [{plugin: p, program: 4}, p]}]", "[{plugins: [{plugin: p, mix: 0}, p]}]",
			"[{plugins: [{plugin: p, mix: 0, program: 4}, p]}]", "",
		},
		"the first instance goes and the second takes its id": {
			"[{name: a, plugins: [p]}, {name: b, plugins: [p]}]", "[{name: a, plugins: [{plugin: p, program: 4}]}, {name: b, plugins: [p]}]",
			"[{name: b, plugins: [p]}]", "[{name: b, plugins: [p]}]", "no longer",
		},
		"a renamed track keeps its patches": {
			"[{name: a, plugins: [p]}]", "[{name: a, plugins: [{plugin: p, program: 4}]}]", "[{name: b, plugins: [{plugin: p, id: x}]}]",
			"[{name: b, plugins: [{plugin: p, id: x, program: 4}]}]", "",
		},
		"a track without a name shifts": {
			"[{plugins: [p]}]", "[{gain: -3, plugins: [p]}]", "[{plugins: [q]}, {plugins: [p]}]", "[{plugins: [q]}, {gain: -3, plugins: [p]}]", "",
		},
		"both add a plugin of one id": {
			"[{name: a}]", "[{name: a, plugins: [{id: x, plugin: p}]}]", "[{name: a, plugins: [{id: x, plugin: q}]}]",
			"[{name: a, plugins: [{id: x, plugin: q}, {id: x_2, plugin: p}]}]", "",
		},
		"a move and an addition": {
			"[{name: a, plugins: [p, q]}]", "[{name: a, plugins: [q, p]}]", "[{name: z}, {name: a, plugins: [p, q, r]}]",
			"[{name: z}, {name: a, plugins: [q, p, r]}]", "",
		},
		"a removed plugin is edited": {
			"[{name: a, plugins: [p, q]}]", "[{name: a}]", "[{name: a, plugins: [{plugin: p, mix: 0}, q]}]",
			"[{name: a, plugins: [{plugin: p, mix: 0}]}]", `removal of plugin "p"`,
		},
		"a removed track is sent to": {
			"[{name: a}, {name: b, plugins: [p]}]", "[{name: a}]", "[{name: a, sends: {b: 0}}, {name: b, plugins: [p]}]",
			"[{name: a, sends: {b: 0}}, {name: b, plugins: [p]}]", `removal of track "b"`,
		},
		"two routes add up to a loop": {
			"[{name: a}, {name: b}]", "[{name: a, to: b, gain: -1}, {name: b}]", "[{name: a}, {name: b, to: a}]",
			"[{name: a, gain: -1}, {name: b, to: a}]", "loop: a -> b -> a",
		},
		"killed between saving the session and the state": {
			"[{name: a, plugins: [p, q]}]", "[{name: a, plugins: [{id: r, plugin: r}, p]}, {name: b, gain: -1}]",
			"[{name: a, plugins: [{id: r, plugin: r}, p]}, {name: b, gain: -1}]", "[{name: a, plugins: [r, p]}, {name: b, gain: -1}]", "",
		},
	} {
		t.Run(name, func(t *testing.T) {
			_, got, note := restart(t, mustParse(t, "tracks: "+c.was), mustParse(t, "tracks: "+c.live), "tracks: "+c.file)
			assertSame(t, mustParse(t, "tracks: "+c.want), got)
			if !strings.Contains(note, c.note) || c.note == "" && note != "" {
				t.Errorf("told the user %q, want %q", note, c.note)
			}
		})
	}
}

func TestChangesWaitForWhatIsCommentedOut(t *testing.T) {
	const whole = "tracks: [{name: a, plugins: [p]}, {name: b, plugins: [p]}]"
	const without = "tracks: [{name: b, plugins: [p]}]"
	want := mustParse(t, `tracks: [{name: a, gain: -3, plugins: [{plugin: p, program: 4}, q]}, {name: b, plugins: [p]}]
mappings: [{cc: 1, to: p/Volume}]
scenes: [{name: s, tracks: {a: {gain: 0}, b: {gain: 0}}, plugins: {p: {mix: 0}, p_2: {mix: 1}}}]`)

	base, live, _ := restart(t, mustParse(t, whole), want, without)
	for range 3 {
		assertSame(t, mustParse(t, without+"\nscenes: [{name: s, tracks: {b: {gain: 0}}, plugins: {p: {mix: 1}}}]"), live)
		base, live, _ = restart(t, base, live, without)
	}
	_, live, _ = restart(t, base, live, whole)
	assertSame(t, want, live)
	if live.Dormant != nil {
		t.Errorf("still waiting:\n%s", live.Dormant.marshal())
	}
}

func TestAPluginAddedLiveReplacesOneThatWaits(t *testing.T) {
	const with, without = "tracks: [{name: a, plugins: [p]}]", "tracks: [{name: a}]"
	base, live, _ := restart(t, mustParse(t, with), mustParse(t, "tracks: [{name: a, plugins: [{plugin: p, mix: 0}]}]"), without)
	if state := Diff(base, live); state.Empty() || state.Unsaved() {
		t.Fatalf("what waits must be stored, and is not for the session file:\n%s", state.marshal())
	}
	live.Tracks[0].Plugins = []Plugin{NewPlugin("p")}
	live.AssignIDs(nil)
	_, live, _ = restart(t, base, live, with)
	assertSame(t, mustParse(t, with), live)
}

func TestAPatchOutlivesItsPluginBeingUninstalled(t *testing.T) {
	const text = "tracks: [{plugins: [valve_1209.so]}]"
	base, err := Parse("", []byte(text), func(string) string { return "valve" })
	if err != nil {
		t.Fatal(err)
	}
	live := base.Clone()
	pluginOf(live, "valve").Mix = 0.5
	live.Mappings = []Mapping{{Source: Source{Kind: SourceCC}, To: "valve/mix"}}
	_, live, _ = restart(t, base, live, text)
	if pluginOf(live, "valve_1209").Mix != 0.5 || live.Mappings[0].To != "valve_1209/mix" {
		t.Errorf("got %+v", live)
	}
}

func TestConfigureValuesRoundTripByteForByte(t *testing.T) {
	var every []byte
	for b := 1; b < 256; b++ {
		every = append(every, byte(b))
	}
	const text = "tracks: [{plugins: [p]}]"
	base := mustParse(t, text)
	live := base.Clone()
	pluginOf(live, "p").Configure = []Setting{
		{string(every), string(every)}, {"ascii", string(every[:127])}, {"<<", " trailing \n\n"},
		{strings.Repeat("\x01", MaxConfigureKey), ""}, {"commas", strings.Repeat(",", MaxConfigureValue)},
	}
	_, restored, _ := restart(t, base, live, text)
	assertSame(t, live, restored)
	assertSame(t, live, mustParse(t, mustRewrite(t, text, Diff(base, live))))
}

func TestOneBadValueCostsOnlyItsOwner(t *testing.T) {
	const text = "tracks: [{name: a}, {name: b}]"
	base := mustParse(t, text)
	live := base.Clone()
	live.Tracks[0].Pan, live.Tracks[1].Pan = math.NaN(), 1
	_, live, note := restart(t, base, live, text)
	assertSame(t, mustParse(t, "tracks: [{name: a}, {name: b, pan: 1}]"), live)
	if !strings.Contains(note, `track "a" are dropped`) {
		t.Errorf("told the user %q", note)
	}
}

func TestNoChangeIsAnEmptyState(t *testing.T) {
	base := mustParse(t, everyKey(t))
	live := base.Clone()
	if !Diff(base, live).Empty() {
		t.Error("an untouched rig has state")
	}
	live.Scene = "chorus"
	if state := Diff(base, live); state.Empty() || state.Unsaved() {
		t.Error("the current scene belongs in the state, and not in the session file")
	}
}

// version1Live is what testdata/v1.state.yaml holds.
func version1Live(t *testing.T) *Session {
	live := mustParse(t, everyKey(t))
	live.Scene, live.Transport.Tempo, live.Tracks[0].Gain = "chorus", 101.5, math.Inf(-1)
	dx7 := pluginOf(live, "dx7")
	dx7.Configure = []Setting{{"monophonic", "off"}, {"patch", "\xff\x01"}, {"polyphony", "8"}}
	dx7.Program, dx7.Controls = &Program{Bank: 1, Number: 2}, []Control{{Port: "Volume", Value: 0.1}}
	live.Tracks[2].Plugins = []Plugin{{ID: "plate", Plugin: "caps.so:Plate", Mix: 1}}
	live.Mappings = append(live.Mappings[1:], Mapping{Source: Source{SourceCC, 2, 11}, To: "plate/mix"})
	live.Scenes = append(live.Scenes, Scene{Name: "end", Tracks: []SceneTrack{{Name: "hall", Mute: new(true)}}})
	return live
}

func TestAStateFileOfVersion1(t *testing.T) {
	state, err := ReadState("testdata/v1.yaml")
	if err != nil {
		t.Fatal(err)
	}
	live, overruled := state.Apply(mustParse(t, everyKey(t)))
	assertSame(t, version1Live(t), live)
	if overruled != nil {
		t.Error(overruled)
	}
}
