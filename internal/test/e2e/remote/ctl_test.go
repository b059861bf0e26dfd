//go:build linux

package remote

import (
	"os"
	"path/filepath"
	"strings"
	"syscall"
	"testing"

	"dssihost/internal/control"
	"dssihost/internal/test/testrig"
	"dssihost/internal/text/terminal"
)

// ctl runs a command line, in which _ stands for a space inside a word. It
// checks the exit code, and that the output, or on failure the log, holds a text.
func ctl(t *testing.T, env testrig.Env, line string, code int, holds string) string {
	t.Helper()
	args := []string{"ctl"}
	for word := range strings.FieldsSeq(line) {
		args = append(args, strings.ReplaceAll(word, "_", " "))
	}
	result := env.Run(t, args...)
	said := result.Stdout
	if code != 0 {
		said = result.Stderr
	}
	if result.Code != code || !strings.Contains(said, holds) || (code != 0 && result.Stdout != "") {
		t.Errorf("ctl %s: got %+v, want code %d and %q", line, result, code, holds)
	}
	if strings.ContainsFunc(result.Stdout+result.Stderr, func(r rune) bool { return r != '\n' && terminal.Steers(r) }) {
		t.Errorf("ctl %s could steer a terminal: %q", line, result.Stdout+result.Stderr)
	}
	return result.Stdout
}

func TestCtlCommands(t *testing.T) {
	r := startRig(t)
	for _, step := range [][2]string{
		{"status", "synth  panel.so:panel  running"},
		{"status", "audio      the null clock, 48000 Hz, 1024 frames\n"},
		{"set synth/level -0.1", ""},
		{"get synth/Level", "-0.1\n"},
		{"set keys/gain -3 --json --name show", `"value": -3`},
		{"--json set -- keys/gain -inf", `"value": -144`},
		{"set keys/gain -3 --help", "Usage:"},
		{"set keys/mute on", ""},
		{"tracks", "-inf dB, muted"},
		{"set synth/Cutoff_(Hz) 440", ""},
		{"get synth", `onerror=alert(1)>\x1b[2J`},
		{"program synth 1:2", ""},
		{"program synth", `*  1:2  <b>Bold</b>\x1b[1m`},
		{"program synth bright", ""},
		{"plugins", "0:3 Bright"},
		{"configure synth echo Warning:_\u009b", `Warning: \u009b`},
		{"configure synth offset -1\u009b", ""},
		{"configure synth offset --json", `"value": "-1\u009b"`},
		{"get KEYS", "-inf dB, muted"},
		{"scene next", ""},
		{"scene big_end --capture", ""},
		{"scene 1", ""},
		{"scene", "*  1  <u>chorus\n   2  big end"},
		{"scene big_end --remove", ""},
		{"tracks add bass --channels 2,3 --keys C1,B2 --transpose -12 --index 0 --json", `"transpose": -12`},
		{"tracks route bass --sends hall=-12 --json", `"gain": -12`},
		{"tracks move bass 2", ""},
		{"plugins installed", `<i>Panel</i>\x1b]0;title\a`},
		{"plugins add hall panel --id b3", "b3\n"},
		{"plugins move b3 bass", ""},
		{"plugins isolate b3", ""},
		{"plugins restart b3", ""},
		{"status", "running, isolated"},
		{"note b3 A4 --seconds 0", ""},
		{"mappings add keys/gain cc 7 --range -30,0 --pickup", ""},
		{"mappings", "cc 7    any      keys/gain  -30 to 0, pickup"},
		{"mappings remove keys/gain", ""},
		{"learn keys/pan", ""},
		{"status", "learning   keys/pan"},
		{"learn --cancel", ""},
		{"transport tempo 90", ""},
		{"transport locate 4", ""},
		{"transport play", ""},
		{"record", filepath.Dir(r.session)},
		{"record stop", ""},
		{"panic --json", "{}"},
		{"save", ""},
		{"reload", ""},
	} {
		ctl(t, r.env, step[0], 0, step[1])
	}
	r.await("b3/Last key", 69)
	r.awaitStatus("the song plays", func(s control.Status) bool {
		return s.Transport.Playing && s.Transport.Tempo == 90 && s.Transport.Seconds >= 4
	})
	if saved, _ := os.ReadFile(r.session); !strings.Contains(string(saved), "b3") {
		t.Errorf("the saved session lacks the new plugin:\n%s", saved)
	}
	ctl(t, r.env, "plugins remove b3", 0, "")
	ctl(t, r.env, "tracks remove bass", 0, "")
	status := parse[control.Status](r, ctl(t, r.env, "status --json", 0, ""))
	expect(t, "the number of tracks and plugins", [2]int{len(status.Tracks), len(status.Plugins)}, [2]int{2, 1})

	ctl(t, r.env, "get synth/Levvel", 1, "Levvel")
	ctl(t, r.env, "configure synth echo no_such_file", 1, "no such file")
	ctl(t, r.env, "tracks remove ..", 1, `".."`)
	ctl(t, r.env, "gui synth", 1, "GUI")
	ctl(t, r.env, "record ../take.wav", 1, "outside")
	ctl(t, r.env, "quit", 0, "")
	ctl(t, r.env, "status", 1, "no daemon is running")
	expect(t, "the exit code", r.Wait(t), 0)
}

func TestCtlWrongUsageExitsWith2EvenWithNoDaemon(t *testing.T) {
	env := newEnv(t)
	for line, cause := range map[string]string{
		"": "needs a command", "staus": "did you mean status", "status now": "arguments", "status --fast": "--fast",
		"set a/b": "TARGET VALUE", "set a/b loud": "loud", "set a/b NaN": "finite", "set a/b 1 --fast": "--fast", "set a/b 1 --name": "--name",
		"note H4": "no key", "note 128": "no key", "note C4 --channel 17": "--channel", "midi 1ff": "no byte",
		"tracks ad x": "did you mean add", "tracks route x": "what to change", "tracks add x --keys C1": "LOW,HIGH",
		"transport tempo fast": "fast", "mappings add a/b knob 1": "nrpn", "learn": "--cancel", "gui x maybe": "maybe", "status --url ftp://x": "--url",
	} {
		ctl(t, env, line, 2, cause)
	}
}

func TestCtlFindsTheRightDaemon(t *testing.T) {
	env := newEnv(t)
	stage := startRigIn(t, append(env[:len(env):len(env)], "DSSIHOST_TOKEN=secret"), "--name", "stage")
	booth := startRigIn(t, env, "--name", "booth", "--http", "off")
	ctl(t, env, "status", 1, "--name")
	ctl(t, env, "status --name attic", 1, `"stage"`)
	ctl(t, env, "status --name booth", 1, "--http off")
	ctl(t, env, "status --name stage", 0, "stage")
	if listed := ctl(t, env, "daemons --json", 0, stage.HTTP); strings.Contains(listed, "secret") {
		t.Errorf("the token is printed: %s", listed)
	}
	booth.Stop(t, syscall.SIGKILL)
	ctl(t, env, "status", 0, "stage")

	stranger := newEnv(t)
	ctl(t, stranger, "status --url "+stage.HTTP, 1, "token")
	ctl(t, append(stranger, "DSSIHOST_TOKEN=secret"), "status --url "+stage.HTTP, 0, "stage")
	token := testrig.WriteFile(t, "token", "secret\n")
	expect(t, "quit's exit code", stranger.Run(t, "ctl", "quit", "--url", stage.HTTP, "--token-file", token).Code, 0)
	expect(t, "the daemon's exit code", stage.Wait(t), 0)
}

func TestAnInterruptedNoteEnds(t *testing.T) {
	r := startRig(t)
	chord := testrig.Start(t, r.env.Command(t, "ctl", "note", "C4", "E4", "--seconds", "600"))
	r.await("synth/Held", 2)
	expect(t, "the exit code", chord.Stop(t, syscall.SIGINT), 1)
	r.await("synth/Held", 0)
}

func TestCtlWatch(t *testing.T) {
	r := startRig(t)
	watcher := testrig.Start(t, r.env.Command(t, "ctl", "watch"))
	testrig.Eventually(t, "a change is printed", func() bool {
		r.set("keys/gain", 0)
		r.set("keys/gain", -2)
		return strings.Contains(watcher.Stdout.String(), `{"kind":"mixer","target":"keys/gain","value":-2}`+"\n")
	})
	r.Stop(t, syscall.SIGTERM)
	expect(t, "the exit code", watcher.Wait(t), 1)
}

func TestCtlCompletion(t *testing.T) {
	r := startRig(t)
	r.call("POST /tracks", `{"name":"h$(x)"}`, 201)
	for line, want := range map[string]string{
		"set synth/c": "synth/Cutoff (Hz)", `get synth/Last\`: "synth/Last key", "set keys/s": "keys/send/hall", "set synth/<": "",
		"program s": "synth", "program synth B": "Bright", "configure --json s": "synth", "scene v": "verse",
		"tracks remove h": "hall", "tracks route keys --to m": "master", "plugins add hall p": "panel.so:panel", "status --name s": "show",
	} {
		result := r.env.Run(t, append([]string{"__complete", "ctl"}, strings.Fields(line)...)...)
		expect(t, line, strings.TrimSpace(strings.TrimSuffix(result.Stdout, ":4\n")), want)
	}
}

func TestBashQuotesTheStartThatMatchesShare(t *testing.T) {
	r := startRig(t)
	r.call("POST /tracks", `{"name":"grand piano"}`, 201)
	command := r.env.Command(t, "-c", `
		_init_completion() { words=("${COMP_WORDS[@]}") cword=$COMP_CWORD cur=${COMP_WORDS[COMP_CWORD]}; }
		source <("$0" completion bash)
		COMP_WORDS=("$0" ctl get gra) COMP_CWORD=3 COMP_TYPE=9
		read -ra specification < <(complete -p dssihost)
		"${specification[-2]}"
		printf '%s\n' "${COMPREPLY[0]}"`, testrig.Binary(t))
	command.Path = testrig.Need(t, "bash")
	output, err := command.Output()
	testrig.Must(t, err)
	expect(t, "the first match", string(output), `grand\ piano/gain`+"\n")
}

func TestCtlAnswersWhileTheDaemonWaitsForJACK(t *testing.T) {
	env := newEnv(t)
	env.LaunchDaemon(t, "panel", "--driver", "jack", "--no-state")
	testrig.Eventually(t, "it waits", func() bool { return strings.Contains(env.Run(t, "ctl", "status").Stdout, "no JACK server") })
	ctl(t, env, "status", 0, "not playing")
	ctl(t, env, "configure panel bank strings --timeout 20s", 0, "")
	ctl(t, env, "configure panel bank", 0, "strings")
	ctl(t, env, "record", 1, "JACK")
}
