package ctl

import (
	"cmp"
	"fmt"
	"strings"

	"github.com/spf13/cobra"

	"dssihost/internal/control"
)

func (o *options) status() *cobra.Command {
	return o.command(spec{
		use: "status", short: "Show the daemon, its tracks and its plugins",
		run: func(j job) error { return list(j, "/status", drawStatus) },
	})
}

func drawStatus(t table, status control.Status) {
	fact := func(name, value string) {
		if value != "" {
			t.Row(name, value)
		}
	}
	fact("name", status.Name)
	fact("session", status.Session+word(status.Session != "" && status.Unsaved, " (unsaved changes)"))
	fact("audio", cmp.Or(word(status.Waiting == "", status.Device), status.Driver))
	fact("waiting", status.Waiting)
	fact("load", fmt.Sprintf("%s, %d xruns, %d dropped events", percent(status.Load), status.Xruns, status.DroppedEvents))
	fact("engine", describeEngine(status.Engine))
	fact("transport", describeTransport(status.Transport))
	fact("scene", status.Scene)
	fact("learning", status.Learning)
	fact("recording", status.Recording)
	for _, problem := range status.Problems {
		label := "problem"
		for line := range strings.SplitSeq(problem, "\n") {
			fact(label, line)
			label = ""
		}
	}
	t.Row()
	drawTracks(t, append(status.Tracks, status.Master))
	if len(status.Plugins) > 0 {
		t.Row()
		drawPlugins(t, status.Plugins)
	}
}

func describeEngine(engine control.Engine) string {
	if engine.PID == 0 {
		return fmt.Sprintf("not playing, %d restarts", engine.Restarts)
	}
	return joined(fmt.Sprintf("pid %d, %d restarts", engine.PID, engine.Restarts), word(!engine.RealTime, "not real-time"))
}

func describeTransport(transport control.Transport) string {
	state := "stopped"
	if transport.Playing {
		state = "playing"
	}
	return fmt.Sprintf("%s at %.2f s, bar %d beat %d, %s bpm, %s", state,
		transport.Seconds, transport.Bar, transport.Beat, number(transport.Tempo), transport.Meter)
}

func drawTracks(t table, tracks []control.Track) {
	t.Row("TRACK", "GAIN", "PAN", "TO", "PLUGINS")
	for _, track := range tracks {
		destinations := []string{track.To}
		for _, send := range track.Sends {
			destinations = append(destinations, send.To+" at "+decibels(send.Gain))
		}
		t.Row(track.Name, joined(decibels(track.Gain), word(track.Mute, "muted"), word(!track.Play && track.To != "", "no new notes")),
			fmt.Sprintf("%.2f", track.Pan), joined(destinations...), strings.Join(track.Plugins, " > "))
	}
}

func drawPlugins(t table, plugins []control.Plugin) {
	t.Row("ID", "PLUGIN", "STATE", "LOAD", "PROGRAM")
	for _, plugin := range plugins {
		program := ""
		if plugin.Program != nil {
			program = programNumber(*plugin.Program) + " " + plugin.Program.Name
		}
		t.Row(plugin.ID, plugin.Plugin, joined(string(plugin.State), word(plugin.Bypass, "bypassed"), word(plugin.Isolated, "isolated")),
			percent(plugin.Load), program)
	}
	for _, plugin := range plugins {
		if plugin.Message != "" {
			t.Row(plugin.ID + ": " + plugin.Message)
		}
	}
}

func programNumber(program control.Program) string {
	return fmt.Sprintf("%d:%d", program.Bank, program.Number)
}
