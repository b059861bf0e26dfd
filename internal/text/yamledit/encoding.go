package yamledit

import (
	"bytes"
	"fmt"
	"strings"
	"unicode/utf8"

	"golang.org/x/text/encoding"
	"golang.org/x/text/encoding/unicode"
	"golang.org/x/text/encoding/unicode/utf32"
)

const byteOrderMark = "\ufeff"

// Format is how a file was saved, so that it can be saved that way again.
type Format struct {
	wide encoding.Encoding // UTF-16 or UTF-32, or nil
	// marked is the text of a file in a code page, with its bytes marked: see codepage.go. It is "" for any other.
	marked     string
	head, tail string // byte-order marks, and the Ctrl-Z with which DOS editors end a file
	lineEnds   lineEnds
}

// Decode returns data as UTF-8 with no byte-order mark and \n line ends.
func Decode(data []byte) (string, Format, error) {
	format := Format{wide: wideEncoding(data)}
	whole := string(data)
	inCodePage := format.wide == nil && !utf8.Valid(data)
	if inCodePage {
		whole = markBytes(whole)
	} else if format.wide != nil {
		var err error
		if whole, err = format.wide.NewDecoder().String(whole); err != nil {
			return "", format, fmt.Errorf("the text cannot be decoded; save it as UTF-8: %w", err)
		}
	}
	rest := strings.TrimLeft(whole, byteOrderMark)
	text := strings.TrimRight(rest, "\x1a")
	format.head, format.tail = whole[:len(whole)-len(rest)], rest[len(text):]
	text, format.lineEnds = splitLineEnds(text)
	if inCodePage {
		format.marked, text = text, asLatin1(text)
	}
	return text, format, nil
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

// encode undoes Decode. Where the format has marked text, it takes that, edited or not.
func (f Format) encode(text string) []byte {
	text = f.head + f.lineEnds.restore(text) + f.tail
	switch {
	case f.marked != "":
		return unmarkBytes(text)
	case f.wide != nil:
		text, _ = f.wide.NewEncoder().String(text) // it holds every character
	}
	return []byte(text)
}
