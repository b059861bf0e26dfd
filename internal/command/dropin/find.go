package dropin

import (
	"fmt"
	"os"
	"path/filepath"
	"strings"

	"dssihost/internal/plugin/catalog"
)

// findInstances finds the plugins, and gives each instance the next channel.
func findInstances(installed *catalog.Catalog, references []reference) (instances []instance, err error) {
	for channel, reference := range references {
		entry, err := reference.find(installed)
		if err != nil {
			return nil, err
		}
		if entry.IsLV2() { // the original's OSC paths have no room for a URI
			return nil, fmt.Errorf("%s is an LV2 plugin, and this command plays DSSI and LADSPA only; use `dssihost run %[1]s`", entry.Ref())
		}
		instances = append(instances, instance{reference, entry, channel})
	}
	return instances, nil
}

// find takes a library's first plugin where the rest of dssihost would ask for a label.
func (r reference) find(installed *catalog.Catalog) (*catalog.Entry, error) {
	here, err := os.Getwd()
	if err != nil {
		return nil, err
	}
	if r.label != "" {
		return installed.Find(r.library+":"+r.label, here)
	}
	for _, entry := range installed.Libraries().Entries {
		if entry.File == r.library || strings.TrimSuffix(entry.File, ".so") == r.library {
			return entry, nil
		}
	}
	if path, err := filepath.Abs(r.library); err == nil {
		if entries, _ := installed.Library(path); len(entries) > 0 {
			return entries[0], nil
		}
	}
	// Find knows labels too, and says what is wrong.
	return installed.Find(r.library, here)
}

// LinkedPlugin reports whether a program's name, with .so added, is that of an
// installed library, whose first plugin Main then plays if it has no arguments.
func LinkedPlugin(program string) bool {
	installed, err := catalog.Scan()
	if err != nil {
		return false
	}
	_, err = reference{library: linkedLibrary(program)}.find(installed)
	return err == nil
}

func linkedLibrary(program string) string { return filepath.Base(program) + ".so" }
