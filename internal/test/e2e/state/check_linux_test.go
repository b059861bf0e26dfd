package state

import (
	"strings"
	"testing"

	"dssihost/internal/test/testrig"
)

func TestCheckListsEveryProblemAtOnce(t *testing.T) {
	t.Parallel()
	path := testrig.WriteFile(t, "rig.yaml", `tracks:
  - name: keys
    gian: -3
    sends: {hal: -12}
    plugins:
      - id: dx7
        plugin: hexter
        program: MARIMBO
        controls: {Volum: -3}
      - gverbb
  - name: hall
mappings:
  - {cc: 7, to: kees/gain}
scenes:
  - {name: a, plugins: {dx7: {controls: {Tunning: 440}}}}
`)
	result := testrig.Run(t, "check", path)
	lines := strings.Split(strings.TrimSpace(result.Stderr), "\n")
	want := [][2]string{{"3", "gain"}, {"4", "hall"}, {"8", "MARIMBA"}, {"9", "Volume"}, {"10", "gverb"}, {"13", "keys"}, {"15", "Tuning"}}
	if result.Code != 1 || len(lines) != len(want) {
		t.Fatalf("exit code %d and %d lines, want 1 and %d", result.Code, len(lines), len(want))
	}
	for index, line := range lines {
		_, suggestion, _ := strings.Cut(line, "did you mean")
		if !strings.HasPrefix(line, path+":"+want[index][0]+": ") || !strings.Contains(suggestion, want[index][1]) {
			t.Errorf("%q should be for line %s and suggest %s", line, want[index][0], want[index][1])
		}
	}
}

func TestANewerSessionIsRefused(t *testing.T) {
	t.Parallel()
	result := testrig.Run(t, "run", "--driver", "null", testrig.WriteFile(t, "rig.yaml", "version: 2\nlanes: []\n"))
	if result.Code != 1 || !strings.Contains(result.Stderr, "version 2") || strings.Contains(result.Stderr, "lanes") {
		t.Errorf("%+v", result)
	}
}
