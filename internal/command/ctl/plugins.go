package ctl

import (
	"net/http"

	"github.com/spf13/cobra"

	"dssihost/internal/control"
	"dssihost/internal/control/httpapi"
)

func (o *options) plugins() *cobra.Command {
	command := o.command(spec{
		use: "plugins", short: "List, add, move, restart, isolate or remove plugins",
		run: func(j job) error { return list(j, "/plugins", drawPlugins) },
	})
	command.Aliases = []string{"plugin"}
	command.AddCommand(o.installed(), o.addPlugin(), o.movePlugin(), o.restartPlugin(), o.isolatePlugin(),
		o.removal("plugins", "ID", "Remove a plugin", pluginIDs))
	return command
}

func (o *options) installed() *cobra.Command {
	return o.command(spec{
		use: "installed", short: "List the plugins that the daemon can add",
		run: func(j job) error {
			return list(j, "/catalog", func(t table, plugins []httpapi.Installed) {
				t.Row("PLUGIN", "KIND", "NAME", "CLASS")
				for _, plugin := range plugins {
					t.Row(plugin.Plugin, plugin.Kind, plugin.Name, plugin.Class)
				}
			})
		},
	})
}

func (o *options) addPlugin() *cobra.Command {
	var plugin httpapi.NewPlugin
	command := o.command(spec{
		use: "add TRACK PLUGIN", short: "Add an installed plugin to a track, and print its id",
		example: "  dssihost ctl plugins add keys gverb --id room\n  dssihost ctl plugins add keys http://drobilla.net/plugins/mda/Leslie",
		least:   2, most: 2, suggest: []suggester{trackNames, installedPlugins},
		run: func(j job) error {
			plugin.Track, plugin.Plugin = j.args[0], j.args[1]
			added, err := call[control.Plugin](j.client, http.MethodPost, "/plugins", plugin)
			if err != nil {
				return err
			}
			return show(j.printer, added, func(t table) { t.Row(added.ID) })
		},
	})
	command.Flags().StringVar(&plugin.ID, "id", "", "its `ID` (default from its label)")
	command.Flags().BoolVar(&plugin.Isolated, "isolate", false, "run it in a process of its own")
	indexFlag(command, &plugin.Index)
	return command
}

func (o *options) movePlugin() *cobra.Command {
	var move httpapi.PluginMove
	command := o.command(spec{
		use: "move ID [TRACK]", short: "Move a plugin within its chain, or to another track",
		example: "  dssihost ctl plugins move room --index 0\n  dssihost ctl plugins move room master",
		least:   1, most: 2, suggest: []suggester{pluginIDs, trackNames},
		run: func(j job) error {
			if len(j.args) == 2 {
				move.Track = j.args[1]
			}
			return tell(j, http.MethodPost, path("plugins", j.args[0], "move"), move)
		},
	})
	indexFlag(command, &move.Index)
	return command
}

func (o *options) restartPlugin() *cobra.Command {
	return o.command(spec{
		use: "restart ID", short: "Load a plugin afresh, even one that was switched off",
		least: 1, most: 1, suggest: []suggester{pluginIDs},
		run: func(j job) error { return tell(j, http.MethodPost, path("plugins", j.args[0], "restart"), nothing{}) },
	})
}

func (o *options) isolatePlugin() *cobra.Command {
	return o.command(spec{
		use: "isolate ID [on|off]", short: "Move a plugin into a process of its own, or back",
		least: 1, most: 2, suggest: []suggester{pluginIDs, words("on", "off")},
		run: func(j job) error {
			isolated, err := j.switchArgument(1)
			if err != nil {
				return err
			}
			return tell(j, http.MethodPut, path("plugins", j.args[0], "isolation"), httpapi.Isolation{Isolated: isolated})
		},
	})
}
