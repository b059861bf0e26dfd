// Package testrig runs the real things that tests need: the dssihost binary, C
// plugins and a JACK server. Only tests import it.
package testrig

import (
	"crypto/sha256"
	"fmt"
	"os"
	"os/exec"
	"path/filepath"
	"runtime"
	"sync"
	"testing"
	"time"

	"github.com/gofrs/flock"
)

// Timeout is how long a test waits for something that should take an instant.
const Timeout = 30 * time.Second

// Need fails the test if a tool is not installed, and returns its path.
func Need(t testing.TB, tool string) string {
	t.Helper()
	path, err := exec.LookPath(tool)
	if err != nil {
		t.Fatalf("%s is not installed; scripts/test installs what the tests need", tool)
	}
	return path
}

// Eventually waits for a condition, and fails the test if it never holds.
func Eventually(t testing.TB, what string, holds func() bool) {
	t.Helper()
	for deadline := time.Now().Add(Timeout); !holds(); time.Sleep(10 * time.Millisecond) {
		if time.Now().After(deadline) {
			t.Fatalf("timed out waiting until %s", what)
		}
	}
}

// Root returns the project's folder.
func Root() string {
	_, file, _, _ := runtime.Caller(0)
	return filepath.Join(filepath.Dir(file), "..", "..", "..")
}

// buildFolder is shared by the test packages of one checkout, so each thing is built once.
func buildFolder() string {
	folder := filepath.Join(os.TempDir(), fmt.Sprintf("dssihost-test-%d-%.6x", os.Getuid(), sha256.Sum256([]byte(Root()))))
	_ = os.MkdirAll(folder, 0o755) // the build that follows reports a failure
	return folder
}

func runLocked(output string, command *exec.Cmd) error {
	lock := flock.New(output + ".lock")
	if err := lock.Lock(); err != nil {
		return err
	}
	defer lock.Close()
	if text, err := command.CombinedOutput(); err != nil {
		return fmt.Errorf("%v: %w\n%s", command.Args, err, text)
	}
	return nil
}

var buildBinary = sync.OnceValues(func() (string, error) {
	if path := os.Getenv("DSSIHOST_TEST_BINARY"); path != "" {
		return path, nil
	}
	path := filepath.Join(buildFolder(), "dssihost")
	command := exec.Command("go", "build", "-buildvcs=false", "-o", path, "./cmd/dssihost")
	command.Dir, command.Env = Root(), append(os.Environ(), "CGO_ENABLED=0")
	return path, runLocked(path, command)
})

// Binary builds dssihost, unless DSSIHOST_TEST_BINARY names one, and returns its path.
func Binary(t testing.TB) string {
	t.Helper()
	path, err := buildBinary()
	if err != nil {
		t.Fatal(err)
	}
	return path
}

// CompileC builds a C file and returns the program's path. Flags follow the source.
func CompileC(t testing.TB, source string, flags ...string) string {
	t.Helper()
	return compile(t, source, "program", flags)
}

// Plugin builds plugins/NAME.c and returns the path of NAME.so.
func Plugin(t testing.TB, name string) string {
	t.Helper()
	source := filepath.Join(Root(), "internal", "test", "testrig", "plugins", name+".c")
	return compile(t, source, name+".so", sharedLibrary)
}

var sharedLibrary = []string{"-shared", "-fPIC", "-pthread", "-lm"}

var compiling sync.Mutex

func compile(t testing.TB, source, name string, flags []string) string {
	t.Helper()
	compiling.Lock()
	defer compiling.Unlock()
	hash := sha256.New()
	fmt.Fprintln(hash, flags)
	headers, _ := filepath.Glob(filepath.Join(filepath.Dir(source), "*.h"))
	for _, path := range append(headers, source) {
		text, err := os.ReadFile(path)
		if err != nil {
			t.Fatal(err)
		}
		hash.Write(text)
	}
	output := filepath.Join(buildFolder(), fmt.Sprintf("%.8x", hash.Sum(nil)), name)
	if _, err := os.Stat(output); err == nil {
		return output
	}
	partial := fmt.Sprintf("%s.%d", output, os.Getpid())
	err := os.MkdirAll(filepath.Dir(output), 0o755)
	if err == nil {
		err = runLocked(output, exec.Command(Need(t, "gcc"), append([]string{"-O2", "-Wall", "-o", partial, source}, flags...)...))
	}
	if err == nil {
		err = os.Rename(partial, output)
	}
	if err != nil {
		t.Fatal(err)
	}
	return output
}

// WriteFile writes text to a new file in a folder of the test's own, and returns its path.
func WriteFile(t testing.TB, name, text string) string {
	t.Helper()
	path := filepath.Join(t.TempDir(), name)
	if err := os.WriteFile(path, []byte(text), 0o644); err != nil {
		t.Fatal(err)
	}
	return path
}
