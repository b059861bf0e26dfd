// Package flac decodes and encodes FLAC streams (RFC 9639), a block at a time.
//
// Samples are int64 because the difference of two 32-bit channels takes 33 bits.
package flac

import "encoding/binary"

// Signature begins every stream.
const Signature = "fLaC"

// Limits of the format.
const (
	MaxChannels = 8
	MaxRate     = 1<<20 - 1
)

// Info describes a stream.
type Info struct {
	Rate     int
	Channels int
	Bits     int
	Frames   int64 // 0 if unknown
}

const (
	streamInfoSize = 34
	lastMetadata   = 0x80
	frameSync      = 0x7ffc // the first 15 bits of a block
	frameCountBits = 36
)

// How a pair of channels is stored. Lower codes count independent channels, from 0.
const (
	leftSide  = 8
	sideRight = 9
	midSide   = 10
)

// Kinds of subframe. The predictor's order is added to the last two, less one for linear.
const (
	constantSubframe = 0
	verbatimSubframe = 1
	fixedSubframe    = 8
	linearSubframe   = 32
)

// fixedPredictors holds each order's coefficients, oldest sample first.
var fixedPredictors = [...][]int64{{}, {1}, {-1, 2}, {1, -3, 3}, {-1, 4, -6, 4}}

// The values of a block header's rate and sample size codes; 0 is "as the stream".
var (
	codedRates = [...]int{0, 88200, 176400, 192000, 8000, 16000, 22050, 24000, 32000, 44100, 48000, 96000}
	codedBits  = [...]int{0, 8, 12, -1, 16, 20, 24, 32}
)

// The rate codes that say that the rate follows, after the block's number and size.
const (
	kilohertzFollow   = 12
	hertzFollow       = 13
	tensOfHertzFollow = 14
)

// subframeBits is the sample size of one channel: a difference takes one bit more.
func subframeBits(bits, layout, channel int) int {
	if layout == sideRight && channel == 0 || (layout == leftSide || layout == midSide) && channel == 1 {
		return bits + 1
	}
	return bits
}

var crc8Table, crc16Table = crcTable(0x0700), crcTable(0x8005)

// crcTable serves 8-bit polynomials too, when they are given in the high byte.
func crcTable(polynomial uint16) (table [2][256]uint16) {
	for i := range 256 {
		sum := uint16(i) << 8
		for step := range 16 {
			sum = sum<<1 ^ polynomial*(sum>>15)
			table[step/8][i] = sum
		}
	}
	return table
}

// crc takes two bytes a step, which halves its chain of dependent loads.
func crc(table *[2][256]uint16, data []byte) (sum uint16) {
	for ; len(data) >= 2; data = data[2:] {
		sum ^= binary.BigEndian.Uint16(data)
		sum = table[1][sum>>8] ^ table[0][sum&0xff]
	}
	if len(data) == 1 {
		sum = sum<<8 ^ table[0][byte(sum>>8)^data[0]]
	}
	return sum
}

func crc8(data []byte) uint64  { return uint64(crc(&crc8Table, data) >> 8) }
func crc16(data []byte) uint64 { return uint64(crc(&crc16Table, data)) }
