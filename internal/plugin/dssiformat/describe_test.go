package dssiformat

import (
	"testing"

	"dssihost/dssi"
	"dssihost/internal/plugin"
	"dssihost/ladspa"
)

func TestCapabilities(t *testing.T) {
	for name, c := range map[string]struct {
		level    int
		features dssi.Features
		ladspa.Descriptor
		want plugin.Capabilities // beside those that all of a kind have
	}{
		"LADSPA":          {want: plugin.Capabilities{RunsInPlace: true}},
		"not in place":    {Descriptor: ladspa.Descriptor{InplaceBroken: true}},
		"a DSSI effect":   {level: 1, features: dssi.Features{Configure: true, Programs: true}, want: plugin.Capabilities{Configurable: true, HasPrograms: true}},
		"both synth runs": {level: 1, features: dssi.Features{Synth: true, MultipleSynths: true}, want: plugin.Capabilities{TakesMIDI: true}},
		"a group":         {level: 1, features: dssi.Features{MultipleSynths: true}, want: plugin.Capabilities{TakesMIDI: true, RunsAsGroup: true}},
		"level 2":         {level: 2, want: plugin.Capabilities{SendsMIDI: true, WantsPosition: true}},
	} {
		c.want.TakesSplitBlocks, c.want.HasControllers, c.want.MayHaveThreads = true, c.level > 0, c.level > 0
		c.want.Instrument = c.want.TakesMIDI
		if got := describe(&dssi.Plugin{Plugin: &ladspa.Plugin{Descriptor: c.Descriptor}, Level: c.level, Features: c.features}); got.Capabilities != c.want {
			t.Errorf("%s: got %+v, want %+v", name, got.Capabilities, c.want)
		}
	}
}

func TestTheHostsKeysAreDSSIs(t *testing.T) {
	if plugin.FolderKey != dssi.ProjectDirectoryKey || plugin.SharedKeyPrefix != dssi.GlobalPrefix {
		t.Error("they are passed on as they are, so they must be spelled alike")
	}
}
