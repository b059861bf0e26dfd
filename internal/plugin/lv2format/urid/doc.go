// Package urid numbers URIs for all LV2 plugins of a process. Any thread may
// map one, the audio thread too: nothing here locks or allocates.
package urid
