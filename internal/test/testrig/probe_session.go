package testrig

import (
	"fmt"
	"os"
	"testing"
)

// ProbeSession writes a session file in which $NAME stands for the path of the
// test plugin NAME, and returns its path.
func ProbeSession(t testing.TB, text string) string {
	t.Helper()
	return WriteFile(t, "rig.yaml", os.Expand(text, func(name string) string { return Plugin(t, name) }))
}

// ProbeSong writes a MIDI file that lasts so many frames at 48000 Hz, and plays
// what a Probe would. Every frame is a multiple of 50, which is a tick.
func ProbeSong(t testing.TB, frames int, messages []Message) string {
	t.Helper()
	const framesPerTick = 48000 / MIDITicksPerSecond
	track := MIDITrack{}.Until(frames / framesPerTick)
	for _, message := range messages {
		if message.Frame%framesPerTick != 0 {
			t.Fatalf("frame %d is between two ticks", message.Frame)
		}
		data := message.Data
		if data[0] == 0xf0 {
			data = append(AppendMIDINumber([]byte{0xf0}, len(data)-1), data[1:]...)
		}
		track = track.Raw(message.Frame/framesPerTick, data...)
	}
	return WriteMIDI(t, track)
}

// At makes a Message.
func At(frame int, data ...byte) Message { return Message{frame, data} }

// AwaitPort waits until a control port has a value.
func (d *Daemon) AwaitPort(t testing.TB, id, name string, value float32) {
	t.Helper()
	Eventually(t, fmt.Sprintf("%s/%s is %v", id, name, value), func() bool { return d.PortValue(t, id, name) == value })
}
