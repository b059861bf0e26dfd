package testrig

import (
	"bytes"
	"encoding/json"
	"fmt"
	"io"
	"net/http"
	"os"
	"os/exec"
	"path/filepath"
	"regexp"
	"slices"
	"strings"
	"sync"
	"syscall"
	"testing"
	"time"

	"dssihost/internal/control"
	"dssihost/internal/sys/child"
)

// Output collects what a process prints. It is safe for concurrent use.
type Output struct {
	lock sync.Mutex
	text bytes.Buffer
}

func (o *Output) Write(p []byte) (int, error) {
	o.lock.Lock()
	defer o.lock.Unlock()
	return o.text.Write(p)
}

func (o *Output) String() string {
	o.lock.Lock()
	defer o.lock.Unlock()
	return o.text.String()
}

// Env is extra environment, as NAME=value, for the processes that it starts.
type Env []string

// Command prepares dssihost, kept away from the user's own JACK server, display, daemons and LV2 plugins.
func (e Env) Command(t testing.TB, args ...string) *exec.Cmd {
	t.Helper()
	command := child.Command(Binary(t), args...)
	command.Env = slices.Concat(os.Environ(), []string{
		"XDG_CACHE_HOME=" + filepath.Join(buildFolder(), "cache"),
		"XDG_STATE_HOME=" + t.TempDir(),
		"XDG_RUNTIME_DIR=" + t.TempDir(),
		"DSSIHOST_RUNTIME_DIR=" + t.TempDir(), "DSSIHOST_TOKEN=",
		"JACK_DEFAULT_SERVER=dssihost-test-none", "LV2_PATH=" + noLV2Folder(),
		"DISPLAY=", "WAYLAND_DISPLAY=", "NSM_URL=", "NOTIFY_SOCKET=",
	}, e)
	command.WaitDelay = time.Second
	return command
}

// Result is how a command ended.
type Result struct {
	Stdout, Stderr string
	Code           int
}

// Run runs dssihost to its end.
func Run(t testing.TB, args ...string) Result {
	t.Helper()
	return Env(nil).Run(t, args...)
}

// Run runs dssihost to its end.
func (e Env) Run(t testing.TB, args ...string) Result {
	t.Helper()
	process := Start(t, e.Command(t, args...))
	code := process.Wait(t)
	return Result{Stdout: process.Stdout.String(), Stderr: process.Stderr.String(), Code: code}
}

// Process is a running program. It is stopped when the test ends.
type Process struct {
	Command        *exec.Cmd
	Stdout, Stderr Output
	done           chan struct{}
}

// xrunLines would crowd all else out of jackd's log.
var xrunLines = regexp.MustCompile(`(?m)^Jack\w+::.*(XRun|Process error).*\n`)

// Start starts a command, and shows its log if the test fails.
func Start(t testing.TB, command *exec.Cmd) *Process {
	t.Helper()
	p := &Process{Command: command, done: make(chan struct{})}
	command.Stdout = &p.Stdout
	if command.Stderr == nil {
		command.Stderr = &p.Stderr
	}
	if err := command.Start(); err != nil {
		t.Fatal(err)
	}
	go func() {
		_ = command.Wait() // Wait reports the exit code
		close(p.done)
	}()
	t.Cleanup(func() {
		p.Signal(syscall.SIGTERM)
		select {
		case <-p.done:
		case <-time.After(Timeout):
			p.Signal(syscall.SIGKILL)
			t.Errorf("%v ignored SIGTERM", command.Args)
		}
		if log := xrunLines.ReplaceAllString(p.Stderr.String(), ""); t.Failed() && log != "" {
			t.Logf("%v logged:\n%s", command.Args, log[max(0, len(log)-8000):])
		}
	})
	return p
}

// Signal signals the process, if it still runs.
func (p *Process) Signal(signal syscall.Signal) { _ = p.Command.Process.Signal(signal) }

// Exited reports whether the process has ended.
func (p *Process) Exited() bool {
	select {
	case <-p.done:
		return true
	default:
		return false
	}
}

// Wait returns the exit code, which is -1 after a signal.
func (p *Process) Wait(t testing.TB) int {
	t.Helper()
	select {
	case <-p.done:
	case <-time.After(4 * Timeout):
		t.Fatalf("%v did not end", p.Command.Args)
	}
	return p.Command.ProcessState.ExitCode()
}

// Stop signals the process and returns its exit code.
func (p *Process) Stop(t testing.TB, signal syscall.Signal) int {
	t.Helper()
	p.Signal(signal)
	return p.Wait(t)
}

// Daemon is `dssihost run`.
type Daemon struct {
	*Process
	OSC  string // osc.udp://127.0.0.1:PORT/
	HTTP string // http://127.0.0.1:PORT/
}

// StartDaemon is Env.StartDaemon with no extra environment.
func StartDaemon(t testing.TB, args ...string) *Daemon {
	t.Helper()
	return Env(nil).StartDaemon(t, args...)
}

// StartDaemon runs `dssihost run ARGS` on free ports, and waits until it is ready.
func (e Env) StartDaemon(t testing.TB, args ...string) *Daemon {
	t.Helper()
	d := e.LaunchDaemon(t, args...)
	d.AwaitReady(t)
	return d
}

// LaunchDaemon is StartDaemon without the wait.
func (e Env) LaunchDaemon(t testing.TB, args ...string) *Daemon {
	t.Helper()
	return &Daemon{Process: Start(t, e.DaemonCommand(t, args...))}
}

// DaemonCommand prepares `dssihost run ARGS` on free ports.
func (e Env) DaemonCommand(t testing.TB, args ...string) *exec.Cmd {
	t.Helper()
	return e.Command(t, append([]string{"run", "--osc", "127.0.0.1:0", "--http", "127.0.0.1:0"}, args...)...)
}

var readyLine = regexp.MustCompile(`(?m)^ready osc=(\S+) http=(\S+)\n`)

// AwaitReady waits for the ready line and takes the addresses from it.
func (d *Daemon) AwaitReady(t testing.TB) {
	t.Helper()
	Eventually(t, "the daemon is ready", func() bool { return d.Exited() || readyLine.MatchString(d.Stdout.String()) })
	match := readyLine.FindStringSubmatch(d.Stdout.String())
	if match == nil {
		t.Fatal("the daemon ended before it was ready")
	}
	d.OSC, d.HTTP = match[1], match[2]
}

// Status reads the daemon's status over HTTP.
func (d *Daemon) Status(t testing.TB) control.Status {
	t.Helper()
	response, err := http.Get(d.HTTP + "api/v1/status")
	if err != nil {
		t.Fatal(err)
	}
	defer response.Body.Close()
	var status control.Status
	if err := json.NewDecoder(response.Body).Decode(&status); err != nil {
		t.Fatal(err)
	}
	return status
}

// Plugin reads one plugin's status.
func (d *Daemon) Plugin(t testing.TB, id string) control.Plugin {
	t.Helper()
	for _, plugin := range d.Status(t).Plugins {
		if plugin.ID == id {
			return plugin
		}
	}
	t.Fatalf("the daemon has no plugin %q", id)
	return control.Plugin{}
}

// AwaitPlugin waits until a plugin is in a state, having been loaded again so many times.
func (d *Daemon) AwaitPlugin(t testing.TB, id string, state control.PluginState, restarts int) (plugin control.Plugin) {
	t.Helper()
	Eventually(t, fmt.Sprintf("%s is %s after %d restarts", id, state, restarts), func() bool {
		plugin = d.Plugin(t, id)
		return plugin.State == state && plugin.Restarts == restarts
	})
	return plugin
}

// Request sends JSON to a route under /api/v1/, and returns the answer's code and body.
func (d *Daemon) Request(t testing.TB, method, route, body string) (code int, answer string) {
	t.Helper()
	request, err := http.NewRequest(method, d.HTTP+"api/v1/"+route, strings.NewReader(body))
	Must(t, err)
	request.Header.Set("Content-Type", "application/json")
	response, err := (&http.Client{Timeout: 2 * Timeout}).Do(request)
	Must(t, err)
	defer response.Body.Close()
	text, err := io.ReadAll(response.Body)
	Must(t, err)
	return response.StatusCode, string(text)
}

// Do is a Request that must succeed.
func (d *Daemon) Do(t testing.TB, method, route, body string) {
	t.Helper()
	if code, answer := d.Request(t, method, route, body); code >= http.StatusBadRequest {
		t.Fatalf("%s %s: %d %s", method, route, code, answer)
	}
}

// Set changes a target, such as ID/PORT or TRACK/gain.
func (d *Daemon) Set(t testing.TB, target string, value float64) {
	t.Helper()
	d.Do(t, http.MethodPut, "values/"+target, fmt.Sprintf(`{"value": %v}`, value))
}
