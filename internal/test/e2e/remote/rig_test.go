//go:build linux

// Package remote tests the HTTP API, ctl and the page against the real daemon.
package remote

import (
	"os"
	"path/filepath"
	"slices"
	"testing"

	"github.com/google/go-cmp/cmp"

	"dssihost/internal/control"
	"dssihost/internal/test/testrig"
)

const show = `name: show
tracks:
  - name: keys
    midi: {channel: 1}
    sends: {hall: -inf}
    plugins: [{id: synth, plugin: panel}]
  - name: hall
scenes:
  - {name: verse, tracks: {keys: {gain: 0}}}
  - {name: "<u>chorus", tracks: {keys: {gain: -9}}}
`

// rig is a daemon on the null driver, which sees only the panel plugin.
type rig struct {
	*testrig.Daemon
	t       *testing.T
	env     testrig.Env
	session string
	token   string
}

func newEnv(t *testing.T) testrig.Env {
	t.Helper()
	plugins := t.TempDir()
	testrig.Must(t, os.Symlink(testrig.Plugin(t, "panel"), filepath.Join(plugins, "panel.so")))
	return testrig.Env{"DSSI_PATH=" + plugins, "LADSPA_PATH=" + plugins, "DSSIHOST_RUNTIME_DIR=" + t.TempDir()}
}

func startRig(t *testing.T, args ...string) *rig {
	t.Helper()
	return startRigIn(t, newEnv(t), args...)
}

func startRigIn(t *testing.T, env testrig.Env, args ...string) *rig {
	t.Helper()
	r := &rig{t: t, env: env, session: testrig.WriteFile(t, "show.yaml", show)}
	r.start(args...)
	return r
}

func (r *rig) start(args ...string) {
	r.t.Helper()
	r.Daemon = r.env.StartDaemon(r.t, slices.Concat([]string{r.session, "--driver", "null", "--period", "1024"}, args)...)
}

func (r *rig) status() control.Status {
	r.t.Helper()
	return get[control.Status](r, "/status")
}

// await waits until a target holds a value.
func (r *rig) await(target string, want float64) {
	r.t.Helper()
	testrig.Eventually(r.t, target+" has its new value", func() bool { return float32(r.value(target)) == float32(want) })
}

func (r *rig) awaitStatus(what string, holds func(control.Status) bool) {
	r.t.Helper()
	testrig.Eventually(r.t, what, func() bool { return holds(r.status()) })
}

func expect[T any](t *testing.T, what string, got, want T) {
	t.Helper()
	if diff := cmp.Diff(want, got); diff != "" {
		t.Errorf("%s (-want +got):\n%s", what, diff)
	}
}
