package stage

import (
	"slices"
	"syscall"
	"testing"

	"dssihost/internal/control"
	"dssihost/internal/test/testrig"
)

const dc = "tracks: [{name: t, sends: {fx: -inf}, plugins: [{id: dc, plugin: $source, controls: {Level: 0.5}}]}, {name: fx}]\n"

func TestMappings(t *testing.T) {
	type step struct {
		messages []byte // three bytes each
		level    float32
	}
	cc := func(number, value byte, level float32) step { return step{[]byte{0xb0, number, value}, level} }
	for name, c := range map[string]struct {
		mapping string
		steps   []step
	}{
		"the port's range":  {`{cc: 1, to: dc/Level}`, []step{cc(1, 0, -4), cc(1, 127, 4), cc(2, 0, 4)}},
		"a reversed range":  {`{cc: 1, to: dc/level, range: [1, 0]}`, []step{cc(1, 0, 1), cc(1, 100, 27./127)}},
		"one channel alone": {`{cc: 1, channel: 2, to: dc/Level}`, []step{cc(1, 0, 0.5), {[]byte{0xb1, 1, 0}, -4}}},
		"14 bits": {`{cc14: 1, to: dc/Level, range: [0, 16.383]}`, []step{
			{[]byte{0xb0, 1, 2, 0xb0, 33, 5}, 0.261}, cc(33, 6, 0.262)}},
		"an NRPN": {`{nrpn: 300, to: dc/Level, range: [0, 16.383]}`, []step{
			{[]byte{0xb0, 99, 2, 0xb0, 98, 44, 0xb0, 6, 1, 0xb0, 38, 1}, 0.129}, {[]byte{0xb0, 98, 45, 0xb0, 6, 9}, 0.129}}},
		"a key while it is down": {`{note: C1, to: t/mute}`, []step{{[]byte{0x90, 24, 1}, 0}, {[]byte{0x90, 24, 0}, 0.5}}},
		"a toggle":               {`{cc: 1, to: dc/bypass, toggle: true}`, []step{cc(1, 127, 0), cc(1, 0, 0), cc(1, 127, 0.5), cc(1, 0, 0.5)}},
		"a fader":                {`{cc: 7, to: t/gain}`, []step{cc(7, 0, 0), cc(7, 1, 0.00053), cc(7, 127, 0.5)}},
		"a send":                 {`{cc: 91, to: t/send/fx}`, []step{cc(91, 127, 1), cc(91, 0, 0.5)}},
		"pickup": {`{cc: 1, to: dc/Level, range: [0, 1.27], pickup: true}`, []step{
			cc(1, 10, 0.5), cc(1, 40, 0.5), cc(1, 60, 0.6), cc(1, 10, 0.1)}},
		"pickup lets go when something else moves the value": {
			`{cc: 1, to: dc/Level, range: [0, 1.27], pickup: true}, {cc: 2, to: dc/Level, range: [0, 1.27]}`,
			[]step{cc(1, 50, 0.5), cc(1, 20, 0.2), cc(2, 100, 1), cc(1, 30, 1), cc(1, 110, 1.1)}},
	} {
		t.Run(name, func(t *testing.T) {
			t.Parallel()
			song, levels := testrig.MIDITrack{}, map[int]float32{}
			for index, s := range c.steps {
				for message := range slices.Chunk(s.messages, 3) {
					song = song.Raw((2*index+1)*settled, message...)
				}
				levels[(2*index+2)*settled] = s.level
			}
			expectLevels(t, renderSong(t, dc+"mappings: ["+c.mapping+"]", song).Channels[0], levels)
		})
	}
}

func TestAMappingFollowsThePortsCurveAndTellsGUIs(t *testing.T) {
	t.Parallel()
	l := onNull(t, `
tracks: [{plugins: [{id: p, plugin: $probe}]}]
mappings:
  - {cc: 1, to: p/Cutoff, range: [1, 16129]}
  - {cc: 7, to: p/Steps}
`)
	l.osc.Update(t, "p")
	l.midi(0xb0, 1, 64)
	l.await("the cutoff is half way, by ear", func() bool { value := l.PortValue(t, "p", "Cutoff"); return value > 127 && value < 135 })
	l.midi(0xb0, 7, 70)
	l.osc.Await(t, "/p/control", 4, 2.)
	if gain := l.PortValue(t, "p", "Gain"); gain != 1 {
		t.Errorf("the mapped CC 7 also reached the plugin's own map: Gain is %v", gain)
	}
}

func TestLearnedMappingsSurviveACrash(t *testing.T) {
	t.Parallel()
	l := onNull(t, dc)
	learn := func(target string, messages ...byte) {
		t.Helper()
		l.osc.Send(t, "/host/learn", target)
		for message := range slices.Chunk(messages, 3) {
			l.midi(message...)
		}
		l.await(target+" is learned", func() bool {
			status := l.Status(t)
			return status.Learning == "" && slices.ContainsFunc(status.Mappings, func(m control.Mapping) bool { return m.To == target })
		})
	}
	learn("t/gain", 0xb2, 70, 9)
	learn("dc/Level", 0x90, 60, 99, 0xb2, 70, 1) // a key is no knob, and the controller leaves its old job
	learn("t/pan", 0xb0, 99, 1, 0xb0, 98, 2, 0xb0, 6, 3)
	learn("t/mute", 0x99, 36, 100)
	want := []control.Mapping{
		{Kind: "cc", Channel: 3, Number: 70, To: "dc/Level", Range: [2]float64{-4, 4}},
		{Kind: "nrpn", Channel: 1, Number: 130, To: "t/pan", Range: [2]float64{-1, 1}},
		{Kind: "note", Channel: 10, Number: 36, To: "t/mute", Range: [2]float64{0, 1}, Toggle: true},
	}
	l.awaitInState("t/mute")
	l.Stop(t, syscall.SIGKILL)
	l = start(t, nil, l.path, "--driver", "null")
	if got := l.Status(t).Mappings; !slices.Equal(got, want) {
		t.Errorf("the mappings are %+v, want %+v", got, want)
	}
	l.midi(0xb2, 70, 127)
	l.awaitControl("dc", "Level", 4)
}

func TestControllersHearOfChanges(t *testing.T) {
	t.Parallel()
	l := onJACK(t, dc+`
mappings:
  - {cc: 7, channel: 3, to: t/gain}
  - {cc14: 1, to: dc/Level, range: [0, 1]}
  - {note: 36, to: t/mute, toggle: true}
  - {cc: 2, to: dc/Frequency, range: [0, 127]}
scenes: [{name: slow, fade: 0.2, plugins: {dc: {controls: {Frequency: 3}}}}]
`)
	expect := func(heard testrig.Recording, want ...byte) {
		t.Helper()
		var got []byte
		for _, message := range heard.MIDI {
			got = append(got, message.Data...)
		}
		if !slices.Equal(got, want) {
			t.Errorf("the controller heard % x, want % x", got, want)
		}
	}
	l.awaitCycles(20)
	expect(l.listen(4, at(0, 0xb2, 7, 100), at(300, 0x90, 36, 50)), 0x90, 36, 127) // a lamp, but no echo of a fader

	l.probe.Begin(t, testrig.Script{})
	l.osc.Send(t, "/track/t/gain", -60)
	l.osc.Send(t, "/dssi/dc/set", "Level", 0.25)
	l.osc.Send(t, "/host/scene", "slow")
	l.awaitCycles(50)
	expect(l.probe.Stop(t), 0xb2, 7, 0, 0xb0, 1, 32, 0xb0, 33, 0, 0xb0, 2, 1, 0xb0, 2, 2, 0xb0, 2, 3)
}

func TestALearned14BitFaderIsSetWhenItIsPluggedIn(t *testing.T) {
	t.Parallel()
	l := onJACK(t, dc)
	l.Do(t, "PUT", "learn", `{"target": "t/gain"}`)
	l.awaitCycles(1)
	l.listen(1, at(0, 0xb0, 7, 1), at(1, 0xb0, 39, 1))
	l.await("it is learned", func() bool { status := l.Status(t); return len(status.Mappings) == 1 && status.Learning == "" })
	l.jack.Run(t, "jack_disconnect", "dssihost:midi_out", "probe-in:midi_in")
	l.awaitCycles(20)
	l.probe.Begin(t, testrig.Script{})
	l.jack.Connect(t, "dssihost:midi_out", "probe-in:midi_in")
	l.awaitCycles(20)
	if heard := l.probe.Stop(t).MIDI; len(heard) != 2 || !slices.Equal(slices.Concat(heard[0].Data, heard[1].Data), []byte{0xb0, 7, 127, 0xb0, 39, 127}) {
		t.Errorf("it heard %v", heard)
	}
}

func TestAKeyThatIsMappedWhileDownStillEnds(t *testing.T) {
	t.Parallel()
	l := onNull(t, `tracks: [{name: t, plugins: [{id: p, plugin: $probe}]}]`)
	l.midi(0x90, 60, 100)
	l.AwaitPort(t, "p", "Notes", 1)
	l.Do(t, "POST", "mappings", `{"kind": "note", "number": 60, "to": "t/pan"}`)
	l.midi(0x80, 60, 0)
	l.AwaitPort(t, "p", "Notes", 0)
}
