//go:build linux

package remote

import (
	"strings"
	"testing"

	"dssihost/internal/test/testrig"
)

func TestCtlTakesWhatASessionFileDoes(t *testing.T) {
	r := startRig(t, "--rate", "44.1 kHz", "--period", "512 frames")
	for _, step := range [][2]string{
		{"status --timeout 30", "44100 Hz, 512 frames"},
		{"set keys/gain -6dB --json", `"value": -6`},
		{"set keys/gain -7,5 dB --json", `"value": -7.5`},
		{"set keys/gain off --json", `"value": -144`},
		{"set master/gain −3_dB --json", `"value": -3`},
		{"set keys/send/hall -12.0_dB --json", `"value": -12`},
		{"set keys/pan -25% --json", `"value": -0.25`},
		{"set synth/mix 50% --json", `"value": 0.5`},
		{"set synth/decay_[s] 375ms --json", `"value": 0.375`},
		{"set synth/2 1.2k --json", `"value": 1200`},
		{"tracks route keys --channels all --json", "15,\n      16"},
		{"tracks route keys --channels [2,_3] --keys C1_to_B2 --sends {hall:_-9_dB} --json", `"gain": -9`},
		{"mappings add synth/Decay_[s] note C1 --channel any --range 50_ms_to_2_s", ""},
		{"mappings", "note 24  any      synth/Decay [s]  0.05 to 2"},
		{"note C4 --seconds 1ms", ""},
		{"midi 0xB0 0x40 0", ""},
		{"transport tempo 96 bpm", ""},
		{"transport locate 1500ms", ""},
		{"transport", "at 1.50 s"},
		{"transport", "96 bpm"},
	} {
		ctl(t, r.env, step[0], 0, step[1])
	}
	ctl(t, r.env, "set synth/Decay_[s] 3Hz", 2, "write it in s")
	ctl(t, r.env, "set keys/gain 50%", 2, "-6 dB")
	ctl(t, r.env, "set keys/gian -6dB", 1, "gian")
	expect(t, "the decay", r.value("synth/Decay [s]"), 0.375)
}

func TestAUnitFitsAPortThatIsNamedByItsNumber(t *testing.T) {
	r := &rig{t: t, env: newEnv(t)}
	r.session = testrig.WriteFile(t, "show.yaml", "tracks: [{plugins: [{plugin: panel, program: 1:2, controls: {3: 375 ms}}]}]")
	r.start()
	expect(t, "the decay", r.value("panel/Decay [s]"), 0.375)
	ctl(t, r.env, "plugins", 0, "1:2")
	ctl(t, r.env, "set panel/mix 50%", 0, "")
	ctl(t, r.env, "save", 0, "")
	expect(t, "the decay after a save", r.value("panel/Decay [s]"), 0.375)
}

func TestARateInKilohertzBlamesNoPlugin(t *testing.T) {
	session := testrig.WriteFile(t, "rig.yaml", "audio: {rate: 48}\ntracks: [{plugins: [hexter]}]")
	for _, args := range [][]string{{"check", session}, {"info", "hexter", "--rate", "48"}, {"render", "hexter", "--rate", "48"}} {
		if result := testrig.Run(t, args...); result.Code == 0 || !strings.Contains(result.Stderr, "48 kHz") || strings.Contains(result.Stderr, "crashed") {
			t.Errorf("%v: %+v", args, result)
		}
	}
}
