package dssi

import (
	"bytes"
	"fmt"
	"math"
	"strings"
	"testing"

	"dssihost/internal/test/testrig"
)

const oneProbe = `tracks: [{plugins: [{id: a, plugin: $probe, configure: {id: a}}]}]`

func TestEveryRunFunctionGetsEventsAtTheirFrames(t *testing.T) {
	t.Parallel()
	for name, c := range map[string]struct {
		play   player
		plugin string
	}{
		"run_synth on JACK":           {playOnJACK, "$probe"},
		"run_multiple_synths on JACK": {playOnJACK, "$multi"},
		"isolated on JACK":            {playOnJACK, "$probe, isolate: true"},
		"run_synth":                   {render, "$probe"},
		"run_synth_adding":            {render, "$adding"},
		"run_multiple_synths":         {render, "$multi"},
		"run_multiple_synths_adding":  {render, "$multi_adding"},
	} {
		t.Run(name, func(t *testing.T) {
			p := c.play(t, strings.Replace(oneProbe, "$probe", c.plugin, 1), 4000,
				at(50, 0x92, 60, 127),
				at(100, 0xe2, 0, 0), at(100, 0xe2, 127, 127), at(150, 0xd2, 99), at(150, 0xa2, 60, 98),
				at(200, 0xf0, 0x43, 1, 2, 0xf7), at(200, 0xb2, 1, 97),
				at(300, 0xc2, 1),
				at(350, 0xb2, 0, 1), at(400, 0xb2, 32, 2), at(450, 0xc2, 2),
				at(1050, 0xb2, 7, 127),
				at(1100, 0xb2, 0, 0), at(1100, 0xb2, 32, 0), at(1100, 0xc2, 5),
				at(2000, 0x92, 60, 0),
				at(2050, 0x9f, 127, 127), at(3050, 0x8f, 127, 33),
			)
			expectLines(t, p.events,
				"a on 50 2 60 127",
				"a bend 100 2 -8192", "a bend 100 2 8191", "a pressure 150 2 99", "a touch 150 2 60 98",
				"a sysex 200 f0430102f7", "a cc 200 2 1 97",
				"a program 300 0 1", "a program 450 130 2", "a program 1100 0 5",
				"a off 2000 2 60 0", "a on 2050 15 127 127", "a off 3050 15 127 33",
			)
			expectSteps(t, p.audio, step{50, 1}, step{300, 0.5}, step{450, 0.125}, step{1050, 2}, step{1100, 0.25},
				step{2000, 0}, step{2050, 0.25}, step{3050, 0})
		})
	}
}

func TestAProgramKeepsItsFrameInAStormOfControllers(t *testing.T) {
	t.Parallel()
	var messages []testrig.Message
	for frame := 50; frame < 950; frame += 50 {
		messages = append(messages, at(frame, 0xb0, 74, byte(frame/50)))
	}
	p := render(t, oneProbe, 2000, append(messages, at(0, 0x90, 60, 127), at(1000, 0xc0, 1))...)
	expectSteps(t, p.audio, step{0, 1}, step{1000, 0.5})
}

func TestNRPNsThatNoPortWantsReachThePlugin(t *testing.T) {
	t.Parallel()
	p := render(t, oneProbe, 1000,
		at(50, 0xb0, 99, 8), at(50, 0xb0, 98, 45), at(100, 0xb0, 6, 10), at(100, 0xb0, 38, 11), // 1069 is Cutoff
		at(150, 0xb0, 98, 46), at(200, 0xb0, 6, 12), at(250, 0xb0, 38, 13),
		at(300, 0xb0, 98, 47), at(350, 0xb0, 96, 0),
		at(400, 0xb0, 101, 0), at(400, 0xb0, 100, 0), at(450, 0xb0, 6, 2),
	)
	expectLines(t, p.events,
		"a cc 200 0 99 8", "a cc 200 0 98 46", "a cc 200 0 6 12", "a cc 250 0 38 13",
		"a cc 350 0 99 8", "a cc 350 0 98 47", "a cc 350 0 96 0",
		"a cc 400 0 101 0", "a cc 400 0 100 0", "a cc 450 0 6 2")
}

func TestMappedControllersAreScaledByThePortsHints(t *testing.T) {
	t.Parallel()
	log := testrig.NewProbeLog(t)
	daemon, probe := startOnJACK(t, log, oneProbe)
	for _, c := range []struct {
		port        string
		controllers []byte // numbers and values
		want        float64
	}{
		{"Gain", []byte{7, 32}, 2 * 32.0 / 127},
		{"Offset", []byte{20, 0}, -1},
		{"Cutoff", []byte{74, 127}, 20000},
		{"Cutoff", []byte{74, 64}, 20 * math.Pow(1000, 64.0/127)},
		{"Cutoff", []byte{99, 8, 98, 45, 6, 32, 38, 5}, 20 * math.Pow(1000, (32*128+5)/16383.0)},
		{"Steps", []byte{99, 0, 98, 5, 6, 90}, 3},
		{"Steps", []byte{6, 127}, 4},
		{"Switch", []byte{80, 64}, 1},
		{"Switch", []byte{80, 63}, 0},
	} {
		script := testrig.Script{Frames: 256}
		for i := 0; i < len(c.controllers); i += 2 {
			script.MIDI = append(script.MIDI, at(i, 0xb0, c.controllers[i], c.controllers[i+1]))
		}
		probe.Play(t, script)
		daemon.AwaitPort(t, "a", c.port, float32(c.want))
	}
	expectLines(t, log.Lines(t, "cc"))
}

func TestEveryClientHearsWhatAMIDIProgramChangeDidToThePorts(t *testing.T) {
	t.Parallel()
	daemon, probe := startOnJACK(t, "", `tracks: [{plugins: [{id: a, plugin: $probe, controls: {Gain: 2, Steps: 3}}]}]`)
	clients := []*testrig.OSCClient{testrig.DialOSC(t, daemon.OSC), testrig.DialOSC(t, daemon.OSC)}
	for _, client := range clients {
		client.Update(t, "a")
	}
	probe.Play(t, testrig.Script{Frames: 256, MIDI: []testrig.Message{at(7, 0xc0, 5)}})
	for _, client := range clients {
		client.Await(t, "/a/program", 0, 5)
		client.Await(t, "/a/control", 1, 0.25)
	}
	if a := daemon.Plugin(t, "a"); a.Program.Name != "Quarter" || a.Controls["Gain"] != 0.25 || a.Controls["Steps"] != 3 {
		t.Errorf("the status shows %v with %v", a.Program, a.Controls)
	}
}

func TestABulkDumpArrivesWhole(t *testing.T) {
	t.Parallel()
	daemon, probe := startOnJACK(t, "", `tracks: [{plugins: ["$signals:keys"]}]`)
	dump := append(append([]byte{0xf0}, bytes.Repeat([]byte{1}, 4102)...), 0xf7) // a DX7 bank
	probe.Play(t, testrig.Script{Frames: 256, MIDI: []testrig.Message{at(0, dump...)}})
	daemon.AwaitPort(t, "keys", "SysEx", 4104)
}

func TestAFloodLosesNoNoteOffAndNoLastValue(t *testing.T) {
	t.Parallel()
	daemon, probe := startOnJACK(t, "", oneProbe)
	script := testrig.Script{Frames: 1024}
	for n := range 800 {
		channel, key := byte(n/128), byte(n%128)
		script.MIDI = append(script.MIDI, at(1, 0x90|channel, key, 1), at(2, 0xf8), at(3, 0x80|channel, key, 0))
	}
	script.MIDI = append(script.MIDI, at(4, 0xb0, 80, 127))
	if audio := probe.Play(t, script).Audio[0]; audio[1] < 6 || audio[1023] != 0 {
		t.Errorf("800 notes sound at %v, and leave %v", audio[1], audio[1023])
	}
	daemon.AwaitPort(t, "a", "Switch", 1)
}

func TestZonesVelocityLayersAndTranspose(t *testing.T) {
	t.Parallel()
	p := render(t, `tracks:
  - {midi: {channel: 1, keys: [C2, B3], transpose: -12}, plugins: [{plugin: $probe, configure: {id: bass}}]}
  - {midi: {channel: [1, 2], keys: [C4, G9], velocity: [100, 127]}, plugins: [{plugin: $probe, configure: {id: hard}}]}
  - {midi: {channel: 1, keys: [C4, G9], velocity: [1, 99], transpose: 7}, plugins: [{plugin: $probe, configure: {id: soft}}]}
`, 1000,
		at(50, 0x90, 35, 64), at(50, 0x90, 36, 64), at(100, 0x90, 59, 64), at(100, 0xa0, 59, 5),
		at(150, 0x90, 60, 99), at(200, 0x90, 61, 100), at(200, 0x91, 62, 127), at(200, 0x92, 63, 127),
		at(250, 0x90, 121, 1), // past the last key, once transposed
		at(300, 0xb1, 64, 127), at(300, 0xc1, 1),
		at(400, 0x80, 35, 0), at(400, 0x80, 36, 0), at(400, 0x80, 60, 127), at(400, 0x80, 61, 0), at(400, 0x80, 121, 0),
	)
	expectLines(t, p.events,
		"bass on 50 0 24 64", "bass on 100 0 47 64", "bass touch 100 0 47 5", "bass off 400 0 24 0",
		"hard on 200 0 61 100", "hard on 200 1 62 127", "hard program 300 0 1", "hard cc 300 1 64 127", "hard off 400 0 61 0",
		"soft on 150 0 67 99", "soft off 400 0 67 127")
}

func TestFortyInstancesEachHearTheirOwnKey(t *testing.T) {
	t.Parallel()
	for _, plugin := range []string{"probe", "multi"} {
		const instances = 40
		session := "tracks:\n"
		var messages []testrig.Message
		var steps []step
		for n := range instances {
			session += fmt.Sprintf("  - {midi: {keys: [%d, %[1]d]}, plugins: [{plugin: $%s, controls: {Gain: 0.015625}}]}\n", n, plugin)
			messages, steps = append(messages, at(100*n, 0x90, byte(n), 127)), append(steps, step{100 * n, float32(n+1) / 64})
		}
		expectSteps(t, render(t, session, 100*instances, messages...).audio, steps...)
	}
}

func TestAnAddingSynthJoinsTheSignalBeforeIt(t *testing.T) {
	t.Parallel()
	p := render(t, `tracks: [{plugins: [{plugin: $source, controls: {Level: 0.25}}, {plugin: $adding, program: Half}]}]`,
		3000, at(1500, 0x90, 60, 127))
	expectSteps(t, p.audio, step{0, 0.25}, step{1500, 0.75})
	p = render(t, `tracks: [{plugins: [$source, "$odd:adds"]}]`, 3000)
	expectSteps(t, p.audio, step{0, 1})
}
