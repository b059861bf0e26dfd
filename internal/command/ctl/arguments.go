package ctl

import (
	"math"
	"strconv"
	"strings"

	"github.com/spf13/cobra"

	"dssihost/internal/control"
	"dssihost/internal/media/midi"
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

func parseNumber(text string) (float64, error) {
	number, err := strconv.ParseFloat(text, 64)
	if err != nil || math.IsNaN(number) || math.IsInf(number, 0) {
		return 0, usage.Errorf("%q is not a finite number", text)
	}
	return number, nil
}

// parseValue reads a number, on or off, or -inf for silence.
func parseValue(text string) (float64, error) {
	if on, err := parseSwitch(text); err == nil && on {
		return 1, nil
	} else if err == nil {
		return 0, nil
	}
	if strings.EqualFold(text, "-inf") {
		return control.SilentGain, nil
	}
	return parseNumber(text)
}

func parseSwitch(text string) (bool, error) {
	switch strings.ToLower(text) {
	case "on", "true", "yes", "show", "1":
		return true, nil
	case "off", "false", "no", "hide", "0":
		return false, nil
	}
	return false, usage.Errorf("%q is neither on nor off", text)
}

func parseKey(text string) (int, error) {
	key, isKey := midi.ParseNote(text)
	if number, err := strconv.Atoi(text); err == nil {
		key, isKey = number, true
	}
	if !isKey || key < 0 || key >= midi.KeyCount {
		return 0, usage.Errorf("%q is no key: write a number from 0 to 127, or a name such as C4 or F#2", text)
	}
	return key, nil
}

func parseIndex(text string) (int, error) {
	index, err := strconv.Atoi(text)
	if err != nil || index < 0 {
		return 0, usage.Errorf("%q is no position: they count from 0", text)
	}
	return index, nil
}

// parseList reads items with commas between them. The word none is an empty list.
func parseList[Item any](text string, parse func(string) (Item, error)) ([]Item, error) {
	items := []Item{}
	if text == "none" {
		return items, nil
	}
	for word := range strings.SplitSeq(text, ",") {
		item, err := parse(strings.TrimSpace(word))
		if err != nil {
			return nil, err
		}
		items = append(items, item)
	}
	return items, nil
}

func parsePair[Item any](text string, parse func(string) (Item, error)) ([2]Item, error) {
	items, err := parseList(text, parse)
	if err != nil {
		return [2]Item{}, err
	}
	if len(items) != 2 {
		return [2]Item{}, usage.Errorf("%q is no range: write LOW,HIGH", text)
	}
	return [2]Item(items), nil
}

func parseInteger(text string) (int, error) {
	number, err := strconv.Atoi(text)
	if err != nil {
		return 0, usage.Errorf("%q is not a whole number", text)
	}
	return number, nil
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
