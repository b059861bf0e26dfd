// Package pcm converts between the engine's planar float32 samples and the
// sample formats of devices and files. Nothing here allocates.
//
// Integers of b bits are scaled by 2^(b-1), as ffmpeg and sox scale them, so an
// integer comes back unchanged from a float whenever it has at most 24
// significant bits, which is all that a float32 holds.
package pcm

// Format is a sample format: one of the constants below, which are little-endian,
// or one of them combined with BigEndian, as in S24 | BigEndian.
type Format uint8

// The sample formats.
const (
	U8 Format = iota + 1
	S8
	S16
	S24 // packed in three bytes
	S32
	S16In32 // in the low bits of four bytes, like the next three
	S18In32
	S20In32
	S24In32
	F32
	F64

	BigEndian Format = 0x80
)

var layouts = [...]struct {
	name       string
	size, bits int
}{
	U8:      {"u8", 1, 8},
	S8:      {"s8", 1, 8},
	S16:     {"s16", 2, 16},
	S24:     {"s24", 3, 24},
	S32:     {"s32", 4, 32},
	S16In32: {"s16in32", 4, 16},
	S18In32: {"s18in32", 4, 18},
	S20In32: {"s20in32", 4, 20},
	S24In32: {"s24in32", 4, 24},
	F32:     {"f32", 4, 32},
	F64:     {"f64", 8, 64},
}

// Size returns the bytes that one sample takes.
func (f Format) Size() int { return layouts[f&^BigEndian].size }

// Bits returns the bits that a sample's value takes.
func (f Format) Bits() int { return layouts[f&^BigEndian].bits }

// IsFloat reports whether samples are floating-point numbers.
func (f Format) IsFloat() bool { return f&^BigEndian >= F32 }

// String returns a name such as s16, or s24be for a big-endian format.
func (f Format) String() string {
	if f&BigEndian != 0 {
		return (f &^ BigEndian).String() + "be"
	}
	return layouts[f].name
}

// fullScale returns the integer that stands for 1.
func (f Format) fullScale() float64 { return float64(uint32(1) << (f.Bits() - 1)) }
