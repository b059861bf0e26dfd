package release

import (
	"encoding/json"
	"fmt"
	"net/http"
	"os"
	"path"
	"path/filepath"
	"reflect"
	"regexp"
	"slices"
	"strings"
	"syscall"
	"testing"

	"gopkg.in/yaml.v3"

	"dssihost/internal/test/testrig"
	"dssihost/session"
)

const sessionName, stateName = "rig.yaml", "rig.state.yaml"

func storedFiles(t *testing.T, name string) []string {
	t.Helper()
	paths, err := filepath.Glob(filepath.Join("testdata", "files", "*", name))
	if len(paths) == 0 {
		t.Fatalf("testdata has no %s: %v", name, err)
	}
	return paths
}

// eachRig runs a test on a copy of each stored session with its state file.
func eachRig(t *testing.T, test func(t *testing.T, storedFolder, sessionCopy string)) {
	t.Parallel()
	for _, stored := range storedFiles(t, sessionName) {
		folder := filepath.Dir(stored)
		t.Run(filepath.Base(folder), func(t *testing.T) {
			copied := t.TempDir()
			testrig.Must(t, os.CopyFS(copied, os.DirFS(folder)))
			test(t, folder, filepath.Join(copied, sessionName))
		})
	}
}

func TestStoredFilesParseToTheSameValues(t *testing.T) {
	eachRig(t, func(t *testing.T, folder, sessionCopy string) {
		file, err := session.Load(sessionCopy, nil)
		testrig.Must(t, err)
		state, err := session.ReadState(sessionCopy)
		testrig.Must(t, err)
		live, overruled := state.Apply(file)
		if len(overruled) > 0 {
			t.Errorf("live changes were not made: %q", overruled)
		}
		for name, s := range map[string]*session.Session{"parsed.txt": file, "parsed-with-state.txt": live} {
			lines := append(valueLines(flatten("", reflect.ValueOf(s))), fmt.Sprint("default connections = ", s.Connect == nil))
			holdList(t, filepath.Join(folder, name), lines)
		}
	})
}

// unstableStatus depends on the machine, the moment, a plugin's own tables or a message's wording.
var unstableStatus = regexp.MustCompile(`^(session|folder|device|latency|xruns|load|dropped_events|engine|problems|` +
	`plugins/\d+/(name|path|message|pid|restarts|load|seconds|gui_path|ports|programs))[ /]`)

// startStored gives the daemon a home of its own, since amsynth numbers its banks after the user's.
func startStored(t *testing.T, session string) *testrig.Daemon {
	t.Helper()
	return testrig.NewLV2(t, "mda.lv2", "eg-amp.lv2", "eg-params.lv2", "a-fluidsynth.lv2").StartDaemon(t, session)
}

// A state that was not restored whole would be saved again without some of its lines.
func TestStoredPluginStatesOpenWhole(t *testing.T) {
	t.Parallel()
	for _, stored := range storedFiles(t, "rig.state.d") {
		copied := t.TempDir()
		testrig.Must(t, os.CopyFS(copied, os.DirFS(filepath.Dir(stored))))
		daemon := startStored(t, filepath.Join(copied, sessionName))
		if problems := daemon.Status(t).Problems; len(problems) > 0 {
			t.Errorf("%s opens with the problems %q", stored, problems)
		}
		daemon.Stop(t, syscall.SIGTERM)
		plugins, err := os.ReadDir(stored)
		testrig.Must(t, err)
		for _, plugin := range plugins {
			name := filepath.Join("rig.state.d", plugin.Name(), "state.ttl")
			_, text, _ := strings.Cut(readFile(t, filepath.Join(filepath.Dir(stored), name)), "\n")
			now := readFile(t, filepath.Join(copied, name))
			for line := range strings.Lines(text) {
				if !strings.Contains(now, line) {
					t.Errorf("%s of %s has lost %q", name, stored, line)
				}
			}
		}
	}
}

func TestStoredFilesOpenToTheSameStatus(t *testing.T) {
	eachRig(t, func(t *testing.T, folder, sessionCopy string) {
		daemon := startStored(t, sessionCopy)
		awaitList(t, filepath.Join(folder, "status.txt"), func() []string {
			_, status := daemon.Request(t, http.MethodGet, "status", "")
			return slices.DeleteFunc(valueLines(jsonFields(t, status)), unstableStatus.MatchString)
		})
	})
}

// schema is as much of JSON Schema as names the keys of a session.
type schema struct {
	Ref        string            `json:"$ref"`
	Defs       map[string]schema `json:"$defs"`
	Properties map[string]schema
	AnyOf      []schema
	Items      *schema
	// AdditionalProperties is false, or the schema of the values under the user's own names.
	AdditionalProperties json.RawMessage
}

// keys lists paths such as tracks/*/gain, where * is a position or a name.
func (s schema) keys(at string, defs map[string]schema) (keys []string) {
	if s.Ref != "" {
		return defs[path.Base(s.Ref)].keys(at, defs)
	}
	for name, property := range s.Properties {
		keys = append(append(keys, path.Join(at, name)), property.keys(path.Join(at, name), defs)...)
	}
	for _, choice := range s.AnyOf {
		keys = append(keys, choice.keys(at, defs)...)
	}
	if s.Items != nil || json.Unmarshal(s.AdditionalProperties, &s.Items) == nil {
		keys = append(keys, s.Items.keys(path.Join(at, "*"), defs)...)
	}
	return keys
}

func TestTheSchemaKeepsEveryKey(t *testing.T) {
	var root schema
	testrig.Must(t, json.Unmarshal([]byte(readFile(t, filepath.Join(testrig.Root(), "configs", "session.schema.json"))), &root))
	holdList(t, "testdata/session-keys.txt", root.keys("", root.Defs))
}

func TestStoredFilesUseEveryKey(t *testing.T) {
	for name, list := range map[string]string{sessionName: "testdata/session-keys.txt", stateName: "testdata/state-keys.txt"} {
		var used []field
		for _, stored := range storedFiles(t, name) {
			var tree any
			testrig.Must(t, yaml.Unmarshal([]byte(readFile(t, stored)), &tree))
			used = append(used, flatten("", reflect.ValueOf(tree))...)
		}
		unused := slices.DeleteFunc(readList(t, list), func(key string) bool {
			return slices.ContainsFunc(used, func(f field) bool {
				matches, _ := path.Match(key, f.path) // a bad pattern matches nothing
				return matches
			})
		})
		if len(unused) > 0 {
			t.Errorf("no stored %s uses:\n%s", name, strings.Join(unused, "\n"))
		}
	}
}
