package lv2

import (
	"net/http"
	"slices"
	"testing"

	"dssihost/internal/control"
	"dssihost/internal/test/testrig"
)

func TestATriggerLastsOneBlock(t *testing.T) {
	bothWays(t, func(t *testing.T, play player) {
		left := play(newRig(t), `{tracks: [{plugins: [{plugin: @controls, controls: {cv_in: 0}}]}], mappings: [{cc: 1, to: controls/fire}]}`,
			period, testrig.Script{Frames: 3000, MIDI: []testrig.Message{at(0, 0xb0, 1, 127), at(1300, 0xb0, 1, 127)}}).Channels[0]
		want := make([]float32, len(left))
		for _, block := range []int{0, 5} {
			copy(want[block*period:], slices.Repeat([]float32{1}, period))
		}
		sameSound(t, audio(left), audio(want), 0)
	})
}

func TestATriggerFiresEachTimeThatItIsSet(t *testing.T) {
	t.Parallel()
	l := newRig(t).onJACK(`tracks: [{plugins: [@controls]}]`, period)
	for _, count := range []float32{1, 2, 3} {
		l.Set(t, "controls/fire", 1)
		l.await("controls", readings{"fired": count, "fire": 0})
	}
	l.Do(t, http.MethodPost, "plugins/controls/restart", "")
	l.await("controls", readings{"fired": 0})
	l.awaitFrames(settled)
	l.await("controls", readings{"fired": 0})
}

func TestTheEnabledPortFollowsBypass(t *testing.T) {
	t.Parallel()
	l := newRig(t).onJACK(`tracks: [{plugins: [@controls]}]`, period)
	for _, bypass := range []float32{0, 1, 0} {
		l.Set(t, "controls/bypass", float64(bypass))
		l.await("controls", readings{"enabled_seen": 1 - bypass})
		l.awaitLevel(0.125 * (1 - bypass))
	}
}

func TestACVPortIsAControlUnlessThePortMapNamesIt(t *testing.T) {
	bothWays(t, func(t *testing.T, play player) {
		input := testrig.Ramp(3000)
		script := testrig.Script{Frames: len(input), Audio: [][]float32{input}}
		heard := play(newRig(t), `{tracks: [{plugins: [@controls]}], mappings: [{cc: 1, to: controls/cv_in, range: [0, 0.5]}]}`,
			period, testrig.Script{Frames: 3000, MIDI: []testrig.Message{at(1300, 0xb0, 1, 127)}})
		expectSteady(t, heard.Channels[1][:5*period], 0.125)
		expectSteady(t, heard.Channels[1][6*period:], 0.5)
		heard = play(newRig(t), `tracks: [{input: [1], plugins: [{plugin: @controls, inputs: {cv_in: 1}, outputs: [out, cv_out]}]}]`, period, script)
		sameSound(t, heard, audio(input, scaled(input, -1)), 0)
	})
}

func TestWhatTheHostLacksIsRefusedByName(t *testing.T) {
	t.Parallel()
	r := newRig(t)
	l := r.startOn(testrig.JACKOptions{Sync: true}, `tracks: [{plugins: [@controls, @needy, @odd_port, @spare_port]}]`)
	for id, lacking := range map[string]string{"needy": "urn:dssihost:probe:telepathy", "odd_port": "urn:dssihost:probe:SmellPort"} {
		testrig.MustSay(t, l.AwaitPlugin(t, id, control.PluginMissing, 0).Message, lacking)
		r.expectRefusal("@"+id, lacking)
	}
	l.AwaitPlugin(t, "spare_port", control.PluginRunning, 0)
	l.awaitLevel(0.125)
}
