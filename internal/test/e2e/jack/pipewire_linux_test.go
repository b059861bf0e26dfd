package jack

import (
	"slices"
	"syscall"
	"testing"

	"dssihost/internal/control"
	"dssihost/internal/test/testrig"
)

func TestOnPipeWire(t *testing.T) {
	t.Parallel()
	server, fuse := testrig.ReservePipeWire(t), testrig.NewFuse(t)
	server.StartPipeWire(t)
	daemon := start(t, slices.Concat(server.Env, fuse.Env()), `tracks:
  - {pan: -1, plugins: [{id: synth, plugin: $probe, controls: {Mode: 1}, isolate: true}]}
  - {pan: 1, input: [1], plugins: [{id: bad, plugin: $faulty, controls: {Fault: 1, Gain: 0.5}}]}
connect: [{from: "probe-out:midi_out", to: midi_in}]
`)
	// PipeWire waits for no client, so a busy machine may need several takes.
	playsExactly := func(probe *testrig.Probe) {
		t.Helper()
		testrig.Eventually(t, "a note and an impulse come back at their frames", func() bool {
			heard := probe.Play(t, testrig.Script{
				Frames: 8192, Audio: [][]float32{testrig.Impulse(8192, 5000)},
				MIDI: []testrig.Message{{Frame: 3001, Data: []byte{0x90, 60, 127}}, {Frame: 3002, Data: []byte{0x80, 60, 0}}},
			})
			return slices.Equal(testrig.Onsets(heard.Audio[0]), []int{3001}) && heard.Audio[1][5000] == 0.5
		})
	}
	probe := server.StartProbe(t, 2)
	server.AwaitPeers(t, "dssihost:midi_in", "probe-out:midi_out")
	probe.Attach(t, "dssihost")
	playsExactly(probe)

	fuse.Light(t)
	daemon.AwaitPlugin(t, "bad", control.PluginRunning, 1)
	playsExactly(probe)

	server.Run(t, "pw-metadata", "-n", "settings", "0", "clock.force-quantum", "2048")
	awaitStatus(t, daemon, "the new period shows", func(status control.Status) bool { return status.Period == 2048 })
	playsExactly(probe)

	server.Run(t, "pw-metadata", "-n", "settings", "0", "clock.force-rate", "44100")
	awaitStatus(t, daemon, "the new rate shows", func(status control.Status) bool { return status.Rate == 44100 })
	playsExactly(probe)

	server.Stop(t)
	awaitStatus(t, daemon, "it waits", func(status control.Status) bool { return status.Waiting != "" })
	probe.Close()
	server.StartPipeWire(t)
	playsExactly(server.StartProbe(t, 2))
	if code := daemon.Stop(t, syscall.SIGTERM); code != 0 {
		t.Errorf("the exit code is %d", code)
	}
}
