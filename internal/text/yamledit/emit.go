package yamledit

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
	wholeNumber   = regexp.MustCompile(`^[-+]?\d+$`)
)

// quote writes any bytes as one line of YAML, if need be in ASCII.
func quote(s string, ascii bool) string {
	const longestBare, longestEscaped = 200, 4096
	quoted := strconv.Quote(s)
	if ascii {
		quoted = strconv.QuoteToASCII(s)
	}
	if len(s) <= longestBare && len(quoted) == len(s)+2 && bareText.MatchString(s) && !slices.Contains(reservedWords, strings.ToLower(s)) {
		return s
	}
	// Go's escapes are all YAML's too, but \xff would be a character there, not a byte.
	// Long data goes as base64 where escapes or separators would eat into a file's limits.
	if utf8.ValidString(s) &&
		(len(s) <= longestEscaped || len(quoted) < len(s)*4/3 && CountSeparators(s) < len(s)/32) {
		return quoted
	}
	return "!!binary " + base64.StdEncoding.EncodeToString([]byte(s))
}

// CountSeparators bounds how many values a text can hold, without parsing it.
func CountSeparators(text string) int {
	count := 0
	for _, separator := range []string{"\n", ",", "[", "{", "- -"} {
		count += strings.Count(text, separator)
	}
	return count
}

// quoteKey leaves a number bare, since keys are always read as text.
func (v Value) quoteKey(key string) string {
	if wholeNumber.MatchString(key) {
		return key
	}
	return quote(key, v.ascii)
}

// Flow writes v on one line.
func (v Value) Flow() string {
	switch v.kind {
	case literalValue:
		return v.text
	case textValue:
		return quote(v.text, v.ascii)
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

func (v Value) flowPart(p Part) string {
	if v.isMapping() {
		return v.quoteKey(p.Key) + ": " + p.Flow()
	}
	return p.Flow()
}

// Block writes the parts of v on lines of their own, as a whole document.
func (v Value) Block() string { return v.block(0) }

func (v Value) block(indent int) string {
	var lines strings.Builder
	for _, p := range v.written() {
		lines.WriteString(v.blockPart(p, indent))
	}
	return lines.String()
}

// blockPart writes one part of v as whole lines.
func (v Value) blockPart(p Part, indent int) string {
	margin := strings.Repeat(" ", indent)
	head := margin + "-"
	if v.isMapping() {
		head = margin + v.quoteKey(p.Key) + ":"
	}
	switch {
	case p.fitsLine(lineWidth - len(head)):
		return head + " " + p.Flow() + "\n"
	case v.isMapping():
		return head + "\n" + p.block(indent+2)
	}
	return head + p.block(indent + 2)[indent+1:]
}

// fitsLine reports whether v is best written on one line of the given room.
func (v Value) fitsLine(room int) bool {
	if v.kind <= rowValue || len(v.written()) == 0 {
		return true
	}
	return v.roughWidth() < room && len(v.Flow()) < room
}

// roughWidth is cheap, and never too low for a list, so that a List gets lines of its own.
func (v Value) roughWidth() int {
	width := len(v.text)
	if v.kind == listValue {
		return lineWidth
	}
	for _, p := range v.parts {
		if !p.Implied {
			width += len(p.Key) + p.roughWidth()
		}
	}
	return width
}
