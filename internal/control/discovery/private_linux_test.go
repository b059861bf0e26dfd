package discovery

import (
	"os"
	"path/filepath"
	"testing"
)

func TestOnlyTheUserCanReadAnEntry(t *testing.T) {
	folder := useOwnFolder(t)
	announce(t, Entry{Name: "stage", Token: "secret"})
	files, _ := filepath.Glob(filepath.Join(folder, "*"))
	for _, path := range append(files, folder) {
		if info, err := os.Stat(path); err != nil || info.Mode().Perm()&0o077 != 0 {
			t.Errorf("%s is open to others (%v)", path, err)
		}
	}
}

func TestAFolderOpenToOthersIsNotTrusted(t *testing.T) {
	folder := useOwnFolder(t)
	announce(t, Entry{Name: "stage"})
	if err := os.Chmod(folder, 0o777); err != nil {
		t.Fatal(err)
	}
	if entries := List(); len(entries) != 0 {
		t.Errorf("listed %v", entries)
	}
	if _, err := Announce(Entry{Name: "other"}); err == nil {
		t.Error("announced there")
	}
}
