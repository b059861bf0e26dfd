package ctl

import (
	"context"
	"slices"
	"strings"
	"time"

	"github.com/spf13/cobra"
	"github.com/spf13/pflag"

	"dssihost/internal/control"
	"dssihost/internal/control/discovery"
	"dssihost/internal/control/httpapi"
	"dssihost/internal/text/terminal"
	"dssihost/session"
)

// A shell waits for completions, so a daemon that hangs must not hold it long.
const completionTimeout = 2 * time.Second

// suggester returns the words that could follow args. A daemon that does not answer yields none.
type suggester func(daemon *client, args []string) []string

func (o *options) complete(s spec) cobra.CompletionFunc {
	return func(command *cobra.Command, args []string, typed string) ([]string, cobra.ShellCompDirective) {
		if s.signed && strings.HasPrefix(typed, "--") { // cobra offers no flag after such a command's first argument
			var flags []string
			command.Flags().VisitAll(func(flag *pflag.Flag) { flags = append(flags, "--"+flag.Name) })
			return o.ask(words(flags...))(command, args, typed)
		}
		args, err := s.positional(command, args)
		if err != nil || len(args) >= len(s.suggest) {
			return nil, cobra.ShellCompDirectiveNoFileComp
		}
		return o.ask(s.suggest[len(args)])(command, args, typed)
	}
}

func (o *options) completeFlag(command *cobra.Command, flag string, suggest suggester) {
	_ = command.RegisterFlagCompletionFunc(flag, o.ask(suggest)) // fails only for a flag that is not there
}

func (o *options) ask(suggest suggester) cobra.CompletionFunc {
	return func(_ *cobra.Command, args []string, typed string) ([]string, cobra.ShellCompDirective) {
		// Shells pass the word as it was typed, with its quoting.
		typed = strings.ToLower(strings.ReplaceAll(strings.TrimLeft(typed, `"'`), `\`, ""))
		matches := slices.DeleteFunc(suggest(o.client(context.Background(), completionTimeout), args), func(candidate string) bool {
			return !strings.HasPrefix(strings.ToLower(candidate), typed) || !inert(candidate)
		})
		return matches, cobra.ShellCompDirectiveNoFileComp
	}
}

// inert reports whether a word is safe to offer: completion scripts may expand what they are given.
func inert(candidate string) bool {
	return terminal.Printable(candidate) == candidate && !strings.ContainsAny(candidate, "$`") &&
		!strings.Contains(candidate, "<(") && !strings.Contains(candidate, ">(")
}

func words(fixed ...string) suggester {
	return func(*client, []string) []string { return slices.Clone(fixed) }
}

func each[Item any](items []Item, name func(Item) string) []string {
	names := make([]string, len(items))
	for i, item := range items {
		names[i] = name(item)
	}
	return names
}

func daemonNames(*client, []string) []string {
	return each(discovery.List(), func(daemon discovery.Entry) string { return daemon.Name })
}

func pluginIDs(daemon *client, _ []string) []string {
	status, _ := daemon.status()
	return each(status.Plugins, func(plugin control.Plugin) string { return plugin.ID })
}

func trackNames(daemon *client, _ []string) []string {
	status, _ := daemon.status()
	return append(each(status.Tracks, func(track control.Track) string { return track.Name }), session.MasterName)
}

func scenes(daemon *client, _ []string) []string {
	status, _ := daemon.status()
	return append(status.Scenes, "next", "previous")
}

func mappedTargets(daemon *client, _ []string) []string {
	status, _ := daemon.status()
	return each(status.Mappings, func(mapping control.Mapping) string { return mapping.To })
}

func installedPlugins(daemon *client, _ []string) []string {
	plugins, _ := read[[]httpapi.Installed](daemon, "/catalog")
	return each(plugins, func(plugin httpapi.Installed) string { return plugin.Plugin })
}

func programs(daemon *client, args []string) []string {
	plugin, _ := daemon.plugin(args[0])
	return each(plugin.Programs, func(program control.Program) string { return strings.TrimSpace(program.Name) })
}

func configureKeys(daemon *client, args []string) []string {
	plugin, _ := daemon.plugin(args[0])
	keys := each(plugin.Configure, func(setting control.Setting) string { return setting.Key })
	for _, parameter := range plugin.Parameters {
		if parameter.SetAs == "" {
			keys = append(keys, parameter.Key)
		}
	}
	return keys
}

func labels(daemon *client, args []string) []string {
	id, key, _ := strings.Cut(args[0], "/")
	plugin, _ := daemon.plugin(id)
	port := plugin.Input(key)
	if port == nil {
		return nil
	}
	return each(port.ScalePoints, func(point control.ScalePoint) string { return point.Label })
}

func targets(daemon *client, _ []string) []string {
	status, err := daemon.status()
	if err != nil {
		return nil
	}
	var all []string
	for _, plugin := range status.Plugins {
		for _, port := range plugin.Ports {
			all = append(all, plugin.ID+"/"+port.Key)
		}
		all = append(all, plugin.ID+"/mix", plugin.ID+"/bypass")
	}
	for _, track := range status.Tracks {
		all = append(all, track.Name+"/gain", track.Name+"/pan", track.Name+"/mute", track.Name+"/play")
		for _, send := range track.Sends {
			all = append(all, track.Name+"/send/"+send.To)
		}
	}
	return append(all, session.MasterName+"/gain", session.MasterName+"/pan", session.MasterName+"/mute")
}
