package session

import (
	"os"
	"strconv"
	"testing"
)

func init() {
	if n, _ := strconv.Atoi(os.Getenv("SEEDS")); n > 0 {
		seeds = n
	}
}
func TestGen(t *testing.T) {
	writeFile(t, "testdata/v1.state.yaml", string(Diff(mustParse(t, everyKey(t)), version1Live(t)).marshal()))
}
