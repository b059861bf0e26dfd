package catalog

import (
	"cmp"
	"fmt"
	"math"
	"os/exec"
	"regexp"
	"slices"
	"strconv"
	"strings"
	"testing"

	"dssihost/internal/plugin"
	"dssihost/internal/test/testrig"
)

// What the LV2 packages of scripts/lib/packages.sh hold on Debian 12.
const debianLV2Plugins, debianLV2Instruments, debianPresets = 681, 37, 1475

// unnamedPreset is a blank line in lv2info.
const unnamedPreset = "http://zynaddsubfx.sourceforge.net#preset001"

func TestDebiansLV2Plugins(t *testing.T) {
	searchOnly(t)
	t.Setenv("LADSPA_PATH", "")
	t.Setenv("LV2_PATH", testrig.DebianLV2)
	t.Setenv("LANG", "C")
	c := must(Scan())
	listing := must(c.Bundles())
	var uris []string
	instruments, presets := 0, 0
	for _, entry := range listing.Entries {
		uris, presets = append(uris, entry.Ref()), presets+len(entry.Presets)
		if entry.Instrument {
			instruments++
		}
	}
	if len(uris) < debianLV2Plugins || instruments < debianLV2Instruments || presets < debianPresets || len(listing.Skipped) > 0 {
		t.Errorf("found %d plugins, %d instruments and %d presets, and skipped %q", len(uris), instruments, presets, listing.Skipped)
	}
	if listed := strings.Fields(string(must(exec.Command("lv2ls").Output()))); !slices.Equal(slices.Sorted(slices.Values(uris)), listed) {
		t.Errorf("lv2ls has other URIs: %d against %d", len(listed), len(uris))
	}
	for ref, want := range map[string]string{"gverb": "ladspa", "ZamComp": "ladspa", "comp_delay_mono": "ladspa", "lv2:gverb": lv2, "EPiano": lv2} {
		if entry, err := c.Find(ref, ""); err != nil || entry.Kind != want {
			t.Errorf("%s is no %s plugin: %v", ref, want, err)
		}
	}
	for _, entry := range listing.Entries {
		t.Run(entry.ShortLabel(), func(t *testing.T) {
			t.Parallel()
			checkAgainstLV2Info(t, entry)
		})
	}
}

func checkAgainstLV2Info(t *testing.T, entry *Entry) {
	parts := regexp.MustCompile(`\n\tPort \d+:\n`).Split(string(must(exec.Command("lv2info", entry.Label).Output())), -1)
	if len(parts)-1 != len(entry.Ports) {
		t.Fatalf("%d ports, and lv2info has %d", len(entry.Ports), len(parts)-1)
	}
	about := fieldsOf(parts[0], "\t")
	if name := about.one("Name"); name != entry.Name {
		t.Errorf("is named %q, not %q", entry.Name, name)
	}
	if class := about.one("Class"); entry.Class != expectedClass(entry, class) {
		t.Errorf("has the class %q, not %q", entry.Class, class)
	}
	var presets []string
	for _, preset := range entry.Presets {
		if preset.URI != unnamedPreset {
			presets = append(presets, preset.Name)
		}
	}
	if !sameItems(presets, about["Presets"]) {
		t.Errorf("has the presets %q, not %q", presets, about["Presets"])
	}
	for number, port := range entry.Ports {
		if difference := portDifference(port, number, fieldsOf(parts[number+1], "\t\t")); difference != "" {
			t.Errorf("port %d differs in its %s: %+v, %+v\n%s", number, difference, port, port.Legend, parts[number+1])
		}
		if found, err := entry.FindAnyPort(entry.PortKey(number), port.PortType); found != number || err != nil {
			t.Errorf("port %d was found as %d: %v", number, found, err)
		}
	}
}

func expectedClass(entry *Entry, told string) string {
	// The first has two classes, of which lv2info shows the broader. The others declare none.
	if class, differs := map[string]string{"hardLimiter": "Limiter", "eg-sampler": "Instrument", "cycleshifter.htm": ""}[entry.ShortLabel()]; differs {
		return class
	}
	told = strings.TrimSpace(strings.TrimSuffix(told, "Plugin"))
	return cmp.Or(map[string]string{"Equaliser": "EQ", "Allpass": "Allpass Filter"}[told], told)
}

func sameItems(a, b []string) bool {
	return slices.Equal(slices.Sorted(slices.Values(a)), slices.Sorted(slices.Values(b)))
}

func portDifference(port plugin.Port, number int, told fields) string {
	has := func(field, word string) bool {
		return slices.ContainsFunc(told[field], func(uri string) bool { return plugin.LastPart(uri) == word })
	}
	sameNumber := func(field string, ours float32, given bool) bool {
		theirs, err := strconv.ParseFloat(told.one(field), 64)
		return given == (err == nil) && (!given || math.Abs(theirs-float64(ours)) <= 1e-6) // it prints six decimals
	}
	var points, theirPoints []string
	for _, point := range port.Legend.ScalePoints {
		points = append(points, fmt.Sprintf("%v = %s", point.Value, point.Label))
	}
	for _, line := range told["Scale Points"] {
		value, label, _ := strings.Cut(line, " = ")
		label = cmp.Or(strings.TrimSpace(label[1:len(label)-1]), value)
		theirPoints = append(theirPoints, fmt.Sprintf("%v = %s", float32(must(strconv.ParseFloat(value, 64))), label))
	}
	symbols := []string{told.one("Symbol"), fmt.Sprint(told.one("Symbol"), "_", number)} // the second if it repeats
	switch {
	case !slices.Contains(symbols, port.Legend.Symbol) || strings.TrimSpace(port.Name) != told.one("Name"):
		return "names"
	case port.Output != has("Type", "OutputPort") || port.CV != has("Type", "CVPort") || (port.Kind == plugin.Audio) != has("Type", "AudioPort"):
		return "type"
	case !has("Type", "ControlPort"): // it prints no more of others
		return ""
	case port.Kind != plugin.Control:
		return "type"
	case !sameNumber("Minimum", port.Lower, port.BoundedBelow) || !sameNumber("Maximum", port.Upper, port.BoundedAbove):
		return "range"
	case port.Role != plugin.Enabled && !sameNumber("Default", port.StartAt, port.Start != plugin.NearZero):
		return "default"
	case port.Toggled != has("Properties", "toggled") || port.Logarithmic != has("Properties", "logarithmic") || port.PerRate != has("Properties", "sampleRate"):
		return "properties"
	case !sameItems(points, theirPoints):
		return "scale points"
	}
	return ""
}

// fields holds the lines of lv2info under each of its headings.
type fields map[string][]string

func (f fields) one(name string) string { return strings.Join(f[name], "\n") }

func fieldsOf(text, indent string) fields {
	found, name := fields{}, ""
	for line := range strings.Lines(text) {
		if rest, indented := strings.CutPrefix(line, indent); indented && rest[0] >= 'A' && rest[0] <= 'Z' {
			name, line, _ = strings.Cut(rest, ":")
		}
		if value := strings.TrimSpace(line); value != "" {
			found[name] = append(found[name], value)
		}
	}
	return found
}
