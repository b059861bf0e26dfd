package asio

import (
	"context"
	"fmt"

	"golang.org/x/sys/windows/registry"

	"dssihost/internal/driver"
)

// Devices lists the installed drivers. It loads none, so their hardware may be absent.
func Devices() ([]driver.Device, error) {
	all, err := readRegistry(registry.WOW64_64KEY)
	var devices []driver.Device
	for _, entry := range all {
		devices = append(devices, entry.Device)
	}
	return devices, err
}

// Candidates returns the names of the drivers that Open would try for a device.
func Candidates(device string) (names []string, err error) {
	found, err := find(device)
	for _, entry := range found {
		names = append(names, entry.Name)
	}
	return names, err
}

// Open prepares the named driver. With no name it takes the first that works, or gives the reason of each.
func Open(config driver.Config) (driver.Driver, error) {
	candidates, err := find(config.Device)
	if err != nil {
		return nil, err
	}
	var failures error
	for _, entry := range candidates {
		d, err := openInstalled(entry, config)
		if err == nil {
			return d, nil
		}
		if failures != nil {
			err = fmt.Errorf("%w. Also, %w", failures, err)
		}
		failures = err
	}
	return nil, failures
}

func openInstalled(entry installed, config driver.Config) (driver.Driver, error) {
	for _, fatal := range config.Fatal {
		if fatal.Name == entry.Name {
			return nil, fatal
		}
	}
	a, err := newApartment(entry.class)
	if err != nil {
		return nil, err
	}
	return open(entry.Name, a, config)
}

// ShowPanel opens the settings of a device that need not be able to play, and calls shown.
// It returns once they are closed, or ctx has ended.
func ShowPanel(ctx context.Context, device string, shown func()) error {
	found, err := find(device)
	if err != nil {
		return err
	}
	a, err := newApartment(found[0].class)
	if err != nil {
		return err
	}
	return showPanel(ctx, found[0].Name, a, shown)
}
