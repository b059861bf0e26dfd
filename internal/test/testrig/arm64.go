package testrig

import (
	"os"
	"os/exec"
	"strings"
	"testing"
)

// PassOnARM64 builds the calling package's tests for arm64 and runs them under qemu-user.
func PassOnARM64(t testing.TB) {
	t.Helper()
	command := exec.Command("go", "test", "-count=1", "-vet=off", "-v", "-exec", Need(t, "qemu-aarch64"), ".")
	command.Env = append(os.Environ(), "GOARCH=arm64", "CGO_ENABLED=0")
	output, err := command.CombinedOutput()
	if err != nil || !strings.Contains(string(output), "--- PASS") {
		t.Fatalf("the tests do not pass on arm64: %v\n%s", err, output)
	}
}
