package alsaseq

import (
	"encoding/binary"
	"unsafe"

	"dssihost/internal/sys/ffi"
)

// Event is snd_seq_event_t, byte for byte. It holds no Go pointer, so it may
// live off the Go heap, and its methods allocate nothing.
type Event struct {
	kind   eventKind
	flags  uint8
	tag    uint8
	queue  uint8
	time   [2]uint32 // a tick, or seconds and nanoseconds
	source eventAddress
	dest   eventAddress
	data   [12]byte // a union: see note, control and external
}

// eventAddress is snd_seq_addr_t.
type eventAddress struct{ client, port uint8 }

// eventKind is snd_seq_event_type_t.
type eventKind uint8

const (
	eventNoteOn          eventKind = 6
	eventNoteOff         eventKind = 7
	eventKeyPressure     eventKind = 8
	eventController      eventKind = 10
	eventProgramChange   eventKind = 11
	eventChannelPressure eventKind = 12
	eventPitchBend       eventKind = 13
	eventController14    eventKind = 14
	eventNRPN            eventKind = 15
	eventRPN             eventKind = 16
	eventSongPosition    eventKind = 20
	eventSongSelect      eventKind = 21
	eventQuarterFrame    eventKind = 22
	eventStart           eventKind = 30
	eventContinue        eventKind = 31
	eventStop            eventKind = 32
	eventClock           eventKind = 36
	eventTuneRequest     eventKind = 40
	eventReset           eventKind = 41
	eventSensing         eventKind = 42
	eventSysEx           eventKind = 130
)

// eventLengthVariable, in flags, says that the data lies outside the event.
const eventLengthVariable = 1 << 2

// noteData is snd_seq_ev_note_t, up to the fields that only queued notes use.
type noteData struct{ channel, key, velocity uint8 }

// controlData is snd_seq_ev_ctrl_t.
type controlData struct {
	channel   uint8
	parameter uint32
	value     int32
}

// Frame returns the event's time as DSSI has it: frames from the block's start.
func (e *Event) Frame() int { return int(e.time[0]) }

func (e *Event) note() *noteData { return (*noteData)(unsafe.Pointer(&e.data)) }

func (e *Event) control() *controlData { return (*controlData)(unsafe.Pointer(&e.data)) }

// external views the bytes of a snd_seq_ev_ext_t, whose pointer is unaligned.
func (e *Event) external() []byte {
	address := uintptr(binary.NativeEndian.Uint64(e.data[4:]))
	if address == 0 {
		return nil
	}
	return unsafe.Slice(ffi.At[byte](address), binary.NativeEndian.Uint32(e.data[:]))
}

func (e *Event) setExternal(bytes []byte) {
	e.flags |= eventLengthVariable
	binary.NativeEndian.PutUint32(e.data[:], uint32(len(bytes)))
	binary.NativeEndian.PutUint64(e.data[4:], uint64(uintptr(unsafe.Pointer(unsafe.SliceData(bytes)))))
}
