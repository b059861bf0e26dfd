package rig

import (
	"math"
	"slices"
	"strings"
	"testing"

	"dssihost/internal/plugin"
	"dssihost/internal/plugin/catalog"
	"dssihost/internal/protocol/plan"
	"dssihost/session"
)

// The track and the plugin named keys, and ports named like knobs, make targets ambiguous.
const tricky = `
tracks:
  - name: keys
    sends: {Big Hall: -12}
    plugins: [{id: keys, plugin: synth}, {id: gone, plugin: gone}]
  - name: Big Hall
`

func testRig(t testing.TB, text string) *Rig {
	t.Helper()
	s, err := session.Parse("rig.yaml", []byte(text), func(ref string) string { return ref })
	if err != nil {
		t.Fatal(err)
	}
	synth := &catalog.Entry{File: "test.so"}
	for _, name := range []string{"Gain", "mix", "Dry/Wet", "Twice", "Twice"} {
		synth.Ports = append(synth.Ports, plugin.Port{Name: name, Range: plugin.Range{BoundedBelow: true, BoundedAbove: true, Upper: 10}})
	}
	return Found{"synth": {Entry: synth}, "gone": {Err: catalog.ErrNotInstalled}}.Resolve(s)
}

func TestTargets(t *testing.T) {
	r := testRig(t, tricky)
	track, plugin := Strip{Kind: TrackStrip, Name: "keys"}, Strip{Kind: PluginStrip, Name: "keys"}
	for text, want := range map[string]Target{
		"keys/gain":          KnobTarget(track, plan.Gain),
		"KEYS/Pan":           KnobTarget(track, plan.Pan),
		"keys/Gain":          ControlTarget("keys", 0),
		"keys/mix":           KnobTarget(plugin, plan.Wet),
		"keys/Mix":           ControlTarget("keys", 1),
		"keys/dry/wet":       ControlTarget("keys", 2),
		"keys/4":             ControlTarget("keys", 4),
		"keys/Send/big hall": KnobTarget(Strip{Kind: SendStrip, Name: "keys", To: "Big Hall"}, plan.Gain),
		"gone/bypass":        KnobTarget(Strip{Kind: PluginStrip, Name: "gone"}, plan.Mute),
	} {
		if got, err := r.Target(text); got != want {
			t.Errorf("%s is %+v, %v", text, got, err)
		}
	}
	for text, want := range map[string]string{
		"keys": "ID/PORT", "kees/gain": `did you mean "keys"`, "keys/Twice": "3", "keys/send/master": "has no send",
		"master/play": "gain, pan and mute", "gone/Volume": "missing",
	} {
		if _, err := r.Target(text); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("%s gives %v, want %q in it", text, err, want)
		}
	}
}

func FuzzATargetsNameReadsBack(f *testing.F) {
	r := testRig(f, tricky)
	for _, text := range []string{"keys/1", "keys/Gain", "keys/3", "keys/send/big hall", "master/mute", "gone/mix", "/", "keys/-1"} {
		f.Add(text)
	}
	f.Fuzz(func(t *testing.T, text string) {
		target, err := r.Target(text)
		if err != nil {
			return
		}
		if back, err := r.Target(r.TargetName(target)); back != target || err != nil {
			t.Errorf("%q is named %q, which is %+v, %v", text, r.TargetName(target), back, err)
		}
	})
}

func TestMappingCurve(t *testing.T) {
	r := testRig(t, tricky)
	for _, c := range []struct {
		to    string
		given *[2]float64
		want  plan.Mapping
	}{
		{"keys/gain", nil, plan.Mapping{Curve: plugin.Curve{Min: -60}, SilentAtMin: true}},
		{"keys/gain", &[2]float64{6, math.Inf(-1)}, plan.Mapping{Curve: plugin.Curve{Min: -54, Max: 6}, SilentAtMin: true, Reversed: true}},
		{"keys/gain", &[2]float64{-30, 0}, plan.Mapping{Curve: plugin.Curve{Min: -30}}},
		{"keys/pan", nil, plan.Mapping{Curve: plugin.Curve{Min: -1, Max: 1}}},
		{"keys/mix", nil, plan.Mapping{Curve: plugin.Curve{Max: 1}}},
		{"keys/mute", nil, plan.Mapping{Curve: plugin.Curve{Max: 1, Toggled: true}}},
		{"keys/0", nil, plan.Mapping{Curve: plugin.Curve{Max: 10}}},
	} {
		target, _ := r.Target(c.to)
		if got := r.MappingCurve(&session.Mapping{Range: c.given}, target, 48000); got != c.want {
			t.Errorf("%s over %v is %+v", c.to, c.given, got)
		}
	}
}

func TestProblemsAndDoubtsHaveTheirLines(t *testing.T) {
	r := testRig(t, `tracks:
  - plugins:
    - plugin: synth
      program: 3
      controls:
        Gain: 11
        0: 1
    - gone
mappings:
  - {cc: 1, to: master/pan, range: [0, 2]}
  - {cc: 2, to: gone/Anything}
`)
	var lines []int
	for _, problem := range slices.Concat(r.Problems(), r.Missing(), r.Doubts(48000)) {
		lines = append(lines, problem.Line)
	}
	if !slices.Equal(lines, []int{4, 7, 10, 8, 6}) {
		t.Errorf("the lines are %v", lines)
	}
}

func TestSilenceIsKeptAsMinusInfinity(t *testing.T) {
	r := testRig(t, tricky)
	target, _ := r.Target("keys/gain")
	r.Turn(target.Strip, target.Knob, -500)
	if !math.IsInf(r.Tracks[0].Gain, -1) || r.Knob(target.Strip, target.Knob) != plan.SilentGain {
		t.Errorf("the session has %v, and it reads as %v", r.Tracks[0].Gain, r.Knob(target.Strip, target.Knob))
	}
}

func TestAnExactProgramNameWins(t *testing.T) {
	programs := []plugin.Program{{Name: "PIANO   1 "}, {Number: 1, Name: "piano 1"}}
	for wanted, want := range map[session.Program]int{{Name: "Piano 1"}: 0, {Name: "piano 1"}: 1, {Number: 1}: 1, {Bank: 1}: -1} {
		if got := FindProgram(programs, wanted); got != want {
			t.Errorf("%+v is at %d, want %d", wanted, got, want)
		}
	}
}
