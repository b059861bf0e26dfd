package render

import (
	"os"
	"path/filepath"
	"testing"

	"dssihost/internal/plugin"
	"dssihost/internal/plugin/catalog"
	"dssihost/session"
)

func TestTheFilesOfSavedSoundsAreSources(t *testing.T) {
	folder := t.TempDir()
	for name, text := range map[string]string{
		"rig.state.d/drums/state.ttl": "<> state:state [ <urn:a#file> <../../kit/a%20kick.wav> ] .",
		"mine.lv2/sound.ttl":          "<> state:state [ <urn:a#file> <file://" + folder + "/hall.wav> ] .",
		"user.lv2/state.ttl":          "<> state:state [ <urn:a#file> <snare.wav> ] .",
		"kit/a kick.wav":              "", "hall.wav": "", "user.lv2/snare.wav": "", "take.wav": "",
	} {
		path := filepath.Join(folder, name)
		if err := os.MkdirAll(filepath.Dir(path), 0o777); err != nil {
			t.Fatal(err)
		}
		if err := os.WriteFile(path, []byte(text), 0o666); err != nil {
			t.Fatal(err)
		}
	}
	var all sources
	all.addSnapshots(filepath.Join(folder, "rig.yaml"))
	entry := &catalog.Entry{Presets: []plugin.Preset{{URI: "file://" + folder + "/user.lv2/state.ttl", HasState: true}}}
	all.addSavedSounds(&session.Plugin{State: "mine.lv2"}, entry, folder)
	for name, want := range map[string]bool{
		"kit/a kick.wav": true, "hall.wav": true, "user.lv2/snare.wav": true, "mine.lv2/sound.ttl": true, "rig.state.d/drums/state.ttl": true, "take.wav": false,
	} {
		if got := all.at(filepath.Join(folder, name)) != nil; got != want {
			t.Errorf("%s is a source: %v", name, got)
		}
	}
}
