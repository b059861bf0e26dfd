package session

import (
	"os"
	"slices"
	"strings"
	"testing"

	"github.com/google/go-cmp/cmp"
	"golang.org/x/text/encoding"
	"golang.org/x/text/encoding/charmap"
	"golang.org/x/text/encoding/japanese"
	"golang.org/x/text/encoding/simplifiedchinese"
)

func TestSaveChangesOnlyTheTextThatDiffers(t *testing.T) {
	const valve = "      # Only for solos.\n      - {plugin: valve, bypass: true, mix: 0.5, isolate: true}\n"
	const hall = "\n  - name: hall\n    plugins: [{plugin: gverb}]  # shared\n"
	for name, c := range map[string]struct {
		edit    func(*Session)
		changes []string // old, new, old, new…
	}{
		"a gain keeps its unit and its comment's column": {
			func(s *Session) { s.Tracks[0].Gain = -10.5 },
			[]string{"-6 dB    ", "-10.5 dB "},
		},
		"a value that returns to its default": {
			func(s *Session) { s.Tracks[0].Pan, s.Tracks[0].MIDI.KeyLow = 0, 37 },
			[]string{"pan: -0.25", "pan: 0", "[C2, C6]", "[C#2, C6]", "midi: {transpose: 0}", "midi: {transpose: 0, keys: [C2, C6]}"},
		},
		"new keys": {
			func(s *Session) {
				s.Tracks[2].Mute, s.Tracks[2].Plugins[0].Controls = true, []Control{{Port: "Size (m)", Value: 0.1}}
			},
			[]string{"    plugins: [{plugin: gverb}]", "    mute: true\n    plugins: [{plugin: gverb, controls: {Size (m): 0.1}}]"},
		},
		"controls and configure keys": {
			func(s *Session) {
				dx7 := pluginOf(s, "dx7")
				dx7.Controls, dx7.Configure = dx7.Controls[1:], []Setting{dx7.Configure[1], {"polyphony", "8"}}
			},
			[]string{"{Volume: -3, tuning", "{tuning", "          polyphony: \"16\"\n", "", "\"off\"\n", "\"off\"\n          polyphony: \"8\"\n"},
		},
		"a plugin takes its comment to another track": {
			func(s *Session) {
				s.Tracks[1].Plugins, s.Tracks[0].Plugins = append(s.Tracks[1].Plugins, s.Tracks[0].Plugins[1]), s.Tracks[0].Plugins[:1]
			},
			[]string{valve, "", "[Output]\n", "[Output]\n" + valve},
		},
		"tracks change places": {
			func(s *Session) { s.Tracks[1], s.Tracks[2] = s.Tracks[2], s.Tracks[1] },
			[]string{hall, "", "\n  - name: guitar", hall + "\n  - name: guitar"},
		},
		"a mapping goes and one is learned": {
			func(s *Session) {
				s.Mappings = append(slices.Delete(s.Mappings, 1, 2), Mapping{Source: Source{SourceCC, 2, 11}, To: "hall/pan"})
			},
			[]string{"  - {cc14: 7, to: keys/gain}\n", "", "toggle: true}\n", "toggle: true}\n  - {channel: 2, cc: 11, to: hall/pan}\n"},
		},
	} {
		t.Run(name, func(t *testing.T) {
			base := mustParse(t, everyKey(t))
			live := base.Clone()
			c.edit(live)
			want := strings.NewReplacer(c.changes...).Replace(everyKey(t))
			if diff := cmp.Diff(want, mustRewrite(t, everyKey(t), Diff(base, live))); diff != "" {
				t.Error(diff)
			}
		})
	}
}

func TestSaveMindsAliasesAndDefaultIDs(t *testing.T) {
	for name, c := range map[string]struct {
		text string
		edit func(*Session)
		want string
	}{
		"an anchor's other users keep their value": {
			"tracks:\n- &a {gain: -6, pan: 1}\n- <<: *a\n", func(s *Session) { s.Tracks[0].Gain = -3 },
			"tracks:\n- &a {gain: -3, pan: 1}\n- <<: *a\n  gain: -6\n",
		},
		"an alias is replaced and its anchor stays": {
			"tracks:\n- gain: &g -6\n- gain: *g # same\n- gain: *g\n", func(s *Session) { s.Tracks[1].Gain = -3 },
			"tracks:\n- gain: &g -6\n- gain: -3 # same\n- gain: *g\n",
		},
		"an anchor is removed": {
			"tracks:\n- {name: a, midi: &m {channel: 2}}\n- {name: b, midi: *m} # b\n", func(s *Session) { s.Tracks = s.Tracks[1:] },
			"tracks:\n- {name: b, midi: {channel: 2}} # b\n",
		},
		"an anchor is shared with a fixed setting": {
			"tracks:\n- midi: {channel: &c 2}\nscene_select: {channel: *c}\n", func(s *Session) { s.Tracks[0].MIDI.Channels = 1 },
			"tracks:\n- midi: {channel: &c 1}\nscene_select: {channel: 2}\n",
		},
		"an id that would shift is written out": {
			"tracks:\n- plugins:\n  - amp\n  - amp # second\n", func(s *Session) { s.Tracks[0].Plugins = s.Tracks[0].Plugins[1:] },
			"tracks:\n- plugins:\n  - {id: amp_2, plugin: amp} # second\n",
		},
		"a list is emptied": {
			"tracks:\n- plugins: # effects\n  - amp\n  mute: true\n", func(s *Session) { s.Tracks[0].Plugins = nil },
			"tracks:\n- plugins: [] # effects\n  mute: true\n",
		},
	} {
		t.Run(name, func(t *testing.T) {
			base := mustParse(t, c.text)
			live := base.Clone()
			c.edit(live)
			if got := mustRewrite(t, c.text, Diff(base, live)); got != c.want {
				t.Errorf("got:\n%s\nwant:\n%s", got, c.want)
			}
		})
	}
}

func TestSaveKeepsTheBytesOfCommentsInAnyEncoding(t *testing.T) {
	var everyByte []byte
	for b := range 128 {
		everyByte = append(everyByte, byte(128+b))
	}
	in := func(e encoding.Encoding, text string) string {
		data, err := e.NewEncoder().String(text)
		if err != nil {
			t.Fatal(err)
		}
		return data
	}
	for name, comment := range map[string]string{
		"Shift-JIS":       in(japanese.ShiftJIS, "ひとつの音量、ソロの表現"), // holds a C1 control of UTF-8, and backslashes
		"EUC-JP":          in(japanese.EUCJP, "音量を下げる"),
		"GBK":             in(simplifiedchinese.GBK, "钢琴的音量"),
		"CP1251":          in(charmap.Windows1251, "Громкость ПЁС Ђорђе ЃЌЏќ"),
		"CP866":           in(charmap.CodePage866, "Бас Нота Партия Эхо"),
		"every byte":      string(everyByte),
		"UTF-8 line ends": "\xff \xc2\x85 a \xe2\x80\xa8 b \xf4\x8f\xbc\x81",
	} {
		text := strings.ReplaceAll("# @\ntracks:\n  # @\n  - name: a # @\n    gain: -6 # @\n", "@", comment)
		base := mustParse(t, text)
		live := base.Clone()
		live.Tracks[0].Gain = -3
		live.Tracks = append(live.Tracks, NewTrack("ピ"))
		want := strings.Replace(text, "-6", "-3", 1) + `  - {name: "\u30d4"}` + "\n"
		if got := mustRewrite(t, text, Diff(base, live)); got != want {
			t.Errorf("%s: saved %q, want %q", name, got, want)
		}
	}
}

func TestSaveRefusesTextThatItCannotWriteAgain(t *testing.T) {
	text := savedForms(t)["Notepad"]("tracks: [{}] # ") + "\x00\xd8\n\x00" // half a surrogate pair
	path, base := tempSession(t, text), mustParse(t, text)
	live := base.Clone()
	live.Tracks[0].Mute = true
	if err := Save(path, base, live, nil); err == nil || !strings.Contains(err.Error(), "UTF-8") || readFile(t, path) != text {
		t.Errorf("got %v", err)
	}
}

func TestAnEditDuringASaveIsNotOverwritten(t *testing.T) {
	const edited = "tracks: [{plugins: [amp]}] # just now\n"
	path, base := tempSession(t, "tracks: [{plugins: [amp]}]\n"), mustParse(t, edited)
	live := base.Clone()
	live.Tracks[0].Mute = true
	err := Save(path, base, live, func(string) string {
		writeFile(t, path, edited)
		return ""
	})
	if err == nil || !strings.Contains(err.Error(), "save again") || readFile(t, path) != edited || filesBeside(t, path) != "rig.yaml" {
		t.Errorf("got %v, and %s", err, filesBeside(t, path))
	}
}

func TestARemovedConfigureKeyStaysGone(t *testing.T) {
	for text, want := range map[string]string{
		"configure: {bad: x, good: y}":                "configure: {good: y}",
		"configure:\n      bad: x\n      good: y # z": "configure:\n      good: y # z",
		"configure: {bad: x}":                         "configure: {}",
		"configure: {<<: {bad: x}, good: y}":          `configure: {good: "y"}`,
	} {
		const start = "tracks:\n- plugins:\n  - plugin: a\n    "
		base := mustParse(t, start+text+"\n")
		live := base.Clone()
		plugin := pluginOf(live, "a")
		plugin.Configure = plugin.Configure[1:]
		state := throughFile(t, Diff(base, live))
		restarted, _ := state.Apply(base)
		assertSame(t, live, restarted)
		if got := mustRewrite(t, start+text+"\n", state); got != start+want+"\n" {
			t.Errorf("saved:\n%s", got)
		}
	}
}

func TestSaveAndAFileThatHasChanged(t *testing.T) {
	base := mustParse(t, "tracks:\n- {name: a}\n")
	live := base.Clone()
	live.Tracks[0].Gain = -3

	path := tempSession(t, "# new\ntracks:\n- {name: b}\n- {name: a, pan: 1}\n")
	if err := Save(path, base, live, nil); err != nil {
		t.Fatal(err)
	}
	if got := readFile(t, path); got != "# new\ntracks:\n- {name: b}\n- {name: a, pan: 1, gain: -3}\n" {
		t.Errorf("saved:\n%s", got)
	}

	const broken = "tracks:\n- {name: a, pan: 9}\n"
	err := Save(writeFile(t, path, broken), base, live, nil)
	if err == nil || !strings.Contains(err.Error(), "rig.yaml:2: pan") || readFile(t, path) != broken {
		t.Errorf("a file with errors gave %v", err)
	}

	if err := os.Chmod(writeFile(t, path, "tracks: [{name: a}]"), 0o444); err != nil {
		t.Fatal(err)
	}
	if err := Save(path, base, live, nil); err == nil || !strings.Contains(err.Error(), "read-only") {
		t.Errorf("a read-only file gave %v", err)
	}
}
