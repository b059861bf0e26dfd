package session

import (
	"math"
	"os"
	"path/filepath"
	"testing"

	"github.com/google/go-cmp/cmp"
	"github.com/google/go-cmp/cmp/cmpopts"
)

func mustParse(t testing.TB, text string) *Session {
	t.Helper()
	s, err := Parse("test.yaml", []byte(text), nil)
	if err != nil {
		t.Fatalf("%v\nin:\n%s", err, text)
	}
	return s
}

func readFile(t testing.TB, path string) string {
	t.Helper()
	data, err := os.ReadFile(path)
	if err != nil {
		t.Fatal(err)
	}
	return string(data)
}

func writeFile(t testing.TB, path, text string) string {
	t.Helper()
	if err := os.WriteFile(path, []byte(text), 0o644); err != nil {
		t.Fatal(err)
	}
	return path
}

func tempSession(t testing.TB, text string) string {
	return writeFile(t, filepath.Join(t.TempDir(), "rig.yaml"), text)
}

func everyKey(t testing.TB) string { return readFile(t, "testdata/v1.yaml") }

// meaning compares what sessions do: not their lines, nor the order of what has none.
var meaning = cmp.Options{
	cmp.FilterPath(func(path cmp.Path) bool {
		step := path.Last().String()
		return step == ".Line" || step == ".DefaultID" || step == ".DefaultName" || step == ".Dormant"
	}, cmp.Ignore()),
	cmpopts.EquateEmpty(),
	cmpopts.SortSlices(func(a, b Control) bool { return a.Port < b.Port }),
	cmpopts.SortSlices(func(a, b Send) bool { return a.To < b.To }),
	cmpopts.SortSlices(func(a, b SceneTrack) bool { return a.Name < b.Name }),
	cmpopts.SortSlices(func(a, b ScenePlugin) bool { return a.ID < b.ID }),
	cmp.Comparer(func(a, b float32) bool { return math.Float32bits(a) == math.Float32bits(b) }),
}

func assertSame(t testing.TB, want, got *Session) {
	t.Helper()
	if diff := cmp.Diff(want, got, meaning); diff != "" {
		t.Fatalf("sessions differ (-want +got):\n%s", diff)
	}
}

// throughFile returns a state as it is after a restart.
func throughFile(t testing.TB, state *State) *State {
	t.Helper()
	data := state.marshal()
	read, err := parseState("state.yaml", data)
	if err != nil {
		t.Fatalf("%v\nin:\n%s", err, data)
	}
	return read
}

func pluginOf(s *Session, id string) *Plugin {
	_, plugin := s.Plugin(id)
	return plugin
}
