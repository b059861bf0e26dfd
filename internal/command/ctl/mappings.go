package ctl

import (
	"net/http"
	"slices"
	"strconv"

	"github.com/spf13/cobra"

	"dssihost/internal/control"
	"dssihost/internal/control/httpapi"
	"dssihost/internal/text/spelling"
	"dssihost/internal/text/usage"
)

func (o *options) learn() *cobra.Command {
	var cancel bool
	command := o.command(spec{
		use: "learn TARGET|--cancel", short: "Map the next MIDI controller that moves to a target",
		most: 1, suggest: []suggester{targets},
		run: func(j job) error {
			if cancel == (len(j.args) == 1) {
				return usage.Errorf("give a target such as dx7/Volume, or --cancel")
			}
			if cancel {
				return tell(j, http.MethodDelete, "/learn", nothing{})
			}
			return tell(j, http.MethodPut, "/learn", httpapi.Learning{Target: j.args[0]})
		},
	})
	command.Flags().BoolVar(&cancel, "cancel", false, "stop waiting for a controller")
	return command
}

func (o *options) mappings() *cobra.Command {
	command := o.command(spec{
		use: "mappings", short: "List, add or remove MIDI mappings",
		run: func(j job) error { return list(j, "/mappings", drawMappings) },
	})
	command.AddCommand(o.addMapping(), o.removal("mappings", "TARGET", "Remove every mapping to a target", mappedTargets))
	return command
}

func (o *options) addMapping() *cobra.Command {
	var mapping httpapi.NewMapping
	var ends *[2]string
	kinds := []string{"cc", "cc14", "nrpn", "note"}
	command := o.command(spec{
		use: "add TARGET cc|cc14|nrpn|note NUMBER", short: "Let a controller move a target",
		example: "  dssihost ctl mappings add dx7/Volume cc 74 --range -30,0 --pickup",
		least:   3, most: 3, suggest: []suggester{targets, words(kinds...)},
		run: func(j job) (err error) {
			mapping.To, mapping.Kind = j.args[0], spelling.Plain(j.args[1])
			if !slices.Contains(kinds, mapping.Kind) {
				return usage.Errorf("%q is no kind of controller: write one of %s", mapping.Kind, joined(kinds...))
			}
			parse := spelling.Whole
			if mapping.Kind == "note" {
				parse = parseKey
			}
			if mapping.Number, err = parse(j.args[2]); err != nil {
				return misread(mapping.Kind, err)
			}
			if ends != nil {
				values, err := parseEach(ends[:], func(end string) (float64, error) { return j.targetValue(mapping.To, end) })
				if err != nil {
					return err
				}
				mapping.Range = (*[2]float64)(values)
			}
			return tell(j, http.MethodPost, "/mappings", mapping)
		},
	})
	command.Flags().IntVar(&mapping.Channel, "channel", 0, "the MIDI channel (default any)")
	command.Flags().BoolVar(&mapping.Pickup, "pickup", false, "wait until the controller passes the value")
	command.Flags().BoolVar(&mapping.Toggle, "toggle", false, "flip between the ends of the range on each press")
	optionalFlag(command, &ends, pairOf(asTyped), "range", "the values at the controller's ends, as `LOW,HIGH`")
	return command
}

func drawMappings(t table, mappings []control.Mapping) {
	t.Row("SOURCE", "CHANNEL", "TARGET", "RANGE")
	for _, mapping := range mappings {
		channel := "any"
		if mapping.Channel != 0 {
			channel = strconv.Itoa(mapping.Channel)
		}
		t.Row(mapping.Kind+" "+strconv.Itoa(mapping.Number), channel, mapping.To,
			joined(number(mapping.Range[0])+" to "+number(mapping.Range[1]), word(mapping.Pickup, "pickup"), word(mapping.Toggle, "toggle")))
	}
}
