package release

import (
	"flag"
	"os"
	"slices"
	"strings"
	"testing"

	"dssihost/internal/test/testrig"
)

var add = flag.Bool("add", false, "append to the lists in testdata what this build has and they lack")

func readFile(t *testing.T, path string) string {
	t.Helper()
	data, err := os.ReadFile(path)
	testrig.Must(t, err)
	return string(data)
}

func splitLines(text string) []string {
	return strings.FieldsFunc(text, func(r rune) bool { return r == '\n' })
}

func readList(t *testing.T, path string) []string {
	t.Helper()
	lines := splitLines(readFile(t, path))
	if len(lines) == 0 {
		t.Fatalf("%s is empty", path)
	}
	return lines
}

// without returns the lines that others lacks.
func without(lines, others []string) []string {
	others = slices.Sorted(slices.Values(others))
	return slices.DeleteFunc(slices.Clone(lines), func(line string) bool {
		_, found := slices.BinarySearch(others, line)
		return found
	})
}

// holdList fails if a line of the stored list is not among the current ones.
func holdList(t *testing.T, path string, current []string) {
	t.Helper()
	if *add {
		appendNew(t, path, current)
	}
	reportLost(t, path, without(readList(t, path), current))
}

// awaitList is holdList for lines that take a while to become true.
func awaitList(t *testing.T, path string, current func() []string) {
	t.Helper()
	if *add {
		appendNew(t, path, current())
	}
	var lost []string
	defer func() { reportLost(t, path, lost) }()
	stored := readList(t, path)
	testrig.Eventually(t, path+" holds", func() bool {
		lost = without(stored, current())
		return len(lost) == 0
	})
}

func reportLost(t *testing.T, path string, lost []string) {
	t.Helper()
	if len(lost) > 0 {
		t.Errorf("a release promised these lines of %s, and they no longer hold:\n%s", path, strings.Join(lost, "\n"))
	}
}

func appendNew(t *testing.T, path string, current []string) {
	t.Helper()
	file, err := os.OpenFile(path, os.O_APPEND|os.O_CREATE|os.O_WRONLY, 0o644)
	testrig.Must(t, err)
	defer file.Close()
	for _, line := range slices.Compact(slices.Sorted(slices.Values(without(current, splitLines(readFile(t, path)))))) {
		_, err := file.WriteString(line + "\n")
		testrig.Must(t, err)
	}
}
