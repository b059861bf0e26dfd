package stage

import (
	"encoding/json"
	"fmt"
	"math"
	"math/rand/v2"
	"strings"
	"testing"

	"dssihost/internal/control"
	"dssihost/internal/test/testrig"
)

// randomSession draws on few names, so that from one to the next plugins stay, move and change their kind.
func randomSession(random *rand.Rand) string {
	kinds := []string{
		`$source, controls: {Level: 0.%d}`, `$multi, controls: {Offset: 0.%d}`, `$probe, program: Half, controls: {Offset: 0.%d}`,
		`$delay, controls: {Frames: %d0}`, `"$shapes:in1_out2", mix: 0.%d`, `"$shapes:in2_out1", controls: {Gain: 0.%d}`,
	}
	names, ids := random.Perm(4)[:1+random.IntN(4)], random.Perm(12)
	text, scene := "tracks:\n", ""
	for index, name := range names {
		var plugins []string
		for _, id := range ids[3*index:][:random.IntN(4)] {
			kind := fmt.Sprintf(kinds[(id+random.IntN(8)/7)%len(kinds)], 1+random.IntN(3))
			plugins = append(plugins, fmt.Sprintf("{id: p%d, bypass: %t, isolate: %t, plugin: %s}", id, random.IntN(8) == 0, random.IntN(12) == 0, kind))
		}
		route := []string{"to: master", "to: t%d", "sends: {t%d: -3}"}[random.IntN(3)]
		if route = strings.ReplaceAll(route, "%d", fmt.Sprint(names[len(names)-1])); index == len(names)-1 {
			route = "to: master"
		}
		text += fmt.Sprintf("  - {name: t%d, gain: -%d, %s, plugins: [%s]}\n", name, random.IntN(2), route, strings.Join(plugins, ", "))
		scene += fmt.Sprintf("t%d: {pan: 0.%d}, ", name, random.IntN(9))
	}
	return text + "scenes: [{name: a, tracks: {" + scene + "}}, {name: b, tracks: {master: {gain: -2}}}]\n"
}

func TestAfterAnyEditsTheRigSoundsAsAFreshOneDoes(t *testing.T) {
	t.Parallel()
	random, silence := rand.New(rand.NewPCG(1, 5)), testrig.WriteWAV(t, rate, constant(2000, 0))
	l := onNull(t, randomSession(random), "--period", "1024")
	for round := range 15 {
		text := randomSession(random)
		l.reload(text)
		l.Do(t, "POST", "scene", `{"scene": "next"}`)
		l.Set(t, l.Status(t).Tracks[0].Name+"/gain", -float64(round))
		if round%4 == 0 {
			l.Do(t, "PUT", "scenes/kept", "")
		}
		l.Do(t, "POST", "save", "")
		fresh := testrig.Render(t, l.path, "--no-state", "--input", silence, "--tail", "0")
		l.await(fmt.Sprintf("round %d sounds as its render:\n%s", round, text), func() bool {
			var meters control.Meters
			_, answer := l.Request(t, "GET", "meters", "")
			if err := json.Unmarshal([]byte(answer), &meters); err != nil {
				t.Fatal(err)
			}
			master := meters.Tracks[len(meters.Tracks)-1]
			return math.Abs(float64(master.Left-fresh.Channels[0][1000]))+math.Abs(float64(master.Right-fresh.Channels[1][1000])) < 1e-5
		})
	}
	if status := l.Status(t); status.Engine.Restarts > 0 || len(status.Problems) > 0 {
		t.Errorf("%d restarts, and the problems %q", status.Engine.Restarts, status.Problems)
	}
}
