package rig

import (
	"os"
	"path/filepath"
	"strings"
	"testing"

	"dssihost/internal/plugin/catalog"
	"dssihost/internal/test/testrig"
	"dssihost/session"
)

func TestMain(m *testing.M) {
	if len(os.Args) > 1 && os.Args[1] == catalog.ChildCommand {
		os.Exit(catalog.ServeScan(os.Args[2:]))
	}
	os.Exit(m.Run())
}

func TestFindAgainSeesASavedPreset(t *testing.T) {
	const uri = "http://lv2plug.in/plugins/eg-amp"
	home := t.TempDir()
	t.Setenv("DSSI_PATH", home)
	t.Setenv("LADSPA_PATH", home)
	t.Setenv("LV2_PATH", "")
	t.Setenv("HOME", home)
	t.Setenv("XDG_CACHE_HOME", t.TempDir())
	loader := FromSession(session.New(), home)
	before := loader.Find(uri)
	testrig.Must(t, before.Err)

	bundle := filepath.Join(home, ".lv2", "quiet.lv2")
	testrig.Must(t, os.MkdirAll(bundle, 0o755))
	testrig.Must(t, os.WriteFile(filepath.Join(bundle, "manifest.ttl"), []byte(`<quiet> a <http://lv2plug.in/ns/ext/presets#Preset> ;
		<http://lv2plug.in/ns/lv2core#appliesTo> <`+uri+`> .`), 0o644))
	after := loader.FindAgain(uri)
	testrig.Must(t, after.Err)
	if presets := after.Entry.Presets; len(presets) != 1 || presets[0].Name != "quiet" || !after.Entry.HasPrograms {
		t.Errorf("got the presets %v", presets)
	}
	if len(before.Entry.Presets) > 0 || loader.Find(uri) != after {
		t.Error("the earlier finding has changed, or the new one is not kept")
	}
}

func TestInspectCountsEachPresetOnce(t *testing.T) {
	for _, variable := range testrig.NewLV2(t, "mda.lv2").Env {
		name, value, _ := strings.Cut(variable, "=")
		t.Setenv(name, value)
	}
	piano := session.NewPlugin("http://drobilla.net/plugins/mda/EPiano")
	piano.ID, piano.Program = "piano", &session.Program{Number: 99}
	given := session.New()
	given.Master.Plugins = []session.Plugin{piano}
	problems := FromSession(given, t.TempDir()).Resolve(given).Inspect(48000)
	if len(problems) != 1 || !strings.Contains(problems[0].Message, "among the 5 that it has") {
		t.Errorf("got %v", problems)
	}
}
