package yamledit

import (
	"bytes"
	"fmt"
	"strings"
	"unicode/utf8"

	"golang.org/x/text/encoding"
	"golang.org/x/text/encoding/charmap"
	"golang.org/x/text/encoding/unicode"
	"golang.org/x/text/encoding/unicode/utf32"
)

const byteOrderMark = "\ufeff"

// Format is how a file was saved, so that it can be saved that way again.
type Format struct {
	encoding encoding.Encoding // nil is UTF-8
	marked   bool              // starts with a byte-order mark
	lineEnd  string
}

// Decode returns data as UTF-8 with no byte-order mark and \n line ends.
func Decode(data []byte) (string, Format, error) {
	format := Format{encoding: wideEncoding(data), lineEnd: "\n"}
	text := string(data)
	if format.encoding != nil {
		var err error
		if text, err = format.encoding.NewDecoder().String(text); err != nil {
			return "", format, fmt.Errorf("the text cannot be decoded; save it as UTF-8: %w", err)
		}
	} else if !utf8.Valid(data) {
		text, format.encoding = decodeLegacy(text)
	}
	format.marked = strings.HasPrefix(text, byteOrderMark)
	// DOS editors end a file with Ctrl-Z.
	text = strings.TrimRight(strings.TrimLeft(text, byteOrderMark), "\x1a")

	feeds, pairs := strings.Count(text, "\n"), strings.Count(text, "\r\n")
	if 2*pairs > feeds {
		format.lineEnd = "\r\n"
	} else if feeds == 0 && strings.Contains(text, "\r") {
		format.lineEnd = "\r"
	}
	return strings.NewReplacer("\r\n", "\n", "\r", "\n").Replace(text), format, nil
}

// wideEncoding knows UTF-16 and UTF-32 by their mark, or by the zeros of a first ASCII character.
func wideEncoding(data []byte) encoding.Encoding {
	starts := func(at int, prefix string) bool { return len(data) >= 4 && bytes.HasPrefix(data[at:], []byte(prefix)) }
	switch {
	case starts(0, "\xff\xfe\x00\x00"), starts(1, "\x00\x00\x00"):
		return utf32.UTF32(utf32.LittleEndian, utf32.IgnoreBOM)
	case starts(0, "\x00\x00"):
		return utf32.UTF32(utf32.BigEndian, utf32.IgnoreBOM)
	case starts(0, "\xff\xfe"), starts(1, "\x00"):
		return unicode.UTF16(unicode.LittleEndian, unicode.IgnoreBOM)
	case starts(0, "\xfe\xff"), starts(0, "\x00"):
		return unicode.UTF16(unicode.BigEndian, unicode.IgnoreBOM)
	}
	return nil
}

// decodeLegacy reads the bytes that are not UTF-8 as Windows-1252, which
// includes Latin-1. A file that mixes the two counts as UTF-8.
func decodeLegacy(raw string) (string, encoding.Encoding) {
	var text strings.Builder
	var found encoding.Encoding = charmap.Windows1252
	for len(raw) > 0 {
		r, size := utf8.DecodeRuneInString(raw)
		if size == 1 {
			r = charmap.Windows1252.DecodeByte(raw[0])
		} else {
			found = nil
		}
		text.WriteRune(r)
		raw = raw[size:]
	}
	return text.String(), found
}

// encode undoes Decode. Text that the file's encoding cannot hold makes it UTF-8.
func (f Format) encode(text string) []byte {
	text = strings.ReplaceAll(text, "\n", f.lineEnd)
	if f.marked {
		text = byteOrderMark + text
	}
	if f.encoding == nil {
		return []byte(text)
	}
	data, err := f.encoding.NewEncoder().Bytes([]byte(text))
	if err != nil {
		return []byte(text)
	}
	// Some pairs of Latin-1 letters are also UTF-8, and would be read back as that.
	if f.encoding == charmap.Windows1252 {
		if back, _ := decodeLegacy(string(data)); back != text {
			return []byte(text)
		}
	}
	return data
}
