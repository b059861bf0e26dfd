package catalog

import (
	"errors"
	"sync"
	"testing"
)

func TestFindTakesPathsAndFindInstalledDoesNot(t *testing.T) {
	searchOnly(t, "probe")
	dir := t.TempDir()
	t.Setenv("HOME", dir)
	install(t, "level2", dir+"/my: plugins/two.so")
	install(t, "delay", dir+"/mine.so")
	c := must(Scan())
	var group sync.WaitGroup
	for ref, want := range map[string]string{
		"mine.so":                      "mine.so:delay",
		"./mine.so:delay":              "mine.so:delay",
		"~/mine.so":                    "mine.so:delay",
		dir + "/mine.so":               "mine.so:delay",
		"my: plugins/two.so:transport": "two.so:transport",
	} {
		group.Go(func() {
			if entry, err := c.Find(ref, dir); err != nil || entry.Ref() != want {
				t.Errorf("%s: got %v, %v, want %s", ref, entry, err, want)
			}
			if _, err := c.FindInstalled(ref); !errors.Is(err, ErrNotInstalled) {
				t.Errorf("%s: FindInstalled gave %v", ref, err)
			}
		})
	}
	group.Wait()
	for ref, want := range map[string]string{
		"my: plugins/two.so":      "choose one of two.so:arp, two.so:transport",
		"my: plugins/two.so:arps": `did you mean "two.so:arp"`,
		"lib/gone.so:label":       "there is no plugin library at " + dir + "/lib/gone.so",
		" ":                       "name is empty",
	} {
		_, err := c.Find(ref, dir)
		expectError(t, err, want)
	}
}

func TestFindPort(t *testing.T) {
	searchOnly(t, "odd", "probe")
	c := must(Scan())
	probe, names := must(c.Find("probe", "")), must(c.Find("names", ""))
	for key, want := range map[string]int{"Gain": 1, " cUTOFF ": 3, "6": 6} {
		if got, err := probe.FindPort(key); got != want || err != nil {
			t.Errorf("%q: got %d, %v, want %d", key, got, err, want)
		}
	}
	for key, want := range map[string]string{
		"Cutof":  `did you mean "Cutoff"?`,
		"Wobble": "`dssihost info probe.so:probe` lists its ports",
		"Notes":  "control outputs, not of its control inputs",
		"0":      "audio outputs, not of its control inputs",
		"-1":     "has no port -1",
		"10":     "has no port 10",
	} {
		_, err := probe.FindPort(key)
		expectError(t, err, want)
	}
	_, err := names.FindPort("gain")
	expectError(t, err, "use a number: 2, 4")
	_, err = names.FindPort("mox")
	expectError(t, err, `did you mean "Mix (%)"?`)
	for number, want := range []string{"Input", "Output", "2", "Port 3", "4", "5", "Mix (%)", "7"} {
		if got := names.PortKey(number); got != want {
			t.Errorf("port %d has the key %q, want %q", number, got, want)
		}
	}
}
