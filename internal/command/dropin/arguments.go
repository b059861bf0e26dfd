package dropin

import (
	"path/filepath"
	"strconv"
	"strings"

	"dssihost/internal/media/midi"
	"dssihost/internal/text/usage"
)

const synopsis = `Usage: %s [-v] [-a] [-n] [-p DIR] [-c NAME] [-COUNT] LIBRARY[:LABEL]...

Plays DSSI or LADSPA plugins on JACK, each instance on the next MIDI channel.

  -v       log the instances, their programs and every OSC message
  -a       do not connect the outputs to the speakers
  -n       do not open the plugins' GUIs
  -p DIR   the project directory, for plugins and their GUIs
  -c NAME  the client's name, for JACK and ALSA
  -COUNT   run so many instances of the next plugin; 16 at most in all
  LIBRARY  a file's name on the search path, or its path
  LABEL    one of the library's plugins; by default its first

Example: %[1]s -2 hexter.so amp.so:amp_stereo
`

// settings is the command line.
type settings struct {
	help, verbose     bool
	noConnect, noGUIs bool
	folder, client    string
	plugins           []reference // one for each instance, in the order of the channels
}

// reference is a plugin as it was typed.
type reference struct{ library, label string }

func parseArguments(args []string) (s settings, err error) {
	switches := map[string]*bool{"-h": &s.help, "--help": &s.help, "-v": &s.verbose, "-a": &s.noConnect, "-n": &s.noGUIs}
	values := map[string]*string{"-p": &s.folder, "-c": &s.client}
	count := 1
	for i := 0; i < len(args); i++ {
		switch arg := args[i]; {
		case switches[arg] != nil:
			*switches[arg] = true
		case values[arg] != nil:
			if i++; i == len(args) {
				return s, usage.Errorf("%s needs a value after it", arg)
			}
			*values[arg] = args[i]
		case strings.HasPrefix(arg, "-"):
			if count, err = strconv.Atoi(arg[1:]); err != nil || count < 1 {
				return s, usage.Errorf("%q is neither an option nor a count of instances", arg)
			}
		case count > midi.ChannelCount-len(s.plugins):
			return s, usage.Errorf("there are MIDI channels for %d instances only; `dssihost run` takes a session with more", midi.ChannelCount)
		default:
			for ; count > 0; count-- {
				s.plugins = append(s.plugins, parseReference(arg))
			}
			count = 1
		}
	}
	if len(s.plugins) == 0 && !s.help {
		return s, usage.Errorf("name a plugin; `dssihost list` shows those installed")
	}
	return s, nil
}

// parseReference cuts at the first colon, since labels may hold more.
func parseReference(text string) reference {
	volume := filepath.VolumeName(text)
	library, label, _ := strings.Cut(text[len(volume):], ":")
	return reference{volume + library, label}
}
