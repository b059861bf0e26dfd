package session

import (
	"math/rand/v2"
	"strings"
	"testing"
)

// FuzzSession holds that any input is refused with Problems, or else can be edited and saved.
func FuzzSession(f *testing.F) {
	f.Add(everyKey(f), uint64(1))
	f.Add(sharing, uint64(2))
	f.Add("tracks:\n- ? name\n  : !!str 'it''s'\n  gain: &g\n  plugins: [plugin: a, {plugin: \"b\\\n c\", mix}]\n", uint64(3))
	f.Add("# \x82\xc2\x82\xcc\r\ntracks:\n- name: \xe9 # \x81\n  input: 1,2\n  sends: b=-3\n  midi:\n    keys:\n    - C2 # low\n    - C6\n"+
		"  plugins: [{plugin: a, program: 0:3, controls: {x (ms): 1 s, y (G): -6 dB}}]\n- {name: b, pan: 0%}", uint64(4))
	f.Fuzz(func(t *testing.T, text string, seed uint64) {
		base, doc, err := Reader{}.parse("fuzz.yaml", []byte(text))
		if err != nil {
			return
		}
		// Only UTF-16 and UTF-32, which hold zeros, can be too broken to write again.
		if again := string(doc.Bytes()); again != text && !strings.Contains(text, "\x00") {
			t.Fatalf("the file is written again as %q", again)
		}
		live := dice{rand.New(rand.NewPCG(seed, 1))}.edited(base, 6)
		state := throughFile(t, Diff(base, live))
		restored, _ := state.Apply(base)
		assertSame(t, live, restored)
		// Save may refuse a layout, but must never write another rig.
		if data, err := (Reader{}).rewrite("fuzz.yaml", []byte(text), state); err == nil && data != nil {
			live.Scene = ""
			assertSame(t, live, mustParse(t, string(data)))
		}
	})
}

// FuzzState holds that whatever reads as a state gives a sound rig.
func FuzzState(f *testing.F) {
	f.Add(readFile(f, "testdata/v1.state.yaml"))
	f.Add("version: 1\ndormant: [{live: {tracks: [{name: hall, to: keys, plugins: [a]}]}, file: {tracks: [{}]}}]\nend: true")
	base := mustParse(f, everyKey(f))
	f.Fuzz(func(t *testing.T, text string) {
		state, err := parseState("fuzz.yaml", []byte(text))
		if err != nil {
			return
		}
		live, _ := state.Apply(base)
		if problems := live.Check(); len(problems) > 0 {
			t.Fatal(problems)
		}
		throughFile(t, Diff(base, live))
	})
}
