package session

import (
	"strings"
	"testing"
)

const convolver = "http://gareus.org/oss/lv2/zeroconvolv#Mono"

func TestURIsNeedNoQuotes(t *testing.T) {
	want := Plugin{
		ID: "zeroconvolv_Mono", Plugin: convolver, Mix: 1, State: "presets/my hall.lv2",
		Configure: []Setting{{"http://gareus.org/oss/lv2/zeroconvolv#ir", "hall.wav"}, {"urn:test:gain", "urn:test#loud"}},
	}
	for style, text := range map[string]string{
		"block": `
tracks:
  - plugins:
      - plugin: URI  # a comment
        state: presets/my hall.lv2
        configure:
          http://gareus.org/oss/lv2/zeroconvolv#ir: hall.wav
          urn:test:gain: urn:test#loud
      - URI
      - urn:ardour:a-reverb
`,
		"flow": `tracks: [{plugins: [{plugin: URI, state: presets/my hall.lv2,
  configure: {http://gareus.org/oss/lv2/zeroconvolv#ir: hall.wav, urn:test:gain: urn:test#loud}}, URI, urn:ardour:a-reverb]}]`,
	} {
		t.Run(style, func(t *testing.T) {
			text = strings.ReplaceAll(text, "URI", convolver)
			read := mustParse(t, text)
			expected := read.Clone()
			expected.Tracks[0].Plugins = []Plugin{want, {ID: "zeroconvolv_Mono_2", Plugin: convolver, Mix: 1}, {ID: "a-reverb", Plugin: "urn:ardour:a-reverb", Mix: 1}}
			assertSame(t, expected, read)

			live, added := read.Clone(), want
			added.ID = "added"
			live.Tracks[0].Plugins[0].State = ""
			live.Tracks[0].Plugins[1].State, live.Tracks[0].Plugins[1].Configure = "#1: a.ttl", want.Configure
			live.Master.Plugins = []Plugin{added}
			_, restarted, _ := restart(t, read, live, text)
			assertSame(t, live, restarted)

			path := tempSession(t, text)
			if err := Save(path, read, live, nil); err != nil {
				t.Fatal(err)
			}
			assertSame(t, live, mustParse(t, readFile(t, path)))
		})
	}
}

func TestAStateIsOnePath(t *testing.T) {
	for _, state := range []string{`"a\0b"`, "{gain: 1}", strings.Repeat("a", maxPath+1)} {
		problems := problemsOf(t, "tracks:\n- plugins:\n  - plugin: p\n    state: "+state)
		if len(problems) != 1 || problems[0].Line != 4 || !strings.HasPrefix(problems[0].Message, "state must be") {
			t.Errorf("state: %.20s gave %v", state, problems)
		}
	}
}
