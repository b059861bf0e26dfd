// Command dssihost is a headless server for DSSI, LADSPA and LV2 plugins.
package main

import (
	"os"

	"dssihost/internal/command/cli"
)

func main() { os.Exit(cli.Main(os.Args)) }
