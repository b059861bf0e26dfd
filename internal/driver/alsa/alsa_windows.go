package alsa

import (
	"errors"

	"dssihost/internal/driver"
)

var errLinuxOnly = errors.New("ALSA is for Linux only; on Windows use the asio driver")

// Open fails here.
func Open(driver.Config) (driver.Driver, error) { return nil, errLinuxOnly }

// Devices fails here.
func Devices() ([]driver.Device, error) { return nil, errLinuxOnly }
