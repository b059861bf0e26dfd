//go:build qemu

package alsa

import (
	"bytes"
	"encoding/binary"
	"errors"
	"os"
	"slices"
	"strings"
	"syscall"
	"testing"
	"time"

	"dssihost/alsaseq"
	"dssihost/internal/media/pcm"
	"dssihost/internal/test/testrig"
)

const keysOnLoopback = `
audio: {driver: alsa, device: "hw:Loopback,0,0", period: 960}
tracks: [{name: a, plugins: [{plugin: keys}]}]
`

// midiFile has a tick of one millisecond.
func midiFile(t *testing.T, track []byte) string {
	track = append(track, 0, 0xff, 0x2f, 0)
	header := binary.BigEndian.AppendUint32([]byte("MThd\x00\x00\x00\x06\x00\x00\x00\x01\x01\xf4MTrk"), uint32(len(track)))
	return testrig.WriteFile(t, "notes.mid", string(append(header, track...)))
}

func TestAplaymidiKeepsItsRhythm(t *testing.T) {
	const notes, apart = 60, 37 * 48 // 37 ms, which is no multiple of the period
	path := record(t, "-f", "FLOAT_LE", "-c", "2", "-r", "48000")
	d := start(t, keysOnLoopback)
	awaitCycles(t, d)
	tool(t, "aplaymidi", "-d", "1", "-p", "dssihost:0", midiFile(t, bytes.Repeat([]byte{30, 0x90, 64, 100, 7, 0x80, 64, 0}, notes)))
	var misses []int
	for frame, sample := range recording(t, path, pcm.F32, 2, 1)[0] {
		if sample != 0 {
			misses = append(misses, frame-len(misses)*apart)
		}
	}
	if len(misses) != notes {
		t.Fatalf("%d of %d notes sounded", len(misses), notes)
	}
	// Notes at the starts of blocks would spread over a period. The sequencer's own timer ticks every 48 frames.
	spread := slices.Max(misses) - slices.Min(misses)
	t.Logf("the latency spreads over %d frames, at a period of 960", spread)
	if spread > 48 {
		t.Errorf("the notes came at %v", misses)
	}
}

// player is a sequencer client that stands for another program.
type player struct {
	*alsaseq.Client
	port alsaseq.Address
}

func newPlayer(t *testing.T) player {
	t.Helper()
	client, err := alsaseq.Open("player")
	if err != nil {
		t.Fatal(err)
	}
	t.Cleanup(func() { client.Close() })
	port, err := client.CreatePort("port", alsaseq.Source|alsaseq.Destination)
	if err != nil {
		t.Fatal(err)
	}
	return player{client, port}
}

func (p player) send(message ...byte) error {
	var event alsaseq.Event
	if !event.SetMIDI(message, 0) {
		return errors.New("not MIDI")
	}
	return p.Send(p.port, &event)
}

func (p player) awaitConnection(t *testing.T) {
	t.Helper()
	testrig.Eventually(t, "the rule is applied", func() bool { return len(p.Destinations(p.port)) == 1 })
}

const fromPlayer = keysOnLoopback + `connect: [{from: "player:*", to: midi_in}]`

func TestSysExArrivesWhole(t *testing.T) {
	d, p := start(t, fromPlayer), newPlayer(t)
	p.awaitConnection(t)
	if err := p.send(slices.Concat([]byte{0xf0}, make([]byte, 4102), []byte{0xf7})...); err != nil {
		t.Fatal(err)
	}
	awaitPort(t, d, "SysEx", 4104)
}

func TestTheSequencerPlaysBesideJACKMIDI(t *testing.T) {
	server := testrig.StartJACK(t, testrig.JACKOptions{Period: 1024})
	d := server.Env.StartDaemon(t, testrig.WriteFile(t, "rig.yaml", `
audio: {driver: jack}
tracks: [{name: a, plugins: [{plugin: keys}]}]
connect: [{from: "*player:*", to: midi_in}]`))
	p := newPlayer(t)
	p.awaitConnection(t)
	if err := p.send(0x90, 60, 100); err != nil {
		t.Fatal(err)
	}
	awaitPort(t, d, "Down", 1)
	testrig.Start(t, server.Command(t, "jack_midiseq", "jack-player", "24000", "0", "64", "20000"))
	awaitPort(t, d, "Down", 2)
}

func TestAStormLeavesNoNoteAndNoGarbage(t *testing.T) {
	d, p := start(t, fromPlayer), newPlayer(t)
	p.awaitConnection(t)
	awaitCycles(t, d)
	before := d.Status(t)
	const messages = 8 * 3200
	for i := range messages {
		// Each round of 16 channels of 100 keys is struck, then released.
		if err := p.send(0x90|byte(i%16), byte(i/16%100), byte(1-i/1600%2)); err != nil {
			t.Fatal(err)
		}
	}
	awaitCycles(t, d)
	awaitPort(t, d, "Down", 0)
	after := d.Status(t)
	allocations := after.Engine.Allocations - before.Engine.Allocations
	t.Logf("%v notes struck, %d messages dropped, %d allocations", d.PortValue(t, "keys", "Struck"), after.DroppedEvents, allocations)
	if after.Xruns != 0 || after.DroppedEvents != 0 || allocations > messages/1000 || d.PortValue(t, "keys", "Struck") != messages/2 {
		t.Errorf("%d xruns", after.Xruns)
	}
}

func TestAKernelOverrunReleasesHeldNotes(t *testing.T) {
	d, p := start(t, fromPlayer), newPlayer(t)
	p.awaitConnection(t)
	if err := p.send(0x90, 60, 100); err != nil {
		t.Fatal(err)
	}
	awaitPort(t, d, "Down", 1)
	engine := d.Status(t).Engine.PID
	_ = syscall.Kill(engine, syscall.SIGSTOP)
	testrig.Eventually(t, "the kernel has no room for the note-off", func() bool {
		for range 3000 {
			_ = p.send(0xfe)
		}
		return p.send(0x80, 60, 0) != nil
	})
	_ = syscall.Kill(engine, syscall.SIGCONT)
	awaitPort(t, d, "Down", 0)
	if d.Status(t).Engine.PID != engine {
		t.Error("the engine was replaced")
	}
}

func TestAKeyboardPlaysWheneverItIsPluggedIn(t *testing.T) {
	const plug = "/sys/kernel/config/usb_gadget/keyboard/UDC"
	for name, rules := range map[string]string{"by default": "", "by rule": `connect: [{from: "*Keystation*", to: midi_in}]`} {
		t.Run(name, func(t *testing.T) {
			d := start(t, keysOnLoopback+rules)
			strike := func() {
				t.Helper()
				testrig.Eventually(t, "the keyboard is connected", func() bool {
					_, keyboard, _ := strings.Cut(tool(t, "aconnect", "-l"), "'Keystation 49'")
					keyboard, _, _ = strings.Cut(keyboard, "\nclient")
					return strings.Contains(keyboard, "Connecting To")
				})
				tool(t, "amidi", "-p", "hw:Fingers", "-S", "90 3c 64")
				awaitPort(t, d, "Down", 1)
			}
			t.Cleanup(func() { _ = os.WriteFile(plug, []byte("\n"), 0) })
			for range 2 {
				write(t, plug, "dummy_udc.0")
				strike()
				write(t, plug, "\n")
				awaitPort(t, d, "Down", 0) // no note-off was ever sent
			}

			write(t, plug, "dummy_udc.0")
			strike()
			engine := d.Status(t).Engine.PID
			_ = syscall.Kill(engine, syscall.SIGKILL)
			testrig.Eventually(t, "a new engine", func() bool { pid := d.Status(t).Engine.PID; return pid != engine && pid != 0 })
			awaitCycles(t, d)
			awaitPort(t, d, "Down", 0)
			strike()
		})
	}
}

func TestAPluginsNotesLeaveByMIDIOut(t *testing.T) {
	p := newPlayer(t)
	d := start(t, `
audio: {driver: alsa, device: "hw:Loopback,0,0", period: 960}
transport: {tempo: 130, sync: internal}
tracks: [{name: a, plugins: [{plugin: arp, controls: {Division: 4}}]}]
connect: [{from: "player:*", to: midi_in}, {from: midi_out, to: "player:*"}]`)
	p.awaitConnection(t)
	if r := testrig.Run(t, "ctl", "--url", d.HTTP, "transport", "play"); r.Code != 0 {
		t.Fatalf("%+v", r)
	}
	if err := p.send(0x90, 60, 100); err != nil {
		t.Fatal(err)
	}
	defer time.AfterFunc(testrig.Timeout, p.Interrupt).Stop()
	var misses []time.Duration
	for began := time.Now(); len(misses) < 20; {
		event, err := p.Receive()
		if err != nil {
			t.Fatal(err)
		}
		if bytes.Equal(event.AppendMIDI(nil), []byte{0x90, 60, 100}) {
			misses = append(misses, time.Since(began)-time.Duration(len(misses))*time.Minute/130/4)
		}
	}
	spread := slices.Max(misses[1:]) - slices.Min(misses[1:])
	t.Logf("the notes' times spread over %v, at a period of 20ms", spread)
	if spread > time.Millisecond {
		t.Errorf("the notes came at %v", misses)
	}
}
