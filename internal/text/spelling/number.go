// Package spelling reads values as people type them. The session file, ctl and
// the flags all read through it, so that each takes what the others do.
//
// An error is the rest of a sentence that starts with what was being set, such
// as "must be a number".
package spelling

import (
	"errors"
	"fmt"
	"math"
	"regexp"
	"strconv"
	"strings"
	"time"

	"golang.org/x/text/unicode/norm"
)

var typographicMinus = strings.NewReplacer("−", "-", "–", "-", "‑", "-", "‐", "-")

// Plain returns the form in which words and numbers are compared.
func Plain(text string) string {
	return typographicMinus.Replace(strings.ToLower(strings.TrimSpace(norm.NFKC.String(text))))
}

// Quote shows a user's text in a message, cut to a readable length.
func Quote(text string) string {
	const longest = 60
	if len(text) > longest {
		return strconv.Quote(strings.ToValidUTF8(text[:longest], "") + "…")
	}
	return strconv.Quote(text)
}

// Amount is a number, which may be infinite or NaN, and the unit typed after it.
type Amount struct {
	Value float64
	Unit  string // as Plain gives it; "" for none
}

var (
	numberAndUnit  = regexp.MustCompile(`^([-+]?(?:\.?inf|∞|\.?nan|0x[0-9a-f]+|[\d.,]+(?:e[-+]?\d+)?))\s*([a-zμ°%]*)$`)
	maybeThousands = regexp.MustCompile(`^[-+]?[1-9]\d{0,2}(,\d{3})+(\.\d*)?$`)
	toGoNumber     = strings.NewReplacer(",", ".", ".inf", "inf", "∞", "inf", ".nan", "nan")
)

// ReadAmount reads a number with any unit or none.
func ReadAmount(text string) (Amount, error) {
	notANumber := func() error { return fmt.Errorf("must be a number, not %s", Quote(text)) }
	parts := numberAndUnit.FindStringSubmatch(Plain(text))
	if parts == nil {
		return Amount{}, notANumber()
	}
	if maybeThousands.MatchString(parts[1]) {
		return Amount{}, fmt.Errorf("is unclear: the comma in %s could be a decimal comma or mark thousands; write a point for decimals, and nothing for thousands", Quote(text))
	}
	digits := toGoNumber.Replace(parts[1])
	if strings.Contains(digits, "x") {
		digits += "p0"
	}
	value, err := strconv.ParseFloat(digits, 64)
	if err != nil && !errors.Is(err, strconv.ErrRange) {
		return Amount{}, notANumber()
	}
	return Amount{value, parts[2]}, nil
}

// numberIn reads a number of the named unit, or converts one of its kind. advice ends the error for any other.
func numberIn(text, unit, advice string) (float64, error) {
	typed, err := ReadAmount(text)
	if err != nil || typed.Unit == "" {
		return typed.Value, err
	}
	value, fits := typed.in(unit)
	if !fits {
		return 0, fmt.Errorf("cannot be given in %s; %s", Quote(typed.unitName()), advice)
	}
	return value, nil
}

func wholeIn(text, unit, advice string) (int, error) {
	value, err := numberIn(text, unit, advice)
	whole := math.Round(value)
	if err == nil && !(math.Abs(value-whole) < 1e-9 && math.Abs(whole) < 1<<53) {
		return 0, fmt.Errorf("must be a whole number, not %s", Quote(text))
	}
	return int(whole), err
}

// Whole reads a whole number that has no unit.
func Whole(text string) (int, error) { return wholeIn(text, "", "write the number alone") }

// Frames reads a length of audio, such as a period.
func Frames(text string) (int, error) {
	return wholeIn(text, "frames", "write the frames, such as 256")
}

// Semitones reads an interval.
func Semitones(text string) (int, error) { return wholeIn(text, "st", "write semitones, such as -12") }

// Rate reads a sample rate in Hz. 0 leaves the choice to the driver.
func Rate(text string) (int, error) {
	const fewestKilohertz, mostKilohertz = 8, 768
	if typed, _ := ReadAmount(text); typed.Unit == "" && typed.Value >= fewestKilohertz && typed.Value <= mostKilohertz {
		return 0, fmt.Errorf("is in Hz, so %g is too low; write %.0f or %g kHz", typed.Value, 1000*typed.Value, typed.Value)
	}
	return wholeIn(text, "hz", "write it like 48000 or 48 kHz")
}

// Tempo reads quarter notes a minute.
func Tempo(text string) (float64, error) {
	return numberIn(text, "bpm", "write it like 120 or 120 bpm")
}

// Seconds reads a time: 1.5, 50 ms, 2 min, or 1m30s as Go prints one.
func Seconds(text string) (float64, error) {
	seconds, err := numberIn(text, "s", "write it like 1.5 s or 50 ms")
	if duration, notDuration := time.ParseDuration(Plain(text)); err != nil && notDuration == nil {
		return duration.Seconds(), nil
	}
	return seconds, err
}

// Share reads a number such as a pan or a mix, in which 100% is 1.
func Share(text string) (float64, error) {
	return numberIn(text, wholeShare, "write it like 0.25 or 25%")
}

// Gain reads decibels. Silence is -Inf.
func Gain(text string) (float64, error) {
	if Plain(text) == "off" {
		return math.Inf(-1), nil
	}
	return numberIn(text, "db", "write it like -6 or -6 dB")
}
