package session

import (
	"encoding/base64"
	"regexp"
	"slices"
	"strconv"
	"strings"
	"unicode/utf8"
)

// lineWidth is the column up to which a list or mapping is written on one line.
const lineWidth = 100

var (
	// bareText needs no quotes anywhere, not even inside brackets.
	bareText = regexp.MustCompile(`^[\pL/_](?:[ :]?[\pL\pN_./()+%-])*$`)
	// reservedWords would be no text to other YAML readers.
	reservedWords = []string{"true", "false", "null", "yes", "no", "on", "off", "y", "n"}
)

// quote writes any bytes as one line of YAML.
func quote(s string) string {
	const longestBare, longestEscaped = 200, 4096
	if len(s) <= longestBare && bareText.MatchString(s) && !slices.Contains(reservedWords, strings.ToLower(s)) {
		return s
	}
	// Go's escapes are all YAML's too, but \xff would be a character there, not a byte.
	// Long data goes as base64 where escapes or separators would eat into a file's limits.
	if quoted := strconv.Quote(s); utf8.ValidString(s) &&
		(len(s) <= longestEscaped || len(quoted) < len(s)*4/3 && countSeparators(s) < len(s)/32) {
		return quoted
	}
	return "!!binary " + base64.StdEncoding.EncodeToString([]byte(s))
}

// quoteKey leaves a port's number bare, since keys are always read as text.
func quoteKey(key string) string {
	if wholeNumber.MatchString(key) {
		return key
	}
	return quote(key)
}

// flow writes v on one line.
func (v value) flow() string {
	switch v.kind {
	case literalValue:
		return v.text
	case textValue:
		return quote(v.text)
	}
	var items []string
	for _, p := range v.written() {
		items = append(items, v.flowPart(p))
	}
	if v.isMapping() {
		return "{" + strings.Join(items, ", ") + "}"
	}
	return "[" + strings.Join(items, ", ") + "]"
}

func (v value) flowPart(p part) string {
	if v.isMapping() {
		return quoteKey(p.key) + ": " + p.flow()
	}
	return p.flow()
}

// block writes the parts of v on lines of their own.
func (v value) block(indent int) string {
	var lines strings.Builder
	for _, p := range v.written() {
		lines.WriteString(v.blockPart(p, indent))
	}
	return lines.String()
}

// blockPart writes one part of v as whole lines.
func (v value) blockPart(p part, indent int) string {
	margin := strings.Repeat(" ", indent)
	head := margin + "-"
	if v.isMapping() {
		head = margin + quoteKey(p.key) + ":"
	}
	switch {
	case p.fitsLine(lineWidth - len(head)):
		return head + " " + p.flow() + "\n"
	case v.isMapping():
		return head + "\n" + p.block(indent+2)
	}
	return head + p.block(indent + 2)[indent+1:]
}

// fitsLine reports whether v is best written on one line of the given room.
func (v value) fitsLine(room int) bool {
	if v.kind <= rowValue || len(v.written()) == 0 {
		return true
	}
	return v.roughWidth() < room && len(v.flow()) < room
}

// roughWidth is cheap, and never too low for a list, so that lists of tracks and plugins get lines.
func (v value) roughWidth() int {
	width := len(v.text)
	if v.kind == listValue {
		return lineWidth
	}
	for _, p := range v.parts {
		if !p.implied {
			width += len(p.key) + p.roughWidth()
		}
	}
	return width
}
