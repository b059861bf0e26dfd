package ctl

import (
	"net/http"
	"strings"

	"github.com/spf13/cobra"

	"dssihost/internal/control"
	"dssihost/internal/control/httpapi"
	"dssihost/internal/text/spelling"
	"dssihost/internal/text/usage"
)

func (o *options) transport() *cobra.Command {
	command := o.command(spec{
		use: "transport", short: "Show the song position, or play, stop, locate or set the tempo",
		run: func(j job) error {
			return list(j, "/transport", func(t table, transport control.Transport) { t.Row(describeTransport(transport)) })
		},
	})
	roll := func(use, short string, playing bool) *cobra.Command {
		return o.command(spec{use: use, short: short, run: func(j job) error {
			return tell(j, http.MethodPatch, "/transport", httpapi.TransportChange{Playing: &playing})
		}})
	}
	adjust := func(use, short string, parse func(string) (float64, error), change func(*float64) httpapi.TransportChange) *cobra.Command {
		return o.command(spec{use: use, short: short, least: 1, most: 2, run: func(j job) error {
			value, err := finite(parse(strings.Join(j.args, " "))) // a unit may be a word of its own
			if err != nil {
				return misread(use, err)
			}
			return tell(j, http.MethodPatch, "/transport", change(&value))
		}})
	}
	command.AddCommand(
		roll("play", "Start the song", true),
		roll("stop", "Stop the song where it is", false),
		adjust("locate SECONDS", "Go to a time", spelling.Seconds,
			func(seconds *float64) httpapi.TransportChange { return httpapi.TransportChange{Seconds: seconds} }),
		adjust("tempo BPM", "Set the quarter notes a minute", spelling.Tempo,
			func(tempo *float64) httpapi.TransportChange { return httpapi.TransportChange{Tempo: tempo} }),
	)
	return command
}

func (o *options) record() *cobra.Command {
	return o.command(spec{
		use: "record [start] [FILE] | record stop", short: "Record the master to a new file in the session's folder",
		most: 2, suggest: []suggester{words("start", "stop")},
		run: func(j job) error {
			file := j.args
			if len(file) == 1 && file[0] == "stop" {
				return tell(j, http.MethodDelete, "/recording", nothing{})
			}
			if len(file) > 0 && file[0] == "start" {
				file = file[1:]
			}
			var recording httpapi.Recording
			if len(file) > 1 {
				return usage.Errorf("record takes one file, or stop")
			}
			if len(file) == 1 {
				recording.Path = file[0]
			}
			recording, err := call[httpapi.Recording](j.client, http.MethodPost, "/recording", recording)
			if err != nil {
				return err
			}
			return show(j.printer, recording, func(t table) { t.Row(recording.Path) })
		},
	})
}
