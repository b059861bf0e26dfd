package ctl

import (
	"fmt"
	"slices"
	"strings"

	"github.com/spf13/cobra"

	"dssihost/internal/media/midi"
	"dssihost/internal/text/spelling"
	"dssihost/internal/text/suggest"
	"dssihost/internal/text/usage"
)

func noSubcommand(command *cobra.Command, args []string) error {
	if len(args) == 0 {
		return nil
	}
	var names []string
	for _, sub := range command.Commands() {
		names = append(names, sub.Name())
	}
	if near := suggest.Closest(args[0], names); near != "" {
		return usage.Errorf("%s has no command %q; did you mean %s?", command.CommandPath(), args[0], near)
	}
	return usage.Errorf("%s has no command %q; it has %s", command.CommandPath(), args[0], strings.Join(names, ", "))
}

// positional returns the arguments that are not flags. A signed command's flag
// parser stops at its first argument, or it would take -3 for a flag; the flags
// after that are parsed here.
func (s spec) positional(command *cobra.Command, args []string) ([]string, error) {
	flags := command.Flags()
	if !s.signed || flags.ArgsLenAtDash() == 0 {
		return args, nil
	}
	var rest []string
	for len(args) > 0 {
		word := args[0]
		if word == "--" {
			return append(rest, args[1:]...), nil
		}
		if word != "-h" && !strings.HasPrefix(word, "--") {
			rest, args = append(rest, word), args[1:]
			continue
		}
		length := 1
		if flag := flags.Lookup(strings.TrimPrefix(word, "--")); flag != nil && flag.NoOptDefVal == "" {
			length = min(2, len(args))
		}
		if err := flags.Parse(args[:length]); err != nil {
			return nil, err
		}
		args = args[length:]
	}
	return rest, nil
}

// misread starts an error of package spelling, or of a function below, with what was being read.
func misread(what string, err error) error {
	if err == nil {
		return nil
	}
	return usage.Errorf("%s %v", what, err)
}

func parseKey(text string) (int, error) {
	key, err := spelling.Key(text)
	if err != nil || key < 0 || key >= midi.KeyCount {
		return 0, fmt.Errorf("has no key %q: write a number from 0 to 127, or a name such as C4 or F#2", text)
	}
	return key, nil
}

func parseIndex(text string) (int, error) {
	index, err := spelling.Whole(text)
	if err != nil || index < 0 {
		return 0, fmt.Errorf("counts from 0, and cannot be %q", text)
	}
	return index, nil
}

func parseChannels(text string) ([]int, error) {
	channels, err := listOf(spelling.Channel)(text)
	if slices.Contains(channels, spelling.AnyChannel) {
		channels = nil
		for channel := range midi.ChannelCount {
			channels = append(channels, channel+1)
		}
	}
	return channels, err
}

func asTyped(text string) (string, error) { return text, nil }

// parseEach never returns nil without an error, since null in a request changes nothing.
func parseEach[Item any](words []string, parse func(string) (Item, error)) ([]Item, error) {
	items := []Item{}
	for _, word := range words {
		item, err := parse(word)
		if err != nil {
			return nil, err
		}
		items = append(items, item)
	}
	return items, nil
}

func listOf[Item any](parse func(string) (Item, error)) func(string) ([]Item, error) {
	return func(text string) ([]Item, error) { return parseEach(spelling.Items(text), parse) }
}

func pairOf[Item any](parse func(string) (Item, error)) func(string) ([2]Item, error) {
	return func(text string) (ends [2]Item, err error) {
		words := spelling.Ends(text)
		if len(words) != len(ends) {
			return ends, fmt.Errorf("takes LOW,HIGH, not %q", text)
		}
		items, err := parseEach(words, parse)
		copy(ends[:], items)
		return ends, err
	}
}

// optional is a flag that leaves *into nil unless it is given.
type optional[T any] struct {
	into  **T
	parse func(string) (T, error)
}

func (optional[T]) String() string { return "" }
func (optional[T]) Type() string   { return "value" }

func (o optional[T]) Set(text string) error {
	value, err := o.parse(text)
	*o.into = &value
	return err
}

func optionalFlag[T any](command *cobra.Command, into **T, parse func(string) (T, error), name, help string) {
	command.Flags().Var(optional[T]{into: into, parse: parse}, name, help)
}
