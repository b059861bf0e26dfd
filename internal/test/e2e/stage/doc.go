// Package stage tests routing, latency, scenes, mappings, reloads and recording through the real binary.
package stage
