package state

// Turtle's words: strings, URIs and numbers.

import (
	"bytes"
	"net/url"
	"strconv"
	"strings"
	"unicode/utf8"
)

const hexDigits = "0123456789ABCDEF"

// oddURIPrefix is put before a key that is no URI. One such would make the whole file unreadable.
const oddURIPrefix = "urn:dssihost:escaped:"

// AppendString adds UTF-8 text in quotes.
func AppendString[Text string | []byte](to []byte, text Text) []byte {
	to = append(to, '"')
	for index := range len(text) {
		switch char := text[index]; {
		case char == '"' || char == '\\':
			to = append(to, '\\', char)
		case char == '\n':
			to = append(to, `\n`...)
		case char < ' ' || char == 0x7f:
			to = append(to, '\\', 'u', '0', '0', hexDigits[char>>4], hexDigits[char&15])
		default:
			to = append(to, char)
		}
	}
	return append(to, '"')
}

// AppendEscaped adds a path as a URI has it.
func AppendEscaped(to, path []byte) []byte {
	for _, char := range path {
		if isLetter(char) || char >= '0' && char <= '9' || strings.IndexByte("/._-~", char) >= 0 {
			to = append(to, char)
		} else {
			to = append(to, '%', hexDigits[char>>4], hexDigits[char&15])
		}
	}
	return to
}

func isLetter(char byte) bool { return char|0x20 >= 'a' && char|0x20 <= 'z' }

// AppendURI adds one in angle brackets.
func AppendURI(to, uri []byte) []byte {
	if isURI(uri) {
		return append(append(append(to, '<'), uri...), '>')
	}
	return append(AppendEscaped(append(to, "<"+oddURIPrefix...), uri), '>')
}

// OddKey returns the key that AppendURI had to escape, if uri stands for one.
func OddKey(uri []byte) (key string, isOdd bool) {
	escaped, isOdd := bytes.CutPrefix(uri, []byte(oddURIPrefix))
	if !isOdd {
		return "", false
	}
	key, err := url.PathUnescape(string(escaped))
	return key, err == nil
}

func isURI(text []byte) bool {
	scheme, _, found := bytes.Cut(text, []byte(":"))
	for index, char := range scheme {
		found = found && (isLetter(char) || index > 0 && strings.IndexByte("0123456789+.-", char) >= 0)
	}
	for _, char := range text {
		found = found && char > ' ' && strings.IndexByte("<>\"{}|^`\\", char) < 0
	}
	return found && len(scheme) > 0 && utf8.Valid(text)
}

func appendDecimal(to []byte, number float32) []byte {
	start := len(to)
	to = strconv.AppendFloat(to, float64(number), 'f', -1, 32)
	if bytes.IndexByte(to[start:], '.') < 0 {
		to = append(to, ".0"...)
	}
	return to
}
