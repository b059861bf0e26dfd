package patchbay

import "errors"

func openSequencer(Options) (Graph, error) {
	return nil, errors.New("the ALSA sequencer is for Linux only")
}
