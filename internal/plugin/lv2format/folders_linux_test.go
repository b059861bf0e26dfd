package lv2format

import (
	"os"
	"path/filepath"
	"testing"
)

func TestAManifestMayNameAURI(t *testing.T) {
	for manifest, want := range map[string]bool{
		`<http://test.example/fx/amp> a lv2:Plugin .`:                      true,
		`@prefix fx: <http://test.example/fx/> . fx:amp a lv2:Plugin .`:    true,
		`@prefix : <http://test.example/fx/a> . <p> lv2:appliesTo :mp .`:   true,
		`@base <http://test.example/> . <fx/amp> a lv2:Plugin .`:           true,
		`@prefix t: <http://test.example/> . t:fx\/amp a lv2:Plugin .`:     true,
		`<http://test.example/fx/amp2> a lv2:Plugin .`:                     false,
		`@prefix fx: <http://test.example/fx/> . fx:preamp a lv2:Plugin .`: false,
		`@prefix fx: <http://other.example/fx/> . fx:amp a lv2:Plugin .`:   false,
	} {
		bundle := t.TempDir()
		if err := os.WriteFile(filepath.Join(bundle, manifestName), []byte(manifest), 0o644); err != nil {
			t.Fatal(err)
		}
		if got := New().MayName(bundle, "http://test.example/fx/amp"); got != want {
			t.Errorf("%s: got %v", manifest, got)
		}
	}
}
