package cli

// Cobra answers some mistakes with exit code 0, or in the words of Go's library. These take their place.

import (
	"errors"
	"fmt"
	"strings"

	"github.com/spf13/cobra"
	"github.com/spf13/pflag"

	"dssihost/internal/command/ctl"
	"dssihost/internal/text/suggest"
	"dssihost/internal/text/usage"
)

// explainMisuse is called once the root has all its commands.
func explainMisuse(root *cobra.Command) {
	root.Args = noUnknownCommand
	respellFlags(root)
	root.SetFlagErrorFunc(explainFlag)
	root.InitDefaultHelpCmd()
	root.InitDefaultCompletionCmd()
	for _, command := range root.Commands() {
		switch command.Name() {
		case "help":
			command.Args = func(_ *cobra.Command, args []string) error {
				topic, rest, err := root.Find(args)
				if err != nil || !topic.HasSubCommands() {
					return err
				}
				return noUnknownCommand(topic, rest)
			}
		case "completion":
			command.Short = "Print a shell's completion script"
			command.Long = "Print a shell's completion script. Each shell's --help says how to load it."
			ctl.QuoteBashMatches(command)
			command.Args = noUnknownCommand
			command.RunE = func(*cobra.Command, []string) error {
				return usage.Errorf("name a shell: %s", strings.Join(commandNames(command), ", "))
			}
		case "ctl":
			command.SetFlagErrorFunc(explainFlag)
		}
	}
}

func commandNames(parent *cobra.Command) (names []string) {
	for _, command := range parent.Commands() {
		if command.IsAvailableCommand() {
			names = append(names, command.Name())
		}
	}
	return names
}

func noUnknownCommand(parent *cobra.Command, args []string) error {
	if len(args) == 0 {
		return nil
	}
	names := commandNames(parent)
	hint := "there are " + strings.Join(names, ", ")
	switch near := suggest.Closest(args[0], names); {
	case !parent.HasParent() && args[0] == "version":
		hint = "did you mean --version?"
	case !parent.HasParent() && strings.HasSuffix(args[0], sessionExtension):
		hint = "to play it, put run before it"
	case near != "":
		hint = "did you mean " + near + "?"
	}
	return usage.Errorf("there is no command %q; %s", args[0], hint)
}

func explainFlag(command *cobra.Command, err error) error {
	if invalid, ok := errors.AsType[*pflag.InvalidValueError](err); ok {
		if invalid.GetFlag().Value.Type() == "bool" {
			return usage.Errorf("--%s takes no value, or true or false, not %q", invalid.GetFlag().Name, invalid.GetValue())
		}
		return usage.Errorf("--%s %v", invalid.GetFlag().Name, invalid.Unwrap())
	}
	if unknown, ok := errors.AsType[*pflag.NotExistError](err); ok {
		var names []string
		command.Flags().VisitAll(func(flag *pflag.Flag) { names = append(names, flag.Name) })
		typed := unknown.GetSpecifiedShortnames() // as in -rate, with one dash too few
		if typed == "" {
			typed = unknown.GetSpecifiedName()
		}
		if near := suggest.Closest(typed, names); near != "" {
			err = fmt.Errorf("%w; did you mean --%s?", err, near)
		}
	}
	return usage.Errorf("%v", err)
}

// noEmptyFlags catches the unset variable in --state "$FILE", which must not pass for no flag at all.
func noEmptyFlags(command *cobra.Command, names ...string) error {
	for _, name := range names {
		if flag := command.Flag(name); flag.Changed && flag.Value.String() == "" {
			return usage.Errorf("--%s is empty; give it a value, or leave it out", name)
		}
	}
	return nil
}
