package lv2format

import (
	"cmp"
	"errors"
	"fmt"
	"os"
	"path/filepath"

	"dssihost/internal/plugin"
	"dssihost/internal/plugin/lv2format/lilv"
)

// Scan implements plugin.Scanner. It runs no plugin's code. With an error it still returns all that is undamaged.
func (f *Format) Scan(bundle string) (contents plugin.Contents, err error) {
	if _, err := os.ReadFile(f.Manifest(bundle)); err != nil {
		return contents, fmt.Errorf("its %s cannot be read: %w", manifestName, errors.Unwrap(err))
	}
	os.Setenv("LANG", "C") // lilv translates names, and sessions must mean the same in every language
	w, err := lilv.NewWorld()
	if err != nil {
		return contents, err
	}
	defer w.Close()
	log, err := captureErrors(bundle)
	if err != nil {
		return contents, err
	}
	defer log.close()

	w.LoadBundle(bundle)
	if err := log.take(); err != nil {
		return contents, err
	}
	var failures []error
	for _, found := range w.Plugins() {
		d, err := describe(w, found, bundle)
		err = cmp.Or(log.take(), err)
		if err == nil {
			err = checkBinary(d.binary)
		}
		if err != nil {
			failures = append(failures, err)
			continue
		}
		contents.Plugins = append(contents.Plugins, d.Description)
	}
	presets, damaged := scanPresets(w, bundle, log)
	contents.Presets = presets
	return contents, firstOf(append(failures, damaged...))
}

func checkBinary(path string) error {
	if _, err := os.Stat(path); err != nil {
		return fmt.Errorf("%s cannot be read: %w", filepath.Base(path), errors.Unwrap(err))
	}
	return nil
}

func firstOf(failures []error) error {
	switch len(failures) {
	case 0:
		return nil
	case 1:
		return failures[0]
	}
	return fmt.Errorf("%w; %d of its plugins and presets are left out", failures[0], len(failures))
}
