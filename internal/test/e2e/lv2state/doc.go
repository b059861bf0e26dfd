// Package lv2state tests LV2 plugins' own states, parameters and presets through the real binary.
package lv2state
