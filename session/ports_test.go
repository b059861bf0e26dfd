package session

import (
	"fmt"
	"strconv"
	"strings"
	"testing"
)

// echoReader knows one plugin, echo.
var echoReader = Reader{Port: func(ref, key string) (Port, bool) {
	for number, port := range []Port{{"Delay [ms]", 0, 2000}, {"Gain (G)", 0, 10}, {"Wet", 0, 1}, {"Speed", 0, 20}} {
		if ref == "echo" && (strings.EqualFold(port.Name, key) || key == strconv.Itoa(number)) {
			return port, true
		}
	}
	return Port{}, false
}}

func TestUnitsInPluginsScenesAndRanges(t *testing.T) {
	const form = `
mappings: [{range: [%, %], cc: 1, to: e/0}, {cc: 2, to: e/gain, range: [%, 0]}, {cc: 3, to: e/mix, range: [%, 1]}]
scenes: [{name: s, plugins: {e: {controls: {wet: %}}}}]
tracks:
- name: e
  plugins:
  - {controls: {0: %, Gain (G): %}, id: e, plugin: echo}
  - {plugin: missing, controls: {Time (s): %, 0: %}}`
	fill := func(values ...string) string {
		text := form
		for _, value := range values {
			text = strings.Replace(text, "%", strings.ReplaceAll(value, "%", "％"), 1)
		}
		return text
	}
	got, err := echoReader.Load(tempSession(t, fill("10ms", "1.5 s", "off", "25%", "30%", "0.375 s", "20 dB", "500 ms", "7 ms")))
	if err != nil {
		t.Fatal(err)
	}
	assertSame(t, mustParse(t, fill("10", "1500", "-144", "0.25", "0.3", "375", "10", "0.5", "7")), got)

	_, err = echoReader.Load(tempSession(t, fill("10 bpm", "1", "50%", "1 ms", "6 ms", "30%", "1 s", "1", "1")))
	if problems, _ := err.(Problems); len(problems) != 6 { //nolint:errorlint // Load promises the type
		t.Errorf("six units that do not fit gave:\n%v", err)
	}
	// A reader that knows no plugins cannot tell what port 0 is in.
	_ = problemsOf(t, "tracks: [{plugins: [{plugin: echo, controls: {0: 1 s}}]}]")
}

func TestSaveKeepsAUnitOnlyWhereItStaysTrue(t *testing.T) {
	for _, c := range []struct {
		port, typed string
		value       float32
		want        string
	}{
		{"0", "375 ms", 400, "400 ms"}, {"0", "0.375 s", 400, "400"}, {"0", "0 s", 400, "400"}, {"0", "0.375 s", 375, "0.375 s"},
		{"1", "-6 dB", 0.25, "0.25"}, {"2", "30%", 0.5, "0.5"}, {"3", "2Hz", 3, "3Hz"}, {"3", "2 Hz", 500, "500 Hz"},
	} {
		start := "tracks:\n- plugins:\n  - plugin: echo\n    controls:\n      " + c.port + ": "
		path := tempSession(t, start+c.typed)
		base, err := echoReader.Load(path)
		if err != nil {
			t.Fatal(err)
		}
		live := base.Clone()
		pluginOf(live, "echo").Controls[0].Value = c.value
		if err := echoReader.Save(path, base, live); err != nil || readFile(t, path) != start+c.want {
			t.Errorf("%+v: %v\n%s", c, err, readFile(t, path))
		}
	}
}

func TestAFileTakesWhatCtlTakesAndPrints(t *testing.T) {
	for typed, plain := range map[string]string{
		"midi:\n    channel: 1,2\n    keys: C1,B2": "midi: {channel: [1, 2], keys: [C1, B2]}",
		"input: 1, 2":                          "input: [1, 2]",
		"input: none":                          "input: []",
		"sends: b=-12,master at -inf dB":       "sends: {b: -12, master: off}",
		"plugins: [{plugin: a, program: 1:3}]": "plugins: [{plugin: a, program: {bank: 1, number: 3}}]",
		"plugins: [{plugin: a, gui: show}]":    "plugins: [{plugin: a, gui: true}]",
	} {
		assertSame(t, mustParse(t, "tracks:\n- name: b\n- "+plain), mustParse(t, "tracks:\n- name: b\n- "+typed))
	}
	base := mustParse(t, "tracks: [{plugins: [a]}]")
	live := base.Clone()
	pluginOf(live, "a").Program = &Program{Name: "1:3"}
	restarted, _ := throughFile(t, Diff(base, live)).Apply(base)
	assertSame(t, live, restarted)
}

func TestDecibelsAndHertzThatDoNotFitStillOpenWithAWarning(t *testing.T) {
	const form = "tracks: [{plugins: [{id: e, plugin: echo, controls: {Wet: -6%s, 0: 5%s}}]}]\nmappings: [{cc: 1, to: e/Wet, range: [0, 1%[1]s]}]"
	reader, warnings := echoReader, 0
	reader.Warn = func(Problem) { warnings++ }
	got, err := reader.Load(tempSession(t, fmt.Sprintf(form, " dB", " Hz")))
	if err != nil || warnings != 3 {
		t.Fatalf("%d warnings, and %v", warnings, err)
	}
	assertSame(t, mustParse(t, fmt.Sprintf(form, "", "")), got)
}
