package asio

import (
	"errors"
	"fmt"
	"slices"
	"strings"

	"golang.org/x/sys/windows"
	"golang.org/x/sys/windows/registry"

	"dssihost/internal/driver"
)

const registryPath = `SOFTWARE\ASIO`

// installed is a driver's entry in the registry.
type installed struct {
	driver.Device
	class windows.GUID
}

// find returns the driver of that name or description, or with no name all. It returns at least one.
func find(name string) ([]installed, error) {
	all, err := readRegistry(registry.WOW64_64KEY)
	if err != nil {
		return nil, err
	}
	named := func(entry installed) bool {
		return name != "" && (strings.EqualFold(entry.Name, name) || strings.EqualFold(entry.Description, name))
	}
	if name == "" && len(all) > 0 {
		return all, nil
	}
	if i := slices.IndexFunc(all, named); i >= 0 {
		return all[i : i+1], nil
	}
	older, _ := readRegistry(registry.WOW64_32KEY) // only for a better message
	if i := slices.IndexFunc(older, named); i >= 0 {
		return nil, fmt.Errorf("the ASIO device %q has only a 32-bit driver; install its 64-bit one", older[i].Name)
	}
	if len(all) == 0 {
		return nil, fmt.Errorf("ASIO is %w: no 64-bit ASIO driver is installed", driver.ErrUnavailable)
	}
	var names []string
	for _, entry := range all {
		names = append(names, fmt.Sprintf("%q", entry.Name))
	}
	return nil, fmt.Errorf("there is no ASIO device %q; the devices are: %s", name, strings.Join(names, ", "))
}

// readRegistry skips an entry with no valid class, as uninstallers leave them. 32-bit drivers have a view of their own.
func readRegistry(view uint32) ([]installed, error) {
	root, err := registry.OpenKey(registry.LOCAL_MACHINE, registryPath, registry.READ|view)
	if errors.Is(err, registry.ErrNotExist) {
		return nil, nil
	}
	var names []string
	if err == nil {
		defer root.Close()
		names, err = root.ReadSubKeyNames(0)
	}
	if err != nil {
		return nil, fmt.Errorf(`cannot read HKLM\%s: %w`, registryPath, err)
	}
	slices.Sort(names)
	var all []installed
	for _, name := range names {
		key, err := registry.OpenKey(root, name, registry.QUERY_VALUE|view)
		if err != nil {
			continue
		}
		id, _, _ := key.GetStringValue("CLSID")
		description, _, _ := key.GetStringValue("Description")
		key.Close()
		if class, err := windows.GUIDFromString(id); err == nil && id != "" {
			all = append(all, installed{driver.Device{Driver: driver.ASIO, Name: name, Description: description}, class})
		}
	}
	return all, nil
}
