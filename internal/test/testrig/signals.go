package testrig

import (
	"math"
	"slices"
	"testing"
)

// These check a recording of the plugins in plugins/signals.c.

// CheckPattern fails the test unless samples end in at least so many
// frames of the pattern, exactly.
func CheckPattern(t testing.TB, samples []float64, frames int) {
	t.Helper()
	exact := 0
	for i := len(samples) - 1; i > 0; i-- {
		before := samples[i-1] * 32768
		if before != math.Trunc(before) || float64(int16(int(before)+7919)) != samples[i]*32768 {
			break
		}
		exact++
	}
	if exact < frames {
		t.Errorf("only the last %d of %d frames are the pattern, want %d", exact, len(samples), frames)
	}
}

// ImpulseLag returns the frames from the first full impulse in sent to the first in returned.
func ImpulseLag(t testing.TB, sent, returned []float64) int {
	t.Helper()
	first, second := slices.Index(sent, 0.5), slices.Index(returned, 0.5)
	if first < 0 || second < 0 {
		t.Fatalf("in %d frames the impulse left at %d and came back at %d", len(sent), first, second)
	}
	return second - first
}

// PortValue returns a control port's value from the daemon's status.
func (d *Daemon) PortValue(t testing.TB, id, name string) float32 {
	t.Helper()
	for _, port := range d.Plugin(t, id).Ports {
		if port.Name == name {
			return port.Value
		}
	}
	t.Fatalf("%s has no control port %q", id, name)
	return 0
}
