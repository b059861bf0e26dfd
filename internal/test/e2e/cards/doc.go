// Package cards tests the real binary on ALSA devices that need no kernel: a stand-in card, and PipeWire.
package cards
