package yamledit

// A file that is not Unicode is in a code page, and nothing tells which. Its
// values are read as Windows-1252, which includes Latin-1. It is edited as
// text in which each such byte is marked, so that the same byte is written again.

import (
	"strings"
	"unicode"
	"unicode/utf8"

	"golang.org/x/text/encoding/charmap"
)

// byteMarks is the last 256 code points, which are for private use. Byte b is marked as byteMarks+b.
const byteMarks = 0x10ff00

// markBytes leaves alone what is also UTF-8, since a file may mix the two. But
// pairs of bytes in other code pages are UTF-8 by chance, and must not end a line or stop the parser.
func markBytes(raw string) string {
	var text strings.Builder
	for len(raw) > 0 {
		r, size := utf8.DecodeRuneInString(raw)
		if r >= utf8.RuneSelf && (size == 1 || !unicode.IsGraphic(r) && string(r) != byteOrderMark) {
			r, size = byteMarks+rune(raw[0]), 1
		}
		text.WriteRune(r)
		raw = raw[size:]
	}
	return text.String()
}

func unmarkBytes(text string) []byte {
	data := make([]byte, 0, len(text))
	for _, r := range text {
		if r >= byteMarks {
			data = append(data, byte(r-byteMarks))
		} else {
			data = utf8.AppendRune(data, r)
		}
	}
	return data
}

// asLatin1 has one character for each of marked's, so that lines and columns hold for both.
func asLatin1(marked string) string {
	return strings.Map(func(r rune) rune {
		if r >= byteMarks {
			return charmap.Windows1252.DecodeByte(byte(r - byteMarks))
		}
		return r
	}, marked)
}

// Guessed returns the characters of the text that rest on the guess of Windows-1252.
func (f Format) Guessed() map[rune]bool {
	guessed := map[rune]bool{}
	for _, r := range f.marked {
		if r >= byteMarks {
			guessed[charmap.Windows1252.DecodeByte(byte(r-byteMarks))] = true
		}
	}
	return guessed
}

func isUnmarked(r rune) bool { return r >= utf8.RuneSelf && r < byteMarks }

// markLatin1 marks the characters that an edit has brought, if they read back as the same in Windows-1252.
func markLatin1(edited string) (marked string, ok bool) {
	marked = strings.Map(func(r rune) rune {
		if b, fits := charmap.Windows1252.EncodeRune(r); fits && isUnmarked(r) {
			return byteMarks + rune(b)
		}
		return r
	}, edited)
	return marked, !strings.ContainsFunc(marked, isUnmarked) && markBytes(string(unmarkBytes(marked))) == marked
}
