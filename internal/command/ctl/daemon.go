package ctl

import (
	"bufio"
	"errors"
	"fmt"
	"net/http"
	"slices"
	"strconv"
	"strings"
	"time"

	"github.com/spf13/cobra"

	"dssihost/internal/control/discovery"
)

const quitPollInterval = 10 * time.Millisecond

// trigger is a command with no arguments and a route of the same name.
func (o *options) trigger(name, short string) *cobra.Command {
	return o.command(spec{use: name, short: short, run: func(j job) error { return tell(j, http.MethodPost, path(name), nothing{}) }})
}

func (o *options) quit() *cobra.Command {
	return o.command(spec{
		use: "quit", short: "Make the daemon save its state and exit, and wait until it has",
		run: func(j job) error {
			if err := tell(j, http.MethodPost, "/quit", nothing{}); err != nil {
				return err
			}
			for start := time.Now(); j.stillRuns(); time.Sleep(quitPollInterval) {
				if j.timeout > 0 && time.Since(start) > j.timeout {
					return fmt.Errorf("the daemon still runs %v after it was asked to quit", j.timeout)
				}
			}
			return nil
		},
	})
}

func (c *client) stillRuns() bool {
	if daemon, _ := c.daemon(); daemon.PID != 0 {
		return slices.Contains(discovery.List(), daemon)
	}
	_, err := read[nothing](c, "/scene")
	return err == nil
}

func (o *options) daemons() *cobra.Command {
	return o.command(spec{
		use: "daemons", short: "List your running daemons",
		run: func(j job) error {
			daemons := append([]discovery.Entry{}, discovery.List()...)
			for i := range daemons {
				daemons[i].Token = ""
			}
			return show(j.printer, daemons, func(t table) {
				t.Row("NAME", "PID", "HTTP", "OSC")
				for _, daemon := range daemons {
					t.Row(daemon.Name, strconv.Itoa(daemon.PID), daemon.HTTP, daemon.OSC)
				}
			})
		},
	})
}

func (o *options) watch() *cobra.Command {
	return o.command(spec{
		use: "watch", short: "Print each change as a line of JSON, as it happens",
		run: func(j job) error {
			stream, err := j.open(http.MethodGet, "/events", nil)
			if err != nil {
				return err
			}
			defer stream.Close()
			lines := bufio.NewReader(stream)
			for previous := ""; ; {
				line, err := lines.ReadString('\n')
				if j.context.Err() != nil {
					return nil
				}
				if err != nil {
					return errors.New("the daemon has gone")
				}
				if previous == "event: change\n" {
					if err := j.writeJSON(strings.TrimSpace(strings.TrimPrefix(line, "data:"))); err != nil {
						return err
					}
				}
				previous = line
			}
		},
	})
}
