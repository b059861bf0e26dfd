//go:build linux

package main

import (
	"fmt"
	"math"
	"slices"
	"strconv"
	"strings"
)

// A target judges the first contender's figure against another's. The zero value sets none.
type target struct {
	text string
	met  func(ours, theirs float64) bool
}

func atMost(ratio float64) target {
	return target{fmt.Sprintf("≤ %g", ratio), func(ours, theirs float64) bool { return ours <= ratio*theirs }}
}

func atLeast(ratio float64) target {
	return target{fmt.Sprintf("≥ %g", ratio), func(ours, theirs float64) bool { return ours >= ratio*theirs }}
}

func atMostMore(margin float64) target {
	return target{fmt.Sprintf("at most %g more", margin), func(ours, theirs float64) bool { return ours <= theirs+margin }}
}

var more = target{"> 1", func(ours, theirs float64) bool { return ours > theirs }}

// A result holds a contender's figures, run by run. It has none if the contender failed.
type result struct {
	contender
	runs [][]float64
}

func (r result) summary(measure int) (median, least, most float64) {
	var figures []float64
	for _, run := range r.runs {
		figures = append(figures, run[measure])
	}
	slices.Sort(figures)
	last := len(figures) - 1
	return (figures[last/2] + figures[(last+1)/2]) / 2, figures[0], figures[last]
}

func report(c benchCase, results []result) string {
	var text strings.Builder
	fmt.Fprintf(&text, "\n**%s**: %s.\n\n", c.name, c.work)
	text.WriteString("| Measure | Program | Median | Range | Ratio | Target |\n| --- | --- | ---: | ---: | ---: | --- |\n")
	for measure, label := range c.measures {
		for i, r := range results {
			figure, spread, ratio, verdict := "failed", "", "", ""
			if len(r.runs) > 0 {
				median, least, most := r.summary(measure)
				figure, spread = number(median), number(least)+" to "+number(most)
				if i > 0 && len(results[0].runs) > 0 {
					ours, _, _ := results[0].summary(measure)
					ratio, verdict = fmt.Sprintf("%.2f", ours/median), r.verdict(measure, ours, median)
				}
			}
			fmt.Fprintf(&text, "| %s | %s | %s | %s | %s | %s |\n", label, r.name, figure, spread, ratio, verdict)
			label = ""
		}
	}
	return text.String()
}

func (c contender) verdict(measure int, ours, theirs float64) string {
	switch {
	case measure >= len(c.targets) || c.targets[measure].met == nil:
		return ""
	case c.targets[measure].met(ours, theirs):
		return c.targets[measure].text + ": met"
	}
	return c.targets[measure].text + ": **missed**"
}

func number(value float64) string {
	decimals := 3
	if size := math.Abs(value); size >= 100 {
		decimals = 0
	} else if size >= 10 {
		decimals = 1
	}
	return strconv.FormatFloat(value, 'f', decimals, 64)
}
