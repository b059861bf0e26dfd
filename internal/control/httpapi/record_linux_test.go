package httpapi

import (
	"net/http"
	"os"
	"path/filepath"
	"testing"
)

func TestConfine(t *testing.T) {
	top, err := filepath.EvalSymlinks(t.TempDir())
	if err != nil {
		t.Fatal(err)
	}
	in := func(path string) string { return filepath.Join(top, path) }
	for _, err := range []error{
		os.MkdirAll(in("show/takes"), 0o755),
		os.Mkdir(in("show-2"), 0o755),
		os.WriteFile(in("show/old.wav"), nil, 0o644),
		os.Symlink(in("show"), in("current")),
		os.Symlink("takes", in("show/inside")),
		os.Symlink("../show-2", in("show/outside")),
		os.Symlink("../show-2/new.wav", in("show/dangling.wav")),
	} {
		if err != nil {
			t.Fatal(err)
		}
	}
	for path, want := range map[string]string{
		"a.wav": "show/a.wav", "..a.wav": "show/..a.wav", "takes/../a.wav": "show/a.wav", "outside/../a.wav": "show/a.wav",
		"inside/a.wav": "show/takes/a.wav", in("show/a.wav"): "show/a.wav", in("current/a.wav"): "show/a.wav",
	} {
		if got, err := confine(in("current"), path); err != nil || got != in(want) {
			t.Errorf("%s: got %q, %v; want %s", path, got, err, want)
		}
	}
	for path, want := range map[string]int{
		"../a.wav": http.StatusForbidden, "takes/../../a.wav": http.StatusForbidden, "outside/a.wav": http.StatusForbidden,
		in("show-2/a.wav"): http.StatusForbidden, "../absent/a.wav": http.StatusForbidden,
		"old.wav": http.StatusConflict, "dangling.wav": http.StatusConflict, ".": http.StatusConflict,
		"absent/a.wav": http.StatusBadRequest, "a\x00.wav": http.StatusBadRequest,
	} {
		if got, err := confine(in("current"), path); err == nil || statusOf(err) != want {
			t.Errorf("%q: got %q, %v; want status %d", path, got, err, want)
		}
	}
}
