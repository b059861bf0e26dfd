package render

import (
	"fmt"
	"strings"
	"testing"

	"dssihost/internal/test/testrig"
)

// studio fills the working folder with a user's files. The session is in show,
// and `render` runs it. Its sampler plays show/hit.wav, and its tracks are guitar and drum.
const studio = `
	mkdir show stems home; export HOME=$PWD/home
	cp "$1" guitar.wav; cp "$1" show/hit.wav; cp "$2" song
	session() {
		echo "tracks: [{name: guitar, input: [1]}, {name: drum, plugins: [{id: s, plugin: 'trivial_sampler.so:stereo_sampler', configure: {load: '$1'}}]}]" >show/rig
	}
	session "$PWD/show/hit.wav"
	render() { "$0" render show/rig --midi song --tail 0 "$@"; }
	everything() { find . -path ./home/.cache -prune -o -type f -exec cksum {} + -o -printf '%p %l\n' | sort; }
`

// inStudio runs a command line after some set-up, and returns its exit code, what it said and the files that it changed.
func inStudio(t *testing.T, setUp, line string) (code int, said, changed string) {
	t.Helper()
	script := "set -e" + studio + setUp + `
		set +e; before=$(everything); said=$({ ` + line + `; } 2>&1); echo $?
		echo $(diff <(echo "$before") <(everything) | grep '^[<>]' | grep -o '\./[^ ]*' | sort -u); echo "$said"`
	lines := strings.SplitN(string(shell(t, script, writeWAV(t, hiss(1, 999)), testrig.WriteMIDI(t, testrig.MIDITrack{}.Note(0, 9, 1, 60, 99)))), "\n", 3)
	_, err := fmt.Sscan(lines[0], &code)
	testrig.Must(t, err)
	return code, lines[2], lines[1]
}

func TestNoOutputReplacesAnInputOrAnotherOutput(t *testing.T) {
	const (
		input  = "the file given as --input"
		sample = "which s is given as load"
		twice  = "would hold both"
		stems  = "render --input guitar.wav --stems stems -o wet.wav"
		state  = `printf '%s\n' 'version: 1' 'live: {tracks: [{name: drum, plugins: [{id: s, plugin: "trivial_sampler.so:stereo_sampler", configure: {load: ../stems/drum.wav}}]}]}' ` +
			`'file: {tracks: [{name: drum, plugins: [{id: s, plugin: "trivial_sampler.so:stereo_sampler", configure: {load: hit.wav}}]}]}' 'end: true' >show/rig.state.yaml; session hit.wav`
	)
	for name, test := range map[string]struct{ setUp, line, says string }{
		"a stem as the input":            {"", "render --input guitar.wav --stems . -o wet.wav", input},
		"by a folder that is not there":  {"", "render --input guitar.wav --stems new/.. -o wet.wav", input},
		"by a link to the folder":        {"ln -s . here", `render --input "$PWD/guitar.wav" --stems here -o wet.wav`, input},
		"by .. after a link":             {"ln -s ../stems show/up", "render --input guitar.wav --stems show/up/.. -o wet.wav", input},
		"by a link":                      {"ln -s ../guitar.wav stems/drum.wav", stems, input},
		"by a hard link":                 {"ln guitar.wav stems/drum.wav", stems, input},
		"as standard input":              {"", "render --input - --stems . -o wet.wav <guitar.wav", input},
		"the mix by a link to the input": {"ln -s guitar.wav wet.wav", stems, input},
		"standard output as the input":   {"", "render --input guitar.wav -o - >>guitar.wav", input},
		"the mix as the song":            {"", "render -o ./song", "the MIDI file"},
		"a stem as the song":             {"ln -s ../song stems/drum.wav", stems, "the MIDI file"},
		"the mix as the session":         {"", "render -o show/../show/rig", "the session file"},
		"a stem as the session":          {"ln -s ../show/rig stems/drum.wav", stems, "the session file"},
		"the mix as the state":           {state + "; ln -s show/rig.state.yaml wet.wav", stems, "the state file"},
		"a state that is yet to come":    {"ln -s show/rig.state.yaml wet.wav", stems, "a state file"},
		"the mix as a plugin":            {"cp /usr/lib/ladspa/amp.so .", `"$0" render ./amp.so:amp_mono --input guitar.wav -o amp.so`, "a plugin"},
		"the mix as a sample":            {"", "render -o show/hit.wav", sample},
		"a sample that is the input too": {"", "render --input show/hit.wav -o show/hit.wav", sample},
		"a stem as a sample":             {"mv show/hit.wav show/drum.wav; session drum.wav", "render --stems show -o wet.wav", sample},
		"a sample that has moved":        {"mv show/hit.wav show/drum.wav; session /old/drum.wav", "render --stems show -o wet.wav", sample},
		"a sample in the home folder":    {"mv show/hit.wav home/drum.wav; session '~/drum.wav'", "render --stems home -o wet.wav", sample},
		"a sample that was chosen live":  {state + "; cp guitar.wav stems/drum.wav", stems, sample},
		"the mix in a new stem folder":   {"", "render --stems a/b -o ./a/b/drum.wav", twice},
		"the mix by a dangling link":     {"ln -s stems/drum.wav wet.wav", stems, twice},
		"two stems":                      {"echo old >stems/drum.wav; ln -s drum.wav stems/guitar.wav", stems, twice},
		"standard output as a stem":      {"echo old >stems/drum.wav", "render --stems stems -o - >>stems/drum.wav", twice},
	} {
		t.Run(name, func(t *testing.T) {
			code, said, changed := inStudio(t, test.setUp, test.line)
			if code != 2 || changed != "" {
				t.Errorf("exit code %d, and it changed %q", code, changed)
			}
			testrig.MustSay(t, said, test.says)
		})
	}
}

func TestOnlyTheOutputsChange(t *testing.T) {
	for name, test := range map[string]struct{ setUp, line, changes string }{
		"the input, named twice":      {"", "render --input guitar.wav -o show/../guitar.wav", "./guitar.wav"},
		"a link, named twice":         {"ln -s guitar.wav take.wav", "render --input take.wav -o take.wav", "./guitar.wav"},
		"a hard link to the input":    {"ln guitar.wav wet.wav", "render --input guitar.wav -o wet.wav", "./wet.wav"},
		"a dangling link":             {"ln -s stems/new.wav wet.wav", "render -o wet.wav", "./stems/new.wav"},
		"earlier stems":               {"echo old >stems/drum.wav; ln stems/drum.wav stems/guitar.wav", "render --stems stems -o /dev/null", "./stems/drum.wav ./stems/guitar.wav"},
		"a name like a leftover's":    {"echo mine >.wet.wav.tmp-1", "render -o wet.wav", "./wet.wav"},
		"a leftover that is an input": {"mv guitar.wav .wet.wav.tmp-ABCDEFGHIJ", "render --input .wet.wav.tmp-ABCDEFGHIJ -o wet.wav", "./wet.wav"},
	} {
		t.Run(name, func(t *testing.T) {
			if code, said, changed := inStudio(t, test.setUp, test.line); code != 0 || changed != test.changes {
				t.Errorf("exit code %d, and it changed %q, not %q:\n%s", code, changed, test.changes, said)
			}
		})
	}
}

func TestALateFailureLeavesAllAsItWas(t *testing.T) {
	// A folder takes the mix's name while the input flows, and goes once the render has ended.
	const line = `{ cat guitar.wav; for _ in {1..1500}; do ls .wet.wav.tmp-* &>/dev/null && break; sleep .02; done; mkdir wet.wav; } |
		render --input - --stems $stems -o wet.wav; code=$?; rmdir wet.wav; exit $code`
	for _, setUp := range []string{"stems=stems; echo old >stems/drum.wav", "stems=new/folder"} {
		code, said, changed := inStudio(t, setUp+"; truncate -s -4 guitar.wav", line)
		if code != 1 || changed != "" {
			t.Errorf("%s: exit code %d, and it changed %q", setUp, code, changed)
		}
		testrig.MustSay(t, said, "cannot write wet.wav")
	}
}

func TestAnExampleReplacesNoLink(t *testing.T) {
	code, said, changed := inStudio(t, "ln -s /media/away/demo.yaml demo.yaml", `"$0" example demo`)
	if code != 1 || changed != "" {
		t.Errorf("exit code %d, and it changed %q", code, changed)
	}
	testrig.MustSay(t, said, "demo.yaml is there already")
}
