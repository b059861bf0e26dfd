package midi

// Status bytes. The low four bits of the first seven hold the channel.
const (
	NoteOff         = 0x80
	NoteOn          = 0x90
	KeyPressure     = 0xa0
	ControlChange   = 0xb0
	ProgramChange   = 0xc0
	ChannelPressure = 0xd0
	PitchBend       = 0xe0
	SysEx           = 0xf0
	SysExEnd        = 0xf7
	ActiveSensing   = 0xfe
	// SystemReset also stands for the end of its source, such as a pulled cable.
	SystemReset = 0xff
)

// Controller numbers that a host must know.
const (
	BankMSB          = 0
	DataMSB          = 6
	BankLSB          = 32
	DataLSB          = 38
	Sustain          = 64
	Sostenuto        = 66
	SoftPedal        = 67
	Hold2            = 69
	DataIncrement    = 96
	DataDecrement    = 97
	NRPNLSB          = 98
	NRPNMSB          = 99
	RPNLSB           = 100
	RPNMSB           = 101
	AllSoundOff      = 120
	ResetControllers = 121
	AllNotesOff      = 123
	ChannelCount     = 16
	KeyCount         = 128
)

// Size returns the length of a message that starts with status, or 0 for
// SysEx, whose length varies, and for a byte that starts no message.
func Size(status byte) int {
	switch {
	case status < NoteOff:
		return 0
	case status < ProgramChange:
		return 3
	case status < PitchBend:
		return 2
	case status < SysEx, status == 0xf2:
		return 3
	case status == 0xf1, status == 0xf3:
		return 2
	case status == 0xf6, status >= 0xf8:
		return 1
	}
	return 0
}

// Valid reports whether message is exactly one message, or the start of a SysEx.
func Valid(message []byte) bool {
	if len(message) == 0 {
		return false
	}
	if message[0] == SysEx {
		return len(message) > 1
	}
	if len(message) != Size(message[0]) {
		return false
	}
	for _, data := range message[1:] {
		if data >= 0x80 {
			return false
		}
	}
	return true
}

// Message is one valid message as a value, which the audio thread can pass
// through an interface without an allocation.
type Message struct {
	Status, Data1, Data2 byte
	Source               Source
	// Bytes is all of a SysEx, in memory that the sender owns, and nil for the rest.
	Bytes []byte
}

// Parse reports false for bytes that are not Valid.
func Parse(bytes []byte) (m Message, ok bool) {
	switch {
	case !Valid(bytes):
		return m, false
	case bytes[0] == SysEx:
		return Message{Status: SysEx, Bytes: bytes}, true
	}
	var short [3]byte
	copy(short[:], bytes)
	return Message{Status: short[0], Data1: short[1], Data2: short[2]}, true
}

// Short makes a message of a kind, such as NoteOn, on a channel from 0.
func Short(kind, channel, data1, data2 byte) Message {
	return Message{Status: kind | channel, Data1: data1, Data2: data2}
}

// Kind is the status without its channel.
func (m Message) Kind() byte { return m.Status & 0xf0 }

// Channel is from 0.
func (m Message) Channel() byte { return m.Status & 0x0f }

// ForPlugins is false for clock and the other system messages.
func (m Message) ForPlugins() bool { return m.Status <= SysEx }

// WithRealNoteOff turns a note-on of velocity 0 into the note-off that it stands for.
func (m Message) WithRealNoteOff() Message {
	if m.Kind() == NoteOn && m.Data2 == 0 {
		m.Status = NoteOff | m.Channel()
	}
	return m
}

// bendCentre is the high half of a bend at rest.
const bendCentre = 64

// IsPedal reports whether a controller is one that a foot holds.
func IsPedal(controller byte) bool {
	return controller == Sustain || controller == Sostenuto || controller == SoftPedal || controller == Hold2
}

// Springs reports whether it moves what comes back to rest when it is let go: a pedal, a bend or a pressure.
func (m Message) Springs() bool {
	kind := m.Kind()
	return kind == PitchBend || kind == ChannelPressure || kind == KeyPressure || kind == ControlChange && IsPedal(m.Data1)
}

func (m Message) resets() bool {
	return m.Kind() == ControlChange && (m.Data1 == AllSoundOff || m.Data1 == ResetControllers || m.Data1 == AllNotesOff)
}

// MayFollow reports whether a Ledger may deliver it although its Way is closed.
func (m Message) MayFollow() bool { return m.Kind() == NoteOff || m.Springs() || m.resets() }

// Encode returns the bytes of a message that is no SysEx, in room.
func (m Message) Encode(room *[3]byte) []byte {
	*room = [3]byte{m.Status, m.Data1, m.Data2}
	return room[:Size(m.Status)]
}
