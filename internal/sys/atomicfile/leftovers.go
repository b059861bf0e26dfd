package atomicfile

import (
	"os"
	"path/filepath"
	"strings"
)

const idLetters = "ABCDEFGHIJKLMNOPQRSTUVWXYZ234567" // those of rand.Text

// Leftovers returns the temporary files of writers of path that were killed.
func Leftovers(path string) (leftovers []string) {
	target, err := Resolve(path)
	if err != nil {
		return nil
	}
	folder, prefix := filepath.Split(hiddenName(target, tempMark))
	entries, _ := os.ReadDir(folder + ".")
	for _, entry := range entries {
		id, found := strings.CutPrefix(entry.Name(), prefix)
		if found && len(id) == idLen && strings.Trim(id, idLetters) == "" && entry.Type().IsRegular() && !isInUse(folder+entry.Name()) {
			leftovers = append(leftovers, folder+entry.Name())
		}
	}
	return leftovers
}

// RemoveLeftovers deletes what Leftovers returns.
func RemoveLeftovers(path string) {
	for _, leftover := range Leftovers(path) {
		os.Remove(leftover)
	}
}
