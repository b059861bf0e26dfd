package lv2state

import (
	"fmt"
	"io/fs"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"syscall"
	"testing"

	"dssihost/internal/test/testrig"
)

const (
	rate = 48000

	// oneMemory is a session with the probe that has state of every type.
	oneMemory = `tracks: [{name: keys, plugins: [{id: m, plugin: @memory}]}]`
)

// memoryWith gives that probe more settings.
func memoryWith(settings string) string {
	return strings.Replace(oneMemory, "@memory", "@memory, "+settings, 1)
}

// rig is a session's folder, in an environment that has the probes and those of Debian's bundles that a test names.
type rig struct {
	testrig.LV2
	t      *testing.T
	folder string
	// wrapper is a command that dssihost is run by.
	wrapper []string
}

func newRig(t *testing.T, session string, bundles ...string) *rig {
	t.Helper()
	t.Parallel()
	r := &rig{LV2: testrig.NewLV2(t, append(bundles, testrig.LV2Bundle(t, "probes"))...), t: t, folder: t.TempDir()}
	r.Env = append(r.Env, "XDG_STATE_HOME="+filepath.Join(r.Home, "state"))
	r.edit(session)
	return r
}

// beside returns another session in the same environment.
func (r *rig) beside(session string) *rig {
	other := *r
	other.folder = r.t.TempDir()
	other.edit(session)
	return &other
}

func (r *rig) path(name string) string { return filepath.Join(r.folder, name) }

func (r *rig) session() string { return r.path("rig.yaml") }

func (r *rig) stateFolder(id string) string { return r.path("rig.state.d/" + id) }

func (r *rig) stateFile(id string) string { return r.stateFolder(id) + "/state.ttl" }

// edit writes the session, in which @NAME is the URI of that probe.
func (r *rig) edit(session string) {
	r.write("rig.yaml", strings.ReplaceAll(session, "@", "urn:dssihost:probe:"))
}

func (r *rig) write(name, text string) {
	r.t.Helper()
	testrig.Must(r.t, os.MkdirAll(filepath.Dir(r.path(name)), 0o755))
	testrig.Must(r.t, os.WriteFile(r.path(name), []byte(text), 0o644))
}

func (r *rig) move(from, to string) {
	r.t.Helper()
	testrig.Must(r.t, os.Rename(r.path(from), r.path(to)))
}

func read(path string) string {
	text, _ := os.ReadFile(path)
	return string(text)
}

// files returns the time and the text of all below a folder.
func files(t *testing.T, folder string) map[string]string {
	t.Helper()
	found := map[string]string{}
	testrig.Must(t, filepath.WalkDir(folder, func(path string, _ fs.DirEntry, err error) error {
		if info, gone := os.Stat(path); gone == nil {
			found[path] = info.ModTime().String() + read(path)
		}
		return err
	}))
	return found
}

func (r *rig) awaitText(path string, phrases ...string) {
	r.t.Helper()
	for _, phrase := range phrases {
		testrig.Eventually(r.t, path+" holds "+phrase, func() bool { return strings.Contains(read(path), phrase) })
	}
}

// awaitSaved waits until the disk has that int for a memory probe.
func (r *rig) awaitSaved(id string, number int) {
	r.t.Helper()
	r.awaitText(r.stateFile(id), fmt.Sprintf(`memory#int> "%d"`, number))
}

func (r *rig) launch(args ...string) *testrig.Process {
	r.t.Helper()
	command := r.Command(r.t, args...)
	if command.Dir = r.Home; len(r.wrapper) > 0 {
		command.Path, command.Args = testrig.Need(r.t, r.wrapper[0]), slices.Concat(r.wrapper, command.Args)
	}
	return testrig.Start(r.t, command)
}

func (r *rig) render(messages []testrig.Message, flags ...string) testrig.Audio {
	r.t.Helper()
	const frames = rate / 4
	output := filepath.Join(r.t.TempDir(), "out.wav")
	render := r.launch(append([]string{"render", r.session(), "-o", output, "--tail", "0", "--period", "256",
		"--midi", testrig.ProbeSong(r.t, frames, messages), "--input", testrig.WriteWAV(r.t, rate, testrig.Impulse(frames, rate/8))}, flags...)...)
	if code := render.Wait(r.t); code != 0 {
		r.t.Fatalf("render ended with %d", code)
	}
	return testrig.ReadAudio(r.t, output)
}

// expectRendered takes what a memory probe's numbers add up to, times its gain.
func (r *rig) expectRendered(sum float32, messages ...testrig.Message) {
	r.t.Helper()
	left := r.render(messages).Channels[0]
	if got := left[len(left)-1] * 128; got != sum {
		r.t.Errorf("a render has the sum %v, want %v", got, sum)
	}
}

// expectRefused holds `check` and `render` to an error with these phrases.
func (r *rig) expectRefused(phrases ...string) {
	r.t.Helper()
	for _, args := range [][]string{{"check"}, {"render", "-o", filepath.Join(r.t.TempDir(), "out.wav"), "--midi", testrig.ProbeSong(r.t, 100, nil)}} {
		result := r.Run(r.t, append(args, r.session())...)
		if result.Code != 1 {
			r.t.Errorf("%s ended with %d", args[0], result.Code)
		}
		testrig.MustSay(r.t, result.Stdout+result.Stderr, phrases...)
	}
}

// daemon plays a rig.
type daemon struct {
	*rig
	*testrig.Daemon
}

// start uses the null driver, unless a flag names another.
func (r *rig) start(flags ...string) daemon {
	r.t.Helper()
	args := []string{"run", r.session(), "--driver", "null", "--period", "1024", "--threads", "1", "--osc", "off", "--http", "127.0.0.1:0"}
	d := daemon{r, &testrig.Daemon{Process: r.launch(append(args, flags...)...)}}
	d.AwaitReady(r.t)
	return d
}

func (d daemon) stop() {
	d.t.Helper()
	if code := d.Stop(d.t, syscall.SIGTERM); code != 0 {
		d.t.Errorf("the daemon ended with %d", code)
	}
}

func (d daemon) kill() { d.Stop(d.t, syscall.SIGKILL) }

// again stops it, and starts another.
func (d daemon) again(flags ...string) daemon {
	d.t.Helper()
	d.stop()
	return d.start(flags...)
}

func (d daemon) try(args ...string) testrig.Result {
	d.t.Helper()
	return d.Run(d.t, append([]string{"ctl", "--url", d.HTTP}, args...)...)
}

func (d daemon) ctl(args ...string) {
	d.t.Helper()
	if result := d.try(args...); result.Code != 0 {
		d.t.Fatalf("ctl %v: %s", args, result.Stderr)
	}
}

func (d daemon) refuses(phrase string, args ...string) {
	d.t.Helper()
	if result := d.try(args...); result.Code != 1 || !strings.Contains(result.Stderr, phrase) {
		d.t.Errorf("ctl %v gives %+v, want an error with %q", args, result, phrase)
	}
}

func (d daemon) reload(session string) {
	d.t.Helper()
	d.edit(session)
	d.ctl("reload")
}

func (d daemon) midi(id string, message ...int) {
	d.t.Helper()
	d.Do(d.t, "POST", "midi", fmt.Sprintf(`{"plugin": %q, "bytes": %s}`, id, strings.ReplaceAll(fmt.Sprint(message), " ", ",")))
}

// numbers are control ports' values, by name.
type numbers map[string]float32

// memoryKeys are in the order of their controllers.
var memoryKeys = []string{"int", "long", "float", "double", "bool", "string", "chunk", "vector", "urid", "made"}

// teach changes a memory probe's own state, unseen by the host.
func (d daemon) teach(id string, values numbers) {
	d.t.Helper()
	for key, value := range values {
		d.midi(id, 0xb0, 20+slices.Index(memoryKeys, key), int(value))
	}
	d.await(id, values)
}

func (d daemon) await(id string, want numbers) {
	d.t.Helper()
	for name, value := range want {
		d.AwaitPort(d.t, id, name, value)
	}
}

// expect is await for an instance that is new: the status may still hold the outputs of the one before.
func (d daemon) expect(id string, want numbers) {
	d.t.Helper()
	for range 4 {
		cycles := d.Status(d.t).Engine.Cycles
		testrig.Eventually(d.t, "the engine has played on", func() bool { return d.Status(d.t).Engine.Cycles != cycles })
	}
	d.await(id, want)
}

func (d daemon) problems() string { return strings.Join(d.Status(d.t).Problems, "\n") }

func (d daemon) awaitProblem(phrases ...string) {
	d.t.Helper()
	testrig.Eventually(d.t, "the daemon reports "+phrases[0], func() bool { return strings.Contains(d.problems(), phrases[0]) })
	testrig.MustSay(d.t, d.problems(), phrases...)
}

func (d daemon) awaitNoProblem() {
	d.t.Helper()
	testrig.Eventually(d.t, "the daemon has no problem", func() bool { return d.problems() == "" })
}

// expectWell matters because a probe aborts if the host breaks a rule, and is then loaded again.
func (d daemon) expectWell() {
	d.t.Helper()
	if status := d.Status(d.t); len(status.Problems) > 0 || status.Engine.Restarts > 0 {
		d.t.Errorf("after %d restarts of the engine the problems are %q", status.Engine.Restarts, status.Problems)
	}
}

// awaitRounds returns once every plugin has been saved so many times, as a memory probe with the id clock shows.
func (d daemon) awaitRounds(rounds int) {
	d.t.Helper()
	for range rounds + 1 {
		next := int(d.PortValue(d.t, "clock", "int")) + 1
		d.teach("clock", numbers{"int": float32(next)})
		d.awaitSaved("clock", next)
	}
}

// withClock adds that probe to a session that ends with its list of tracks.
func withClock(session string) string {
	return strings.TrimSuffix(session, "]") + `, {name: clock, midi: {channel: 16}, plugins: [{id: clock, plugin: @memory, controls: {gain: 0}}]}]`
}
