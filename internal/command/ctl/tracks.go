package ctl

import (
	"net/http"

	"github.com/spf13/cobra"

	"dssihost/internal/control"
	"dssihost/internal/control/httpapi"
	"dssihost/internal/text/spelling"
	"dssihost/internal/text/usage"
)

func (o *options) tracks() *cobra.Command {
	command := o.command(spec{
		use: "tracks", short: "List, add, route, move or remove tracks",
		run: func(j job) error { return list(j, "/tracks", drawTracks) },
	})
	command.Aliases = []string{"track"}
	command.AddCommand(o.addTrack(), o.routeTrack(), o.moveTrack(), o.removal("tracks", "TRACK", "Remove a track and its plugins", trackNames))
	return command
}

// removal is the remove command of a collection.
func (o *options) removal(collection, argument, short string, names suggester) *cobra.Command {
	return o.command(spec{
		use: "remove " + argument, short: short, least: 1, most: 1, suggest: []suggester{names},
		run: func(j job) error { return tell(j, http.MethodDelete, path(collection, j.args[0]), nothing{}) },
	})
}

func (o *options) addTrack() *cobra.Command {
	track := httpapi.NewTrack{TrackRoute: httpapi.TrackRoute{MIDI: new(httpapi.ZoneChange)}}
	command := o.command(spec{
		use: "add NAME", short: "Add an empty track",
		example: "  dssihost ctl tracks add bass --channels 2 --keys C1,B2",
		least:   1, most: 1,
		run: func(j job) error {
			track.Name = j.args[0]
			return tell(j, http.MethodPost, "/tracks", track)
		},
	})
	indexFlag(command, &track.Index)
	o.routeFlags(command, &track.TrackRoute)
	return command
}

func (o *options) routeTrack() *cobra.Command {
	route := httpapi.TrackRoute{MIDI: new(httpapi.ZoneChange)}
	command := o.command(spec{
		use: "route TRACK", short: "Change what a track takes in and where it goes",
		example: "  dssihost ctl tracks route keys --sends hall=-12,echo=-20 --transpose -12",
		least:   1, most: 1, suggest: []suggester{trackNames},
		run: func(j job) error {
			if *route.MIDI == (httpapi.ZoneChange{}) {
				route.MIDI = nil
			}
			if route == (httpapi.TrackRoute{}) {
				return usage.Errorf("say what to change, with a flag such as --to; --help lists them")
			}
			return tell(j, http.MethodPatch, path("tracks", j.args[0]), route)
		},
	})
	o.routeFlags(command, &route)
	return command
}

func (o *options) moveTrack() *cobra.Command {
	return o.command(spec{
		use: "move TRACK INDEX", short: "Move a track to a position, from 0",
		least: 2, most: 2, suggest: []suggester{trackNames},
		run: func(j job) error {
			index, err := parseIndex(j.args[1])
			if err != nil {
				return misread("the position", err)
			}
			return tell(j, http.MethodPost, path("tracks", j.args[0], "move"), httpapi.TrackMove{Index: index})
		},
	})
}

func indexFlag(command *cobra.Command, index **int) {
	optionalFlag(command, index, parseIndex, "index", "the `POSITION`, from 0 (default last)")
}

func (o *options) routeFlags(command *cobra.Command, route *httpapi.TrackRoute) {
	optionalFlag(command, &route.To, asTyped, "to", "master, direct or a `TRACK`")
	optionalFlag(command, &route.Input, listOf(spelling.Whole), "input", "audio inputs from 1, as a `LIST` such as 1,2, or none")
	optionalFlag(command, &route.Sends, listOf(parseSend), "sends", "all the sends, as a `LIST` such as hall=-12,echo=-20, or none")
	optionalFlag(command, &route.MIDI.Channels, parseChannels, "channels", "MIDI channels, as a `LIST` such as 1,2, all or none")
	optionalFlag(command, &route.MIDI.Keys, pairOf(parseKey), "keys", "the keys that it takes, as `LOW,HIGH`")
	optionalFlag(command, &route.MIDI.Velocity, pairOf(spelling.Whole), "velocity", "the velocities that it takes, as `LOW,HIGH`")
	optionalFlag(command, &route.MIDI.Transpose, spelling.Semitones, "transpose", "by `SEMITONES`")
	o.completeFlag(command, "to", trackNames)
}

func parseSend(text string) (control.Send, error) {
	track, typed, err := spelling.Send(text)
	if err != nil {
		return control.Send{}, err
	}
	gain, err := spelling.Gain(typed)
	gain, err = finite(max(gain, control.SilentGain), err)
	return control.Send{To: track, Gain: gain}, err
}
