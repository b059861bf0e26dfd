// Package state holds what an LV2 plugin saves, and writes it as the Turtle that every host reads.
// Once its buffers have grown, saving allocates nothing.
package state
