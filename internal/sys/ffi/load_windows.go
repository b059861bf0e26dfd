package ffi

import (
	"debug/pe"
	"errors"
	"fmt"
	"os"
	"path/filepath"
	"strings"

	"golang.org/x/sys/windows"

	"dssihost/internal/sys/machinecode"
)

// explainLoad finds the cause, since Windows' own words name no file, or name it "%1".
func explainLoad(path string, err error) error {
	if _, missing := os.Stat(path); missing != nil && filepath.IsAbs(path) {
		return missing
	}
	if cause := findCause(path, map[string]bool{}); cause != nil {
		return cause
	}
	switch {
	case errors.Is(err, windows.ERROR_BAD_EXE_FORMAT):
		return errors.New("it is not a DLL, or is damaged; install it again")
	case errors.Is(err, windows.ERROR_DLL_INIT_FAILED):
		return errors.New("its own start-up code failed")
	}
	code, _ := errors.AsType[windows.Errno](err)
	words := strings.NewReplacer("%1", filepath.Base(path), "%2", "?").Replace(err.Error())
	return fmt.Errorf("%s (Windows error %d)", strings.TrimRight(words, ". "), uint32(code))
}

// findCause looks at a DLL, and at those that it needs and has not seen yet.
func findCause(path string, seen map[string]bool) error {
	if err := machinecode.Mismatch(path); err != nil {
		return err
	}
	file, err := pe.Open(path)
	if err != nil {
		return nil
	}
	defer file.Close()
	imports, _ := file.ImportedSymbols() // a damaged list names no cause
	for _, entry := range imports {
		function, name, _ := strings.Cut(entry, ":")
		beside := filepath.Join(filepath.Dir(path), name)
		_, absent := os.Stat(beside)
		if absent == nil && !seen[beside] {
			seen[beside] = true
			if err := findCause(beside, seen); err != nil {
				return fmt.Errorf("it needs %s, which cannot be loaded: %w", name, err)
			}
		}
		if absent != nil {
			beside = name
		}
		if err := checkImport(beside, function); err != nil {
			return err
		}
	}
	return nil
}

func checkImport(path, function string) error {
	name, flags := filepath.Base(path), uintptr(0)
	if filepath.IsAbs(path) {
		flags = windows.LOAD_WITH_ALTERED_SEARCH_PATH
	}
	handle, err := windows.LoadLibraryEx(path, 0, flags)
	switch {
	case errors.Is(err, windows.ERROR_MOD_NOT_FOUND):
		return fmt.Errorf("it needs %s, which was not found; put that beside it", name)
	case err != nil:
		return fmt.Errorf("it needs %s, which cannot be loaded; put a 64-bit copy of that beside it", name)
	case Library(handle).Symbol(function) == 0:
		return fmt.Errorf("it needs %s from %s, which has no such function; install the version of that DLL that it was built with", function, name)
	}
	return nil
}
