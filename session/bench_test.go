package session

import (
	"fmt"
	"strings"
	"testing"
)

// BenchmarkLargeRig times each step on 160 tracks of three plugins, with one control changed on every track.
func BenchmarkLargeRig(b *testing.B) {
	var text strings.Builder
	text.WriteString("tracks:\n")
	for i := range 160 {
		fmt.Fprintf(&text, "- name: t%d\n  gain: -6\n  plugins:\n  - {plugin: hexter, program: 3, controls: {Volume: -3}}\n  - valve\n  - gverb\n", i)
	}
	base := mustParse(b, text.String())
	live := base.Clone()
	for _, track := range live.Tracks {
		track.Plugins[0].Controls[0].Value = 1
	}
	state := Diff(base, live)
	for _, step := range []struct {
		name string
		run  func()
	}{
		{"parse", func() { mustParse(b, text.String()) }},
		{"diff", func() { Diff(base, live) }},
		{"marshal", func() { state.marshal() }},
		{"apply", func() { state.Apply(base) }},
		{"save", func() { mustRewrite(b, text.String(), state) }},
	} {
		b.Run(step.name, func(b *testing.B) {
			for b.Loop() {
				step.run()
			}
		})
	}
}
