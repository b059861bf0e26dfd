package testrig

import (
	"cmp"
	"fmt"
	"os"
	"os/exec"
	"path/filepath"
	"strconv"
	"syscall"
	"testing"
	"time"

	"github.com/gofrs/flock"

	"dssihost/internal/sys/child"
)

// A machine's JACK registry has room for eight servers, and keeps the entry of
// one that was killed until its name is used again. So tests share a few names.
const serverNames = 6

// JACKOptions sets up a server. The default is 48000 Hz and 256 frames.
type JACKOptions struct {
	Rate, Period int
	// Sync makes the server wait for late clients, so that no sample is lost on a busy machine.
	Sync bool
	// Flags are more of jackd's own options.
	Flags []string
}

// JACK is a jackd with the dummy driver.
type JACK struct {
	Name string
	// Env leads clients to this server.
	Env     Env
	process *Process
}

// ReserveJACK picks a server name for this test, without starting the server.
func ReserveJACK(t testing.TB) *JACK {
	t.Helper()
	for {
		for i := range serverNames {
			name := fmt.Sprintf("dssihost-test-%d", i)
			lock := flock.New(filepath.Join(os.TempDir(), fmt.Sprintf("%s-%d.lock", name, os.Getuid())))
			locked, err := lock.TryLock()
			if err != nil {
				t.Fatal(err)
			}
			if locked {
				t.Cleanup(func() { lock.Close() })
				return &JACK{Name: name, Env: Env{"JACK_DEFAULT_SERVER=" + name, "JACK_NO_AUDIO_RESERVATION=1", "JACK_NO_START_SERVER=1"}}
			}
		}
		time.Sleep(50 * time.Millisecond)
	}
}

// StartJACK starts a server that lasts as long as the test.
func StartJACK(t testing.TB, options JACKOptions) *JACK {
	t.Helper()
	server := ReserveJACK(t)
	server.Start(t, options)
	return server
}

// Start starts the server and waits until it answers.
func (j *JACK) Start(t testing.TB, options JACKOptions) {
	t.Helper()
	// Every client maps and locks a buffer for each port that there could be.
	args := append([]string{"-n", j.Name, "-R", "--port-max", "256"}, options.Flags...)
	if options.Sync {
		args = append(args, "-S", "-t", "2000")
	}
	args = append(args, "-d", "dummy", "-r", strconv.Itoa(cmp.Or(options.Rate, 48000)), "-p", strconv.Itoa(cmp.Or(options.Period, 256)))
	j.launch(t, "jackd", args...)
}

func (j *JACK) launch(t testing.TB, server string, args ...string) {
	t.Helper()
	j.process = Start(t, j.Command(t, server, args...))
	Eventually(t, server+" answers", func() bool {
		if j.process.Exited() {
			t.Fatal(server + " ended")
		}
		_, err := j.try(t, "jack_lsp")
		return err == nil
	})
}

// Stop stops the server.
func (j *JACK) Stop(t testing.TB) {
	t.Helper()
	j.End(t, syscall.SIGTERM)
}

// End ends the server with a signal.
func (j *JACK) End(t testing.TB, signal syscall.Signal) {
	t.Helper()
	j.process.Stop(t, signal)
}

// Command prepares a tool that talks to this server.
func (j *JACK) Command(t testing.TB, tool string, args ...string) *exec.Cmd {
	t.Helper()
	command := child.Command(Need(t, tool), args...)
	command.Env = append(os.Environ(), j.Env...)
	return command
}

// takeTurn lets one client of a name open at a time on the machine. They share a socket
// path meanwhile, even on different servers, and then one may fail or never end.
func takeTurn(t testing.TB, client string) (end func()) {
	t.Helper()
	lock := flock.New(filepath.Join(os.TempDir(), fmt.Sprintf("dssihost-test-%s-%d.lock", client, os.Getuid())))
	Must(t, lock.Lock())
	return func() { lock.Close() }
}

func (j *JACK) try(t testing.TB, tool string, args ...string) ([]byte, error) {
	t.Helper()
	defer takeTurn(t, tool)()
	return j.Command(t, tool, args...).Output()
}

// Run runs such a tool and returns what it printed.
func (j *JACK) Run(t testing.TB, tool string, args ...string) string {
	t.Helper()
	output, err := j.try(t, tool, args...)
	if err != nil {
		t.Fatalf("%s %v: %v", tool, args, err)
	}
	return string(output)
}
