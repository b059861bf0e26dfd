package ladspa_test

import (
	"fmt"
	"log"
	"runtime"
	"slices"
	"strings"
	"testing"

	"dssihost/internal/test/testrig"
	"dssihost/ladspa"
)

func Example() {
	plugins, err := ladspa.Open("/usr/lib/ladspa/amp.so")
	if err != nil {
		log.Fatal(err)
	}
	amp, err := plugins[0].Instantiate(48000)
	if err != nil {
		log.Fatal(err)
	}
	gain, in, out := float32(2), []float32{0.125, 0.25}, make([]float32, 2)
	ports := []*float32{&gain, &in[0], &out[0]}
	for number, data := range ports {
		amp.Connect(number, data)
	}
	amp.Activate()
	amp.Run(len(in))
	amp.Deactivate()
	amp.Cleanup()
	runtime.KeepAlive(ports)
	fmt.Println(plugins[0].Label, out)
	// Output: amp_mono [0.25 0.5]
}

func TestCarelessDescriptors(t *testing.T) {
	plugins, err := ladspa.Open(testrig.Plugin(t, "odd"))
	if err != nil {
		t.Fatal(err)
	}
	var labels []string
	for _, plugin := range plugins {
		labels = append(labels, plugin.Label)
	}
	if want := []string{"both", "plugin_77", "names", "no_run", "adds", "barren"}; !slices.Equal(labels, want) {
		t.Fatalf("labels %q, want %q", labels, want)
	}
	if nameless := plugins[1]; nameless.Name != "plugin_77" || nameless.Ports[2].Name != "Port 2" || nameless.Ports[2].Default(48000) != 0 {
		t.Errorf("NULL names and hints gave %+v", nameless.Descriptor)
	}
	names := plugins[2]
	if !strings.HasPrefix(names.Name, "Café") || names.Ports[3].Name != "Port 3" || names.Ports[6].Curve(48000) != (ladspa.Curve{Max: 1}) {
		t.Errorf("Latin-1, a NULL name and NaN bounds gave %+v", names.Descriptor)
	}
	if _, err := plugins[5].Instantiate(48000); err == nil || !strings.Contains(err.Error(), `"barren" refused to start at 48000 Hz`) {
		t.Errorf("a NULL instance gave %v", err)
	}
}

func TestOpenSaysWhyThereIsNoPlugin(t *testing.T) {
	for path, want := range map[string]string{
		"libm.so.6":      "no ladspa_descriptor",
		"/no/such/ab.so": "No such file",
	} {
		if _, err := ladspa.Open(path); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("%s: got %v, want %q", path, err, want)
		}
	}
}
