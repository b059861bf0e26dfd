package osc

import (
	"slices"
	"testing"

	"dssihost/internal/control"
	"dssihost/internal/test/testrig"
)

func TestLV2OverOSC(t *testing.T) {
	const memory = "urn:dssihost:probe:memory"
	lv2 := testrig.NewLV2(t, "mda.lv2", "calf.lv2", testrig.LV2Bundle(t, "probes"))
	daemon := lv2.StartDaemon(t, "--driver", "null", testrig.WriteFile(t, "rig.yaml", "tracks: [{name: keys}, {name: probes}]"))
	client := testrig.DialOSC(t, daemon.OSC)
	awaitOutput := func(id, symbol string, value float32) {
		t.Helper()
		testrig.Eventually(t, id+" shows a new "+symbol, func() bool {
			return slices.ContainsFunc(daemon.Plugin(t, id).Ports, func(port control.Port) bool { return port.Symbol == symbol && port.Value == value })
		})
	}

	client.Send(t, "/track/keys/add", "http://drobilla.net/plugins/mda/EPiano")
	client.Send(t, "/track/keys/add", "http://drobilla.net/plugins/mda/Ambience", "room")
	client.Send(t, "/track/probes/add", memory)
	client.Send(t, "/track/probes/add", "urn:dssihost:probe:controls")
	awaitStatus(t, daemon, "all four play", func(s control.Status) bool {
		return len(s.Plugins) == 4 && s.Plugins[3].State == control.PluginRunning
	})

	client.Send(t, "/dssi/epiano/set/hardness", 0.25)
	awaitValue(t, daemon, "EPiano", "hardness", 0.25)
	client.Send(t, "/dssi/room/set/mix", 0.125)
	awaitValue(t, daemon, "room", "mix", 0.125)
	if mix := daemon.Plugin(t, "room").Mix; mix != 1 {
		t.Errorf("the port called mix has moved dry/wet to %v", mix)
	}

	// A button sends 1 going down and 0 coming up, perhaps within one block.
	for _, times := range []float32{1, 2} {
		client.Send(t, "/dssi/controls/set/fire", 1)
		client.Send(t, "/dssi/controls/set/fire", 0)
		awaitOutput("controls", "fired", times)
	}

	client.Send(t, "/dssi/memory/configure", memory+"#int", "7")
	awaitOutput("memory", "int", 7)
	client.Send(t, "/dssi/memory/preset/save", "Seven")
	client.Send(t, "/dssi/memory/unconfigure", memory+"#int")
	awaitOutput("memory", "int", 1)
	client.Send(t, "/dssi/memory/program", "Seven")
	awaitOutput("memory", "int", 7)

	client.Send(t, "/track/probes/add", "http://calf.sourceforge.net/plugins/Reverb", "hall")
	awaitStatus(t, daemon, "the hall plays", func(s control.Status) bool {
		return len(s.Plugins) == 5 && s.Plugins[4].State == control.PluginRunning
	})
	client.Send(t, "/dssi/hall/set/room_size", "tunnel-like")
	awaitValue(t, daemon, "hall", "room_size", 3)
	client.Send(t, "/dssi/hall/set", "predelay", "0.04 s")
	awaitValue(t, daemon, "hall", "predelay", 40)
	client.Send(t, "/dssi/hall/set/room_size", "Huge")
	awaitText(t, &daemon.Stderr, `"Small", "Medium"`)

	client.Send(t, "/dssi/room/remove")
	awaitStatus(t, daemon, "the room is gone", func(s control.Status) bool { return slices.Equal(s.Tracks[0].Plugins, []string{"EPiano"}) })
}
