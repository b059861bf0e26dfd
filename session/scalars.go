package session

import (
	"errors"
	"math"
	"regexp"
	"strconv"
	"strings"

	"golang.org/x/text/unicode/norm"
	"gopkg.in/yaml.v3"

	"dssihost/internal/text/yamledit"
)

// rawText returns a value as it was typed, whatever type YAML would give it.
func (p *parser) rawText(e entry) (string, bool) {
	if e.value.Kind != yaml.ScalarNode {
		p.add(e.line, "%s must be text, not %s; put it in quotes", e.key, describe(e.value))
		return "", false
	}
	text, err := yamledit.ScalarText(e.value)
	if err != nil {
		p.add(e.line, "%s is marked !!binary but is not base64", e.key)
	}
	return text, err == nil
}

func (p *parser) name(e entry) (string, bool) {
	text, ok := p.rawText(e)
	return strings.TrimSpace(text), ok
}

func (p *parser) keyword(e entry) (string, bool) {
	text, ok := p.name(e)
	return fold(text), ok
}

var typographicMinus = strings.NewReplacer("−", "-", "–", "-", "‑", "-", "‐", "-")

// plain is a value in the form that numbers and switches are compared in. It is "" for a list or mapping.
func plain(node *yaml.Node) string { return plainText(node.Value) }

func plainText(text string) string {
	return typographicMinus.Replace(strings.ToLower(strings.TrimSpace(norm.NFKC.String(text))))
}

var switches = map[string]bool{
	"true": true, "yes": true, "on": true, "y": true, "1": true,
	"false": false, "no": false, "off": false, "n": false, "0": false,
}

func (p *parser) flag(e entry) (bool, bool) {
	on, ok := switches[plain(e.value)]
	if !ok {
		p.add(e.line, "%s must be true or false, not %s", e.key, describe(e.value))
	}
	return on, ok
}

// units maps what may follow a number to the power of ten that it stands for.
type units map[string]int

var (
	decibels = units{"db": 0}
	hertz    = units{"hz": 0, "khz": 3, "k": 3}
	seconds  = units{"s": 0, "sec": 0, "ms": -3}
	percent  = units{"%": -2}
	// A port's own unit is unknown here, so only those that scale nothing are let through.
	portUnits = units{"db": 0, "hz": 0}

	numberAndUnit  = regexp.MustCompile(`^([-+]?(?:\.?inf|∞|\.?nan|0x[0-9a-f]+|[\d.,]+(?:e[-+]?\d+)?))\s*([a-z%]*)$`)
	maybeThousands = regexp.MustCompile(`^[-+]?[1-9]\d{0,2}(,\d{3})+(\.\d*)?$`)
	toGoNumber     = strings.NewReplacer(",", ".", ".inf", "inf", "∞", "inf", ".nan", "nan")
	wholeNumber    = regexp.MustCompile(`^[-+]?\d+$`)
)

// quantity reads a number of the given width in bits, with one of the allowed units or none.
func (p *parser) quantity(e entry, allowed units, bits int) (float64, bool) {
	parts := numberAndUnit.FindStringSubmatch(plain(e.value))
	if parts == nil {
		p.add(e.line, "%s must be a number, not %s", e.key, describe(e.value))
		return 0, false
	}
	digits, unit := parts[1], parts[2]
	power, known := allowed[unit]
	if unit != "" && !known {
		p.add(e.line, "%s cannot be given in %s; write the number alone", e.key, show(unit))
		return 0, false
	}
	if maybeThousands.MatchString(digits) {
		p.add(e.line, "the comma in %s could be a decimal comma or mark thousands; write a point for decimals, and nothing for thousands", show(e.value.Value))
		return 0, false
	}
	digits = toGoNumber.Replace(digits)
	if strings.Contains(digits, "x") {
		digits += "p0"
	}
	value, err := strconv.ParseFloat(digits, bits)
	if err != nil && !errors.Is(err, strconv.ErrRange) {
		p.add(e.line, "%s must be a number, not %s", e.key, describe(e.value))
		return 0, false
	}
	if power < 0 {
		return value / math.Pow10(-power), true
	}
	return value * math.Pow10(power), true
}

func (p *parser) numberIn(allowed units) func(entry) (float64, bool) {
	return func(e entry) (float64, bool) { return p.quantity(e, allowed, 64) }
}

func (p *parser) integerIn(allowed units) func(entry) (int, bool) {
	return func(e entry) (int, bool) {
		value, ok := p.quantity(e, allowed, 64)
		if whole := math.Round(value); ok && !(math.Abs(value-whole) < 1e-9 && math.Abs(whole) < 1<<53) {
			p.add(e.line, "%s must be a whole number, not %s", e.key, describe(e.value))
			return 0, false
		}
		return int(math.Round(value)), ok
	}
}

func (p *parser) integer(e entry) (int, bool) { return p.integerIn(nil)(e) }

func (p *parser) gain(e entry) (float64, bool) {
	if plain(e.value) == "off" {
		return math.Inf(-1), true
	}
	return p.quantity(e, decibels, 64)
}

// portValue reads a control's value, which may be a switch.
func (p *parser) portValue(e entry, bits int) (float64, bool) {
	on, isSwitch := switches[plain(e.value)]
	switch {
	case !isSwitch:
		return p.quantity(e, portUnits, bits)
	case on:
		return 1, true
	}
	return 0, true
}

var noteName = regexp.MustCompile(`^([a-g])([#♯b♭]?)(-1|\d)$`)

// note reads a key's number or its name, where C4 is 60.
func (p *parser) note(e entry) (int, bool) {
	text := plain(e.value)
	parts := noteName.FindStringSubmatch(text)
	if parts == nil && numberAndUnit.MatchString(text) {
		return p.integer(e)
	}
	if parts == nil {
		p.add(e.line, "%s takes notes such as C4, F#2, Bb-1 or 60, not %s", e.key, describe(e.value))
		return 0, false
	}
	octave, _ := strconv.Atoi(parts[3])
	accidental := map[string]int{"#": 1, "♯": 1, "b": -1, "♭": -1}[parts[2]]
	return 12*(octave+1) + strings.Index("c d ef g a b", parts[1]) + accidental, true
}

// channel reads a MIDI channel from 1, or 0 for all of them.
func (p *parser) channel(e entry) (int, bool) {
	if word := plain(e.value); word == "all" || word == "any" || word == "omni" {
		return 0, true
	}
	channel, ok := p.integer(e)
	if ok && (channel < 1 || channel > 16) {
		p.add(e.line, "a MIDI channel is from 1 to 16, not %d", channel)
		return 0, false
	}
	return channel, ok
}

// pair reads [first, second].
func pair[T any](p *parser, read func(entry) (T, bool)) func(entry) ([2]T, bool) {
	return func(e entry) (both [2]T, ok bool) {
		items := p.oneOrMore(e)
		if len(items) != 2 {
			cause := ""
			if len(items) > 2 {
				cause = "; a decimal comma splits a number in two, so write a point"
			}
			p.add(e.line, "%s must be a list of two values, [from, to]%s", e.key, cause)
			return both, false
		}
		first, firstOK := read(items[0])
		second, secondOK := read(items[1])
		return [2]T{first, second}, firstOK && secondOK
	}
}
