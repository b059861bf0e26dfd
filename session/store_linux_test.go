package session

import (
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"
)

func TestAStateFileThatIsALink(t *testing.T) {
	for name, c := range map[string]struct {
		target      string // "" for none yet
		staysLinked bool
	}{
		"to no file yet":     {"", true},
		"to a damaged state": {stateHeader + "{[", true},
		"to a user's file":   {"my notes", false},
	} {
		t.Run(name, func(t *testing.T) {
			store, _ := openTestStore(t)
			target := filepath.Join(t.TempDir(), "elsewhere")
			if c.target != "" {
				writeFile(t, target, c.target)
			}
			if err := os.Symlink(target, store.Path()); err != nil {
				t.Fatal(err)
			}
			if _, _, err := store.Load(); err != nil {
				t.Fatal(err)
			}
			mustSave(t, store, "a")
			_, notLink := os.Readlink(store.Path())
			if now := readFile(t, target); (notLink == nil) != c.staysLinked || strings.Contains(now, "scene: a") != c.staysLinked ||
				c.target != "" && !slices.Contains(append(keptAside(t, target), now), c.target) {
				t.Errorf("the link gives %v, and its target holds %q", notLink, now)
			}
		})
	}
}
