package dssiformat

import (
	"dssihost/dssi"
	"dssihost/internal/plugin"
	"dssihost/internal/plugin/dssiformat/hints"
	"dssihost/ladspa"
)

// fluidSynth, once given a soundfont, goes to the first program in its next
// run, whatever has been selected meanwhile.
const fluidSynth = "FluidSynth-DSSI"

// Scan implements plugin.Scanner.
func (*Format) Scan(path string) (contents plugin.Contents, err error) {
	plugins, err := dssi.Open(path)
	for _, each := range plugins {
		contents.Plugins = append(contents.Plugins, describe(each))
	}
	return contents, err
}

func describe(p *dssi.Plugin) plugin.Description {
	isDSSI, group := p.Level > 0, p.Features.MultipleSynths && !p.Features.Synth
	d := plugin.Description{
		Kind: kindLADSPA, Label: p.Label, Name: p.Name, Maker: p.Maker, Copyright: p.Copyright,
		Capabilities: plugin.Capabilities{
			TakesMIDI: takesMIDI(p), Instrument: takesMIDI(p), SendsMIDI: p.Level >= 2, WantsPosition: p.Level >= 2,
			// Only LADSPA's run is sure to replace its output; a DSSI plugin may just add to it.
			RunsInPlace:      !isDSSI && !p.InplaceBroken,
			TakesSplitBlocks: true, RunsAsGroup: group, RunsAfterConfigure: group && p.Label == fluidSynth, PlaysSoundFonts: p.Label == fluidSynth,
			HasPrograms: p.Features.Programs, HasControllers: isDSSI, Configurable: p.Features.Configure, MayHaveThreads: isDSSI,
		},
		Claims: plugin.Claims{ID: p.ID, APILevel: p.Level, HardRealTime: p.HardRealTime, InplaceBroken: p.InplaceBroken},
	}
	if isDSSI {
		d.Kind = kindDSSI
	}
	d.Class = classOf(&d)
	for _, port := range p.Ports {
		d.Ports = append(d.Ports, describePort(port))
	}
	return d
}

func takesMIDI(p *dssi.Plugin) bool { return p.Features.Synth || p.Features.MultipleSynths }

func describePort(port ladspa.Port) plugin.Port {
	described := plugin.Port{Name: port.Name, Range: hints.Range(uint32(port.Hints), port.Lower, port.Upper)}
	described.Output = port.Output
	if port.Audio {
		described.Kind = plugin.Audio
	}
	if port.IsLatency() {
		described.Role = plugin.Latency
	}
	return described
}
