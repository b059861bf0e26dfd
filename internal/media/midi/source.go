package midi

// Source tells apart those who play: a kind, and in the low bits which one of that kind.
type Source uint32

// The kinds of Source. All up to FromRemote come in as if to midi_in.
const (
	// AnyDevice is a device that is not known. In a SystemReset it stands for all of them.
	AnyDevice Source = iota << 28
	FromSystemPort
	FromJACKPort
	FromSong
	FromRemote
	// FromDirect is sent to one plugin, past all zones.
	FromDirect
	FromPlugin

	kindBits Source = 0xf << 28
)

// Numbered returns a source of this kind.
func (s Source) Numbered(number uint32) Source { return s.Kind() | Source(number)&^kindBits }

// Kind leaves the number out.
func (s Source) Kind() Source { return s & kindBits }

// Covers reports whether the end of s is the end of other.
func (s Source) Covers(other Source) bool { return s == other || s == AnyDevice && other < FromSong }

// mergesWith reports whether two sources share their pedals and wheels, as all that come to midi_in do.
func (s Source) mergesWith(other Source) bool { return s == other || max(s, other) < FromDirect }
