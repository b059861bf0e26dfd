// Package osc encodes and decodes Open Sound Control 1.0 packets, with every
// argument type of liblo, and carries them over UDP.
//
// It has no dispatcher: a Conn hands over packets one at a time, in the order
// of arrival, and paths are plain strings.
package osc

import (
	"iter"
	"time"
)

// MaxDepth is how deeply bundles may nest.
const MaxDepth = 32

// Packet is a Message or a Bundle.
type Packet interface {
	walk(at Time, yield func(Time, Message) bool) bool
}

// Message calls the method at Path, which starts with a slash.
type Message struct {
	Path string
	Args []Argument
}

// NewMessage returns a Message.
func NewMessage(path string, args ...Argument) Message { return Message{Path: path, Args: args} }

// Types returns the arguments' type tags, such as "if".
func (m Message) Types() string {
	tags := make([]byte, len(m.Args))
	for i, arg := range m.Args {
		tags[i] = arg.tag()
	}
	return string(tags)
}

// Bundle is packets that take effect together, in order, at Time.
type Bundle struct {
	Time    Time
	Packets []Packet
}

// Messages yields a packet's messages in order, each with the latest time of
// the bundles around it, or with Immediately.
func Messages(packet Packet) iter.Seq2[Time, Message] {
	return func(yield func(Time, Message) bool) { packet.walk(Immediately, yield) }
}

func (m Message) walk(at Time, yield func(Time, Message) bool) bool { return yield(at, m) }

func (b Bundle) walk(at Time, yield func(Time, Message) bool) bool {
	for _, packet := range b.Packets {
		if !packet.walk(max(at, b.Time), yield) {
			return false
		}
	}
	return true
}

// Argument is a value of one of the types below.
type Argument interface{ tag() byte }

type (
	// Int32 has the tag i.
	Int32 int32
	// Int64 has the tag h.
	Int64 int64
	// Float32 has the tag f.
	Float32 float32
	// Float64 has the tag d.
	Float64 float64
	// String has the tag s. It holds any bytes but NUL.
	String string
	// Symbol is a String with the tag S.
	Symbol string
	// Blob has the tag b.
	Blob []byte
	// Char has the tag c.
	Char byte
	// MIDI has the tag m. Its bytes are a port number, a status and two of data.
	MIDI [4]byte
	// Bool has the tag T or F.
	Bool bool
	// Nil has the tag N.
	Nil struct{}
	// Infinitum has the tag I.
	Infinitum struct{}
	// Time has the tag t. It counts seconds since 1900, with 32 bits of fraction.
	Time uint64
)

func (Int32) tag() byte     { return 'i' }
func (Int64) tag() byte     { return 'h' }
func (Float32) tag() byte   { return 'f' }
func (Float64) tag() byte   { return 'd' }
func (String) tag() byte    { return 's' }
func (Symbol) tag() byte    { return 'S' }
func (Blob) tag() byte      { return 'b' }
func (Char) tag() byte      { return 'c' }
func (MIDI) tag() byte      { return 'm' }
func (Nil) tag() byte       { return 'N' }
func (Infinitum) tag() byte { return 'I' }
func (Time) tag() byte      { return 't' }

func (b Bool) tag() byte {
	if b {
		return 'T'
	}
	return 'F'
}

// Immediately is the Time of a bundle that does not wait.
const Immediately Time = 1

const secondsBeforeUnix = 2208988800

// TimeOf returns the Time of a moment.
func TimeOf(moment time.Time) Time {
	return Time(moment.Unix()+secondsBeforeUnix)<<32 | Time(moment.Nanosecond())<<32/1e9
}

// Sub returns how long after u the time t is. It stays right when the seconds
// wrap in 2036, for times less than 68 years apart.
func (t Time) Sub(u Time) time.Duration {
	difference := int64(t - u)
	return time.Duration(difference>>32)*time.Second + time.Duration(difference&0xffffffff*1e9>>32)
}
