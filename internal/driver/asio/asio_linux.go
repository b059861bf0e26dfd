package asio

import (
	"context"
	"errors"

	"dssihost/internal/driver"
)

var errWindowsOnly = errors.New("ASIO is for Windows only; here use the jack or alsa driver")

// Open fails here.
func Open(driver.Config) (driver.Driver, error) { return nil, errWindowsOnly }

// Devices fails here.
func Devices() ([]driver.Device, error) { return nil, errWindowsOnly }

// Candidates fails here.
func Candidates(string) ([]string, error) { return nil, errWindowsOnly }

// ShowPanel fails here.
func ShowPanel(context.Context, string, func()) error { return errWindowsOnly }
