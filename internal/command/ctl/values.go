package ctl

import (
	"errors"
	"fmt"
	"net/http"
	"strings"
	"unicode/utf8"

	"github.com/spf13/cobra"

	"dssihost/internal/control"
	"dssihost/internal/control/httpapi"
	"dssihost/internal/text/spelling"
	"dssihost/internal/text/usage"
)

func (o *options) get() *cobra.Command {
	return o.command(spec{
		use: "get TARGET|ID|TRACK", short: "Print a value, all the controls of a plugin, or a track",
		example: "  dssihost ctl get dx7/Volume\n  dssihost ctl get keys/gain\n  dssihost ctl get dx7",
		least:   1, most: 1, suggest: []suggester{targets},
		run: func(j job) error {
			if !strings.Contains(j.args[0], "/") {
				return showOwner(j, j.args[0])
			}
			return list(j, path("values", j.args[0]), func(t table, value httpapi.Value) { t.Row(number(value.Value)) })
		},
	})
}

// showOwner shows a plugin, or else a track: the two may share a name.
func showOwner(j job, name string) error {
	plugin, err := j.plugin(name)
	if err == nil {
		return show(j.printer, plugin, func(t table) {
			if len(plugin.Parameters) == 0 {
				drawPorts(t, plugin.Ports)
				return
			}
			if len(plugin.Ports) > 0 {
				drawPorts(t, plugin.Ports)
				t.Row()
			}
			drawParameters(t, plugin)
		})
	}
	if !errors.Is(err, control.ErrNotFound) {
		return err
	}
	track, trackErr := read[control.Track](j.client, path("tracks", name))
	if trackErr != nil {
		return errors.Join(err, trackErr)
	}
	return show(j.printer, track, func(t table) { drawTracks(t, []control.Track{track}) })
}

func (o *options) set() *cobra.Command {
	return o.command(spec{
		use: "set TARGET VALUE", short: "Set a control or a mixer value",
		example: "  dssihost ctl set dx7/Volume -3\n  dssihost ctl set eq/mode Highpass\n  dssihost ctl set keys/gain -6dB\n  dssihost ctl set keys/mute on\n  dssihost ctl set keys/send/hall -inf",
		least:   2, most: unlimited, signed: true, suggest: []suggester{targets, labels},
		run: func(j job) error {
			value, err := j.targetValue(j.args[0], strings.Join(j.args[1:], " ")) // a unit may be a word of its own, and a label several
			if err != nil {
				return err
			}
			return tell(j, http.MethodPut, path("values", j.args[0]), httpapi.NewValue{Value: httpapi.NumberOrText{Number: value}})
		},
	})
}

func (o *options) configure() *cobra.Command {
	var remove bool
	command := o.command(spec{
		use: "configure ID [KEY [VALUE]]", short: "Set or remove a plugin's configure key, or print its keys",
		example: "  dssihost ctl configure dx7 polyphony 16\n  dssihost ctl configure sampler sample kit/kick.wav\n  dssihost ctl configure dx7 polyphony --remove",
		least:   1, most: 3, signed: true, suggest: []suggester{pluginIDs, configureKeys},
		run: func(j job) error {
			switch {
			case remove && len(j.args) != 2:
				return usage.Errorf("--remove takes a plugin and a key, and no value")
			case remove:
				return tell(j, http.MethodDelete, path("plugins", j.args[0], "configure", j.args[1]), nothing{})
			case len(j.args) < 3:
				return showSettings(j)
			}
			setting := control.Setting{Key: j.args[1], Value: j.args[2]}
			if !utf8.ValidString(setting.Key) || !utf8.ValidString(setting.Value) {
				return usage.Errorf("ctl can send only UTF-8: set this key in the session file, or over OSC")
			}
			answer, err := call[httpapi.Configured](j.client, http.MethodPost, path("plugins", j.args[0], "configure"), setting)
			if err != nil {
				return err
			}
			if answer.Failed {
				return fmt.Errorf("%s answered: %s", j.args[0], printableLines(answer.Message))
			}
			return show(j.printer, answer, func(t table) {
				if answer.Message != "" {
					t.Row(answer.Message)
				}
			})
		},
	})
	command.Flags().BoolVar(&remove, "remove", false, "take the key away, and load the plugin afresh without it")
	return command
}

func showSettings(j job) error {
	plugin, err := j.plugin(j.args[0])
	if err != nil {
		return err
	}
	if len(j.args) == 1 {
		return show(j.printer, plugin.Configure, func(t table) {
			for _, setting := range plugin.Configure {
				t.Row(setting.Key, setting.Value)
			}
		})
	}
	if setting, isSet := plugin.Setting(j.args[1]); isSet {
		return show(j.printer, setting, func(t table) { t.Row(setting.Value) })
	}
	return fmt.Errorf("the key %q of %q has not been set", j.args[1], plugin.ID)
}

func (o *options) gui() *cobra.Command {
	return o.command(spec{
		use: "gui ID [show|hide]", short: "Open or close a plugin's own window",
		least: 1, most: 2, suggest: []suggester{pluginIDs, words("show", "hide")},
		run: func(j job) error {
			shown, err := j.switchArgument(1)
			if err != nil {
				return err
			}
			return tell(j, http.MethodPut, path("plugins", j.args[0], "gui"), httpapi.Window{Shown: shown})
		},
	})
}

// switchArgument is on when it is left out.
func (j job) switchArgument(index int) (bool, error) {
	if index >= len(j.args) {
		return true, nil
	}
	on, err := spelling.Switch(j.args[index])
	return on, misread("the last word", err)
}
