// Package asound opens libasound at run time, for the sequencer client and the
// PCM driver. It is empty off Linux.
package asound
