package plugins

import (
	"fmt"
	"net/http"
	"os"
	"path/filepath"
	"strings"
	"syscall"
	"testing"

	"dssihost/internal/control"
	"dssihost/internal/test/testrig"
)

// show writes a session for one plugin. Its folder and the home folder have sounds, and the tests run in neither.
func show(t *testing.T, plugin string) (env testrig.Env, session string) {
	t.Helper()
	session, home := testrig.ProbeSession(t, "tracks:\n  - plugins:\n      - {id: a, "+plugin+"}\n"), t.TempDir()
	sounds := filepath.Join(filepath.Dir(session), "sounds")
	testrig.Must(t, os.Mkdir(sounds, 0o700))
	testrig.Must(t, os.Symlink(soundfont, filepath.Join(sounds, "a.sf2")))
	testrig.Must(t, os.Symlink(soundfont, filepath.Join(sounds, "../beside.sf2")))
	testrig.Must(t, os.Symlink(soundfont, filepath.Join(home, "home.sf2")))
	testrig.Must(t, os.Symlink(sine(t, 440), filepath.Join(sounds, "a.wav")))
	testrig.Must(t, os.WriteFile(filepath.Join(sounds, "damaged.sf2"), []byte("RIFF"), 0o600))
	return append(environment(t), "HOME="+home), session
}

func oneNote(t *testing.T) string {
	t.Helper()
	return testrig.WriteMIDI(t, testrig.MIDITrack{}.Note(0, 200, 1, 60, 100))
}

const sampler = "trivial_sampler.so:mono_sampler"

func TestSoundsAreFoundFromTheSessionsFolder(t *testing.T) {
	t.Parallel()
	for _, plugin := range []string{
		"plugin: fluidsynth-dssi, configure: {load: sounds/a.sf2}",
		"plugin: fluidsynth-dssi, configure: {load: sounds/a.sf2}, isolate: true",
		"plugin: fluidsynth-dssi, configure: {load: ~/home.sf2}",
		"plugin: fluidsynth-dssi, configure: {load: /nowhere/beside.sf2}", // it looks beside the session, and warns
		"plugin: '" + sampler + "', configure: {load: sounds/a.wav}",
		"plugin: $probe, configure: {reply: 'Loaded 32 patches'}",
		"plugin: $probe, configure: {reply: 'all 32 are there'}",
	} {
		t.Run(plugin, func(t *testing.T) {
			t.Parallel()
			env, session := show(t, plugin)
			if result := env.Run(t, "check", session); result.Code != 0 {
				t.Errorf("check: %s", result.Stderr)
			}
			if peak := env.Render(t, session, "--midi", oneNote(t), "--tail", "0").Peak(); peak < 0.01 {
				t.Errorf("a render peaks at %v", peak)
			}
			status := env.StartDaemon(t, "--driver", "null", session).Status(t)
			if len(status.Problems) > 0 || strings.Contains(status.Plugins[0].Message, "error") {
				t.Errorf("live: %q, %q", status.Problems, status.Plugins[0].Message)
			}
		})
	}
}

func TestASoundThatDoesNotLoadIsNeverCalledFine(t *testing.T) {
	t.Parallel()
	for plugin, named := range map[string]string{
		"plugin: fluidsynth-dssi, configure: {load: typo.sf2}":                     "typo.sf2",
		"plugin: fluidsynth-dssi, configure: {load: typo.sf2}, isolate: true":      "typo.sf2",
		"plugin: fluidsynth-dssi, configure: {load: sounds/damaged.sf2}":           "damaged.sf2",
		"plugin: fluidsynth-dssi, configure: {load: sounds/a.sf2}, program: Kazoo": "Kazoo",
		"plugin: '" + sampler + "', configure: {load: typo.wav}":                   "typo.wav",
		"plugin: whysynth, configure: {load: typo.WhySynth}":                       "typo.WhySynth",
		"plugin: hexter, configure: {patches0: nonsense}":                          "patches0",
		"plugin: hexter, configure: {load: rom1a.syx}":                             "has no such key",
		"plugin: xsynth-dssi, configure: {load: sounds/a.Xsynth}":                  "has no such key",
		"plugin: $faulty, configure: {fault: 'configure:segv'}":                    "crashed",
	} {
		t.Run(plugin, func(t *testing.T) {
			t.Parallel()
			env, session := show(t, plugin)
			output := filepath.Join(t.TempDir(), "out.wav")
			for _, args := range [][]string{{"check", session}, {"render", session, "--midi", oneNote(t), "-o", output}} {
				if result := env.Run(t, args...); result.Code != 1 || !strings.Contains(result.Stderr, named) {
					t.Errorf("%s: exit %d, %s", args[0], result.Code, result.Stderr)
				}
			}
			if _, err := os.Stat(output); err == nil {
				t.Error("the render has left a file")
			}
			if problems := env.StartDaemon(t, "--driver", "null", session).Status(t).Problems; len(problems) != 1 || !strings.Contains(problems[0], named) {
				t.Errorf("the problems are %q", problems)
			}
		})
	}
}

func configure(t *testing.T, daemon *testrig.Daemon, key, value string) (failed bool) {
	t.Helper()
	_, answer := daemon.Request(t, http.MethodPost, "plugins/a/configure", fmt.Sprintf(`{"key": %q, "value": %q}`, key, value))
	return strings.Contains(answer, `"failed":true`)
}

func TestTheLastSoundThatWorkedIsNotLost(t *testing.T) {
	t.Parallel()
	env, session := show(t, "plugin: fluidsynth-dssi, program: 19")
	daemon := env.StartDaemon(t, "--driver", "null", session)
	expectFont := func(when string) {
		t.Helper()
		status := daemon.Status(t)
		a := status.Plugins[0]
		if len(a.Programs) < 100 || a.Program.Number != 19 || a.Configure[0] != (control.Setting{Key: "load", Value: "sounds/a.sf2"}) || len(status.Problems) > 0 {
			t.Errorf("%s: %d programs, keys %v, problems %q", when, len(a.Programs), a.Configure, status.Problems)
		}
	}
	if configure(t, daemon, "load", "sounds/a.sf2") {
		t.Fatal("the good font was refused")
	}
	client := testrig.DialOSC(t, daemon.OSC)
	for _, bad := range []string{"/typo.sf2", "sounds/damaged.sf2"} { // the plugin drops its font for the second
		client.Send(t, "/dssi/a/configure", "load", "first.sf2")
		client.Send(t, "/dssi/a/configure", "load", "second.sf2")
		awaitPlugin(t, daemon, "a", "has tried both", func(p control.Plugin) bool { return strings.Contains(p.Message, "second.sf2") })
		if !configure(t, daemon, "load", bad) {
			t.Errorf("%s was called fine", bad)
		}
		expectFont("after " + bad)
	}
	daemon.Stop(t, syscall.SIGTERM)
	daemon = env.StartDaemon(t, "--driver", "null", session)
	expectFont("after a restart")
}

func TestAGuessedKeyStandsAsAProblemUntilItIsRemoved(t *testing.T) {
	t.Parallel()
	env, session := show(t, "plugin: hexter")
	daemon := env.StartDaemon(t, "--driver", "null", session)
	if !configure(t, daemon, "voices", "8") || len(daemon.Status(t).Problems) != 1 {
		t.Fatalf("the problems are %q", daemon.Status(t).Problems)
	}
	daemon.Stop(t, syscall.SIGTERM)
	if result := env.Run(t, "check", session); result.Code != 0 || !strings.Contains(result.Stderr, "--remove") {
		t.Errorf("it costs no sound, but check exits %d: %s", result.Code, result.Stderr)
	}

	daemon = env.StartDaemon(t, "--driver", "null", session)
	testrig.DialOSC(t, daemon.OSC).Send(t, "/dssi/a/unconfigure", "voices")
	testrig.Eventually(t, "the problem has gone", func() bool { return len(daemon.Status(t).Problems) == 0 })
	daemon.Stop(t, syscall.SIGTERM)
	if keys := env.StartDaemon(t, "--driver", "null", session).Plugin(t, "a").Configure; len(keys) > 0 {
		t.Errorf("after a restart it has %v", keys)
	}
}

func TestAWrongSettingFailsCheckButNoRender(t *testing.T) {
	t.Parallel()
	env, session := show(t, "plugin: hexter, configure: {polyphony: 500}")
	if result := env.Run(t, "check", session); result.Code != 1 || !strings.Contains(result.Stderr, "rig.yaml:3: a: polyphony: error") {
		t.Errorf("check: exit %d, %s", result.Code, result.Stderr)
	}
	if peak := env.Render(t, session, "--midi", oneNote(t), "--tail", "0").Peak(); peak < 0.01 {
		t.Errorf("a render peaks at %v", peak)
	}
}

func TestASoundThatIsInDoubtGetsAWarning(t *testing.T) {
	t.Parallel()
	for plugin, warning := range map[string]string{
		"plugin: fluidsynth-dssi":                     "silent until it has a soundfont",
		"plugin: $probe, configure: {load: typo.wav}": `there is no file "typo.wav"`,
	} {
		env, session := show(t, plugin)
		if result := env.Run(t, "check", session); result.Code != 0 || !strings.Contains(result.Stderr, warning) {
			t.Errorf("%s: exit %d, %s", plugin, result.Code, result.Stderr)
		}
	}
}

func TestAReloadTriesAMissingFileAgain(t *testing.T) {
	t.Parallel()
	env, session := show(t, "plugin: fluidsynth-dssi, configure: {load: late.sf2}")
	daemon := env.StartDaemon(t, "--driver", "null", session)
	testrig.Must(t, os.Symlink(soundfont, filepath.Join(filepath.Dir(session), "late.sf2")))
	daemon.Do(t, http.MethodPost, "reload", "")
	awaitPlugin(t, daemon, "a", "has its font", func(p control.Plugin) bool { return len(p.Programs) > 100 })
	if problems := daemon.Status(t).Problems; len(problems) > 0 {
		t.Errorf("the problems are %q", problems)
	}
}
