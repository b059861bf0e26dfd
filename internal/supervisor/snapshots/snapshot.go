package snapshots

import (
	"bytes"
	"encoding/json"
	"fmt"
	"hash/crc32"
	"maps"
)

// Recipe is what the session said of a plugin when its state was taken.
type Recipe struct {
	ID     string `json:"id"`
	Track  string `json:"track"`
	Plugin string `json:"plugin"`
	// State is the session's key of that name, and StateSum a sum of what it names, if that could be read.
	State    string `json:"state,omitempty"`
	StateSum string `json:"state_sum,omitempty"`
	// Preset is the last one that brought a state of its own.
	Preset string `json:"preset,omitempty"`
	// Keys holds a Sum of each configure value, by URI.
	Keys map[string]string `json:"keys,omitempty"`
}

// SameSound reports whether both ask the same of a plugin, wherever it stands.
func (r Recipe) SameSound(other Recipe) bool {
	return r.State == other.State && r.Preset == other.Preset && maps.Equal(r.Keys, other.Keys)
}

// Sum tells contents apart.
func Sum(content []byte) string { return fmt.Sprintf("%08x", crc32.ChecksumIEEE(content)) }

// Snapshot is a plugin's own state.
type Snapshot struct {
	Recipe
	// Text is empty if there is none. Its relative paths start in Folder.
	Text   []byte
	Folder string
}

func (s Snapshot) equal(other Snapshot) bool {
	return s.Folder == other.Folder && s.ID == other.ID && s.Track == other.Track && s.Plugin == other.Plugin &&
		s.StateSum == other.StateSum && s.SameSound(other.Recipe) && bytes.Equal(s.Text, other.Text)
}

// header is a file's first line, a comment to other hosts.
type header struct {
	Recipe
	Version int    `json:"version"`
	Sum     string `json:"sum"`
}

const (
	headerStart = "# dssihost "
	version     = 1
)

func (s Snapshot) encode() []byte {
	line, _ := json.Marshal(header{Recipe: s.Recipe, Version: version, Sum: Sum(s.Text)}) // it holds only text
	return fmt.Appendf(nil, "%s%s\n%s", headerStart, line, s.Text)
}

// decode reports false for a file that is not as encode left it. Its recipe may then be empty.
func decode(content []byte, folder string) (s Snapshot, untouched bool) {
	var h header
	content = bytes.TrimPrefix(content, []byte("\ufeff")) // an editor's
	line, text, _ := bytes.Cut(content, []byte("\n"))
	if line, ours := bytes.CutPrefix(line, []byte(headerStart)); !ours || json.Unmarshal(line, &h) != nil {
		return Snapshot{Text: content, Folder: folder}, false
	}
	return Snapshot{Recipe: h.Recipe, Text: text, Folder: folder}, h.Sum == Sum(text)
}
