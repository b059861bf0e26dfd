package spelling

import (
	"cmp"
	"fmt"
	"strings"
)

// mostLabelsListed keeps an error readable: a port may have a label for each MIDI note.
const mostLabelsListed = 16

// Legend is what an LV2 plugin says of a Port beside its name.
type Legend struct {
	Unit   string
	Labels []Label
}

// Label is the name of a value.
type Label struct {
	Text  string
	Value float64
}

// Read is Port.Read that also takes a label, and knows the unit.
func (l Legend) Read(port Port, text string) (float64, error) {
	// The exact letters come first, since m and M can be a minor and a major chord.
	for _, form := range []func(string) string{strings.TrimSpace, Plain} {
		for _, label := range l.Labels {
			if form(label.Text) == form(text) {
				return label.Value, nil
			}
		}
	}
	if _, notValue := ReadValue(text); notValue != nil && len(l.Labels) > 0 {
		return 0, fmt.Errorf("must be a number or one of %s, not %s", l.list(), Quote(text))
	}
	own := Plain(l.Unit)
	if _, known := units[own]; !known {
		own = ""
	}
	if typed, err := ReadAmount(text); err == nil && own == "" && typed.Unit == Plain(l.Unit) && typed.Unit != "" {
		return typed.Value, nil // a unit that only the plugin knows, such as rpm
	}
	return port.readIn(cmp.Or(own, port.unit()), text)
}

func (l Legend) list() string {
	var quoted []string
	for _, label := range l.Labels[:min(len(l.Labels), mostLabelsListed)] {
		quoted = append(quoted, Quote(label.Text))
	}
	if more := len(l.Labels) - len(quoted); more > 0 {
		return fmt.Sprintf("%s and %d more", strings.Join(quoted, ", "), more)
	}
	return strings.Join(quoted, ", ")
}
