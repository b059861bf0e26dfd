package testrig

import (
	"os"
	"path/filepath"
	"testing"
)

// Values of the Fault control of plugins/faulty.c.
const (
	FaultSegv    = 1
	FaultAbort   = 2
	FaultExit    = 3
	FaultHang    = 4
	FaultSlow    = 5
	FaultNaN     = 6
	FaultInf     = 7
	FaultHuge    = 8
	FaultSpin    = 9
	FaultPrint   = 12
	FaultPoison  = 13
	FaultThread  = 14
	FaultOverrun = 15
)

// WriteSession writes a session file in which $NAME stands for Plugin(NAME),
// and $group for plugins/faulty.c with only run_multiple_synths.
func WriteSession(t testing.TB, text string) string {
	t.Helper()
	paths := map[string]string{}
	return WriteFile(t, "rig.yaml", os.Expand(text, func(name string) string {
		switch {
		case paths[name] != "":
		case name == "group":
			source := filepath.Join(Root(), "internal", "test", "testrig", "plugins", "faulty.c")
			paths[name] = compile(t, source, "faulty_group.so", []string{"-shared", "-fPIC", "-pthread", "-DMULTIPLE"})
		default:
			paths[name] = Plugin(t, name)
		}
		return paths[name]
	}))
}

// Fuse holds back the faults of plugins/faulty.c, and lets one strike each time that it is lit.
type Fuse string

// NewFuse returns a fuse that is not lit.
func NewFuse(t testing.TB) Fuse { return Fuse(filepath.Join(t.TempDir(), "fuse")) }

// Env is for the daemon.
func (f Fuse) Env() Env { return Env{"FAULTY_ONCE=" + string(f), "FAULTY_HOLD=" + string(f) + ".hold"} }

// Light lets the next fault strike.
func (f Fuse) Light(t testing.TB) {
	t.Helper()
	Must(t, os.WriteFile(string(f), nil, 0o644))
}

// Hold is Light for the fault "held". The plugin stays in its call until letGo.
func (f Fuse) Hold(t testing.TB) (letGo func()) {
	t.Helper()
	Must(t, os.WriteFile(string(f)+".hold", nil, 0o644))
	f.Light(t)
	return func() { Must(t, os.Remove(string(f)+".hold")) }
}

// AwaitBurnt waits until a fault has struck.
func (f Fuse) AwaitBurnt(t testing.TB) {
	t.Helper()
	Eventually(t, "the fault strikes", func() bool {
		_, err := os.Stat(string(f))
		return err != nil
	})
}
