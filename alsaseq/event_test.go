package alsaseq

import (
	"bytes"
	"testing"

	"dssihost/internal/media/midi"
)

// shortMessages returns every defined status with low, middle and high data.
func shortMessages() (messages [][]byte) {
	for status := 0x80; status <= 0xff; status++ {
		if size := midi.Size(byte(status)); size > 0 && status != 0xf9 && status != 0xfd {
			for _, data := range [][2]byte{{0, 1}, {60, 64}, {127, 127}} {
				messages = append(messages, []byte{byte(status), data[0], data[1]}[:size])
			}
		}
	}
	return messages
}

func TestEventsRoundTripWithoutAllocating(t *testing.T) {
	messages := append(shortMessages(), []byte{0xf0, 0x43, 1, 2, 0xf7}, []byte{0xe0, 0, 0})
	var event Event
	back := make([]byte, 0, 16)
	allocations := testing.AllocsPerRun(1, func() {
		for frame, message := range messages {
			ok := event.SetMIDI(message, frame)
			if back = event.AppendMIDI(back[:0]); !ok || !bytes.Equal(back, message) || event.Frame() != frame {
				t.Errorf("% x at %d came back as % x at %d", message, frame, back, event.Frame())
			}
		}
	})
	if allocations != 0 {
		t.Errorf("%v allocations", allocations)
	}
}

func TestNoteOnOfVelocityZeroBecomesNoteOff(t *testing.T) {
	var event Event
	event.SetMIDI([]byte{0x93, 60, 0}, 0)
	if got := event.AppendMIDI(nil); !bytes.Equal(got, []byte{0x83, 60, 64}) {
		t.Errorf("got % x", got)
	}
}

func TestInvalidMessageLeavesTheEventAlone(t *testing.T) {
	for _, message := range [][]byte{nil, {60, 1}, {0x90, 60}, {0x90, 200, 1}, {0xc0, 1, 2}, {0xf0}, {0xf4}, {0xf7}, {0xf9}} {
		var event Event
		if event.SetMIDI(message, 5) || event != (Event{}) {
			t.Errorf("% x was taken", message)
		}
	}
}

func TestEventsWithNoMessageOfTheirOwn(t *testing.T) {
	for _, test := range []struct {
		kind eventKind
		data controlData
		want []byte
	}{
		{eventController14, controlData{2, 7, 0x1234}, []byte{0xb2, 7, 0x24, 0xb2, 39, 0x34}},
		{eventController14, controlData{2, 74, 5}, []byte{0xb2, 74, 5}},
		{eventNRPN, controlData{0, 1069, 129}, []byte{0xb0, 99, 8, 0xb0, 98, 45, 0xb0, 6, 1, 0xb0, 38, 1}},
		{eventRPN, controlData{0, 1, 0x2000}, []byte{0xb0, 101, 0, 0xb0, 100, 1, 0xb0, 6, 64, 0xb0, 38, 0}},
		{eventPitchBend, controlData{0x1f, 0, 9000}, []byte{0xef, 127, 127}},
		{eventSysEx, controlData{channel: 9}, nil}, // a length, and a NULL pointer
		{60, controlData{1, 2, 3}, nil},            // a client has started
	} {
		event := Event{kind: test.kind}
		*event.control() = test.data
		if got := event.AppendMIDI(nil); !bytes.Equal(got, test.want) {
			t.Errorf("kind %d, %v: got % x, want % x", test.kind, test.data, got, test.want)
		}
	}
}
