package abi

import (
	"strings"
	"unicode/utf8"
)

// Text copies a name that a plugin gave, without the spaces round it. Older
// plugins are written in Latin-1, so what is not UTF-8 is read as that.
func Text(raw []byte) string {
	if utf8.Valid(raw) {
		return strings.TrimSpace(string(raw))
	}
	letters := make([]rune, len(raw))
	for i, b := range raw {
		letters[i] = rune(b)
	}
	return strings.TrimSpace(string(letters))
}
