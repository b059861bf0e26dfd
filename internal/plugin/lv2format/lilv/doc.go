// Package lilv binds the part of liblilv that reads LV2's Turtle files. The library is opened at its first use.
package lilv
