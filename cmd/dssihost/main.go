// Command dssihost is a headless server for DSSI and LADSPA plugins.
package main

import (
	"os"

	"dssihost/internal/command/cli"
)

func main() { os.Exit(cli.Main(os.Args)) }
