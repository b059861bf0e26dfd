package list

import (
	"bytes"
	"encoding/json"
	"errors"
	"os"
	"path/filepath"
	"strings"
	"testing"

	"github.com/spf13/cobra"

	"dssihost/internal/plugin/catalog"
	"dssihost/internal/test/testrig"
	"dssihost/internal/text/usage"
)

func TestMain(m *testing.M) {
	if len(os.Args) > 1 && os.Args[1] == catalog.ChildCommand {
		os.Exit(catalog.ServeScan(os.Args[2:]))
	}
	os.Exit(m.Run())
}

func execute(t *testing.T, command *cobra.Command, args ...string) (string, error) {
	t.Helper()
	t.Setenv("DSSI_PATH", filepath.Dir(testrig.Plugin(t, "probe"))+":"+filepath.Dir(testrig.Plugin(t, "faulty")))
	t.Setenv("LADSPA_PATH", filepath.Dir(testrig.Plugin(t, "odd")))
	t.Setenv("LV2_PATH", t.TempDir())
	t.Setenv("XDG_CACHE_HOME", t.TempDir())
	var out bytes.Buffer
	command.SetOut(&out)
	command.SetArgs(append([]string{}, args...))
	command.SilenceUsage, command.SilenceErrors = true, true
	err := command.Execute()
	return out.String(), err
}

// expect checks that each wanted text is in the output, however the columns are spaced.
func expect(t *testing.T, command *cobra.Command, args []string, wanted ...string) {
	t.Helper()
	out, err := execute(t, command, args...)
	for _, want := range wanted {
		if err != nil || !strings.Contains(strings.Join(strings.Fields(out), " "), want) {
			t.Errorf("%v lacks %q: %v\n%s", args, want, err, out)
		}
	}
}

func TestListAsText(t *testing.T) {
	expect(t, ListCommand(), nil, "PLUGIN KIND IN OUT CLASS NAME probe.so:probe dssi 0 1 Instrument probe", `odd.so:names ladspa 1 1 - Café \x1b[31m`)
}

func TestListAsJSON(t *testing.T) {
	out, err := execute(t, ListCommand(), "--json", "DSSI", "Prob")
	var found []summary
	if err := errors.Join(err, json.Unmarshal([]byte(out), &found)); err != nil || len(found) != 1 {
		t.Fatalf("%v\n%s", err, out)
	}
	want := summary{
		Plugin: "probe.so:probe", Name: "probe", Kind: "dssi", Path: testrig.Plugin(t, "probe"),
		Label: "probe", ID: 1, Maker: "dssihost tests", Synth: true, AudioOutputs: 1, Class: "Instrument", Instrument: true,
	}
	if found[0] != want {
		t.Errorf("got %+v, want %+v", found[0], want)
	}
	expect(t, ListCommand(), []string{"--json", "no-such-word"}, "[]")
}

func TestInfoAsText(t *testing.T) {
	expect(t, InfoCommand(), []string{"probe"},
		"DSSI level 1, 0 in, 1 out, takes MIDI",
		"3 Cutoff control input 440 20 to 20000, logarithmic, CC 74, NRPN 1069",
		"5 Switch control input 0 off or on, CC 80",
		"130 2 Eighth")
	expect(t, InfoCommand(), []string{"names"}, "4 gain control input 0 any, set by number")
	expect(t, InfoCommand(), []string{"/usr/lib/ladspa/filter.so:lpf", "--rate", "96000"}, "440 0 to 48000")
}

func TestInfoAsJSON(t *testing.T) {
	expect(t, InfoCommand(), []string{"probe", "--json"},
		`"key": "Output", "output": true, "audio": true }`,
		`"default": 440, "min": 20, "max": 20000,`, `"cc": 74, "nrpn": 1069`,
		`{ "bank": 130, "number": 2, "name": "Eighth" }`, `"guis": []`)
}

func TestInfoShowsThePortsOfAPluginThatCrashes(t *testing.T) {
	t.Setenv("FAULTY", "instantiate:segv")
	expect(t, InfoCommand(), []string{"faulty"}, "4 Gain control input 1 -2 to 2")
}

func TestInfoTellsWrongUsageFromFailure(t *testing.T) {
	for args, wrongUsage := range map[string]bool{"": true, "a b": true, "probe --rate 0": true, "prob": false} {
		_, err := execute(t, InfoCommand(), strings.Fields(args)...)
		if _, is := errors.AsType[usage.Error](err); err == nil || is != wrongUsage {
			t.Errorf("%q gave %v", args, err)
		}
	}
}
