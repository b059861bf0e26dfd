package session

import (
	"fmt"
	"math"
	"strconv"
	"strings"

	"dssihost/internal/text/spelling"
)

// Reader reads and saves sessions with what is known of the installed plugins.
// Any of its functions may be nil.
type Reader struct {
	// Label gives default ids, as in AssignIDs.
	Label func(ref string) string
	// Port finds a control by its name or number, so that a value can be typed in
	// any unit that fits it. Without it, only a unit in the file's name for the port counts.
	Port func(ref, key string) (port Port, found bool)
	// Warn hears of what is no mistake, but may not be read as it was meant.
	Warn func(Problem)
}

// Port is a plugin's control input.
type Port struct {
	Name     string
	Min, Max float64
}

type valueReader = func(text string) (float64, error)

// findPort returns nil for a port that is not known.
func (r Reader) findPort(ref, key string) *spelling.Port {
	if r.Port == nil {
		return nil
	}
	if port, found := r.Port(ref, key); found {
		return new(spelling.Port(port))
	}
	return nil
}

// unknownPort reads a value by the port's name in the file. Where the caller
// knows plugins, this one is missing or will be reported, and its unit is no mistake.
func (r Reader) unknownPort(key string) valueReader {
	return func(text string) (float64, error) {
		value, err := spelling.Port{Name: key}.Read(text)
		if typed, notValue := spelling.ReadValue(text); err != nil && notValue == nil && r.Port != nil {
			return max(typed.Value, spelling.Silence), nil
		}
		return value, err
	}
}

// valueBy reads a control's value, or an end of its range. The format has always let
// dB and Hz follow one, so where they do not fit, the number counts as it stands.
func (p *parser) valueBy(read valueReader) func(entry) (float64, bool) {
	return func(e entry) (float64, bool) {
		return spelled(p, func(text string) (float64, error) {
			value, err := read(text)
			typed, notValue := spelling.ReadValue(text)
			if err == nil || notValue != nil || typed.Unit != "db" && typed.Unit != "hz" {
				return value, err
			}
			value = typed.Value
			if math.IsInf(typed.Value, -1) {
				value = spelling.Silence
			}
			if p.Warn != nil {
				p.Warn(Problem{p.file, e.line, fmt.Sprintf("%s is set to %g, with no unit: it %v", e.key, value, err)})
			}
			return value, nil
		})(e)
	}
}

// controlsOf reads the controls of the plugin that ref names.
func (p *parser) controlsOf(ref string, controls *[]Control) func(entry) {
	return namedOf(p, controls, func(e entry) (Control, bool) {
		read := func(text string) (float64, error) {
			// Going through 64 bits could round a saved value to its neighbour.
			if exact, err := strconv.ParseFloat(text, 32); err == nil && finite(exact) {
				return exact, nil
			}
			if port := p.findPort(ref, e.key); port != nil {
				return port.Read(text)
			}
			return p.unknownPort(e.key)(text)
		}
		value, ok := p.valueBy(read)(entry{"control " + show(e.key), e.line, e.value})
		return Control{Port: e.key, Value: float32(value), Line: e.line}, ok
	})
}

// targetReader reads the values of a mapping's target.
func (r Reader) targetReader(target string, d directory) valueReader {
	name, rest, _ := strings.Cut(target, "/")
	plugin := d.plugin(name)
	owner := spelling.Owner{IsTrack: d.track(name) != nil || plugin == nil}
	if plugin != nil {
		owner.Port = r.findPort(plugin.Plugin, rest)
	}
	if read := owner.Reader(rest); read != nil {
		return read
	}
	return r.unknownPort(rest)
}
