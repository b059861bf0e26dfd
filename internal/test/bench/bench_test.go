//go:build linux

package main

import (
	"strings"
	"testing"
)

func TestTheSearchFindsTheCapacity(t *testing.T) {
	for capacity := range 300 {
		for _, overhead := range []float64{0, 0.3} {
			trials := 0
			got, err := largestThatFits(32, mostInstances, func(count int) (float64, error) {
				trials++
				return overhead + (1-overhead)*float64(count)/(float64(capacity)+0.5), nil
			})
			if want := min(capacity, mostInstances); err != nil || got > want || got < want-want/32 || trials > 15 {
				t.Fatalf("found %d of %d in %d trials: %v", got, want, trials, err)
			}
		}
	}
}

func TestTheReportGivesMediansRatiosAndMisses(t *testing.T) {
	got := report(benchCase{measures: []string{"time"}}, []result{
		{contender{name: "ours"}, [][]float64{{900}, {100}, {200}}},
		{contender{name: "slow", targets: []target{atMost(0.5)}}, [][]float64{{300}, {500}}},
		{contender{name: "fast", targets: []target{atMost(1)}}, [][]float64{{100}}},
		{contender{name: "broken"}, nil},
	})
	for _, want := range []string{
		"| time | ours | 200 | 100 to 900 |  |  |",
		"| slow | 400 | 300 to 500 | 0.50 | ≤ 0.5: met |",
		"| fast | 100 | 100 to 100 | 2.00 | ≤ 1: **missed** |",
		"| broken | failed |",
	} {
		if !strings.Contains(got, want) {
			t.Errorf("no %q in:\n%s", want, got)
		}
	}
}
