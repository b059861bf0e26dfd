package transport

import (
	"fmt"
	"slices"
	"strings"
	"testing"

	"github.com/google/go-cmp/cmp"

	"dssihost/internal/test/testrig"
)

const rate = 48000

var at = testrig.At

// live is a daemon on a JACK server of its own.
type live struct {
	*testrig.Daemon
	server *testrig.JACK
	probe  *testrig.Probe
	client *testrig.OSCClient
	log    testrig.ProbeLog
}

func startOnJACK(t *testing.T, session string, flags ...string) live {
	t.Helper()
	l := live{server: testrig.StartJACK(t, testrig.JACKOptions{Sync: true}), log: testrig.NewProbeLog(t)}
	l.Daemon = slices.Concat(l.server.Env, l.log.Env()).StartDaemon(t, append(flags, "--driver", "jack", testrig.ProbeSession(t, session))...)
	l.probe, l.client = l.server.StartProbe(t, 1), testrig.DialOSC(t, l.OSC)
	l.probe.Attach(t, "dssihost")
	return l
}

func start(t *testing.T, session string, flags ...string) live {
	t.Helper()
	l := live{log: testrig.NewProbeLog(t)}
	l.Daemon = l.log.Env().StartDaemon(t, append(flags, "--driver", "null", testrig.ProbeSession(t, session))...)
	l.client = testrig.DialOSC(t, l.OSC)
	return l
}

// info is what level2:transport was told in one run call.
type info struct {
	Frame, Frames, Valid, State int
	Tempo                       float64
	Bar, Beat, Tick             int
	BarStart, BeatsPerBar       float64
	TicksPerBeat, Time, Next    float64
}

// The validity flags and states of the level 2 header.
const (
	allValid                       = 0x33
	stopped, running, freewheeling = 0, 1, 2
)

func infos(t *testing.T, log testrig.ProbeLog) (all []info) {
	t.Helper()
	for _, line := range log.Lines(t, "transport") {
		var i info
		if _, err := fmt.Sscan(strings.TrimPrefix(line, "transport"), &i.Frame, &i.Frames, &i.Valid, &i.State, &i.Tempo,
			&i.Bar, &i.Beat, &i.Tick, &i.BarStart, &i.BeatsPerBar, &i.TicksPerBeat, &i.Time, &i.Next); err != nil {
			t.Fatalf("%s: %v", line, err)
		}
		all = append(all, i)
	}
	return all
}

func (l live) awaitInfo(t *testing.T, what string, holds func(info) bool) (last info) {
	t.Helper()
	testrig.Eventually(t, what, func() bool {
		all := infos(t, l.log)
		if len(all) > 0 {
			last = all[len(all)-1]
		}
		return len(all) > 0 && holds(last)
	})
	return last
}

// heard returns a probe synth's events of some kinds, without its number and their frames.
func heard(t *testing.T, log testrig.ProbeLog, kinds ...string) (events []string) {
	t.Helper()
	for _, line := range log.Lines(t, kinds...) {
		words := strings.Fields(line)
		events = append(events, strings.Join(slices.Concat(words[1:2], words[3:]), " "))
	}
	return events
}

func expect[T any](t *testing.T, got, want T, options ...cmp.Option) {
	t.Helper()
	if diff := cmp.Diff(want, got, options...); diff != "" {
		t.Fatalf("(-want +got)\n%s", diff)
	}
}
