package cli

import (
	"fmt"
	"strconv"

	"github.com/spf13/cobra"
	"github.com/spf13/pflag"

	"dssihost/internal/text/spelling"
)

// A respeller turns a value, as a session file would take it, into what a flag's own type reads.
type respeller func(typed string) (string, error)

// flagSpellings holds for a flag of that name in any command. Other flags of type int take a plain whole number.
var flagSpellings = map[string]respeller{
	"rate":    whole(spelling.Rate),
	"period":  whole(spelling.Frames),
	"channel": except("0", whole(spelling.Channel)),
	"seconds": seconds(""),
	"tail":    except("auto", seconds("")),
	"timeout": seconds("s"),
}

func whole(read func(string) (int, error)) respeller {
	return func(typed string) (string, error) {
		number, err := read(typed)
		return strconv.Itoa(number), err
	}
}

func seconds(suffix string) respeller {
	return func(typed string) (string, error) {
		number, err := spelling.Seconds(typed)
		return strconv.FormatFloat(number, 'f', -1, 64) + suffix, err
	}
}

func except(word string, respell respeller) respeller {
	return func(typed string) (string, error) {
		if spelling.Plain(typed) == word {
			return word, nil
		}
		return respell(typed)
	}
}

type respelledFlag struct {
	pflag.Value
	respell respeller
}

func (f respelledFlag) Set(typed string) error {
	plain, err := f.respell(typed)
	if err == nil && f.Value.Set(plain) != nil {
		return fmt.Errorf("cannot be %s", spelling.Quote(typed))
	}
	return err
}

// respellFlags lets the numbers of a command, and of all below it, be typed as in a session file.
func respellFlags(command *cobra.Command) {
	command.LocalFlags().VisitAll(func(flag *pflag.Flag) {
		if respell, listed := flagSpellings[flag.Name]; listed {
			flag.Value = respelledFlag{flag.Value, respell}
		} else if flag.Value.Type() == "int" {
			flag.Value = respelledFlag{flag.Value, whole(spelling.Whole)}
		}
	})
	for _, below := range command.Commands() {
		respellFlags(below)
	}
}
