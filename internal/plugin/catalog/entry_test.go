package catalog

import (
	"testing"

	"dssihost/internal/plugin"
)

func TestAShortLabelSaysWhichPluginItIs(t *testing.T) {
	for uri, want := range map[string]string{
		"http://example.org/plugins/EPiano":      "EPiano",
		"urn:example:comp#stereo":                "comp#stereo",
		"http://example.org/lv2-stretch#mono":    "lv2-stretch#mono",
		"http://sampler.example.org/lv2":         "Its Name",
		"http://example.org/lv2_plugin_multi":    "Its Name",
		"http://example.org/plugins/vocoder/12/": "Its Name",
	} {
		entry := Entry{Format: lv2, Description: plugin.Description{Label: uri, Name: "Its Name"}}
		if got := entry.ShortLabel(); got != want {
			t.Errorf("%s gives %q, not %q", uri, got, want)
		}
	}
}
