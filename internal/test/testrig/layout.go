package testrig

import (
	"fmt"
	"os/exec"
	"path/filepath"
	"reflect"
	"strings"
	"testing"
)

// Layout pairs a Go struct with a C one.
type Layout struct {
	Go reflect.Type
	C  string
	// Fields names the C members in order, separated by spaces: one for each Go field.
	Fields string
}

// CheckLayouts has the C compiler confirm each struct's size, and each field's
// offset and size. The headers are the system's, or those of the test plugins.
func CheckLayouts(t testing.TB, headers []string, layouts ...Layout) {
	t.Helper()
	var source strings.Builder
	for _, header := range append([]string{"stddef.h"}, headers...) {
		fmt.Fprintf(&source, "#include <%s>\n", header)
	}
	for _, layout := range layouts {
		members := strings.Fields(layout.Fields)
		if len(members) != layout.Go.NumField() {
			t.Fatalf("%v has %d fields, but %d are named", layout.Go, layout.Go.NumField(), len(members))
		}
		fmt.Fprintf(&source, "_Static_assert(sizeof(%s) == %d, \"size of %v\");\n", layout.C, layout.Go.Size(), layout.Go)
		for i, member := range members {
			field := layout.Go.Field(i)
			fmt.Fprintf(&source, "_Static_assert(offsetof(%[1]s, %[2]s) == %[3]d && sizeof(((%[1]s *)0)->%[2]s) == %[4]d, \"%[5]v.%[6]s\");\n",
				layout.C, member, field.Offset, field.Type.Size(), layout.Go, field.Name)
		}
	}
	command := exec.Command(Need(t, "gcc"), "-fsyntax-only", "-I", filepath.Join(Root(), "internal", "test", "testrig", "plugins"), "-x", "c", "-")
	command.Stdin = strings.NewReader(source.String())
	if output, err := command.CombinedOutput(); err != nil {
		t.Errorf("Go and C disagree: %v\n%s", err, output)
	}
}
