package alsaseq

import (
	"bytes"
	"testing"

	"dssihost/internal/media/midi"
)

func FuzzSetMIDI(f *testing.F) {
	for _, seed := range []string{"", "\x90\x3c\x40", "\x90\x3c\x00", "\xef\x7f\x7f", "\xc0\x80", "\xf0\x01\xf7", "\xf0\x01", "\xf2\x01\x02", "\xf4", "\xf8"} {
		f.Add([]byte(seed))
	}
	f.Fuzz(func(t *testing.T, message []byte) {
		var event Event
		if !event.SetMIDI(message, 7) {
			if event != (Event{}) || midi.Valid(message) && message[0] <= midi.SysEx {
				t.Fatalf("% x was refused, and left %+v", message, event)
			}
			return
		}
		want := message
		if message[0]&0xf0 == midi.NoteOn && message[2] == 0 {
			want = []byte{midi.NoteOff | message[0]&0x0f, message[1], releaseVelocity}
		}
		if got := event.AppendMIDI(nil); !bytes.Equal(got, want) || event.Frame() != 7 {
			t.Fatalf("% x came back as % x at frame %d", message, got, event.Frame())
		}
	})
}
