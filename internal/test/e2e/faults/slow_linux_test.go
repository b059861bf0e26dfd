package faults

// A plugin, a scan or a terminal that does not answer holds up nothing else.

import (
	"fmt"
	"io"
	"net/http"
	"os"
	"regexp"
	"slices"
	"strconv"
	"syscall"
	"testing"
	"time"

	"golang.org/x/sys/unix"

	"dssihost/internal/control"
	"dssihost/internal/test/testrig"
)

// pastTheWatchdog is longer than an engine may go without a heartbeat.
const pastTheWatchdog = 3.5

// ownCache keeps other tests from making a daemon scan again.
func ownCache(t *testing.T) testrig.Env {
	return testrig.Env{"XDG_CACHE_HOME=" + t.TempDir(), "DSSI_PATH=" + t.TempDir(), "LADSPA_PATH=" + t.TempDir()}
}

func openTerminal(t *testing.T) (keyboard, screen *os.File) {
	t.Helper()
	keyboard, err := os.OpenFile("/dev/ptmx", os.O_RDWR|unix.O_NOCTTY, 0)
	testrig.Must(t, err)
	t.Cleanup(func() { keyboard.Close() })
	testrig.Must(t, unix.IoctlSetPointerInt(int(keyboard.Fd()), unix.TIOCSPTLCK, 0))
	number, err := unix.IoctlGetInt(int(keyboard.Fd()), unix.TIOCGPTN)
	testrig.Must(t, err)
	screen, err = os.OpenFile("/dev/pts/"+strconv.Itoa(number), os.O_RDWR|unix.O_NOCTTY, 0)
	testrig.Must(t, err)
	t.Cleanup(func() { screen.Close() })
	return keyboard, screen
}

func TestAStoppedTerminalStopsNothingElse(t *testing.T) {
	t.Parallel()
	const ctrlS, ctrlQ = "\x13", "\x11"
	keyboard, screen := openTerminal(t)
	command := testrig.Env{}.DaemonCommand(t, onNull(twoTracks(t, ""))...)
	command.Stderr = screen
	s := show{Daemon: &testrig.Daemon{Process: testrig.Start(t, command)}}
	go func() { _, _ = io.Copy(&s.Stderr, keyboard) }() // until the terminal is closed
	s.AwaitReady(t)

	_, err := keyboard.WriteString(ctrlS)
	testrig.Must(t, err)
	s.Set(t, "bad/Fault", testrig.FaultPrint)
	s.Signal(syscall.SIGHUP)
	s.awaitSeconds(t, pastTheWatchdog)
	s.awaitLevels(t, goodLevel, badLevel)
	s.wantEngineRestarts(t, 0)

	_, err = keyboard.WriteString(ctrlQ)
	testrig.Must(t, err)
	s.awaitLog(t, "reloaded")
	s.awaitLog(t, "faulty speaks")
}

func TestASlowScanStopsNothingElse(t *testing.T) {
	t.Parallel()
	code, err := os.ReadFile(testrig.Plugin(t, "faulty"))
	testrig.Must(t, err)
	library := testrig.WriteFile(t, "faulty.so", string(code))
	s := startShow(t, append(ownCache(t), "FAULTY=load:held", "DSSIHOST_SCAN_TIMEOUT=600"), onNull(testrig.WriteSession(t, `tracks:
  - {name: left, pan: -1, plugins: [{id: good, plugin: $source, controls: {Level: 0.25}}]}
  - {name: right, pan: 1, plugins: [{plugin: $source}, {plugin: `+library+`, controls: {Gain: 0.125}}]}
`))...)
	testrig.Must(t, os.Chtimes(library, time.Time{}, time.Now().Add(-time.Hour)))
	letGo := s.fuse.Hold(t)
	s.Do(t, http.MethodPost, "plugins/good/restart", "")
	s.Signal(syscall.SIGHUP)
	s.fuse.AwaitBurnt(t)
	s.Do(t, http.MethodPost, "plugins/good/restart", "")
	s.awaitSeconds(t, pastTheWatchdog)
	s.awaitLevels(t, goodLevel, badLevel)
	letGo()
	s.awaitLog(t, "reloaded")
	s.wantEngineRestarts(t, 0)
}

func TestOthersPlayResetAndLoadWhileOneIsStuckLoading(t *testing.T) {
	t.Parallel()
	const before = `tracks:
  - {name: left, pan: -1, plugins: [{id: good, plugin: $source, controls: {Level: 0.25}}]}
  - {name: right, pan: 1, plugins: [{plugin: $source}, {id: next, plugin: $delay}]}
`
	for _, call := range []string{"load", "instantiate", "activate", "configure", "get_program", "select_program"} {
		t.Run(call, func(t *testing.T) {
			t.Parallel()
			env, path := append(ownCache(t), "FAULTY="+call+":held"), testrig.WriteSession(t, before)
			after := testrig.WriteSession(t, before+"  - {name: new, plugins: [{id: slow, plugin: $faulty}]}\n")
			s := startShow(t, env, onNull(path)...)
			slices.Concat(env, s.fuse.Env()).Run(t, "check", after) // so that only the engine loads it
			testrig.Must(t, os.Rename(after, path))
			letGo := s.fuse.Hold(t)
			s.Signal(syscall.SIGHUP)
			s.fuse.AwaitBurnt(t)

			take := s.record(t, func() {
				s.Do(t, http.MethodPost, "panic", "")
				s.awaitCycles(t)
				s.Do(t, http.MethodPost, "plugins/next/restart", "")
			})
			if !slices.Contains(take[0], 0) {
				t.Error("the panic silenced nothing")
			}
			s.awaitLevels(t, goodLevel, 1)
			s.AwaitPlugin(t, "slow", control.PluginLoading, 0)
			letGo()
			s.AwaitPlugin(t, "slow", control.PluginRunning, 0)
			s.wantEngineRestarts(t, 0)
		})
	}
}

func TestEveryValueOfAConfigureKeyArrivesInOrder(t *testing.T) {
	t.Parallel()
	log := testrig.NewProbeLog(t)
	s := startShow(t, log.Env(), onNull(testrig.WriteSession(t, "tracks: [{plugins: [{id: a, plugin: $probe}]}]"))...)
	remote := testrig.DialOSC(t, s.OSC)
	remote.Send(t, "/dssi/a/configure", "sleep", "100")
	var want []string
	for value := range 50 {
		remote.Send(t, "/dssi/a/configure", "step", strconv.Itoa(value))
		want = append(want, fmt.Sprint("step=", value))
	}
	remote.Send(t, "/dssi/a/configure", "level", "1")
	log.Await(t, "level=1")
	text, err := os.ReadFile(string(log))
	testrig.Must(t, err)
	if got := regexp.MustCompile(`step=.*`).FindAllString(string(text), -1); !slices.Equal(got, want) {
		t.Errorf("it got %q", got)
	}
}
