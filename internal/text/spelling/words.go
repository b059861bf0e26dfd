package spelling

import (
	"fmt"
	"regexp"
	"strconv"
	"strings"
)

var switches = map[string]bool{
	"true": true, "yes": true, "on": true, "y": true, "1": true, "show": true,
	"false": false, "no": false, "off": false, "n": false, "0": false, "hide": false,
}

// Switch reads on or off.
func Switch(text string) (bool, error) {
	on, known := switches[Plain(text)]
	if !known {
		return false, fmt.Errorf("must be true or false, or on or off, not %s", Quote(text))
	}
	return on, nil
}

var noteName = regexp.MustCompile(`^([a-g])([#♯b♭]?)(-1|\d)$`)

// Key reads a key's number or its name, where C4 is 60. The result may lie outside MIDI's 0 to 127.
func Key(text string) (int, error) {
	if parts := noteName.FindStringSubmatch(Plain(text)); parts != nil {
		octave, _ := strconv.Atoi(parts[3])
		accidental := map[string]int{"#": 1, "♯": 1, "b": -1, "♭": -1}[parts[2]]
		return 12*(octave+1) + strings.Index("c d ef g a b", parts[1]) + accidental, nil
	}
	key, err := Whole(text)
	if err != nil {
		return 0, fmt.Errorf("takes notes such as C4, F#2, Bb-1 or 60, not %s", Quote(text))
	}
	return key, nil
}

// AnyChannel is what Channel returns for all of them.
const AnyChannel = 0

// Channel reads a MIDI channel from 1, or a word for all of them.
func Channel(text string) (int, error) {
	if word := Plain(text); word == "all" || word == "any" || word == "omni" {
		return AnyChannel, nil
	}
	channel, err := Whole(text)
	if err != nil && strings.ContainsAny(Plain(text), " -;") {
		return 0, fmt.Errorf("cannot be %s; where several can stand, list each one: [1, 2, 3]", Quote(text))
	}
	if err != nil || channel < 1 || channel > 16 {
		return 0, fmt.Errorf("must be from 1 to 16, or all, not %s", Quote(text))
	}
	return channel, nil
}

var bankAndNumber = regexp.MustCompile(`^(?:([-+]?\d+) ?: ?)?([-+]?\d+)$`)

// Program reads NUMBER or BANK:NUMBER. Any other text is a program's name.
func Program(text string) (bank, number int, isNumbered bool) {
	parts := bankAndNumber.FindStringSubmatch(Plain(text))
	if parts == nil {
		return 0, 0, false
	}
	// No bank gives 0, and too many digits give a number that no plugin has.
	bank, _ = strconv.Atoi(parts[1])
	number, _ = strconv.Atoi(parts[2])
	return bank, number, true
}

// Items splits a list at its commas. It may stand in brackets, and none is an empty one.
func Items(text string) []string {
	text = withoutBrackets(text)
	if Plain(text) == "none" {
		return nil
	}
	items := strings.Split(text, ",")
	for i := range items {
		items[i] = strings.TrimSpace(items[i])
	}
	return items
}

func withoutBrackets(text string) string {
	text = strings.TrimSpace(text)
	if len(text) < 2 || text[0] != '[' && text[0] != '{' || text[len(text)-1] != ']' && text[len(text)-1] != '}' {
		return text
	}
	if inner := strings.TrimSpace(text[1 : len(text)-1]); inner != "" {
		return inner
	}
	return "none"
}

// Ends splits a range: "-30,0", "[-30, 0]" or "-30 to 0". The caller checks that there are two.
func Ends(text string) []string {
	if first, second, found := strings.Cut(withoutBrackets(text), " to "); found {
		return []string{strings.TrimSpace(first), strings.TrimSpace(second)}
	}
	return Items(text)
}

// Send splits one of a list of sends: "hall=-12", "hall: -12" or "hall at -12 dB".
func Send(text string) (track, gain string, err error) {
	end, start := -1, 0
	for _, separator := range []string{"=", ":", " at "} {
		if at := strings.LastIndex(text, separator); at > end {
			end, start = at, at+len(separator)
		}
	}
	if end < 0 {
		return "", "", fmt.Errorf("must name a track and its dB, such as {hall: -12} or hall=-12, not %s", Quote(text))
	}
	return strings.TrimSpace(text[:end]), text[start:], nil
}
