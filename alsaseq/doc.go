// Package alsaseq holds the ALSA sequencer's event, which is also how DSSI
// plugins take MIDI on every system, and a sequencer client for Linux.
//
// The Event type needs no library. The client opens libasound at run time, so
// the package builds without cgo.
package alsaseq
