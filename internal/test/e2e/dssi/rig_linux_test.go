package dssi

import (
	"fmt"
	"slices"
	"strconv"
	"strings"
	"testing"

	"github.com/google/go-cmp/cmp"

	"dssihost/internal/test/testrig"
)

var at = testrig.At

// performance is what the probe synths heard, and what the master put out, on one frame count.
type performance struct {
	events []string
	audio  []float32
}

// timedEvents are the log lines whose third word is a frame.
var timedEvents = []string{"on", "off", "touch", "cc", "bend", "pressure", "sysex", "event", "program"}

// marker opens every performance, so that each instance's frames can be counted from it.
var marker = at(0, 0xf0, 0x7d, 0xf7)

// sinceMarker returns the events after the marker, one instance after another, under their ids.
func sinceMarker(t *testing.T, log testrig.ProbeLog) []string {
	t.Helper()
	var events []string
	ids, starts := map[string]string{}, map[string]int{}
	for _, line := range log.Lines(t, append(timedEvents, "configure")...) {
		words := strings.Fields(line)
		instance := words[0]
		if id, named := strings.CutPrefix(words[2], "id="); named {
			ids[instance] = id
		}
		frame, err := strconv.Atoi(words[2])
		if start, started := starts[instance]; err == nil && started {
			words[0], words[2] = ids[instance], strconv.Itoa(frame-start)
			events = append(events, strings.Join(words, " "))
		} else if strings.HasSuffix(line, fmt.Sprintf(" %x", marker.Data)) {
			starts[instance] = frame
		}
	}
	slices.SortStableFunc(events, func(a, b string) int { return strings.Compare(strings.Fields(a)[0], strings.Fields(b)[0]) })
	return events
}

// player plays messages to a session for so many frames.
type player func(t *testing.T, session string, frames int, messages ...testrig.Message) performance

func render(t *testing.T, session string, frames int, messages ...testrig.Message) performance {
	t.Helper()
	log, song := testrig.NewProbeLog(t), testrig.ProbeSong(t, frames, slices.Insert(messages, 0, marker))
	audio := log.Env().Render(t, testrig.ProbeSession(t, session), "--midi", song, "--tail", "0")
	return performance{sinceMarker(t, log), audio.Channels[0]}
}

func playOnJACK(t *testing.T, session string, frames int, messages ...testrig.Message) performance {
	t.Helper()
	log := testrig.NewProbeLog(t)
	_, probe := startOnJACK(t, log, session)
	recording := probe.Play(t, testrig.Script{Frames: frames, MIDI: slices.Insert(messages, 0, marker)})
	return performance{sinceMarker(t, log), recording.Audio[0]}
}

func startOnJACK(t *testing.T, log testrig.ProbeLog, session string, flags ...string) (*testrig.Daemon, *testrig.Probe) {
	t.Helper()
	server := testrig.StartJACK(t, testrig.JACKOptions{Sync: true})
	daemon := slices.Concat(server.Env, log.Env()).StartDaemon(t, append(flags, "--driver", "jack", testrig.ProbeSession(t, session))...)
	probe := server.StartProbe(t, 1)
	probe.Attach(t, "dssihost")
	return daemon, probe
}

func start(t *testing.T, session string) (*testrig.Daemon, *testrig.OSCClient, testrig.ProbeLog) {
	t.Helper()
	log := testrig.NewProbeLog(t)
	daemon := log.Env().StartDaemon(t, "--driver", "null", testrig.ProbeSession(t, session))
	return daemon, testrig.DialOSC(t, daemon.OSC), log
}

func expectLines(t *testing.T, got []string, want ...string) {
	t.Helper()
	if diff := cmp.Diff(want, got); diff != "" {
		t.Errorf("(-want +got)\n%s", diff)
	}
}

// step is a level that holds from a frame on.
type step struct {
	frame int
	level float32
}

// expectSteps checks every sample. Before the first step is silence.
func expectSteps(t *testing.T, audio []float32, steps ...step) {
	t.Helper()
	var got []step
	level := float32(0)
	for frame, sample := range audio {
		if sample != level {
			level, got = sample, append(got, step{frame, sample})
		}
	}
	if !slices.Equal(got, steps) {
		t.Errorf("the output steps through\n%v, want\n%v", got[:min(len(got), 80)], steps)
	}
}
