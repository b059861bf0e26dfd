//go:build linux

package remote

import (
	"os"
	"strings"
	"testing"

	"dssihost/internal/test/testrig"
)

func TestAKeyThatCtlRemovesStaysGone(t *testing.T) {
	const text = "tracks: [{plugins: [{plugin: panel, configure: {a/b.c: x, kept: z}}]}]\n"
	r := &rig{t: t, env: newEnv(t), session: testrig.WriteFile(t, "show.yaml", text)}
	r.start()
	for typed, want := range map[string]string{"panel kept --rem": "--remove\n", "panel --remove a": "a/b.c\n"} {
		offered := r.env.Run(t, append([]string{"__complete", "ctl", "configure"}, strings.Fields(typed)...)...).Stdout
		expect(t, typed, offered, want+":4\n")
	}
	ctl(t, r.env, "configure panel a/b.c x --remove", 2, "no value")
	ctl(t, r.env, "configure panel a/b.c --remove", 0, "")
	ctl(t, r.env, "configure panel a/b.c --remove", 1, "a/b.c")
	ctl(t, r.env, "quit", 0, "")
	r.Wait(t)

	r.start()
	expect(t, "the keys after a restart", ctl(t, r.env, "configure panel", 0, ""), "kept  z\n")
	ctl(t, r.env, "save", 0, "")
	saved, _ := os.ReadFile(r.session)
	expect(t, "the saved session", string(saved), strings.Replace(text, "a/b.c: x, ", "", 1))
}
