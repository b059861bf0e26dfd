// Command dssihost is a headless server for DSSI and LADSPA plugins.
package main

import (
	"os"

	"dssihost/internal/cli"
)

func main() { os.Exit(cli.Main(os.Args)) }
