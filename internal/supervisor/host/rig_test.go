package host

import (
	"context"
	"log/slog"
	"os"
	"path/filepath"
	"slices"
	"testing"
	"testing/synctest"
	"time"

	"dssihost/internal/control"
	"dssihost/internal/protocol/plan"
	"dssihost/internal/supervisor/rig"
	"dssihost/internal/test/fakeengine"
)

func TestMain(m *testing.M) {
	slog.SetDefault(slog.New(slog.DiscardHandler))
	os.Exit(m.Run())
}

// slow is longer than anyone would wait on stage, and quick what nobody notices.
const slow, quick = 4 * time.Second, 200 * time.Millisecond

// show is a host that plays on a fake machine.
type show struct {
	*Host
	*fakeengine.Machine
	t    *testing.T
	path string
}

// withShow runs a test in a bubble, which also fails it if a goroutine outlives the host.
func withShow(t *testing.T, text string, test func(s show)) {
	t.Helper()
	path := filepath.Join(t.TempDir(), "rig.yaml")
	synctest.Test(t, func(t *testing.T) {
		s := show{Machine: fakeengine.New(t), t: t, path: path}
		s.write(text)
		loader, err := rig.FromFile(path)
		s.must(err)
		loader.Finder = s.Machine
		s.Host, err = New(loader, Options{NoState: true}, s.Outside())
		s.must(err)
		ctx, cancel := context.WithCancel(t.Context())
		ready, ended := make(chan struct{}), make(chan error)
		go func() { ended <- s.Run(ctx, func() { close(ready) }) }()
		defer func() {
			cancel()
			s.must(<-ended)
			time.Sleep(time.Minute)
			if left := s.Running(); len(left) > 0 {
				t.Errorf("processes %v outlive the host", left)
			}
		}()
		<-ready
		test(s)
	})
}

func (s show) must(err error) {
	s.t.Helper()
	if err != nil {
		s.t.Fatal(err)
	}
}

func (s show) write(text string) { s.must(os.WriteFile(s.path, []byte(text), 0o644)) }

func (s show) pass(delay time.Duration) {
	time.Sleep(delay)
	synctest.Wait()
}

// begin starts a command that takes long, and returns what waits for its end.
func (s show) begin(command func() error) (finish func()) {
	done := make(chan error, 1)
	go func() { done <- command() }()
	s.pass(quick)
	return func() {
		s.t.Helper()
		s.must(<-done)
	}
}

func (s show) quickly(what string, command func() error) {
	s.t.Helper()
	began := time.Now()
	s.must(command())
	if took := time.Since(began); took > quick {
		s.t.Errorf("%s took %v", what, took)
	}
}

func (s show) plugin(id string) control.Plugin {
	s.t.Helper()
	status, err := s.Plugin(id)
	s.must(err)
	return status
}

// heard returns the first copy of the plugin at a place in the plan, which must sound.
func (s show) heard(place int) fakeengine.Copy {
	s.t.Helper()
	slots := s.Playing().Slots
	if place >= len(slots) || !slots[place].Sounds() {
		s.t.Fatalf("plugin %d does not sound: %+v", place, slots)
	}
	return slots[place].Copies[0]
}

// checkPIDs holds at any moment.
func (s show) checkPIDs() {
	s.t.Helper()
	running := s.Running()
	status := s.Status()
	if pid := status.Engine.PID; (pid != 0) != (status.Waiting == "") || pid != 0 && !slices.Contains(running, pid) {
		s.t.Errorf("the engine is process %d and waits for %q, but %v run", pid, status.Waiting, running)
	}
	for _, p := range status.Plugins {
		if plays := p.State == control.PluginRunning || p.State == control.PluginMuted; plays != slices.Contains(running, p.PID) {
			s.t.Errorf("%s is %s in process %d, but %v run", p.ID, p.State, p.PID, running)
		}
	}
}

// checkPlaysItsState holds once all has come to rest.
func (s show) checkPlaysItsState() {
	s.t.Helper()
	s.checkPIDs()
	status, playing := s.Status(), s.Playing()
	tracks := append(status.Tracks, status.Master)
	if playing.PID != status.Engine.PID || len(playing.Tracks) != len(tracks) || len(playing.Slots) != len(status.Plugins) {
		s.t.Fatalf("the status is %+v, but this plays: %+v", status, playing)
	}
	if want := slices.Index(status.Scenes, status.Scene); playing.Scene != want {
		s.t.Errorf("the engine is in scene %d, and the status in %d", playing.Scene, want)
	}
	for place, track := range tracks {
		knobs := playing.Tracks[place]
		if knobs[plan.Gain] != float32(track.Gain) || knobs[plan.Mute] != plan.Switch(track.Mute) || knobs[plan.Absent] != 0 {
			s.t.Errorf("track %+v plays as %v", track, knobs)
		}
	}
	instances, processes := 0, map[int]bool{playing.PID: true}
	for place, p := range status.Plugins {
		slot := playing.Slots[place]
		if tracks[slot.Track].Name != p.Track || slot.Knobs[plan.Mute] != plan.Switch(p.Bypass) || slot.Knobs[plan.Wet] != float32(p.Mix) {
			s.t.Errorf("%s is on %s with bypass %v and mix %v, but plays as %+v", p.ID, p.Track, p.Bypass, p.Mix, slot)
		}
		if off := p.State == control.PluginOff; !off && p.State != control.PluginRunning || off == slot.Sounds() || off && slot.Knobs[plan.Off] == 0 {
			s.t.Errorf("%s is %s, but plays as %+v", p.ID, p.State, slot)
		}
		for _, instance := range slot.Copies {
			s.checkCopy(p, instance)
			instances, processes[instance.PID] = instances+1, true
		}
	}
	if running := s.Running(); playing.Instances != instances || len(running) != len(processes) {
		s.t.Errorf("%d instances and processes %v are there, but only %d and %v play", playing.Instances, running, instances, processes)
	}
}

func (s show) checkCopy(p control.Plugin, instance fakeengine.Copy) {
	s.t.Helper()
	same := instance.Label == p.Label && instance.PID == p.PID && (p.PID != s.Playing().PID) == p.Isolated &&
		instance.Controls == [...]float32{p.Controls["Tone"], p.Controls["Level"]} &&
		(p.Program == nil || p.Program.Number == int(instance.Program.Number))
	keys := map[string]string{}
	for _, setting := range instance.Configured {
		keys[setting.Key] = setting.Value
	}
	for _, setting := range p.Configure {
		same = same && keys[setting.Key] == setting.Value
	}
	if !same || len(keys) != len(p.Configure) {
		s.t.Errorf("%s is %s in process %d with %v, program %v and %v, but plays as %+v", p.ID, p.Label, p.PID, p.Controls, p.Program, p.Configure, instance)
	}
}
