// Package alsa plays and records through an ALSA PCM device, with no sound server.
//
//	wait ─▶ read capture ─▶ decode ─▶ Process ─▶ encode ─▶ write playback
package alsa
