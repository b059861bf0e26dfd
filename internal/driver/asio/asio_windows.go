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

// Devices lists the installed drivers. It loads none, so their hardware may be absent.
func Devices() ([]driver.Device, error) {
	all, err := readRegistry()
	var devices []driver.Device
	for _, entry := range all {
		devices = append(devices, entry.Device)
	}
	return devices, err
}

// Open prepares the named driver. With no name it takes the first that works.
func Open(config driver.Config) (driver.Driver, error) {
	candidates, err := readRegistry()
	if err != nil {
		return nil, err
	}
	if len(candidates) == 0 {
		return nil, fmt.Errorf("ASIO is %w: no 64-bit ASIO driver is installed", driver.ErrUnavailable)
	}
	if config.Device != "" {
		if candidates, err = only(config.Device, candidates); err != nil {
			return nil, err
		}
	}
	var failure error
	for _, entry := range candidates {
		d, err := openInstalled(entry, config)
		if err == nil {
			return d, nil
		}
		if !errors.Is(failure, driver.ErrUnavailable) {
			failure = err
		}
	}
	return nil, failure
}

func openInstalled(entry installed, config driver.Config) (driver.Driver, error) {
	a, err := newApartment(entry.class)
	if err != nil {
		return nil, err
	}
	return open(entry.Name, a, config)
}

func only(name string, all []installed) ([]installed, error) {
	var names []string
	for _, entry := range all {
		if strings.EqualFold(entry.Name, name) || strings.EqualFold(entry.Description, name) {
			return []installed{entry}, nil
		}
		names = append(names, fmt.Sprintf("%q", entry.Name))
	}
	return nil, fmt.Errorf("there is no ASIO device %q; audio.device can be: %s", name, strings.Join(names, ", "))
}

// readRegistry skips an entry with no valid class, as uninstallers leave them.
func readRegistry() ([]installed, error) {
	root, err := registry.OpenKey(registry.LOCAL_MACHINE, registryPath, registry.READ)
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
		key, err := registry.OpenKey(root, name, registry.QUERY_VALUE)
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
