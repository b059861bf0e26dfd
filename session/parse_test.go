package session

import (
	"errors"
	"fmt"
	"math"
	"slices"
	"strings"
	"testing"

	"golang.org/x/text/encoding"
	"golang.org/x/text/encoding/charmap"
	"golang.org/x/text/encoding/unicode"
	"golang.org/x/text/encoding/unicode/utf32"
)

func TestEveryKeyOfVersion1(t *testing.T) {
	keys := Track{
		Name: "keys", MIDI: Zone{3, 36, 84, 10, 127, -12}, Play: true, Gain: -6, Pan: -0.25, To: MasterName,
		Sends: []Send{{To: "hall", Gain: -12}},
		Plugins: []Plugin{
			{
				ID: "dx7", Plugin: "hexter.so:hexter", Mix: 1, GUI: true, Program: &Program{Number: 3},
				Configure: []Setting{{"polyphony", "16"}, {"monophonic", "off"}},
				Controls:  []Control{{Port: "Volume", Value: -3}, {Port: "tuning", Value: 442}},
			},
			{ID: "valve", Plugin: "valve", Bypass: true, Mix: 0.5, Isolate: true},
		},
	}
	guitar := Track{Name: "guitar", MIDI: wholeZone, Input: []int{1}, To: DirectName, Plugins: []Plugin{{
		ID: "sc2", Plugin: "sc2", Mix: 1, Outputs: []OutputWire{{Port: "Output"}},
		Inputs: []InputWire{{Port: "Input", Channel: 1}, {Port: "Sidechain", Track: "keys", Channel: 2}},
	}}}
	hall := NewTrack("hall")
	hall.Plugins = []Plugin{{ID: "gverb", Plugin: "gverb", Mix: 1}}
	want := &Session{
		Name:      "stage",
		Audio:     Audio{"null", "hw:1", 2, 48000, 128, 64, "Internal", true},
		Transport: Transport{96, 6, 8, "jack"},
		Tracks:    []Track{keys, guitar, hall},
		Master:    Track{Name: MasterName, MIDI: wholeZone, Play: true, Gain: -1},
		Connect:   []Connection{{"*Keystation*", "midi_in"}},
		Mappings: []Mapping{
			{Source: Source{SourceCC, 1, 74}, To: "dx7/Volume", Range: &[2]float64{-30, 0}, Pickup: true},
			{Source: Source{SourceCC14, 0, 7}, To: "keys/gain"},
			{Source: Source{SourceNRPN, 0, 300}, To: "keys/send/hall"},
			{Source: Source{SourceNote, 0, 24}, To: "valve/bypass", Toggle: true},
		},
		Scenes: []Scene{{Name: "verse"}, {
			Name: "chorus", Fade: 0.05,
			Tracks: []SceneTrack{
				{
					Name: "keys", Play: new(false), Gain: new(-3.0), Pan: new(0.0), Mute: new(false),
					MIDI: &Zone{3, 36, 84, 10, 127, 0}, Sends: []Send{{To: "hall", Gain: -6}},
				},
				{Name: MasterName, Gain: new(0.0)},
			},
			Plugins: []ScenePlugin{{
				ID: "dx7", Program: &Program{Bank: 1, Number: 5}, Controls: []Control{{Port: "Volume", Value: -6}},
				Bypass: new(false), Mix: new(1.0),
			}},
		}},
		SceneSelect: SceneSelect{16, Source{SourceCC, 1, 80}, Source{SourceNote, 0, 12}},
	}
	got := mustParse(t, everyKey(t))
	assertSame(t, want, got)
	if plugin := pluginOf(got, "DX7"); plugin.Line != 17 || plugin.Program.Line != 22 || plugin.Controls[0].Line != 23 {
		t.Errorf("wrong lines in %+v", plugin)
	}
}

// savedForms are the ways in which editors save text.
func savedForms(t *testing.T) map[string]func(string) string {
	in := func(e encoding.Encoding) func(string) string {
		return func(text string) string {
			data, err := e.NewEncoder().String(text)
			if err != nil {
				t.Fatal(err)
			}
			return data
		}
	}
	crlf := func(text string) string { return strings.ReplaceAll(text, "\n", "\r\n") }
	return map[string]func(string) string{
		"BOM":             in(unicode.UTF8BOM),
		"CRLF":            crlf,
		"CR":              func(text string) string { return strings.ReplaceAll(text, "\n", "\r") },
		"Notepad":         func(text string) string { return in(unicode.UTF16(unicode.LittleEndian, unicode.UseBOM))(crlf(text)) },
		"UTF-16BE":        in(unicode.UTF16(unicode.BigEndian, unicode.UseBOM)),
		"unmarked UTF-16": in(unicode.UTF16(unicode.LittleEndian, unicode.IgnoreBOM)),
		"UTF-32":          in(utf32.UTF32(utf32.LittleEndian, utf32.UseBOM)),
		"Latin-1":         in(charmap.ISO8859_1),
	}
}

func TestFilesAreReadAndSavedInTheirOwnEncoding(t *testing.T) {
	const text = "# für später\ntracks:\n  - {name: Flügel, gain: -6}\n"
	for name, save := range savedForms(t) {
		t.Run(name, func(t *testing.T) {
			base := mustParse(t, save(text))
			assertSame(t, mustParse(t, text), base)
			live := base.Clone()
			live.Track("FLÜGEL").Gain = -3
			if got, want := mustRewrite(t, save(text), Diff(base, live)), save(strings.Replace(text, "-6", "-3", 1)); got != want {
				t.Errorf("saved %q, want %q", got, want)
			}
			live.Tracks = append(live.Tracks, NewTrack("ピアノ"))
			assertSame(t, live, mustParse(t, mustRewrite(t, save(text), Diff(base, live))))
		})
	}
}

func TestAValueInACodePageIsNotGuessedSilently(t *testing.T) {
	for text, want := range map[string][]int{
		"# \xc1\xe0\xf1\ntracks:\n- name: \xc1\xe0\xf1\n- name: \xe0": {3},
		"# \xc1\xe0\xf1\ntracks:\n- name: \"\\u0411\"":                nil,
		"tracks:\n- name: Бас":                                        nil,
	} {
		var lines []int
		_, err := Reader{Warn: func(p Problem) { lines = append(lines, p.Line) }}.Load(tempSession(t, text))
		if err != nil || !slices.Equal(lines, want) {
			t.Errorf("%q gave warnings on lines %v, and %v", text, lines, err)
		}
	}
}

func TestValuesAsPeopleTypeThem(t *testing.T) {
	for typed, plain := range map[string]string{
		"Tracks: [{NAME: a, Gain: -6 dB, To: MASTER}]":                     "tracks: [{name: a, gain: -6}]",
		"tracks:\n- gain: −6,5dB\n  pan: 0,125\n  mute: Yes":               "tracks: [{gain: -6.5, pan: 0.125, mute: true}]",
		"tracks: [{gain: '+3', input: 2, to: Direct, plugins: ~}]":         "tracks: [{gain: 3, input: [2], to: direct}]",
		"tracks: [{gain: off}, {gain: -inf dB}]":                           "tracks: [{gain: -.inf}, {gain: -.inf}]",
		"tracks: [{midi: {channel: 010, keys: [bb-1, F♯4]}}]":              "tracks: [{midi: {channel: [10], keys: [10, 66]}}]",
		"tracks: [{midi: {channel: All}}]\naudio: {rate: 44.1 kHz}":        "tracks: [{}]\naudio: {rate: 44100}",
		"tracks: [{name: 808, plugins: [amp]}]":                            "tracks: [{name: '808', plugins: [{plugin: amp}]}]",
		"tracks: [{plugins: [{plugin: a, mix: 25%, program: '3'}]}]":       "tracks: [{plugins: [{plugin: a, mix: 0.25, program: {number: 3}}]}]",
		"tracks: [{plugins: [{plugin: a, configure: {k: 1.50, m: on}}]}]":  "tracks: [{plugins: [{plugin: a, configure: {k: '1.50', m: 'on'}}]}]",
		"tracks: [{plugins: [{plugin: a, controls: {x: on, y: 2 Hz}}]}]":   "tracks: [{plugins: [{plugin: a, controls: {x: 1, y: 2}}]}]",
		"---\ntracks: []\nscenes: [{name: a, fade: 50 ms}]\n---\n":         "tracks: []\nscenes: [{name: a, fade: 0.05}]",
		"tracks: []\nScene-Select: {next: {cc: 0x50}}\n\x1a":               "tracks: []\nscene_select: {next: {cc: 80}}",
		"tracks: [{name: é}, {to: \"E\\u0301\"}]":                          "tracks: [{name: é}, {to: é}]",
		"x-a: &a {gain: -1, pan: 1}\ntracks: [{Pan: 0, <<: *a}, *a]":       "tracks: [{gain: -1}, {gain: -1, pan: 1}]",
		"tracks: []\nmappings: [{cc: 7, to: a/gain, range: [-inf, 0 dB]}]": "tracks: []\nmappings: [{cc: 7, to: a/gain, range: [-144, 0]}]",
	} {
		t.Run(typed, func(t *testing.T) { assertSame(t, mustParse(t, plain), mustParse(t, typed)) })
	}
}

func problemsOf(t *testing.T, text string) Problems {
	t.Helper()
	s, err := Parse("f.yaml", []byte(text), nil)
	var problems Problems
	if !errors.As(err, &problems) || s == nil {
		t.Fatalf("got session %v and error %v, want both, for %.200q", s, err, text)
	}
	return problems
}

func TestEachMistakeGetsOneMessageWithItsLineAndCause(t *testing.T) {
	for text, want := range map[string]string{
		"":                                    "1: the file is empty",
		"name: a":                             "1: a session needs tracks",
		"name:\u00a0a\ntracks: []":            "1: a no-break space",
		"```yaml\ntracks: []\n```":            "1: remove the ``` lines",
		"- a":                                 "1: the session must be keys with values",
		"version: 2\nlanes: []":               "1: this session is of version 2",
		"tracks:\n- name: a\n  gian: 1":       `3: unknown key "gian" in a track; did you mean "gain"?`,
		"tracks:\n- volume: 1":                `2: unknown key "volume" in a track; did you mean "gain"?`,
		"tracks:\n- {gain:-6}":                `2: unknown key "gain:-6" in a track; put a space after the colon`,
		"tracks:\n- gain: 1\n  Gain: 2":       `3: "Gain" is given twice, first on line 2`,
		"tracks:\n\t- name: a":                "2: this line is indented with a tab",
		"tracks:\n- {gain: -6,5}":             `2: "-6,5" has a comma, which ends a value inside { }; write "-6.5"`,
		"tracks: []\naudio:\n  rate: 48,000":  "3: rate is unclear: the comma in",
		"tracks:\n- name: a\n\n  pan: 2":      "4: pan must be from -1 to 1, not 2",
		"tracks:\n- gain: .nan":               "2: a gain is in dB",
		"tracks:\n- gain: 50%":                `2: gain cannot be given in "%"`,
		"tracks:\n- name: a/b":                `2: the track name "a/b" cannot hold '/'`,
		"tracks:\n- name: Master":             "2: a track cannot be named",
		"tracks:\n- name: a\n- name: A":       "3: two tracks are named",
		"tracks:\n- name: hall\n- to: hal":    `3: no track is named "hal"; did you mean "hall"?`,
		"tracks:\n- midi: {channel: 0}":       "2: channel must be from 1 to 16",
		"tracks:\n- midi:\n   keys: [C5, C2]": "3: keys runs from 72 down to 36",
		"tracks:\n- plugins: [{id: a}]":       "2: say which plugin this is",
		"tracks: []\naudio: {driver: jakc}":   `2: unknown driver "jakc"; did you mean "jack"?`,
		"tracks: []\n---\ntracks: []":         "2: a second YAML document",
		"tracks: &a [*a]":                     "1: the alias *a stands inside its own anchor",
		"tracks: []\n# \x07":                  "2: the control character",

		"tracks:\n- name: a\n  gain: 1\n  pan: 0\n mute: true":                    "5: not valid YAML",
		"tracks: []\nconnect:\n- {from: *Keys*, to: midi_in}":                     "3: not valid YAML: a value that starts with * needs quotes",
		"tracks: []\nname: \"C:\\Users\"":                                         "2: not valid YAML: a backslash",
		"tracks: []\nmappings: [{cc: 1, to: a, range: [0,5, 1]}]":                 "2: range must be a list of two values, [from, to]; a decimal comma",
		"tracks: []\nmappings: [{cc14: 32, to: a}]":                               "2: cc14 must be from 0 to 31",
		"tracks:\n- plugins: [{plugin: a, controls: {x: 1e39}}]":                  `2: control "x" must be a finite number`,
		"tracks:\n- plugins: [{plugin: a, configure: {x: \"\\0\"}}]":              `2: configure key "x" holds a NUL`,
		"tracks:\n- {name: a, to: b}\n- {name: b, to: c}\n- {name: c, to: b}":     "4: the signal runs in a loop: b -> c -> b",
		"tracks:\n- {name: a, plugins: [{plugin: p, inputs: {key: master}}]}":     "2: the signal runs in a loop: a -> master -> a",
		"tracks: [{plugins: [valve]}]\nscenes: [{name: s, plugins: {vlave: {}}}]": `2: no plugin has the id "vlave"; did you mean "valve"?`,
		"tracks: [{name: a}]\nscenes: [{name: s, tracks: {a: {sends: {a: 0}}}}]":  `2: track "a" has no send to "a"`,
	} {
		if problems := problemsOf(t, text); len(problems) != 1 || !strings.HasPrefix(problems.Error(), "f.yaml:"+want) {
			t.Errorf("for %q got:\n%v\nwant: %s", text, problems, want)
		}
	}
}

func TestAllProblemsComeAtOnceWithTheRestOfTheSession(t *testing.T) {
	s, err := Parse("f.yaml", []byte("tracks:\n- to: nowhere\n  gain: loud\n  plugins:\n  - {plugin: amp, mix: 3}\nnaem: x"), nil)
	var lines []int
	for _, problem := range err.(Problems) { //nolint:errorlint // Parse promises the type
		lines = append(lines, problem.Line)
	}
	if !slices.Equal(lines, []int{2, 3, 5, 6}) || pluginOf(s, "amp") == nil {
		t.Errorf("got %v and %+v", err, s)
	}
}

func TestLimits(t *testing.T) {
	bomb := "x-0: &a0 [x, x, x, x, x, x, x, x, x]\n"
	for i := 1; i < 30; i++ {
		bomb += fmt.Sprintf("x-%d: &a%d [%s]\n", i, i, strings.Repeat(fmt.Sprintf("*a%d,", i-1), 9))
	}
	for want, text := range map[string]string{
		"aliases written out":                   bomb,
		"nested deeper than the limit of 32":    "tracks: " + strings.Repeat("[", 40) + strings.Repeat("]", 40),
		"nested deeper":                         strings.Repeat("[", 50_000),
		"larger than the limit of 16 MiB":       strings.Repeat(" ", maxSessionBytes+1),
		"lines, commas and brackets":            "tracks: [" + strings.Repeat("1,", maxSeparators) + "]",
		"1025 tracks is over the limit of 1024": "tracks: [" + strings.Repeat("{},", MaxTracks+1) + "]",
		"4097 plugins is over the limit":        "tracks: [{plugins: [" + strings.Repeat("a,", MaxPlugins+1) + "]}]",
		"stopped after 200 problems":            "tracks:\n" + strings.Repeat("- x\n", 300),
	} {
		if got := problemsOf(t, text).Error(); !strings.Contains(got, want) {
			t.Errorf("got %.200s, want %s", got, want)
		}
	}

	s := mustParse(t, "audio: {channels: 64}\ntracks: ["+strings.Repeat("{plugins: [a, a, a, a]},", MaxTracks)+"]")
	big := strings.Repeat("x", MaxConfigureValue)
	for i := range 8 {
		s.Tracks[i].Plugins[0].Configure = []Setting{{"k", big}}
	}
	s.Tracks[0].Plugins[0].Configure[0].Value += "x"
	if got := s.Check().Error(); !strings.Contains(got, "bytes of configure data is over") || !strings.Contains(got, "1048577 bytes") {
		t.Errorf("got %s", got)
	}
}

func TestDefaultNames(t *testing.T) {
	labels := map[string]string{"lsp": "http://lsp-plug.in/plugins/ladspa/comp_mono", "odd": "a b#ü", "xs": "Xsynth"}
	s, err := Parse("", []byte(`tracks:
- plugins: [lsp, odd, xs, xs, {plugin: b, id: xsynth_2}, "gone.so:lost.1", /opt/thing.so, 'C:\x\y.dll', "***"]
- name: Track1`), func(ref string) string { return labels[ref] })
	if err != nil {
		t.Fatal(err)
	}
	got := keysOf(s.Tracks[0].Plugins, func(p *Plugin) string { return p.ID })
	want := []string{"comp_mono", "a_b__", "Xsynth", "Xsynth_3", "xsynth_2", "lost.1", "thing", "y", "plugin"}
	if !slices.Equal(got, want) || s.Tracks[0].Name != "track1_2" {
		t.Errorf("got ids %q on track %q", got, s.Tracks[0].Name)
	}
}

func TestACloneSharesNothing(t *testing.T) {
	s := mustParse(t, everyKey(t))
	c := s.Clone()
	dx7, part := pluginOf(c, "dx7"), c.Scenes[1].Tracks[0]
	dx7.Program.Number, dx7.Controls[0].Value, dx7.Configure[0].Value = 9, 9, "9"
	c.Tracks[0].Sends[0].Gain, c.Tracks[1].Input[0], c.Mappings[0].Range[0], c.Connect[0].To = 9, 9, 9, "9"
	*part.Gain, part.MIDI.Transpose, *c.Scenes[1].Plugins[0].Mix = math.Pi, 9, 0
	assertSame(t, mustParse(t, everyKey(t)), s)
}
