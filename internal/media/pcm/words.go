package pcm

import (
	"encoding/binary"
	"math/bits"
)

// Plain Go converts in two passes over a chunk, one for the bytes and one for
// the numbers, so that no inner loop has to ask what the format is.
const chunkSize = 64

// loadWords reads samples of at most four bytes, step bytes apart, into the low bits of words.
func loadWords(f Format, words []uint32, src []byte, step int) {
	switch f.Size() {
	case 1:
		for i := range words {
			words[i] = uint32(src[i*step])
		}
	case 2:
		for i := range words {
			words[i] = uint32(binary.LittleEndian.Uint16(src[i*step:]))
		}
	case 3:
		for i := range words {
			sample := src[i*step:]
			words[i] = uint32(sample[2])<<16 | uint32(sample[1])<<8 | uint32(sample[0])
		}
	default:
		for i := range words {
			words[i] = binary.LittleEndian.Uint32(src[i*step:])
		}
	}
	orderBytes(f, words)
}

// storeWords is the reverse of loadWords. It spoils words.
func storeWords(f Format, dst []byte, step int, words []uint32) {
	orderBytes(f, words)
	switch f.Size() {
	case 1:
		for i, word := range words {
			dst[i*step] = byte(word)
		}
	case 2:
		for i, word := range words {
			binary.LittleEndian.PutUint16(dst[i*step:], uint16(word))
		}
	case 3:
		for i, word := range words {
			sample := dst[i*step:]
			sample[2], sample[1], sample[0] = byte(word>>16), byte(word>>8), byte(word)
		}
	default:
		for i, word := range words {
			binary.LittleEndian.PutUint32(dst[i*step:], word)
		}
	}
}

// orderBytes turns little-endian words into the format's byte order, or back.
func orderBytes(f Format, words []uint32) {
	if f&BigEndian == 0 {
		return
	}
	unused := uint(32-8*f.Size()) & 31
	for i, word := range words {
		words[i] = bits.ReverseBytes32(word) >> unused
	}
}

// orderBytes64 is orderBytes for one sample of eight bytes.
func orderBytes64(f Format, word uint64) uint64 {
	if f&BigEndian != 0 {
		return bits.ReverseBytes64(word)
	}
	return word
}

// signFlip returns the bit that tells an unsigned sample from a signed one.
func signFlip(f Format) uint32 {
	if f&^BigEndian == U8 {
		return 0x80
	}
	return 0
}
