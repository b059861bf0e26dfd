// Package machinecode tells what a library or program was built for. A loader that
// refuses one says "no such file", or that "%1" is not valid.
package machinecode

import (
	"cmp"
	"debug/elf"
	"debug/macho"
	"debug/pe"
	"fmt"
	"runtime"
)

// The processors, by Go's names for them.
var (
	elfProcessors = map[elf.Machine]string{elf.EM_386: "386", elf.EM_X86_64: "amd64", elf.EM_ARM: "arm", elf.EM_AARCH64: "arm64"}
	peProcessors  = map[uint16]string{
		pe.IMAGE_FILE_MACHINE_I386: "386", pe.IMAGE_FILE_MACHINE_AMD64: "amd64",
		pe.IMAGE_FILE_MACHINE_ARMNT: "arm", pe.IMAGE_FILE_MACHINE_ARM64: "arm64",
	}
	processorNames = map[string]string{"386": "32-bit x86", "amd64": "64-bit x86", "arm": "32-bit ARM", "arm64": "64-bit ARM"}
	systemNames    = map[string]string{"linux": "Linux", "windows": "Windows", "darwin": "macOS"}
)

// Mismatch says so, with the fix, if a file is for another system or processor. It is nil for any other file.
func Mismatch(path string) error {
	system, processor := builtFor(path)
	switch {
	case system == "":
		return nil
	case system != runtime.GOOS:
		return fmt.Errorf("it is built for %s; install its %s version", systemNames[system], systemNames[runtime.GOOS])
	case processor != runtime.GOARCH:
		return fmt.Errorf("it is built for %s; install its version for %s (%s)",
			cmp.Or(processorNames[processor], "another processor"), processorNames[runtime.GOARCH], runtime.GOARCH)
	}
	return nil
}

func builtFor(path string) (system, processor string) {
	if file, err := elf.Open(path); err == nil {
		defer file.Close()
		return "linux", elfProcessors[file.Machine]
	}
	if file, err := pe.Open(path); err == nil {
		defer file.Close()
		if file.OptionalHeader != nil { // a file of zeros passes for an object file
			return "windows", peProcessors[file.Machine]
		}
	}
	if file, err := macho.Open(path); err == nil {
		defer file.Close()
		return "darwin", ""
	}
	if file, err := macho.OpenFat(path); err == nil {
		defer file.Close()
		return "darwin", ""
	}
	return "", ""
}
