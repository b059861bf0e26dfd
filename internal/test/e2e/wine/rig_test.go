//go:build wine

package wine

import (
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"dssihost/internal/control"
	"dssihost/internal/test/testrig"
)

var searchPaths = testrig.Env{`DSSI_PATH=C:\synths;C:\my éffects`, `LADSPA_PATH=C:\none`}

// windowsPath is how a program under Wine sees a file.
func windowsPath(path string) string { return "Z:" + strings.ReplaceAll(path, "/", `\`) }

func succeed(t *testing.T, args ...string) string {
	t.Helper()
	r := searchPaths.Run(t, args...)
	if r.Code != 0 {
		t.Fatalf("%v: %+v", args, r)
	}
	return r.Stdout
}

// rig is a daemon with the strict ASIO driver and the stand-in keyboard, which share a folder.
type rig struct {
	*testrig.Daemon
	testrig.StrictASIO
	t       *testing.T
	session string
}

func newRig(t *testing.T, settings, session string) *rig {
	return &rig{StrictASIO: testrig.NewStrictASIO(t, settings), t: t, session: testrig.WriteFile(t, "rig.yaml", session)}
}

func startRig(t *testing.T, settings, session string) *rig {
	t.Helper()
	r := newRig(t, settings, session)
	r.launch()
	r.AwaitReady(t)
	return r
}

func (r *rig) registry() string { return "DSSIHOST_RUNTIME_DIR=" + windowsPath(r.path("daemons")) }

// launch leaves OSC at its default: Go cannot open a UDP socket under Wine, and the daemon must go on.
func (r *rig) launch(env ...string) {
	r.start(env, "run", "--http", "127.0.0.1:0", "--threads", "2", windowsPath(r.session))
}

func (r *rig) start(env []string, args ...string) {
	folder := windowsPath(r.Folder)
	env = slices.Concat(searchPaths, []string{r.registry(), "STRICT_ASIO=" + folder, "FAKE_MIDI=" + folder, "FAULTY_ONCE=" + folder + `\once`}, env)
	r.Daemon = &testrig.Daemon{Process: testrig.Start(r.t, testrig.Env(env).Command(r.t, args...))}
	d := r.Daemon
	r.t.Cleanup(func() {
		if log := d.Stderr.String(); strings.Contains(log, "goroutine ") || strings.Contains(log, "Exception 0x") {
			r.t.Error("the log holds a Go traceback")
		}
	})
}

func (r *rig) ctl(args ...string) string {
	r.t.Helper()
	return succeed(r.t, append([]string{"ctl", "--url", r.HTTP}, args...)...)
}

func (r *rig) quit() {
	r.t.Helper()
	r.ctl("quit")
	if code := r.Wait(r.t); code != 0 {
		r.t.Errorf("exit code %d", code)
	}
}

func (r *rig) await(what string, holds func() bool) {
	r.t.Helper()
	testrig.Eventually(r.t, what, holds)
}

func (r *rig) awaitLog(words string) {
	r.t.Helper()
	r.await("the log says "+words, func() bool { return strings.Contains(r.Stderr.String(), words) })
}

func (r *rig) awaitStarts(count int) {
	r.t.Helper()
	r.await("the driver is started again", func() bool { return strings.Count(r.Log(), "start\n") >= count })
	r.await("the plugins have loaded", func() bool {
		status := r.Status(r.t)
		return status.Waiting == "" && !slices.ContainsFunc(status.Plugins, func(p control.Plugin) bool { return p.State == control.PluginLoading })
	})
}

func (r *rig) path(name string) string { return filepath.Join(r.Folder, name) }

// checkPattern looks at what output 1 plays from now on.
func (r *rig) checkPattern() {
	r.t.Helper()
	testrig.CheckPattern(r.t, r.Played(len(r.Played(1)[0]) + 16384)[0], 8192)
}

// replace writes a file of the folder in one step.
func (r *rig) replace(name, text string) {
	r.t.Helper()
	r.Write("next", text)
	if err := os.Rename(r.path("next"), r.path(name)); err != nil {
		r.t.Fatal(err)
	}
}

func (r *rig) has(name string) bool {
	_, err := os.Stat(r.path(name))
	return err == nil
}
