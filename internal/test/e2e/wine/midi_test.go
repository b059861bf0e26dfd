//go:build wine

package wine

import (
	"fmt"
	"os"
	"slices"
	"strings"
	"testing"
)

func (r *rig) sendMIDI(input int, bytes ...byte) {
	r.t.Helper()
	name := fmt.Sprint("send", input)
	r.replace(name, string(bytes))
	r.await("the MIDI is sent", func() bool { return !r.has(name) })
}

func (r *rig) awaitKeys(port string, want float32) {
	r.t.Helper()
	r.await(fmt.Sprint(port, " is ", want), func() bool { return r.PortValue(r.t, "keys", port) == want })
}

func TestMIDIComesThroughWinMM(t *testing.T) {
	r := startRig(t, "", twoTracks)
	r.replace("plugged", "Keystation 49")
	r.awaitLog("Keystation 49")
	// Five dumps need each of the buffers more than once.
	dump := slices.Concat([]byte{0xf0}, make([]byte, 19998), []byte{0xf7})
	r.sendMIDI(0, append(slices.Repeat(dump, 5), 0x90, 64, 100)...)
	r.awaitKeys("Down", 1)
	r.awaitKeys("SysEx", 20000)
	r.replace("plugged", "Nord Stage") // as many inputs as before
	r.awaitKeys("Down", 0)
	r.awaitLog("Nord Stage")

	r.Raise("reset 0")
	r.awaitStarts(2)
	r.sendMIDI(0, 0x90, 60, 100, 0x90, 62, 100)
	r.awaitKeys("Down", 2)
	r.quit()
}

func TestBrokenSysExUsesUpNoBuffers(t *testing.T) {
	const broken = 20 // more than there are buffers
	r := startRig(t, "", twoTracks)
	r.replace("plugged", "Keystation 49\nDX7")
	for i := range broken {
		r.sendMIDI(1, append([]byte{0xf0}, make([]byte, 300*i)...)...) // the later ones fill a buffer first
	}
	r.sendMIDI(1, 0xf0, 1, 2, 3, 0xf7)
	r.awaitKeys("SysEx", 5)
	r.await("each is counted once", func() bool { return r.Status(t).DroppedEvents == broken })
}

func TestConnectChoosesTheMIDIInputs(t *testing.T) {
	r := newRig(t, "", `connect: [{from: "*keystation*", to: midi_in}]`+twoTracks)
	r.replace("plugged", "Nord Stage\nKeystation 49")
	r.launch()
	r.AwaitReady(t)
	r.sendMIDI(1, 0x90, 60, 100)
	r.awaitKeys("Down", 1)
	r.awaitLog(`Leaving the MIDI input "Nord Stage"`)
	if r.has("open0") || strings.Contains(r.Stderr.String(), `Listening to the MIDI input "Nord`) {
		t.Error("an input was opened that no rule names")
	}

	connect := func(rules string, nord, keystation bool) {
		t.Helper()
		if err := os.WriteFile(r.session, []byte(rules+twoTracks), 0o600); err != nil {
			t.Fatal(err)
		}
		r.ctl("reload")
		r.await("the inputs follow "+rules, func() bool { return r.has("open0") == nord && r.has("open1") == keystation })
	}
	connect(`connect: [{from: "Nord*:*", to: "stage:midi_in"}]`, true, false)
	r.awaitKeys("Down", 0)
	connect("connect: []", false, false)
	connect("", true, true)
	if restarts := r.Status(t).Engine.Restarts; restarts != 0 {
		t.Errorf("%d restarts", restarts)
	}
}
