// Package lv2format hosts LV2 plugins, on Linux. Its libraries are bundles, and its labels are URIs.
//
// The scan's child reads a bundle through lilv (describe, presets_scan). An engine reads the one
// plugin that it needs in the same way (open), and makes instances (instance, features), which
// play (run), work in the background (worker), and keep their state (save, restore, configure).
package lv2format
