package render

import (
	"errors"
	"fmt"
	"io/fs"
	"os"

	"golang.org/x/term"

	"dssihost/internal/media/audiofile"
	"dssihost/internal/supervisor/rig"
	"dssihost/internal/text/usage"
)

// standardStream, as a path, is standard input or output.
const standardStream = "-"

type input struct {
	*audiofile.Reader
	name     string
	file     *os.File
	channels [][]float32
}

func openInput(path string) (in *input, err error) {
	in = &input{name: path}
	if path == standardStream {
		in.name, in.file = "standard input", os.Stdin
	} else if in.file, err = os.Open(path); err != nil {
		return nil, in.failure(err)
	}
	if isTerminal(in.file) {
		return nil, usage.Errorf("%s is a terminal; pipe audio into it, or give --input a file", in.name)
	}
	if in.Reader, err = audiofile.NewReader(in.file); err != nil {
		in.file.Close()
		if errors.Is(err, audiofile.ErrMIDI) {
			err = fmt.Errorf("%w; give it to --midi", err)
		}
		return nil, in.failure(err)
	}
	in.channels = make([][]float32, in.Channels)
	return in, nil
}

// checkRate takes the value of --rate, or 0.
func (in *input) checkRate(wanted int) error {
	if wanted != 0 && wanted != in.Rate {
		return usage.Errorf("%s is at %d Hz and render does not resample; leave out --rate, or convert it: sox IN -r %d -t wav - | dssihost render --input - ...",
			in.name, in.Rate, wanted)
	}
	if err := rig.CheckFlags(in.Rate, 0, 0); err != nil {
		return fmt.Errorf("cannot render at the rate of %s, so resample it first: %s", in.name, err.Error())
	}
	return nil
}

// fill reads into the engine's input ports. Channels that have no port are
// skipped, and ports that have no channel stay silent.
func (in *input) fill(ports [][]float32, frames int) (int, error) {
	copy(in.channels, ports)
	read, err := in.Read(in.channels, frames)
	if err != nil {
		return 0, in.failure(err)
	}
	return read, nil
}

func (in *input) failure(err error) error {
	return fmt.Errorf("cannot read %s: %w", in.name, withoutPath(err))
}

// withoutPath leaves the cause of a file error, whose own path may be a temporary file's.
func withoutPath(err error) error {
	if pathError, ok := errors.AsType[*fs.PathError](err); ok {
		return pathError.Err
	}
	return err
}

func isTerminal(file *os.File) bool { return term.IsTerminal(int(file.Fd())) }
