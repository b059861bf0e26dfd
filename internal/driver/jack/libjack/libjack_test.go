//go:build linux

package libjack

import (
	"fmt"
	"os/exec"
	"strings"
	"testing"
	"unsafe"

	"dssihost/internal/test/testrig"
)

func TestLayoutsMatchTheHeaders(t *testing.T) {
	var p Position
	var e MIDIEvent
	var r LatencyRange
	ours := map[string]any{
		"audio": AudioType, "midi": MIDIType,
		"JackNoStartServer": NoStartServer, "JackUseExactName": UseExactName,
		"JackNameNotUnique": NameNotUnique, "JackServerFailed": ServerFailed, "JackVersionError": VersionError,
		"JackPortIsInput": PortIsInput, "JackPortIsOutput": PortIsOutput, "JackPortIsPhysical": PortIsPhysical,
		"JackCaptureLatency": CaptureLatency, "JackPlaybackLatency": PlaybackLatency,
		"JackTransportStopped": TransportStopped, "JackTransportRolling": TransportRolling, "JackPositionBBT": PositionBBT,
		"sizeof(sem_t)": unsafe.Sizeof(*Signal{}.semaphore), "sizeof(jack_position_t)": unsafe.Sizeof(p),
		"sizeof(jack_midi_event_t)": unsafe.Sizeof(e), "sizeof(jack_latency_range_t)": unsafe.Sizeof(r),
		"offsetof(jack_latency_range_t, max)": unsafe.Offsetof(r.Max),

		"time": unsafe.Offsetof(e.Time), "size": unsafe.Offsetof(e.Size), "buffer": unsafe.Offsetof(e.Buffer),
		"frame": unsafe.Offsetof(p.Frame), "valid": unsafe.Offsetof(p.Valid), "bar": unsafe.Offsetof(p.Bar),
		"beat": unsafe.Offsetof(p.Beat), "tick": unsafe.Offsetof(p.Tick), "bar_start_tick": unsafe.Offsetof(p.BarStartTick),
		"beats_per_bar": unsafe.Offsetof(p.BeatsPerBar), "beat_type": unsafe.Offsetof(p.BeatType),
		"ticks_per_beat": unsafe.Offsetof(p.TicksPerBeat), "beats_per_minute": unsafe.Offsetof(p.BeatsPerMinute),
	}
	output, err := exec.Command(testrig.CompileC(t, "testdata/layout.c")).Output()
	if err != nil {
		t.Fatal(err)
	}
	for line := range strings.Lines(string(output)) {
		name, want, _ := strings.Cut(strings.TrimSpace(line), "=")
		if got := fmt.Sprint(ours[name]); got != want {
			t.Errorf("%s is %s in Go and %s in C", name, got, want)
		}
		delete(ours, name)
	}
	if len(ours) > 0 {
		t.Errorf("C did not show %v", ours)
	}
}
