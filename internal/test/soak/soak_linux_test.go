package soak

import (
	"flag"
	"fmt"
	"math/rand/v2"
	"net/http"
	"path/filepath"
	"syscall"
	"testing"
	"time"

	"dssihost/internal/control"
	"dssihost/internal/test/testrig"
)

var (
	duration = flag.Duration("duration", 3*time.Second, "how long the soak plays")
	period   = flag.Int("period", 256, "JACK's period")
)

const (
	rate = 48000
	// beat is the time between two bursts of GUI traffic.
	beat = 10 * time.Millisecond
	// A fault comes every faultInterval, or sooner in a run that would be too short for each kind.
	faultInterval = 20 * time.Second
	readings      = 10
	// The ports of the probe synth that the GUI moves.
	cutoffPort, stepsPort = 3, 4
)

const soakSession = `tracks:
  - {name: dx, midi: {channel: 1}, gain: -12, sends: {hall: -12}, plugins: [{id: dx, plugin: hexter.so:hexter}]}
  - {name: analog, midi: {channel: 2}, gain: -12, plugins: [{id: analog, plugin: xsynth-dssi.so, isolate: true}]}
  - {name: panel, gain: -40, plugins: [{id: panel, plugin: %q}]}
  - {name: near, input: [1], plugins: [{id: near, plugin: %[2]q}]}
  - {name: far, input: [1], plugins: [{id: far, plugin: %[2]q, isolate: true}]}
  - {name: hall, plugins: [{id: hall, plugin: gverb}]}
mappings: [{cc: 21, to: hall/gain, range: [-20, 0]}]
`

type soak struct {
	*testrig.Daemon
	fuse testrig.Fuse
	// engineDeaths counts those that were asked for.
	engineDeaths int
}

// fault is a value for a plugin's Fault control. With no plugin, the engine is killed.
type fault struct {
	plugin string
	kind   float64
}

// Those that end the engine come first, so that one engine lives long enough to show a leak.
var (
	engineFaults = []fault{{"near", testrig.FaultSegv}, {}, {"near", testrig.FaultHang}}
	localFaults  = []fault{
		{"far", testrig.FaultSegv}, {"near", testrig.FaultNaN}, {"far", testrig.FaultHang}, {"far", testrig.FaultHuge}, {"far", testrig.FaultExit},
	}
)

// startJACK gives the server its usual room for ports, which a client takes time to map.
func startJACK(t testing.TB, flags ...string) *testrig.JACK {
	return testrig.StartJACK(t, testrig.JACKOptions{Period: *period, Flags: append(flags, "--port-max", "2048")})
}

func TestSoak(t *testing.T) {
	server := startJACK(t)
	s := &soak{fuse: testrig.NewFuse(t)}
	path := testrig.WriteFile(t, "soak.yaml", fmt.Sprintf(soakSession, testrig.Plugin(t, "probe"), testrig.Plugin(t, "faulty")))
	s.Daemon = append(s.fuse.Env(), server.Env...).StartDaemon(t, "--driver", "jack", path)
	probe := server.StartProbe(t, 2)
	probe.Attach(t, "dssihost")
	stopGUI := s.moveKnobs(t)

	var total tally
	faults, began := 0, time.Now()
	interval := min(faultInterval, *duration/time.Duration(len(engineFaults)+len(localFaults)))
	fmt.Print(tableHead)
	first := s.read(t, 0, total)
	last, nextReading := first, *duration/readings
	for ; faults < len(engineFaults)+len(localFaults) || time.Since(began) < *duration; faults++ {
		probe.Begin(t, music(interval))
		during := s.Status(t).Xruns
		s.inject(t, faults)
		calm := s.Status(t).Xruns
		total.hear(t, probe.Wait(t))
		total.faultXruns += calm - during
		if elapsed := time.Since(began); elapsed >= nextReading {
			last, nextReading = s.read(t, elapsed, total), nextReading+*duration/readings
		}
	}
	messages := stopGUI()
	fmt.Printf("\n%d faults, %d OSC messages and %d MIDI messages at %d frames a period. The probe missed %d frames.\n",
		faults, messages, faults*len(music(interval).MIDI), *period, total.missed)
	s.judge(t, first, last)
}

func (s *soak) judge(t *testing.T, first, last reading) {
	if last.restarts != s.engineDeaths || last.collections != 0 {
		t.Errorf("the engine was started again %d times for %d deaths, and had %d collections", last.restarts, s.engineDeaths, last.collections)
	}
	if last.processes != first.processes {
		t.Errorf("%d processes have become %d", first.processes, last.processes)
	}
	const comingAndGoing = 12 // HTTP connections, the state file, and libjack's database
	if last.descriptors > first.descriptors+comingAndGoing {
		t.Errorf("%d descriptors have become %d", first.descriptors, last.descriptors)
	}
}

// inject makes a fault happen, and returns when all plays again.
func (s *soak) inject(t *testing.T, number int) {
	var f fault
	if number < len(engineFaults) {
		f = engineFaults[number]
		s.engineDeaths++
	} else {
		f = localFaults[(number-len(engineFaults))%len(localFaults)]
	}
	if f.plugin == "" {
		if err := syscall.Kill(s.Status(t).Engine.PID, syscall.SIGKILL); err != nil {
			t.Fatal(err)
		}
		s.awaitAll(t)
		return
	}
	restarts := s.Plugin(t, f.plugin).Restarts
	s.Set(t, f.plugin+"/Fault", f.kind)
	s.awaitCycle(t)
	s.fuse.Light(t)
	s.fuse.AwaitBurnt(t)
	if f.kind != testrig.FaultNaN && f.kind != testrig.FaultHuge {
		restarts++
	}
	s.Set(t, f.plugin+"/Fault", 0)
	s.AwaitPlugin(t, f.plugin, control.PluginRunning, restarts)
	s.awaitAll(t)
	// A second failure has isolated it, and five in a minute would switch it off.
	if f.plugin == "near" && s.Plugin(t, "near").Isolated {
		s.Do(t, http.MethodPut, "plugins/near/isolation", `{"isolated": false}`)
	} else if f.plugin == "far" && restarts%4 == 0 {
		s.Do(t, http.MethodPost, "plugins/far/restart", "")
	}
}

func (s *soak) awaitAll(t *testing.T) {
	testrig.Eventually(t, "every plugin plays", func() bool {
		status := s.Status(t)
		for _, plugin := range status.Plugins {
			if plugin.State != control.PluginRunning {
				return false
			}
		}
		return status.Engine.Restarts >= s.engineDeaths
	})
}

func (s *soak) awaitCycle(t *testing.T) {
	before := s.Status(t).Engine.Cycles
	testrig.Eventually(t, "the engine plays", func() bool { return s.Status(t).Engine.Cycles > before+2 })
}

// moveKnobs acts as two GUIs of one plugin. stop returns how many messages they sent.
func (s *soak) moveKnobs(t *testing.T) (stop func() int) {
	guis := []*testrig.OSCClient{testrig.DialOSC(t, s.OSC), testrig.DialOSC(t, s.OSC)}
	for _, gui := range guis {
		gui.Update(t, "panel")
	}
	done, sent := make(chan struct{}), make(chan int, 1)
	go func() {
		random, ticker := rand.New(rand.NewPCG(1, 2)), time.NewTicker(beat)
		defer ticker.Stop()
		for count := 0; ; count += 4 {
			select {
			case <-done:
				sent <- count
				return
			case <-t.Context().Done():
				return
			case <-ticker.C:
			}
			guis[0].Send(t, "/dssi/panel/control", cutoffPort, 20+random.Float64()*1000)
			guis[1].Send(t, "/dssi/panel/control", stepsPort, float64(random.IntN(5)))
			guis[0].Send(t, "/dssi/analog/set", "VCF Cutoff", random.Float64()*50)
			guis[1].Send(t, "/track/dx/pan", random.Float64()-0.5)
		}
	}()
	return func() int {
		close(done)
		return <-sent
	}
}

// music is 16 notes and 200 controller moves a second, and a program change every 2 seconds.
func music(length time.Duration) testrig.Script {
	const step = rate / 16
	script := testrig.Script{Frames: int(length.Seconds() * rate)}
	script.Audio = [][]float32{testrig.Sine(rate, script.Frames, 220, 0.05)}
	add := func(frame int, message ...byte) {
		script.MIDI = append(script.MIDI, testrig.Message{Frame: frame, Data: message})
	}
	for note := 0; (note+3)*step < script.Frames; note++ {
		channel, key := byte(note%2), byte(48+note*7%36)
		if note%32 == 0 {
			add(note*step, 0xc0, byte(note/32%32))
		}
		add(note*step, 0x90|channel, key, 100)
		add((note+3)*step, 0x80|channel, key, 0)
	}
	for frame := 0; frame < script.Frames; frame += rate / 100 {
		add(frame, 0xb0, 1, byte(frame/480%128))
		add(frame, 0xb0, 21, byte(frame/480%128))
	}
	return script
}

// tally is what the probe has heard.
type tally struct{ missed, faultXruns int }

func (total *tally) hear(t *testing.T, heard testrig.Recording) {
	total.missed += heard.Missed
	if peak := testrig.Loudest(heard.Audio[0]); !(peak < 100) {
		t.Errorf("the output reached %v", peak)
	}
	if silent := testrig.LongestSilence(heard.Audio[0]); silent > 10*rate {
		t.Errorf("the output was silent for %d frames", silent)
	}
}

type reading struct{ processes, descriptors, restarts, collections int }

const tableHead = `| Time | Supervisor, MB | Engine, MB | Engine's heap, MB | Processes | Descriptors | Collections | Xruns during faults | Other xruns | Dropped events |
| --- | --- | --- | --- | --- | --- | --- | --- | --- | --- |
`

// privateMegabytes leaves out files, and the 110 MB that jackd2 shares with each client.
func privateMegabytes(pid int) float64 {
	return float64(testrig.ProcNumber(pid, "RssAnon")) * 1024 / 1e6
}

// read prints a row of the table.
func (s *soak) read(t *testing.T, elapsed time.Duration, total tally) reading {
	s.awaitCycle(t)
	status, supervisor := s.Status(t), s.Command.Process.Pid
	r := reading{restarts: status.Engine.Restarts, collections: status.Engine.GCCycles}
	for _, pid := range append(s.Children(), supervisor) {
		open, _ := filepath.Glob(fmt.Sprintf("/proc/%d/fd/*", pid))
		r.processes, r.descriptors = r.processes+1, r.descriptors+len(open)
	}
	fmt.Printf("| %v | %.1f | %.1f | %.2f | %d | %d | %d | %d | %d | %d |\n",
		elapsed.Round(time.Second), privateMegabytes(supervisor), privateMegabytes(status.Engine.PID), float64(status.Engine.HeapBytes)/1e6,
		r.processes, r.descriptors, r.collections, total.faultXruns, status.Xruns-total.faultXruns, status.DroppedEvents)
	return r
}
