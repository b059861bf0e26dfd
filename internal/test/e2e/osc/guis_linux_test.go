package osc

import (
	"errors"
	"fmt"
	"os"
	"strconv"
	"strings"
	"syscall"
	"testing"

	"dssihost/internal/sys/child"
	"dssihost/internal/test/testrig"
)

// knob is a volume control in a real GUI, where it is on the second tab.
type knob struct {
	plugin  string
	program string
	x, y    int    // of its number
	quiet   string // what to type there
}

var knobs = []knob{
	{plugin: "hexter.so", program: "hexter_gtk", x: 210, y: 122, quiet: "-40"},
	{plugin: "xsynth-dssi.so", program: "Xsynth_gtk", x: 560, y: 239, quiet: "1"},
}

var note = testrig.Script{Frames: 16384, MIDI: []testrig.Message{
	{Frame: 0, Data: []byte{0x90, 60, 100}}, {Frame: 14000, Data: []byte{0x80, 60, 0}}, {Frame: 14001, Data: []byte{0xb0, 120, 0}},
}}

// guiPID is that of the daemon's child of that name, or 0.
func guiPID(t *testing.T, daemon *testrig.Daemon, program string) int {
	t.Helper()
	output, _ := child.Command(testrig.Need(t, "pgrep"), "-x", "-P", strconv.Itoa(daemon.Command.Process.Pid), program).Output()
	pid, _ := strconv.Atoi(strings.TrimSpace(string(output)))
	return pid
}

func awaitEnd(t *testing.T, pid int) {
	t.Helper()
	testrig.Eventually(t, "the GUI is reaped", func() bool { return errors.Is(syscall.Kill(pid, 0), syscall.ESRCH) })
}

// point waits for the GUI, and puts the pointer on the knob.
func (k knob) point(t *testing.T, display *testrig.Display) {
	t.Helper()
	window := display.AwaitWindow(t, " synth$")
	display.Do(t, "windowfocus", "--sync", window, "mousemove", "--window", window, "120", "42", "click", "1",
		"sleep", "0.3", "mousemove", "--window", window, strconv.Itoa(k.x), strconv.Itoa(k.y))
}

func TestARealGUIPlaysItsPluginWhateverHappens(t *testing.T) {
	for _, knob := range knobs {
		t.Run(knob.program, func(t *testing.T) {
			t.Parallel()
			// Not Sync: such a server stalls when a client is killed.
			display, jack := testrig.StartDisplay(t), testrig.StartJACK(t, testrig.JACKOptions{Period: 2048})
			session := testrig.WriteFile(t, "rig.yaml", fmt.Sprintf("tracks: [{plugins: [{id: synth, plugin: %s, program: 0, gui: true}]}]\n", knob.plugin))
			daemon := append(display.Env, jack.Env...).StartDaemon(t, "--driver", "jack", session)
			client, probe := testrig.DialOSC(t, daemon.OSC), jack.StartProbe(t, 2)
			probe.Attach(t, "dssihost")
			volume := func() float32 { return daemon.Plugin(t, "synth").Controls["Volume"] }
			loudness := func() (peak float64) {
				testrig.Eventually(t, "a note is heard", func() bool {
					heard := probe.Play(t, note)
					peak = testrig.Loudest(heard.Audio[0][4096:])
					return heard.Missed == 0 && peak > 0
				})
				return peak
			}
			usual, loud := volume(), loudness()

			testrig.Eventually(t, "the knob has moved", func() bool {
				knob.point(t, display)
				display.Do(t, "click", "1", "key", "ctrl+a", "type", "--", knob.quiet)
				display.Do(t, "key", "Return", "sleep", "0.1")
				return volume() < usual
			})
			if quiet := loudness(); quiet > loud/3 {
				t.Errorf("the peak went from %v to %v", loud, quiet)
			}

			// A GUI that shows the value goes on from there, not from its default.
			nudge := func(when string) {
				t.Helper()
				before := volume()
				testrig.Eventually(t, when+" the knob moves", func() bool {
					knob.point(t, display)
					display.Do(t, "click", "4", "sleep", "0.1")
					return volume() != before
				})
				if after := volume(); after < before || after > before+(usual-before)/4 {
					t.Errorf("%s a step up goes from %v to %v", when, before, after)
				}
			}

			pid := guiPID(t, daemon, knob.program)
			client.Send(t, "/dssi/synth/gui", 0)
			awaitEnd(t, pid)
			client.Send(t, "/dssi/synth/gui", 1)
			nudge("once reopened,")

			pid = guiPID(t, daemon, knob.program)
			if pid == 0 || syscall.Kill(pid, syscall.SIGSEGV) != nil {
				t.Fatal("there is no GUI to crash")
			}
			awaitEnd(t, pid)
			awaitText(t, &daemon.Stderr, "The GUI of synth ended: signal: segmentation fault")
			client.Send(t, "/dssi/synth/gui", 1)
			nudge("after a crash,")

			pid = guiPID(t, daemon, knob.program)
			killEngine(t, daemon)
			client.Send(t, "/host/reload")
			nudge("with a new engine,")
			if now := guiPID(t, daemon, knob.program); now != pid {
				t.Errorf("the GUI was process %d and is %d", pid, now)
			}
			if quiet := loudness(); quiet > loud/2 {
				t.Errorf("with a new engine the peak is %v, where it began at %v", quiet, loud)
			}

			daemon.Stop(t, syscall.SIGTERM)
			if !errors.Is(syscall.Kill(pid, 0), syscall.ESRCH) {
				t.Error("the GUI outlives the daemon")
			}
		})
	}
}

func TestAGUIEndsWithADaemonThatIsKilled(t *testing.T) {
	t.Parallel()
	display := testrig.StartDisplay(t)
	daemon := display.Env.StartDaemon(t, "--driver", "null", "--gui", "hexter.so")
	display.AwaitWindow(t, "hexter")
	pid := guiPID(t, daemon, "hexter_gtk")
	if pid == 0 {
		t.Fatal("the GUI is no child of the daemon")
	}
	daemon.Stop(t, syscall.SIGKILL)
	// An orphan may stay a zombie in a container, and a zombie has no program.
	testrig.Eventually(t, "the GUI has ended", func() bool {
		_, err := os.Readlink(fmt.Sprintf("/proc/%d/exe", pid))
		return err != nil
	})
}

func TestNoDisplayIsAWarning(t *testing.T) {
	t.Parallel()
	daemon := testrig.StartDaemon(t, "--driver", "null", "--gui", "hexter.so")
	awaitText(t, &daemon.Stderr, "there is no display")
	testrig.DialOSC(t, daemon.OSC).Send(t, "/dssi/hexter/set", "Volume", -3)
	awaitValue(t, daemon, "hexter", "Volume", -3)
}
