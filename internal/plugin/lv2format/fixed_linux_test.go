package lv2format

import "testing"

func TestFixedLength(t *testing.T) {
	for period, want := range map[int]int{1: 64, 32: 64, 64: 64, 96: 64, 255: 64, 384: 128, 960: 64, 1024: 1024, 3072: 1024, 8192: 4096} {
		if got := fixedLength(period); got != want {
			t.Errorf("for a period of %d it is %d, want %d", period, got, want)
		}
	}
}
