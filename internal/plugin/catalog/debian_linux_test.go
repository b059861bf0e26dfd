package catalog

import (
	"errors"
	"math"
	"path/filepath"
	"reflect"
	"runtime"
	"slices"
	"strings"
	"testing"

	"github.com/google/go-cmp/cmp"

	"dssihost/internal/plugin"
	"dssihost/internal/plugin/formats"
	"dssihost/internal/sys/ffi"
)

// What the plugin packages of scripts/lib/packages.sh hold on Debian 12.
const debianPlugins, debianDSSIPlugins = 541, 21

func TestDebiansPlugins(t *testing.T) {
	t.Setenv("DSSI_PATH", "")
	t.Setenv("LADSPA_PATH", "")
	t.Setenv("LV2_PATH", t.TempDir())
	t.Setenv("XDG_CACHE_HOME", t.TempDir())
	t.Setenv("HOME", t.TempDir()) // some plugins write settings there
	c := must(Scan())
	t.Run("are all found", func(t *testing.T) { checkAllFound(t, c) })
	t.Run("can each be named, with every port", func(t *testing.T) { checkAddresses(t, c) })
	t.Run("are found by short names", func(t *testing.T) { checkShortNames(t, c) })
	t.Run("load as they were described", func(t *testing.T) { checkAllLoad(t, c) })
}

func checkAllFound(t *testing.T, c *Catalog) {
	kinds := map[string]int{}
	for _, entry := range c.Entries() {
		kinds[entry.Kind]++
	}
	if len(c.Entries()) < debianPlugins || kinds["dssi"] < debianDSSIPlugins {
		t.Errorf("found %v and skipped %q", kinds, c.Libraries().Skipped)
	}
	_, err := c.Find("autotalent", "")
	expectError(t, err, "undefined symbol: ")
	if !errors.Is(err, ErrNotInstalled) {
		t.Errorf("%v does not count as not installed", err)
	}
	if fluid := must(c.Find("fluidsynth-dssi", "")).Capabilities; !fluid.TakesMIDI || !fluid.RunsAsGroup || !fluid.RunsAfterConfigure {
		t.Errorf("fluidsynth-dssi has %+v", fluid)
	}
	if verb := must(c.Find("MVerb-dssi", "")).Capabilities; verb.TakesMIDI || verb.RunsAsGroup || verb.RunsInPlace {
		t.Errorf("MVerb has %+v", verb)
	}
	for ref, want := range map[string]string{"hexter": "hexter_gtk", "amsynth_dssi": "amsynth_dssi_gtk", "Nekobi-dssi": "Nekobi_ui", "whysynth": "WhySynth_gtk"} {
		if guis := must(c.Find(ref, "")).GUIs; len(guis) != 1 || filepath.Base(guis[0]) != want {
			t.Errorf("%s has the GUIs %q", ref, guis)
		}
	}
	lowpass := must(c.Find("lowpass_iir", ""))
	if curve := lowpass.Ports[must(lowpass.FindPort("cutoff frequency"))].Curve(48000); curve.Max != 21600 {
		t.Errorf("lowpass_iir's cutoff is %+v", curve)
	}
}

func checkAddresses(t *testing.T, c *Catalog) {
	latencyNames := map[string]bool{}
	for _, entry := range c.Entries() {
		if found, err := c.Find(entry.Ref(), ""); found != entry {
			t.Errorf("%s: %v", entry.Ref(), err)
		}
		for number, port := range entry.Ports {
			if found, err := entry.FindAnyPort(entry.PortKey(number), port.PortType); found != number || err != nil {
				t.Errorf("%s: port %d was found as %d: %v", entry.Ref(), number, found, err)
			}
			curve := port.Curve(48000)
			start, middle := float64(port.Default(48000)), curve.Value(0.5)
			stuck := curve.Min < curve.Max && !curve.Integer && !curve.Toggled && (middle == curve.Min || middle == curve.Max)
			if math.IsNaN(start) || math.IsInf(start, 0) || !(middle >= curve.Min && middle <= curve.Max) || stuck {
				t.Errorf("%s: %+v starts at %v, and the middle of %+v is %v", entry.Ref(), port, start, curve, middle)
			}
			if port.Role == plugin.Latency {
				latencyNames[port.Name] = true
			}
		}
	}
	if !latencyNames["latency"] || !latencyNames["_latency"] {
		t.Errorf("latency ports: %v", latencyNames)
	}
}

func checkShortNames(t *testing.T, c *Catalog) {
	const lsp = "http://lsp-plug.in/plugins/ladspa/comp_delay_mono"
	for ref, want := range map[string]string{
		"hexter.so": "hexter.so:hexter", "hexter.dll:hexter": "hexter.so:hexter", "HEXTER": "hexter.so:hexter",
		"valve": "valve_1209.so:valve", "valve_1209": "valve_1209.so:valve", "amp:amp_mono": "amp.so:amp_mono",
		"cmt:delay_0.1s": "cmt.so:delay_0.1s", "filter.so:lpf": "filter.so:lpf", "trivial_synth": "trivial_synth.so:TS",
		lsp: lsp, "comp_delay_mono": lsp,
	} {
		if entry, err := c.FindInstalled(ref); err != nil || !strings.HasSuffix(entry.Ref(), want) {
			t.Errorf("%s: got %v, want %s", ref, err, want)
		}
	}
	for ref, want := range map[string]string{
		"amp_mono": "choose one of amp.so:amp_mono, cmt.so:amp_mono",
		"cmt.so":   "more (see `dssihost list`)",
	} {
		_, err := c.Find(ref, "")
		expectError(t, err, want)
		if errors.Is(err, ErrNotInstalled) {
			t.Errorf("%s counts as not installed", ref)
		}
	}
	for ref, want := range map[string]string{
		"hextre":              `did you mean "hexter.so:hexter"?`,
		"hexter.so:hextre":    `did you mean "hexter.so:hexter"?`,
		"amp.so:quad":         "it has amp.so:amp_mono, amp.so:amp_stereo",
		"lsp-0.1.so:" + lsp:   ".so:" + lsp + `"?`,
		"qqqqqqqqqqqqqqqqqqq": "`dssihost list` shows what is",
	} {
		_, err := c.Find(ref, "")
		expectError(t, err, want)
		if !errors.Is(err, ErrNotInstalled) {
			t.Errorf("%s does not count as not installed", ref)
		}
	}
}

func checkAllLoad(t *testing.T, c *Catalog) {
	runtime.LockOSThread()
	defer runtime.UnlockOSThread()
	loaded := map[string][]plugin.Description{}
	for _, entry := range c.Entries() {
		if loaded[entry.Path] == nil {
			mode := ffi.FloatMode()
			loaded[entry.Path] = must(formats.Named(entry.Format).Scan(entry.Path)).Plugins
			const exceptionFlags = 0x3f // any arithmetic may raise them
			if (ffi.FloatMode()^mode)&^exceptionFlags != 0 {
				t.Errorf("loading %s changed the floating-point mode", entry.File)
			}
		}
		at := slices.IndexFunc(loaded[entry.Path], func(p plugin.Description) bool { return p.Label == entry.Label })
		if direct := loaded[entry.Path][at]; !reflect.DeepEqual(direct, entry.Description) {
			t.Errorf("%s differs from what the scan told of it:\n%s", entry.Ref(), cmp.Diff(direct, entry.Description))
		}
	}
}

func BenchmarkCachedScan(b *testing.B) {
	b.Setenv("XDG_CACHE_HOME", b.TempDir())
	must(Scan())
	for b.Loop() {
		must(Scan())
	}
}
