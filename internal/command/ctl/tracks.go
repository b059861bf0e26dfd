package ctl

import (
	"net/http"
	"strings"

	"github.com/spf13/cobra"

	"dssihost/internal/control"
	"dssihost/internal/control/httpapi"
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
				return err
			}
			return tell(j, http.MethodPost, path("tracks", j.args[0], "move"), httpapi.TrackMove{Index: index})
		},
	})
}

func indexFlag(command *cobra.Command, index **int) {
	optionalFlag(command, index, parseIndex, "index", "the `POSITION`, from 0 (default last)")
}

func (o *options) routeFlags(command *cobra.Command, route *httpapi.TrackRoute) {
	integers := func(text string) ([]int, error) { return parseList(text, parseInteger) }
	optionalFlag(command, &route.To, func(text string) (string, error) { return text, nil }, "to", "master, direct or a `TRACK`")
	optionalFlag(command, &route.Input, integers, "input", "audio inputs from 1, as a `LIST` such as 1,2, or none")
	optionalFlag(command, &route.Sends, func(text string) ([]control.Send, error) { return parseList(text, parseSend) },
		"sends", "all the sends, as a `LIST` such as hall=-12,echo=-20, or none")
	optionalFlag(command, &route.MIDI.Channels, integers, "channels", "MIDI channels, as a `LIST` such as 1,2, or none")
	optionalFlag(command, &route.MIDI.Keys, func(text string) ([2]int, error) { return parsePair(text, parseKey) },
		"keys", "the keys that it takes, as `LOW,HIGH`")
	optionalFlag(command, &route.MIDI.Velocity, func(text string) ([2]int, error) { return parsePair(text, parseInteger) },
		"velocity", "the velocities that it takes, as `LOW,HIGH`")
	optionalFlag(command, &route.MIDI.Transpose, parseInteger, "transpose", "by `SEMITONES`")
	o.completeFlag(command, "to", trackNames)
}

func parseSend(text string) (control.Send, error) {
	split := strings.LastIndex(text, "=")
	if split < 0 {
		return control.Send{}, usage.Errorf("%q is no send: write TRACK=DECIBELS", text)
	}
	gain, err := parseValue(text[split+1:])
	return control.Send{To: text[:split], Gain: gain}, err
}
