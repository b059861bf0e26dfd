package doctor

import (
	"errors"
	"strings"

	"dssihost/internal/driver/asio"
)

const (
	cardCheck = "ASIO"
	cardFix   = "install the 64-bit ASIO driver of your audio interface"
	pluginFix = "name the folders of 64-bit plugin DLLs in DSSI_PATH and LADSPA_PATH"
)

func jackFix() string { return "install JACK2 for Windows and start its server, or use ASIO" }

func describeCard(bool) (string, error) {
	devices, err := asio.Devices()
	if err != nil {
		return "", err
	}
	if len(devices) == 0 {
		return "", errors.New("no ASIO driver is installed")
	}
	var names []string
	for _, device := range devices {
		names = append(names, device.Name)
	}
	return strings.Join(names, ", "), nil
}

// Windows has no limits on priority or locked memory for a user to raise.
func checkSystem() []finding { return nil }
