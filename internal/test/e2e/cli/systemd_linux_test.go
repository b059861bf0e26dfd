package cli

import (
	"net"
	"os"
	"os/exec"
	"path/filepath"
	"strings"
	"syscall"
	"testing"
	"time"

	"dssihost/internal/test/testrig"
)

// manager listens as systemd does.
type manager struct {
	socket net.PacketConn
	env    testrig.Env
}

func newManager(t *testing.T, env ...string) manager {
	t.Helper()
	folder, err := os.MkdirTemp("", "notify") // a test's own folder can be too long a name for a socket
	if err != nil {
		t.Fatal(err)
	}
	t.Cleanup(func() { os.RemoveAll(folder) })
	socket, err := net.ListenPacket("unixgram", filepath.Join(folder, "socket"))
	if err != nil {
		t.Fatal(err)
	}
	t.Cleanup(func() { socket.Close() })
	return manager{socket, append(env, "NOTIFY_SOCKET="+socket.LocalAddr().String())}
}

// until returns all that is said, up to the first message that holds text.
func (m manager) until(t *testing.T, text string) (said string) {
	t.Helper()
	_ = m.socket.SetReadDeadline(time.Now().Add(testrig.Timeout)) // the read reports a closed socket
	for buffer := make([]byte, 4096); !strings.Contains(said, text); {
		size, _, err := m.socket.ReadFrom(buffer)
		if err != nil {
			t.Fatalf("%q never came (%v), only:\n%s", text, err, said)
		}
		said += string(buffer[:size]) + "\n"
	}
	return said
}

func TestAServiceIsReadyOnlyOnceItPlays(t *testing.T) {
	jack := testrig.ReserveJACK(t)
	systemd := newManager(t, append(jack.Env, "WATCHDOG_USEC=400000")...)
	path := testrig.WriteFile(t, "rig.yaml", "tracks: [{plugins: [hexter]}]")
	d := systemd.env.LaunchDaemon(t, "--driver", "jack", path)
	said := systemd.until(t, "STATUS=waiting: ")
	d.Signal(syscall.SIGHUP)
	testrig.Eventually(t, "it has reloaded", func() bool {
		said += systemd.until(t, "WATCHDOG=1")
		return strings.Contains(d.Stderr.String(), "reloaded")
	})
	for range 3 {
		said += systemd.until(t, "WATCHDOG=1")
	}
	if strings.Contains(said, "READY") || d.Stdout.String() != "" {
		t.Fatalf("with no server it said:\n%s%s", said, d.Stdout.String())
	}
	jack.Start(t, testrig.JACKOptions{})
	systemd.until(t, "READY=1")
	if ports := jack.Run(t, "jack_lsp", "-c", "dssihost:out_1"); !strings.Contains(ports, "system:playback_1") {
		t.Errorf("when ready, its ports were %q", ports)
	}
	systemd.until(t, "WATCHDOG=1\nSTATUS=playing on ")
	d.Signal(syscall.SIGTERM)
	systemd.until(t, "STOPPING=1")
	if code := d.Wait(t); code != 0 {
		t.Errorf("it ended with %d", code)
	}
}

func TestAServiceTellsOfReloads(t *testing.T) {
	systemd := newManager(t)
	path := testrig.WriteFile(t, "rig.yaml", "tracks: [{plugins: [hexter]}]")
	d := systemd.env.LaunchDaemon(t, "--driver", "null", path)
	systemd.until(t, "READY=1")
	d.AwaitReady(t)
	reload := func(text string) string {
		rewrite(t, path, text)
		d.Signal(syscall.SIGHUP)
		systemd.until(t, "RELOADING=1\nMONOTONIC_USEC=")
		return systemd.until(t, "READY=1")
	}
	reload("tracks: [{gain: -7, plugins: [hexter]}]")
	if gain := d.Status(t).Tracks[0].Gain; gain != -7 {
		t.Errorf("after the reload the gain is %g", gain)
	}
	if said := reload("tracks: [{gian: 0}]"); !strings.Contains(said, "not reloaded") {
		systemd.until(t, "not reloaded")
	}
}

func TestSystemdAcceptsTheUnits(t *testing.T) {
	for file, instance := range map[string]string{"dssihost.service": "dssihost.service", "dssihost@.service": "dssihost@player.service"} {
		text, err := os.ReadFile(filepath.Join(testrig.Root(), "configs", file))
		if err != nil {
			t.Fatal(err)
		}
		// Without the first a missing card holds up boot, and without the second a killed engine stops the unit.
		for _, setting := range []string{"\nJobRunningTimeoutSec=", "\nOOMPolicy=continue\n"} {
			if !strings.Contains(string(text), setting) {
				t.Errorf("%s lacks %q", file, setting)
			}
		}
		unit := testrig.WriteFile(t, instance, strings.ReplaceAll(string(text), "/usr/bin/dssihost", testrig.Binary(t)))
		said, err := exec.Command(testrig.Need(t, "systemd-analyze"), "verify", "--man=no", unit).CombinedOutput()
		if err != nil || strings.Contains(string(said), "dssihost") { // it speaks of the machine's other units too
			t.Errorf("%s: %v\n%s", file, err, said)
		}
	}
}
