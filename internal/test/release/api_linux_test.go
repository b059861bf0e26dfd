package release

import (
	"fmt"
	"go/importer"
	"go/token"
	"go/types"
	"io"
	"os"
	"os/exec"
	"slices"
	"strings"
	"testing"

	"dssihost/internal/test/testrig"
)

var publicPackages = []string{
	"dssihost/alsaseq", "dssihost/configs", "dssihost/dssi", "dssihost/ladspa", "dssihost/osc", "dssihost/session", "dssihost/transport",
}

func TestTheGoAPIKeepsEveryDeclaration(t *testing.T) {
	t.Parallel()
	for _, system := range []string{"linux", "windows"} {
		t.Run(system, func(t *testing.T) {
			objects := exportedObjects(t, system)
			printer := newTypePrinter(objects)
			var lines []string
			for _, object := range objects {
				lines = append(lines, declarationLines(printer, object)...)
			}
			holdList(t, "testdata/api-"+system+".txt", lines)
		})
	}
}

// exportedObjects compiles the public packages for a system, and reads what they export.
func exportedObjects(t *testing.T, system string) (objects []types.Object) {
	t.Helper()
	args := append([]string{"list", "-export", "-deps", "-f", "{{.ImportPath}} {{.Export}}"}, publicPackages...)
	list := exec.Command(testrig.Need(t, "go"), args...)
	list.Dir, list.Stderr = testrig.Root(), t.Output()
	list.Env = append(os.Environ(), "CGO_ENABLED=0", "GOOS="+system, "GOARCH=amd64")
	output, err := list.Output()
	testrig.Must(t, err)
	exportFiles := map[string]string{}
	for _, line := range splitLines(string(output)) {
		path, file, _ := strings.Cut(line, " ")
		exportFiles[path] = file
	}
	compiled := importer.ForCompiler(token.NewFileSet(), "gc", func(path string) (io.ReadCloser, error) { return os.Open(exportFiles[path]) })
	for _, path := range publicPackages {
		imported, err := compiled.Import(path)
		testrig.Must(t, err)
		for _, name := range imported.Scope().Names() {
			if token.IsExported(name) {
				objects = append(objects, imported.Scope().Lookup(name))
			}
		}
	}
	return objects
}

func declarationLines(p typePrinter, object types.Object) []string {
	name := qualifiedName(object)
	switch object := object.(type) {
	case *types.Const:
		return []string{fmt.Sprintf("const %s %s = %s", name, p.print(object.Type()), object.Val().ExactString())}
	case *types.Var:
		return []string{fmt.Sprintf("var %s %s", name, p.print(object.Type()))}
	case *types.Func:
		return []string{"func " + name + p.signature(object.Signature())}
	}
	return slices.Concat(definitionLines(p, name, object.Type()), methodLines(p, name, object.Type()),
		methodLines(p, "(*"+name+")", types.NewPointer(object.Type())))
}

func definitionLines(p typePrinter, name string, defined types.Type) (lines []string) {
	structure, isStruct := defined.Underlying().(*types.Struct)
	if !isStruct {
		return []string{"type " + name + " " + p.print(defined.Underlying())}
	}
	// A new field can break ==. A struct with no exported field is a handle, which nobody compares.
	if lines = fieldLines(p, name, structure); len(lines) > 0 && types.Comparable(defined) {
		lines = append(lines, "type "+name+" is comparable")
	}
	return append(lines, "type "+name+" struct")
}

// fieldLines includes promoted fields, so that a field may move into an embedded struct.
func fieldLines(p typePrinter, name string, structure *types.Struct) (lines []string) {
	for member := range structure.Fields() {
		if member.Exported() {
			lines = append(lines, fmt.Sprintf("field %s.%s %s", name, member.Name(), p.print(member.Type())))
		}
		if embedded, isStruct := member.Type().Underlying().(*types.Struct); isStruct && member.Embedded() {
			lines = append(lines, fieldLines(p, name, embedded)...)
		}
	}
	return lines
}

func methodLines(p typePrinter, name string, receiver types.Type) (lines []string) {
	for selection := range types.NewMethodSet(receiver).Methods() {
		if method := selection.Obj().(*types.Func); method.Exported() {
			lines = append(lines, "method "+name+"."+method.Name()+p.signature(method.Signature()))
		}
	}
	return lines
}
