package state

import (
	"os"
	"path/filepath"
	"strings"
	"testing"

	"dssihost/internal/test/testrig"
)

// files is a session with one probe, whose id is p.
type files struct {
	t                      *testing.T
	folder, session, state string
}

const sessionText = `# My rig
tracks:
  - name: keys   # the upper keyboard
    gain: -6 dB

    plugins:
      - id: p
        plugin: PROBE
        controls: {offset: 0}  # no hum
`

func newFiles(t *testing.T) files {
	t.Helper()
	t.Parallel()
	path := testrig.WriteFile(t, "rig.yaml", strings.Replace(sessionText, "PROBE", testrig.Plugin(t, "probe"), 1))
	return files{t, filepath.Dir(path), path, strings.TrimSuffix(path, "yaml") + "state.yaml"}
}

func (f files) start(env ...string) *testrig.Daemon {
	f.t.Helper()
	return testrig.Env(env).StartDaemon(f.t, f.session, "--driver", "null")
}

func read(path string) string {
	text, _ := os.ReadFile(path)
	return string(text)
}

func (f files) edit(old, now string) {
	f.t.Helper()
	testrig.Must(f.t, os.WriteFile(f.session, []byte(strings.Replace(read(f.session), old, now, 1)), 0o644))
}

func awaitText(t *testing.T, path, text string) {
	t.Helper()
	testrig.Eventually(t, path+" holds "+text, func() bool { return strings.Contains(read(path), text) })
}

func awaitProblem(t *testing.T, d *testrig.Daemon, text string) {
	t.Helper()
	testrig.Eventually(t, "the daemon reports "+text, func() bool { return strings.Contains(strings.Join(d.Status(t).Problems, "\n"), text) })
}

func expectGain(t *testing.T, d *testrig.Daemon, want float64) {
	t.Helper()
	if got := d.Status(t).Tracks[0].Gain; got != want {
		t.Errorf("the gain is %v, want %v", got, want)
	}
}
