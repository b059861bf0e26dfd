package cli

import (
	"os/exec"
	"regexp"
	"slices"
	"strings"
	"testing"

	"dssihost/internal/test/testrig"
)

// quietly starts a command line that touches no sound card and no port.
const quietly = "run --driver null --osc off --http off "

func TestMistakesGetTheirExitCodeAndCause(t *testing.T) {
	const failure, misuse = 1, 2
	for _, mistake := range []struct {
		line string
		code int
		says string
	}{
		{"", misuse, "name a command"},
		{"rnu", misuse, "did you mean run?"},
		{"version", misuse, "did you mean --version?"},
		{"stage.yaml", misuse, "put run before it"},
		{"--bogus", misuse, "unknown flag: --bogus"},
		{"help nope", misuse, `no command "nope"`},
		{"help ctl stats", misuse, "did you mean status?"},
		{"completion", misuse, "name a shell: bash"},
		{"completion csh", misuse, `no command "csh"`},
		{"check", misuse, "one session file"},
		{"check absent.yaml", failure, "absent.yaml: no such file"},
		{"example nope", misuse, "there are demo, "},
		{"info", misuse, "one plugin"},
		{"info nope", failure, `"nope" is not installed`},
		{"ctl status", failure, "no daemon is running"},
		{"ctl status --timeout 3Hz", misuse, "like 1.5 s"},
		{"render hexter --period 2.5", misuse, "a whole number"},
		{quietly, misuse, "name a session file"},
		{quietly + "a.yaml hexter", misuse, "not both"},
		{quietly + "absent.yaml", failure, "absent.yaml: no such file"},
		{quietly + "hexter nope", failure, `"nope" is not installed`},
		{quietly + "hexter --drivr jack", misuse, "did you mean --driver?"},
		{quietly + "hexter -rate 48000", misuse, "did you mean --rate?"},
		{quietly + "hexter --driver oss", misuse, "auto, jack, alsa, asio, null"},
		{quietly + "hexter --driver asio", failure, "Windows only"},
		{quietly + "hexter --rate", misuse, "needs an argument"},
		{quietly + "hexter --rate fast", misuse, `--rate must be a number, not "fast"`},
		{quietly + "hexter --rate 48", misuse, "write 48000 or 48 kHz"},
		{quietly + "hexter --rate 900", misuse, "from 1000"},
		{quietly + "hexter --period -1", misuse, "period"},
		{quietly + "hexter --threads -1", misuse, "--threads is from 1"},
		{quietly + "hexter --name a:b", misuse, "cannot hold ':'"},
		{quietly + "hexter --state a --no-state", misuse, "not both"},
		{quietly + "hexter --state=", misuse, "--state is empty"},
		{quietly + "hexter --loop", misuse, "add --midi"},
		{quietly + "hexter --midi absent.mid", failure, "cannot play the MIDI file"},
		{quietly + "hexter --gui", misuse, "--osc off"},
		{quietly + "hexter --watch", misuse, "needs a session file"},
		{quietly + "hexter --osc 127.0.0.1:99999", misuse, "no OSC address"},
		{quietly + "hexter --http 127.0.0.1:web", misuse, "no HTTP address"},
		{quietly + "hexter --token-file absent", failure, "cannot read the token"},
	} {
		t.Run(strings.Replace(mistake.line, quietly, "run ", 1), func(t *testing.T) {
			got := testrig.Run(t, strings.Fields(mistake.line)...)
			if got.Code != mistake.code || got.Stdout != "" || !strings.Contains(got.Stderr, mistake.says) {
				t.Errorf("got %+v, want code %d, no output and %q", got, mistake.code, mistake.says)
			}
			if strings.HasSuffix(got.Stderr, "--help`.\n") != (mistake.code == misuse) {
				t.Error("wrong usage, and that alone, should point to --help")
			}
		})
	}
}

// result runs a command that must succeed and log nothing.
func result(t *testing.T, args ...string) string {
	t.Helper()
	got := testrig.Run(t, args...)
	if got.Code != 0 || got.Stderr != "" {
		t.Fatalf("%v gave %+v", args, got)
	}
	return got.Stdout
}

func TestVersion(t *testing.T) {
	if got := result(t, "--version"); !regexp.MustCompile(`^dssihost \S+\n$`).MatchString(got) {
		t.Errorf("got %q", got)
	}
}

func TestCheckPutsProblemsWhereEditorsLook(t *testing.T) {
	good := testrig.WriteFile(t, "good.yaml", "tracks: [{plugins: [hexter, gverb]}]")
	if got, want := result(t, "check", good), good+": ok, 1 track and 2 plugins\n"; got != want {
		t.Errorf("got %q, want %q", got, want)
	}
	bad := testrig.WriteFile(t, "bad.yaml", "tracks:\n  - gian: 1\n    plugins: [hextr]\n")
	for _, line := range []string{"check", quietly} {
		got := testrig.Run(t, append(strings.Fields(line), bad)...)
		if got.Code != 1 || got.Stdout != "" || !strings.HasPrefix(got.Stderr, bad+":2:") || !strings.Contains(got.Stderr, "\n"+bad+":3:") {
			t.Errorf("%s gave %+v", line, got)
		}
	}
}

// offered returns what a shell would get for the last word.
func offered(t *testing.T, words ...string) (offers []string) {
	t.Helper()
	for line := range strings.Lines(testrig.Run(t, append([]string{"__complete"}, words...)...).Stdout) {
		if word, _, _ := strings.Cut(strings.TrimSpace(line), "\t"); !strings.HasPrefix(word, ":") {
			offers = append(offers, word)
		}
	}
	return offers
}

func TestBashCompletesThroughTheScript(t *testing.T) {
	const script = `. /usr/share/bash-completion/bash_completion; . <("$0" completion bash)
		COMP_LINE="$0 $1" COMP_POINT=$((${#0} + 1 + ${#1})) COMP_WORDS=("$0" $1); COMP_CWORD=$((${#COMP_WORDS[@]} - 1))
		__start_dssihost; printf '%s\n' "${COMPREPLY[@]}"`
	for typed, want := range map[string]string{
		"ren": "render", "run --dri": "--driver", "run --driver ja": "jack", "example ra": "rack",
		"run hext": "hexter.so:hexter", "render hext": "hexter.so:hexter", "info hext": "hexter.so:hexter",
	} {
		shell := exec.Command(testrig.Need(t, "bash"), "-c", script, testrig.Binary(t), typed)
		shell.Env = testrig.Env(nil).Command(t).Env
		if got, err := shell.Output(); err != nil || string(got) != want+"\n" {
			t.Errorf("%q became %q (%v), want %q", typed, got, err, want)
		}
	}
}

func TestTheManPageIsCleanAndHasEveryCommandAndFlag(t *testing.T) {
	groff := exec.Command(testrig.Need(t, "groff"), "-man", "-ww", "-Tascii", "-P-cbou", "-rLL=300n")
	groff.Stdin = strings.NewReader(result(t, "man"))
	process := testrig.Start(t, groff)
	if code := process.Wait(t); code != 0 || process.Stderr.String() != "" {
		t.Errorf("groff complained, and ended with %d", code)
	}
	sections := regexp.MustCompile(`(?m)^   dssihost `).Split(process.Stdout.String(), -1)
	commands := offered(t, "")
	if !slices.Contains(commands, "run") {
		t.Fatalf("the commands are %q", commands)
	}
	for _, command := range slices.DeleteFunc(commands, func(name string) bool { return name == "help" }) {
		index := slices.IndexFunc(sections, func(section string) bool { return strings.HasPrefix(section, command) })
		if index < 0 {
			t.Errorf("%s has no section", command)
			continue
		}
		for _, flag := range regexp.MustCompile(`(?m)^  (?:-\w,|   ) (--\S+)`).FindAllStringSubmatch(result(t, "help", command), -1) {
			if flag[1] != "--help" && !strings.Contains(sections[index], flag[1]) {
				t.Errorf("%s lacks %s", command, flag[1])
			}
		}
	}
}
