// Package lv2format hosts LV2 plugins, on Linux. Its libraries are bundles, and its labels are URIs.
//
// The scan's child reads a bundle through lilv (describe, presets_scan). An engine reads the one
// plugin that it needs in the same way (open), and makes instances (instance, ports, features),
// which play (run, clock, fixed), work in the background (worker, settle), and keep their state
// (save, restore, configure, paths, programs).
package lv2format
