package testrig

import (
	"errors"
	"io/fs"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"
)

// ProbeLog is the file in which the test plugins write what their host does to them.
type ProbeLog string

// NewProbeLog names a log that does not exist yet.
func NewProbeLog(t testing.TB) ProbeLog { return ProbeLog(filepath.Join(t.TempDir(), "probe.log")) }

// Env leads the plugins to the log.
func (l ProbeLog) Env() Env { return Env{"PROBE_LOG=" + string(l)} }

// Lines returns the whole lines so far: all, or those that hold one of the words.
func (l ProbeLog) Lines(t testing.TB, words ...string) (lines []string) {
	t.Helper()
	text, err := os.ReadFile(string(l))
	if err != nil && !errors.Is(err, fs.ErrNotExist) {
		t.Fatal(err)
	}
	for line := range strings.Lines(string(text)) {
		line, whole := strings.CutSuffix(line, "\n")
		if whole && (len(words) == 0 || slices.ContainsFunc(strings.Fields(line), func(word string) bool { return slices.Contains(words, word) })) {
			lines = append(lines, line)
		}
	}
	return lines
}

// Await waits for a line that ends in text.
func (l ProbeLog) Await(t testing.TB, text string) {
	t.Helper()
	Eventually(t, "a plugin logs "+text, func() bool {
		return slices.ContainsFunc(l.Lines(t), func(line string) bool { return strings.HasSuffix(line, text) })
	})
}
