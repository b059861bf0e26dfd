package catalog

import (
	"os"
	"testing"
)

func TestMain(m *testing.M) {
	if len(os.Args) > 1 && os.Args[1] == ChildCommand {
		os.Exit(ServeScan(os.Args[2:]))
	}
	os.Exit(m.Run())
}
