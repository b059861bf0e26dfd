package engineproc

import (
	"testing"
	"time"

	"dssihost/internal/protocol/plan"
	"dssihost/internal/protocol/wire"
)

// Instances 1 and 2 are one group.
func newWatchdog() (*watchdog, *wire.Box) {
	box := new(wire.Box)
	p := &process{link: &wire.Link{Box: box}, lanes: newLanes()}
	for instance, group := range map[plan.ID]plan.ID{1: 1, 2: 1, 3: 2} {
		p.lanes.note(wire.Load{Instance: instance, Group: group}, "test.so")
	}
	return &watchdog{process: p}, box
}

func TestHowLongACallMayTake(t *testing.T) {
	for name, c := range map[string]struct {
		running, controlled plan.ID
		audio, lane         wire.Function
		blamed              plan.ID
		after               time.Duration
	}{
		"run":                              {running: 1, audio: wire.InRun, blamed: 1, after: runTimeout},
		"a program change":                 {running: 1, audio: wire.InSelectProgram, blamed: 1, after: programTimeout},
		"instantiate":                      {controlled: 3, lane: wire.InInstantiate, blamed: 3, after: setUpTimeout},
		"run beside its group's configure": {1, 2, wire.InRun, wire.InConfigure, 2, configureTimeout},
		"run beside another's configure":   {1, 3, wire.InRun, wire.InConfigure, 1, runTimeout},
	} {
		dog, box := newWatchdog()
		box.Audio[1].Enter(c.running, c.audio)
		box.Lanes[2].Enter(c.controlled, c.lane)
		var waited time.Duration
		death, found := dog.look(tick)
		for ; !found && waited < time.Hour; waited += tick {
			death, found = dog.look(tick)
		}
		if death.Instance != c.blamed || waited != c.after {
			t.Errorf("%s: instance %d is blamed after %v, want %d after %v", name, death.Instance, waited, c.blamed, c.after)
		}
	}
}

func TestASuspendedMachineIsNoHang(t *testing.T) {
	dog, box := newWatchdog()
	for range 10 {
		box.Audio[0].Enter(1, wire.InRun)
		for _, elapsed := range []time.Duration{tick, time.Hour} {
			if death, found := dog.look(elapsed); found {
				t.Fatalf("it %s", death.What)
			}
		}
	}
}

func TestAnEngineIsSilentOnlyIfItsHeartbeatStopsOfItself(t *testing.T) {
	for name, c := range map[string]struct{ beats, waitsForUs, killed bool }{
		"it beats":                       {beats: true},
		"it waits for its reports to go": {waitsForUs: true},
		"it has stopped":                 {killed: true},
	} {
		dog, box := newWatchdog()
		dog.opened.Store(true)
		dog.reporting.Store(c.waitsForUs)
		found := false
		for waited := time.Duration(0); !found && waited < 2*heartbeatTimeout; waited += tick {
			if c.beats {
				box.Heartbeat.Add(1)
			}
			_, found = dog.look(tick)
		}
		if found != c.killed {
			t.Errorf("%s: killed is %v", name, found)
		}
	}
}
