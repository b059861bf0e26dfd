//go:build wine

package wine

import (
	"os"
	"path/filepath"
	"strings"
	"testing"
)

// put copies a file within drive C, for the time of the test.
func put(t *testing.T, from, to string) {
	t.Helper()
	drive := filepath.Join(os.Getenv("WINEPREFIX"), "drive_c")
	data, err := os.ReadFile(filepath.Join(drive, from))
	if err == nil {
		err = os.WriteFile(filepath.Join(drive, to), data, 0o644)
	}
	if err != nil {
		t.Fatal(err)
	}
	t.Cleanup(func() { os.Remove(filepath.Join(drive, to)) })
}

func TestALibraryThatCannotBeLoadedGivesTheCause(t *testing.T) {
	for _, c := range []struct{ name, plugin, helper, says string }{
		{"old", "32-bit.dll", "", "it is built for 32-bit x86; install its version for 64-bit x86"},
		{"linux", "linux.so", "", "it is built for Linux; install its Windows version"},
		{"text", "text", "", "it is not a DLL, or is damaged"},
		{"alone", "needy.dll", "", "it needs helper.dll, which was not found; put that beside it"},
		{"mixed", "needy.dll", "32-bit.dll", "it needs helper.dll, which cannot be loaded: it is built for 32-bit x86"},
		{"outdated", "needy.dll", "libjack64.dll", "it needs help from helper.dll, which has no such function"},
		{"unwilling", "needy.dll", "helper.dll", "its own start-up code failed"},
	} {
		t.Run(c.name, func(t *testing.T) {
			put(t, "parts/"+c.plugin, c.name+".dll")
			if c.helper != "" {
				put(t, "parts/"+c.helper, "helper.dll")
			}
			r := searchPaths.Run(t, "info", `C:\`+c.name+".dll")
			if r.Code != 1 || !strings.Contains(r.Stderr, c.name+".dll cannot be loaded: "+c.says) || strings.Contains(r.Stderr, "%") {
				t.Errorf("%+v", r)
			}
		})
	}
}

func TestJACKIsLookedForInTheWindowsFolder(t *testing.T) {
	for library, says := range map[string][]string{
		"":              {`\libjack64.dll`, "install JACK2 for Windows"},
		"32-bit.dll":    {"32-bit x86", "install JACK2 for Windows"},
		"libjack64.dll": {"no JACK server named"},
	} {
		t.Run(library, func(t *testing.T) {
			if library != "" {
				put(t, "parts/"+library, "windows/libjack64.dll")
			}
			r := newRig(t, "", "audio: {driver: jack}"+twoTracks)
			r.launch()
			r.awaitLog("JACK is not available")
			expect(t, r.Stderr.String(), says...)
			if log := r.Stderr.String(); strings.Contains(log, ".so") || strings.Contains(log, "pipewire") {
				t.Error("the advice is for Linux")
			}
		})
	}
}
