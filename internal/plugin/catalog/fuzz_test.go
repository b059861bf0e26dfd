package catalog

import (
	"bytes"
	"encoding/gob"
	"math"
	"testing"

	"dssihost/dssi"
	"dssihost/ladspa"
)

// A plugin can scribble on the child that describes it, and the cache holds what that child said.
func FuzzDescription(f *testing.F) {
	ports := []ladspa.Port{{Name: "In", Audio: true}, {Name: "Gain", Hints: 0x243, Upper: 2}}
	var seed bytes.Buffer
	if err := gob.NewEncoder(&seed).Encode(describe(&dssi.Plugin{Plugin: &ladspa.Plugin{Descriptor: ladspa.Descriptor{Label: "amp", Ports: ports}}})); err != nil {
		f.Fatal(err)
	}
	f.Add(seed.Bytes())
	f.Fuzz(func(t *testing.T, data []byte) {
		var d description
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
