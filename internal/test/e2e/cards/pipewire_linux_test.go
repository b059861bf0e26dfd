package cards

import (
	"slices"
	"testing"

	"dssihost/internal/test/testrig"
)

func TestThroughPipeWireWithALongQuantum(t *testing.T) {
	t.Parallel()
	server := testrig.StartDesktopPipeWire(t)
	server.Run(t, "pw-metadata", "-n", "settings", "0", "clock.min-quantum", "1024")
	probe := server.StartProbe(t, 2)
	server.Connect(t, "probe-out:out_1", "microphones:input_FL")
	server.Connect(t, "probe-out:out_2", "microphones:input_FR")
	server.Connect(t, "speakers:monitor_FL", "probe-in:in_1")
	// PipeWire waits for no client, so a busy machine may need several takes.
	playsInputOne := func() {
		t.Helper()
		const frames = 1 << 15
		script := testrig.Script{Frames: frames, Audio: [][]float32{slices.Repeat([]float32{0.25}, frames), slices.Repeat([]float32{0.5}, frames)}}
		testrig.Eventually(t, "input 1 alone is heard with no gap", func() bool {
			heard := probe.Play(t, script).Audio[0][frames*3/4:]
			return slices.Min(heard) == 0.25 && slices.Max(heard) == 0.25
		})
	}
	d := launch(t, server.Env, "driver: alsa", "{input: [1]}")
	d.AwaitReady(t)
	if period := d.Status(t).Period; period != 1024 {
		t.Errorf("it took a period of %d", period)
	}
	playsInputOne()

	server.Run(t, "pw-metadata", "-n", "settings", "0", "clock.force-quantum", "4096")
	testrig.Eventually(t, "the period follows", func() bool { return d.Status(t).Period == 4096 })
	playsInputOne()

	awaitLog(t, launch(t, server.Env, "driver: alsa, period: 64"), "has no period of 64 frames, so it uses 4096")
}
