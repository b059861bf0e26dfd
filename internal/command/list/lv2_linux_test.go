package list

import (
	"encoding/json"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"dssihost/internal/test/testrig"
)

const (
	ePiano  = "http://drobilla.net/plugins/mda/EPiano"
	sampler = "http://lv2plug.in/plugins/eg-sampler"
	lv2Verb = "http://plugin.org.uk/swh-plugins/gverb"
)

// withLV2 has Debian's DSSI and LADSPA plugins, and some bundles.
func withLV2(t *testing.T, bundles ...string) testrig.Env {
	t.Helper()
	return append(testrig.NewLV2(t, bundles...).Env, "DSSI_PATH=", "LADSPA_PATH=")
}

func TestListSelectsAcrossFormats(t *testing.T) {
	env := withLV2(t, "mda.lv2", "eg-sampler.lv2", "gverb-swh.lv2")
	const hexter, gverb = "hexter.so:hexter", "gverb_1216.so:gverb"
	for args, want := range map[string][]string{
		"":                           {hexter, gverb, ePiano, sampler, lv2Verb},
		"synth":                      {hexter, ePiano, sampler},
		"reverb":                     {gverb, lv2Verb},
		"--instruments":              {hexter, ePiano, sampler},
		"--effects":                  {gverb, lv2Verb},
		"--format LV2":               {ePiano, sampler, lv2Verb},
		"--format ladspa":            {gverb},
		"--format lv2 --instruments": {ePiano, sampler},
		"mda piano":                  {ePiano},
	} {
		var found []summary
		testrig.Must(t, json.Unmarshal([]byte(env.Run(t, strings.Fields("list --json "+args)...).Stdout), &found))
		for _, ref := range []string{hexter, gverb, ePiano, sampler, lv2Verb} {
			at := slices.IndexFunc(found, func(s summary) bool { return s.Plugin == ref })
			if at >= 0 != slices.Contains(want, ref) {
				t.Errorf("list %s has %s at %d", args, ref, at)
			}
			if at >= 0 && ref == ePiano && (found[at].Kind != "lv2" || found[at].Presets != 5) {
				t.Errorf("got %+v", found[at])
			}
		}
	}
	for args, says := range map[string]string{"--format vst": "dssi, ladspa, lv2", "--instruments --effects": "or neither"} {
		if result := env.Run(t, strings.Fields("list "+args)...); result.Code != 2 || !strings.Contains(result.Stderr, says) {
			t.Errorf("list %s gives %+v", args, result)
		}
	}
}

func TestInfoOfLV2Plugins(t *testing.T) {
	env := withLV2(t, "mda.lv2", "eg-sampler.lv2", "eg-amp.lv2")
	for args, wanted := range map[string][]string{
		"EPiano":        {"Kind LV2, 0 in, 2 out, takes MIDI Class Instrument", "5 lfo_rate LFO Rate control input 0.65 0 to 1", "0 1 Bright"},
		"eg-amp":        {"Class Amplifier", "-90 to 24 dB -10 = -10 -5 = -5 0 = 0 5 = +5"},
		sampler:         {"PARAMETER TYPE NAME", "sample path sample"},
		"eg-amp --json": {`"symbol": "gain"`, `"unit": "dB"`, `{ "label": "+5", "value": 5 }`},
	} {
		result := env.Run(t, strings.Fields("info "+args)...)
		for _, want := range wanted {
			if !strings.Contains(strings.Join(strings.Fields(result.Stdout), " "), want) {
				t.Errorf("info %s lacks %q:\n%s%s", args, want, result.Stdout, result.Stderr)
			}
		}
	}
}

func TestWithoutLilvAllElseWorks(t *testing.T) {
	env := append(withLV2(t, "mda.lv2"), "LD_LIBRARY_PATH="+filepath.Dir(testrig.WriteFile(t, "liblilv-0.so.0", "")))
	for args, code := range map[string]int{"list": 0, "list --format lv2": 1, "info EPiano": 1, "info " + ePiano: 1} {
		result := env.Run(t, strings.Fields(args)...)
		if result.Code != code || !strings.Contains(result.Stderr, "install the package liblilv-0-0") || code == 0 && !strings.Contains(result.Stdout, "hexter") {
			t.Errorf("%s gives %d and %s", args, result.Code, result.Stderr)
		}
	}
	if result := env.Run(t, "info", "gverb"); result.Code != 0 || result.Stderr != "" {
		t.Errorf("info gverb gives %+v", result)
	}
}
