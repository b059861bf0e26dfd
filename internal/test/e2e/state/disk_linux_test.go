package state

import (
	"fmt"
	"math/rand/v2"
	"net/http"
	"os"
	"path/filepath"
	"strings"
	"syscall"
	"testing"
	"time"

	"golang.org/x/sys/unix"

	"dssihost/internal/test/testrig"
	"dssihost/session"
)

// Each save writes both files. One is timed, so that the kill falls anywhere in the next on any machine.
func TestKillsDuringSavesLoseNothing(t *testing.T) {
	f := newFiles(t)
	patch := strings.Repeat("patch ", 2000)
	f.edit("id: p", "id: p\n        configure: {big: "+patch+"end}")
	f.edit("tracks:", "scenes: [{name: a}, {name: b}]\ntracks:")
	nowhere := t.TempDir()
	env := testrig.Env{"DSSI_PATH=" + nowhere, "LADSPA_PATH=" + nowhere, "XDG_CACHE_HOME=" + t.TempDir()} // for quick starts
	random := rand.New(rand.NewPCG(5, 4))
	saved := 6000 // the gain, in thousandths below 0
	for round := range 200 {
		d := env.StartDaemon(t, f.session, "--driver", "null", "--osc", "off", "--period", "64")
		gain := int(0.5 - 1000*d.Status(t).Tracks[0].Gain)
		if gain < saved || strings.Contains(d.Stderr.String(), "damaged") {
			t.Fatalf("round %d starts with the gain %d, but %d was saved", round, gain, saved)
		}
		save := func() bool {
			gain++
			return send(d, "PUT", "values/keys/gain", fmt.Sprintf(`{"value": -%de-3}`, gain)) &&
				send(d, "POST", "scene", `{"scene": "next"}`) && send(d, "POST", "save", "")
		}
		began := time.Now()
		if !save() {
			t.Fatalf("round %d cannot save", round)
		}
		time.AfterFunc(time.Duration(random.Float64()*float64(time.Since(began))), func() { d.Signal(syscall.SIGKILL) })
		for saved = gain; save(); {
			saved = gain
		}
		d.Wait(t)
		if _, err := session.ReadState(f.session); err != nil || !strings.Contains(read(f.session), patch) {
			t.Fatalf("round %d damaged a file: %v", round, err)
		}
	}
	d := f.start()
	d.Set(t, "keys/gain", 0)
	d.Do(t, "POST", "save", "")
	d.Stop(t, syscall.SIGTERM)
	if left, _ := filepath.Glob(filepath.Join(f.folder, ".*tmp*")); len(left) > 0 {
		t.Errorf("litter: %v", left)
	}
}

// send reports whether a daemon that may die meanwhile has done a request.
func send(d *testrig.Daemon, method, route, body string) bool {
	request, _ := http.NewRequest(method, d.HTTP+"api/v1/"+route, strings.NewReader(body))
	response, err := http.DefaultClient.Do(request)
	return err == nil && response.Body.Close() == nil && response.StatusCode < http.StatusBadRequest
}

// A limit on the size of files fails a write half way, as a full disk does.
func TestAFullDiskIsReportedAndTriedAgain(t *testing.T) {
	f := newFiles(t)
	text, d := read(f.session), f.start()
	limit := func(bytes uint64) {
		testrig.Must(t, unix.Prlimit(d.Command.Process.Pid, unix.RLIMIT_FSIZE, &unix.Rlimit{Cur: bytes, Max: unix.RLIM_INFINITY}, nil))
	}
	d.Set(t, "keys/gain", -11)
	awaitText(t, f.state, "-11")
	limit(20)
	d.Set(t, "keys/gain", -12)
	awaitProblem(t, d, f.state)
	if code, _ := d.Request(t, "POST", "save", ""); code < http.StatusBadRequest || read(f.session) != text || !strings.Contains(read(f.state), "-11") {
		t.Errorf("save answers %d, and leaves:\n%s\n%s", code, read(f.session), read(f.state))
	}
	limit(1000)
	awaitText(t, f.state, "-12")
	testrig.Eventually(t, "the problem has gone", func() bool { return len(d.Status(t).Problems) == 0 })
	d.Do(t, "POST", "recording", "{}")
	awaitProblem(t, d, "ended early")
}

// startBound starts a daemon that obeys file modes even as root.
func (f files) startBound(stateHome string) *testrig.Daemon {
	f.t.Helper()
	command := testrig.Env{"XDG_STATE_HOME=" + stateHome}.Command(f.t, "run", f.session, "--driver", "null", "--osc", "off", "--http", "127.0.0.1:0")
	if os.Getuid() == 0 {
		command.Path = testrig.Need(f.t, "setpriv")
		command.Args = append([]string{"setpriv", "--bounding-set", "-dac_override", "--inh-caps", "-dac_override"}, command.Args...)
	}
	d := &testrig.Daemon{Process: testrig.Start(f.t, command)}
	d.AwaitReady(f.t)
	return d
}

func makeReadOnly(t *testing.T, folder string) {
	t.Helper()
	testrig.Must(t, os.Chmod(folder, 0o555))
	t.Cleanup(func() { testrig.Must(t, os.Chmod(folder, 0o755)) })
}

func TestAReadOnlyFolderKeepsItsStateElsewhere(t *testing.T) {
	f, home := newFiles(t), t.TempDir()
	makeReadOnly(t, f.folder)
	d := f.startBound(home)
	d.Set(t, "keys/gain", -13)
	d.Stop(t, syscall.SIGTERM)
	if kept, _ := filepath.Glob(home + "/dssihost/*/rig.state.yaml"); len(kept) != 1 {
		t.Errorf("the state is in %v", kept)
	}
	expectGain(t, f.startBound(home), -13)
}

func TestWithNowhereToWriteTheRigPlaysAndTriesAgain(t *testing.T) {
	f, home := newFiles(t), t.TempDir()
	d := f.start()
	d.Set(t, "keys/gain", -14)
	d.Stop(t, syscall.SIGTERM)
	makeReadOnly(t, f.folder)
	makeReadOnly(t, home)
	d = f.startBound(home)
	expectGain(t, d, -14)
	d.Set(t, "keys/gain", -15)
	awaitProblem(t, d, "permission denied")
	testrig.Must(t, os.Chmod(f.folder, 0o755))
	awaitText(t, f.state, "-15")
}
