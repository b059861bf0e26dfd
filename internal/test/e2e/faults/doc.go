// Package faults tests that the daemon plays on through failing plugins, a lost JACK server and floods.
package faults
