package discovery

import (
	"os"
	"path/filepath"
	"slices"
	"testing"

	"github.com/google/go-cmp/cmp"
)

func useOwnFolder(t *testing.T) string {
	t.Setenv(folderVariable, t.TempDir())
	return ownFolders()[0]
}

func announce(t *testing.T, entry Entry) func() {
	t.Helper()
	withdraw, err := Announce(entry)
	if err != nil {
		t.Fatal(err)
	}
	t.Cleanup(withdraw)
	return withdraw
}

func TestEntriesLastUntilWithdrawn(t *testing.T) {
	folder := useOwnFolder(t)
	stage := Entry{Name: "../stage", HTTP: "http://127.0.0.1:1/", Token: "secret", PID: os.Getpid()}
	booth := Entry{Name: "booth", OSC: "osc.udp://127.0.0.1:2/", PID: os.Getpid()}
	withdrawBooth, withdrawStage := announce(t, booth), announce(t, stage)
	if diff := cmp.Diff([]Entry{stage, booth}, List()); diff != "" {
		t.Error(diff)
	}
	withdrawStage()
	if diff := cmp.Diff([]Entry{booth}, List()); diff != "" {
		t.Error(diff)
	}
	withdrawBooth()
	if files, _ := os.ReadDir(folder); len(files) != 0 {
		t.Errorf("%d files are left", len(files))
	}
}

func TestAnEntryThatNobodyHoldsIsSwept(t *testing.T) {
	folder := useOwnFolder(t)
	announce(t, Entry{Name: "live"})
	stale, foreign := filepath.Join(folder, "1-STALE234.json"), filepath.Join(folder, "1-settings.json")
	for _, path := range []string{stale, foreign} {
		if err := os.WriteFile(path, []byte(`{"name":"stale","pid":1}`), 0o600); err != nil {
			t.Fatal(err)
		}
	}
	if entries := List(); len(entries) != 1 || entries[0].Name != "live" {
		t.Errorf("listed %v", entries)
	}
	if _, err := os.Stat(stale); err == nil {
		t.Error("the stale entry is still there")
	}
	if _, err := os.Stat(foreign); err != nil {
		t.Errorf("a file that is no entry: %v", err)
	}
}

func TestAServiceAndALoginShellShareAFolder(t *testing.T) {
	t.Setenv(folderVariable, "")
	for _, runtimeFolder := range []string{"", serviceFolder} {
		t.Setenv("XDG_RUNTIME_DIR", "")
		t.Setenv("RUNTIME_DIRECTORY", runtimeFolder)
		service := ownFolders()[0]

		t.Setenv("XDG_RUNTIME_DIR", t.TempDir())
		t.Setenv("RUNTIME_DIRECTORY", "")
		if shell := searchFolders(); !slices.Contains(shell, service) {
			t.Errorf("the service uses %s, and the shell looks in %v", service, shell)
		}
	}
}
