package catalog

import (
	"bytes"
	"encoding/gob"
	"math"
	"testing"

	"github.com/google/go-cmp/cmp"

	"dssihost/internal/plugin"
)

var sample = plugin.Description{
	Label: "amp", Class: "Amplifier", Parameters: []plugin.Parameter{{URI: "urn:amp#ir", Label: "IR", Type: plugin.PathParameter}},
	Capabilities: plugin.Capabilities{TakesMIDI: true}, Claims: plugin.Claims{ID: 7},
	Ports: []plugin.Port{
		{Name: "In", PortType: plugin.AudioInput},
		{Name: "Delay", PortType: plugin.ControlOutput, Role: plugin.Latency, Range: plugin.Range{BoundedAbove: true, Logarithmic: true, Toggled: true}},
		{Name: "Notes", PortType: plugin.PortType{Kind: plugin.Events}},
		{
			Name: "Gain", CV: true, Role: plugin.FreeWheeling,
			Range:  plugin.Range{Lower: -1, Upper: 2, BoundedBelow: true, PerRate: true, Integer: true, Start: plugin.AtValue, StartAt: 1},
			Legend: &plugin.Legend{Symbol: "gain", Unit: "dB", Group: "Out", Enumeration: true, Hidden: true, ScalePoints: []plugin.ScalePoint{{Label: "Loud", Value: 2}}},
		},
	},
}

func TestTheCacheKeepsAWholeDescription(t *testing.T) {
	if difference := cmp.Diff(sample, pack(sample).unpack()); difference != "" {
		t.Error(difference)
	}
}

// A plugin can scribble on the child that describes it, and the cache holds what that child said.
func FuzzDescription(f *testing.F) {
	var seed bytes.Buffer
	if err := gob.NewEncoder(&seed).Encode(pack(sample)); err != nil {
		f.Fatal(err)
	}
	f.Add(seed.Bytes())
	f.Fuzz(func(t *testing.T, data []byte) {
		var d packedDescription
		if gob.NewDecoder(bytes.NewReader(data)).Decode(&d) != nil {
			return
		}
		for _, port := range d.unpack().Ports {
			if start := float64(port.Default(48000)); math.IsNaN(start) || math.IsInf(start, 0) {
				t.Fatalf("%+v starts at %v", port, start)
			}
		}
	})
}
