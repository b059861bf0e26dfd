package atomicfile

import (
	"errors"
	"io/fs"
	"maps"
	"os"
	"path/filepath"
	"slices"
	"testing"
)

func must(t *testing.T, errs ...error) {
	t.Helper()
	if err := errors.Join(errs...); err != nil {
		t.Fatal(err)
	}
}

// regularFiles returns the contents of those in the working folder, by name.
func regularFiles(t *testing.T) map[string]string {
	entries, err := os.ReadDir(".")
	must(t, err)
	files := map[string]string{}
	for _, entry := range entries {
		if entry.Type().IsRegular() {
			data, err := os.ReadFile(entry.Name())
			must(t, err)
			files[entry.Name()] = string(data)
		}
	}
	return files
}

func TestResolve(t *testing.T) {
	t.Chdir(t.TempDir())
	must(t, os.MkdirAll("a/b", 0o777), os.Symlink("a/b", "deep"), os.Symlink("../new", "a/b/dangling"), os.Symlink("deep/dangling", "chain"),
		os.Symlink("loop", "loop"), os.Symlink("away/file", "unmounted"))
	for path, want := range map[string]string{"new": "new", "./deep/new": "a/b/new", "deep/../new": "a/new", "chain": "a/new"} {
		if got, err := Resolve(path); err != nil || got != want {
			t.Errorf("%s: got %q, %v; want %s", path, got, err, want)
		}
	}
	for _, path := range []string{"loop", "unmounted"} {
		err := Write(path, nil)
		if link, _ := os.Readlink(path); err == nil || link == "" {
			t.Errorf("writing to %s gave %v, and left a link to %q", path, err, link)
		}
	}
}

func TestASetReplacesAllOrNone(t *testing.T) {
	names := []string{"a", "b", "c", "d"}
	for _, blocked := range append(names, "") {
		t.Chdir(t.TempDir())
		set, want := NewSet(), map[string]string{}
		for index, name := range names {
			if index%2 == 1 && name != blocked {
				want[name] = "old"
				must(t, os.WriteFile(name, []byte("old"), 0o644))
			}
			file, err := set.Create(name)
			must(t, err)
			_, err = file.WriteString("new")
			must(t, err)
		}
		if blocked == "" {
			want = map[string]string{"a": "new", "b": "new", "c": "new", "d": "new"}
		} else {
			must(t, os.Mkdir(blocked, 0o777))
		}
		err := set.Commit()
		set.Discard()
		if failure, failed := errors.AsType[*fs.PathError](err); failed != (blocked != "") || failed && failure.Path != blocked {
			t.Errorf("with %q blocked: %v", blocked, err)
		}
		if got := regularFiles(t); !maps.Equal(got, want) {
			t.Errorf("with %q blocked the files are %v, want %v", blocked, got, want)
		}
	}
}

func TestASetTakesAFileOnce(t *testing.T) {
	t.Chdir(t.TempDir())
	set := NewSet()
	defer set.Discard()
	_, errA := set.Create("a")
	_, errB := set.Create("./b")
	absolute, err := filepath.Abs("b")
	must(t, errA, errB, err, os.Symlink("b", "link"))
	for _, path := range []string{"b", absolute, "link"} {
		if _, err := set.Create(path); !errors.Is(err, SameTargetError{"./b"}) {
			t.Errorf("%s: got %v", path, err)
		}
	}
}

func TestLeftoversAreOnlyThoseOfWritersThatHaveGone(t *testing.T) {
	t.Chdir(t.TempDir())
	for _, name := range []string{".a.tmp-notes", ".a.tmp-abcdefghij", ".a.old-ABCDEFGHIJ", ".ab.tmp-ABCDEFGHIJ"} {
		must(t, os.WriteFile(name, nil, 0o644))
	}
	working, errWorking := Create("a")
	killed, errKilled := Create("a")
	must(t, errWorking, errKilled, killed.Close())
	defer working.Discard()
	if got := Leftovers("a"); !slices.Equal(got, []string{killed.Name()}) {
		t.Errorf("got %q, want only %s", got, killed.Name())
	}
}
