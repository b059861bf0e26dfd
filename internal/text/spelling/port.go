package spelling

import (
	"fmt"
	"math"
	"regexp"
	"slices"
	"strings"
)

// Silence, in dB, stands for -inf where a value must be finite.
const Silence = -144

// Port is a plugin's control. Plugins state a unit only in its name, as in "Delay [ms]".
type Port struct {
	Name     string
	Min, Max float64 // both 0 if they are not known
}

var (
	inBrackets = regexp.MustCompile(`[(\[]\s*(?:in )?([^()\[\]]*?)\s*[)\]]`)
	// notUnits are more often channels, ends of a range and directions.
	notUnits = []string{"S", "M", "g", "k", "K", "min", "Min", "in", "In", wholeShare}
	// unitWords are units even outside brackets.
	unitWords = strings.Fields("ms msec seconds hz khz db bpm cents semitone semitones %")
)

// unit returns a spelling of the unit that the name states, or "".
func (p Port) unit() string {
	for _, match := range slices.Backward(inBrackets.FindAllStringSubmatch(p.Name, -1)) {
		if _, known := units[Plain(match[1])]; known && !slices.Contains(notUnits, match[1]) {
			return Plain(match[1])
		}
	}
	afterNumber := false // as in the name of an equalizer's band, "125 Hz"
	for word := range strings.FieldsSeq(strings.ReplaceAll(Plain(p.Name), "_", " ")) {
		if slices.Contains(unitWords, word) && !afterNumber {
			return word
		}
		afterNumber = word[0] >= '0' && word[0] <= '9'
	}
	return ""
}

// ReadValue reads what any value can be, a number or a switch, without asking whether it fits.
func ReadValue(text string) (Amount, error) {
	on, notSwitch := Switch(text)
	switch {
	case notSwitch != nil:
		return ReadAmount(text)
	case on:
		return Amount{Value: 1}, nil
	}
	return Amount{}, nil
}

// Read returns a value in the port's own unit.
func (p Port) Read(text string) (float64, error) { return p.readIn(p.unit(), text) }

func (p Port) readIn(own, text string) (float64, error) {
	typed, err := ReadValue(text)
	if units[own].measure == level {
		typed.Value, err = Gain(text) // off is silence, not 0 dB
		return finiteSilence(typed.Value), err
	}
	if math.IsInf(typed.Value, -1) && typed.Unit == "" {
		typed.Unit = "db"
	}
	switch from, to := units[typed.Unit].measure, units[own].measure; {
	case err != nil || typed.Unit == "":
		return typed.Value, err
	case own == "":
		return p.byRange(typed)
	case from == level && to == factor:
		return asFactor(typed.Value), nil
	// Some ports are named in percent and go up to 1.
	case from == share && (to == factor || to == share && p.Max == 1):
		own = wholeShare
	}
	value, fits := typed.in(own)
	if !fits {
		return 0, fmt.Errorf("is in %s, and cannot be given in %s; write it in %[1]s, or the number alone", units[own].name, Quote(typed.unitName()))
	}
	return value, nil
}

// byRange takes a unit for a port that names none, if its range bears that unit out.
func (p Port) byRange(typed Amount) (float64, error) {
	unknown := p.Min == 0 && p.Max == 0
	hertz, isHertz := typed.in("hz")
	fraction, isPercent := typed.in(wholeShare)
	isDecibels := units[typed.Unit].measure == level
	switch {
	// Below -1, or up to some tens, a range is neither a factor nor a share.
	case isDecibels && (unknown || p.Min < -1 || p.Max > 10 && p.Max < 100 && typed.Value >= p.Min):
		return finiteSilence(typed.Value), nil
	case isHertz && (unknown || hertz <= 2*p.Max):
		return hertz, nil
	case isPercent && p.Max == 1:
		return fraction, nil
	case isPercent && p.Max == 100:
		return typed.Value, nil
	}
	advice := "write the number alone"
	if !unknown {
		advice += fmt.Sprintf(", from %.6g to %.6g", p.Min, p.Max)
	}
	if isDecibels {
		advice += fmt.Sprintf("; as a factor, %g dB is %.3g", typed.Value, asFactor(typed.Value))
	}
	return 0, fmt.Errorf("names no unit, so it cannot be given in %s; %s", Quote(typed.unitName()), advice)
}

func asFactor(decibels float64) float64 { return math.Pow(10, decibels/20) }

func finiteSilence(decibels float64) float64 {
	if math.IsInf(decibels, -1) {
		return Silence
	}
	return decibels
}

// Owner is what stands before the first slash of a target such as keys/gain.
// A track and a plugin can share a name.
type Owner struct {
	IsTrack bool
	Port    *Port // that the rest of the target names, if the owner is a plugin that has it
}

// KnobWins reports whether the rest of a target is a knob even if a port has that name.
// A knob's name in lower case wins over a port's name, and that over a knob's in any other case.
func (o Owner) KnobWins(rest string) bool {
	ofTrack := isGain(rest) || rest == "pan" || rest == "mute" || rest == "play"
	return rest == strings.ToLower(rest) && (ofTrack && o.IsTrack || rest == "mix" || rest == "bypass")
}

func isGain(knob string) bool { return knob == "gain" || strings.HasPrefix(knob, "send/") }

// Reader returns how to read a value for the rest of a target, or nil if that is neither a knob nor Port.
func (o Owner) Reader(rest string) func(text string) (float64, error) {
	knob := strings.ToLower(rest)
	switch {
	case o.Port != nil && !o.KnobWins(rest):
		return o.Port.Read
	case !o.KnobWins(knob):
		return nil
	case isGain(knob):
		return Port{Name: "dB"}.Read
	}
	return func(text string) (float64, error) {
		if typed, err := ReadValue(text); err != nil || typed.Unit == "" {
			return typed.Value, err
		}
		return Share(text)
	}
}
