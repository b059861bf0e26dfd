// Package transport tests the transport, MIDI file playback and DSSI level 2 through the real binary.
package transport
