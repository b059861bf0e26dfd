// Package lv2 tests the hosting of LV2 plugins through the real binary: with the
// probes of testrig/lv2/probes, with Debian's plugins, and against other hosts.
package lv2
