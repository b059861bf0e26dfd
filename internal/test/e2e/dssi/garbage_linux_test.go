package dssi

import (
	"testing"

	"dssihost/internal/control"
	"dssihost/internal/test/testrig"
)

func TestTheEngineMakesNoGarbageWhileItIsPlayed(t *testing.T) {
	t.Parallel()
	song := testrig.WriteMIDI(t, testrig.MIDITrack{}.Raw(0, 0xb1, 11, 90).Raw(1, 0xe1, 0, 70).Note(20, 50, 2, 48, 90).Tempo(40, 140))
	daemon, probe := startOnJACK(t, "", `tracks:
  - {name: arp, plugins: [{plugin: "$level2:arp", controls: {Division: 32}}, hexter, "$level2:transport"]}
  - {name: keys, plugins: [{id: a, plugin: $probe}, gverb]}
  - {name: group, plugins: [{id: b, plugin: $multi}, $multi, "$signals:keys"]}
mappings: [{cc: 21, to: keys/gain}]`, "--midi", song, "--loop")
	client := testrig.DialOSC(t, daemon.OSC)
	client.Update(t, "a")
	probe.Begin(t, testrig.Script{Loop: 1000, MIDI: []testrig.Message{
		at(0, 0x90, 60, 100), at(100, 0xb0, 74, 5), at(200, 0xb0, 21, 50), at(300, 0xe0, 0, 70), at(400, 0xc0, 1), at(500, 0xb0, 74, 90),
		at(600, 0xf0, 0x7d, 1, 0xf7), at(700, 0xb0, 21, 60), at(800, 0xc0, 0), at(900, 0x80, 60, 0),
	}})
	play := func(cycles uint64) (engine control.Engine) {
		until := daemon.Status(t).Engine.Cycles + cycles
		testrig.Eventually(t, "the cycles have been played", func() bool {
			engine = daemon.Status(t).Engine
			client.Send(t, "/dssi/a/control", 6, float32(engine.Cycles%100)/1000)
			client.Send(t, "/track/keys/pan", float32(engine.Cycles%100)/100)
			client.Send(t, "/transport/locate", float32(engine.Cycles%50)/1000)
			client.Note(t, "b", 70, byte(engine.Cycles%2))
			return engine.Cycles >= until
		})
		return engine
	}
	before, after := play(100), play(500)
	// The runtime itself allocates a few objects when it starts a thread.
	if made := after.Allocations - before.Allocations; made > 50 || after.GCCycles != 0 || after.Restarts != 0 {
		t.Errorf("from %+v to %+v", before, after)
	} else {
		t.Logf("%d allocations in %d cycles", made, after.Cycles-before.Cycles)
	}
	if recording := probe.Stop(t); len(recording.MIDI) < 20 || daemon.PortValue(t, "keys", "Struck") < 100 {
		t.Errorf("the arpeggiator sent %d messages, and %v notes were played", len(recording.MIDI), daemon.PortValue(t, "keys", "Struck"))
	}
}
