package machinecode_test

import (
	"debug/elf"
	"debug/macho"
	"encoding/binary"
	"fmt"
	"os"
	"os/exec"
	"path/filepath"
	"strings"
	"testing"

	"dssihost/internal/sys/ffi"
	"dssihost/internal/sys/machinecode"
	"dssihost/internal/test/testrig"
)

// link makes a library of one kind, with no code in it.
func link(t *testing.T, kind string) string {
	t.Helper()
	path := filepath.Join(t.TempDir(), "lib"+kind+".so")
	args := []string{"-m", kind, "-shared", "-o", path, "-b", "binary", testrig.WriteFile(t, "data", "x")}
	if out, err := exec.Command(testrig.Need(t, "ld"), args...).CombinedOutput(); err != nil {
		t.Fatalf("%v: %s", err, out)
	}
	return path
}

// relabel gives a library another processor's number.
func relabel(t *testing.T, path string, machine elf.Machine) string {
	t.Helper()
	data, err := os.ReadFile(path)
	if err != nil {
		t.Fatal(err)
	}
	binary.LittleEndian.PutUint16(data[18:], uint16(machine))
	return testrig.WriteFile(t, "other.so", string(data))
}

func TestALibraryForAnotherMachineIsNamedAsThat(t *testing.T) {
	apple, _ := binary.Append(nil, binary.LittleEndian, [8]uint32{macho.Magic64, uint32(macho.CpuArm64), 0, uint32(macho.TypeDylib)})
	old := link(t, "elf_i386")
	source := testrig.WriteFile(t, "empty.c", "")
	twin := testrig.CompileC(t, source, "-shared", "-Wl,-soname,"+filepath.Base(old))
	needy := testrig.CompileC(t, source, "-shared", "-Wl,--no-as-needed", twin, "-Wl,-rpath,"+filepath.Dir(old))
	for _, c := range []struct{ path, says string }{
		{old, "built for 32-bit x86; install its version for 64-bit x86 (amd64)"},
		{needy, "only a 32-bit copy of libelf_i386.so was found"},
		{relabel(t, old, elf.EM_ARM), "built for 32-bit ARM"},
		{relabel(t, twin, elf.EM_AARCH64), "built for 64-bit ARM"},
		{relabel(t, twin, elf.EM_RISCV), "built for another processor"},
		{link(t, "i386pe"), "built for Windows; install its Linux version"},
		{link(t, "i386pep"), "built for Windows"},
		{testrig.WriteFile(t, "apple.so", string(apple)), "built for macOS"},
	} {
		if _, err := ffi.Open(c.path); !strings.Contains(fmt.Sprint(err), c.says) {
			t.Errorf("got %v, want %q", err, c.says)
		}
	}
}

func TestOtherFilesAreNoMismatch(t *testing.T) {
	for _, path := range []string{
		link(t, "elf_x86_64"), "/no/such/file", t.TempDir(), testrig.WriteFile(t, "empty", ""),
		testrig.WriteFile(t, "zeros", string(make([]byte, 4096))), testrig.WriteFile(t, "text", strings.Repeat("MZ is no more than a start. ", 9)),
	} {
		if err := machinecode.Mismatch(path); err != nil {
			t.Errorf("%s: %v", path, err)
		}
	}
}
