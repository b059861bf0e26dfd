package doctor

import (
	"encoding/json"
	"fmt"
	"io"
	"log/slog"
	"runtime"

	"github.com/spf13/cobra"

	"dssihost/internal/driver"
	"dssihost/internal/driver/alsa"
	"dssihost/internal/driver/asio"
	"dssihost/internal/driver/jack"
	"dssihost/internal/text/terminal"
	"dssihost/internal/text/usage"
)

// DevicesCommand returns `dssihost devices`.
func DevicesCommand() *cobra.Command {
	var asJSON bool
	command := &cobra.Command{
		Use:   "devices",
		Short: "List the JACK, ALSA and ASIO audio devices",
		Long:  "List the audio devices. DRIVER and NAME are what a session's audio.driver and audio.device take.",
		Args: func(_ *cobra.Command, args []string) error {
			if len(args) > 0 {
				return usage.Errorf("devices takes no arguments, but got %q", args[0])
			}
			return nil
		},
		RunE: func(command *cobra.Command, _ []string) error {
			if asJSON {
				encoder := json.NewEncoder(command.OutOrStdout())
				encoder.SetIndent("", "  ")
				return encoder.Encode(listDevices())
			}
			return writeDevices(command.OutOrStdout(), listDevices())
		},
	}
	command.Flags().BoolVar(&asJSON, "json", false, "print an array of {driver, name, description}")
	return command
}

// listDevices goes on without a driver that cannot be asked, and says so.
func listDevices() []driver.Device {
	native := alsa.Devices
	if runtime.GOOS == "windows" {
		native = asio.Devices
	}
	cards, err := native()
	if err != nil {
		slog.Warn(fmt.Sprintf("Sound cards are not listed: %v.", err))
	}
	return append(append([]driver.Device{}, jack.Devices()...), cards...)
}

func writeDevices(out io.Writer, devices []driver.Device) error {
	if len(devices) == 0 {
		slog.Warn("No audio device was found; only the null driver can run.")
		return nil
	}
	table := terminal.NewTable(out)
	table.Row("DRIVER", "NAME", "DESCRIPTION")
	for _, device := range devices {
		table.Row(device.Driver, device.Name, device.Description)
	}
	return table.Flush()
}
