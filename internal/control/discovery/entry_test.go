package discovery

import (
	"os"
	"path/filepath"
	"testing"
)

func FuzzDamagedEntry(f *testing.F) {
	for _, seed := range []string{"", "null", `{"name":"a","pid":1}`, `{"pid":"x"}`, `{"name":`} {
		f.Add([]byte(seed))
	}
	f.Fuzz(func(t *testing.T, data []byte) {
		folder := filepath.Join(t.TempDir(), "daemons")
		announce := func(entry Entry) {
			withdraw, err := announceIn(folder, entry)
			if err != nil {
				t.Fatal(err)
			}
			t.Cleanup(withdraw)
		}
		announce(Entry{Name: "damaged", PID: 2})
		files, err := filepath.Glob(filepath.Join(folder, "*"+entrySuffix))
		if err != nil || len(files) != 1 || os.WriteFile(files[0], data, 0o600) != nil {
			t.Fatalf("cannot damage %v: %v", files, err)
		}
		sound := Entry{Name: "sound", PID: 1}
		announce(sound)
		if entries := liveEntries(folder); len(entries) == 0 || entries[0] != sound {
			t.Errorf("beside %q the entries are %v", data, entries)
		}
	})
}
