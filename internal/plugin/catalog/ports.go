package catalog

import (
	"fmt"
	"slices"
	"strconv"
	"strings"

	"dssihost/internal/plugin"
	"dssihost/internal/text/suggest"
)

// FindPort returns the number of the control input that key names: by its symbol, by its name
// in any letter case, or by its number. It refuses one that only the host sets.
func (e *Entry) FindPort(key string) (int, error) {
	number, err := e.FindAnyPort(key, plugin.ControlInput)
	if err != nil || !e.Ports[number].Role.SetByHost() {
		return number, err
	}
	if e.Ports[number].Role == plugin.Tempo {
		return 0, fmt.Errorf("%q of %s follows the transport's tempo; set that instead", key, e.Ref())
	}
	return 0, fmt.Errorf("%q of %s is set by dssihost, to tell the plugin of a render; leave it out", key, e.Ref())
}

// FindAnyPort is FindPort for a port of any direction and type.
func (e *Entry) FindAnyPort(key string, portType plugin.PortType) (int, error) {
	key = strings.TrimSpace(key)
	wanted := portType.Describe()
	if number, err := strconv.Atoi(key); err == nil {
		if number < 0 || number >= len(e.Ports) {
			return 0, fmt.Errorf("%s has no port %d; %s", e.Ref(), number, e.listHint())
		}
		if port := e.Ports[number]; port.PortType != portType {
			return 0, fmt.Errorf("port %d (%q) of %s is one of its %ss, not of its %ss", number, port.Name, e.Ref(), port.Describe(), wanted)
		}
		return number, nil
	}

	symbol := slices.IndexFunc(e.Ports, func(p plugin.Port) bool { return p.Legend != nil && p.Legend.Symbol == key })
	if symbol >= 0 && e.Ports[symbol].PortType == portType {
		return symbol, nil
	}
	var keys, names []string
	found, otherKind := 0, -1
	for number, port := range e.Ports {
		named := strings.EqualFold(port.Name, key) || port.Legend != nil && strings.EqualFold(port.Legend.Symbol, key)
		fits := port.PortType == portType
		switch {
		case named && fits:
			found, keys = number, append(keys, e.PortKey(number))
		case named:
			otherKind = number
		case fits && port.Legend != nil:
			names = append(names, port.Legend.Symbol, port.Name)
		case fits:
			names = append(names, port.Name)
		}
	}
	switch {
	case len(keys) == 1:
		return found, nil
	case len(keys) > 1 && e.Ports[found].Legend != nil:
		return 0, fmt.Errorf("%s has %d %ss named %q; use a symbol: %s", e.Ref(), len(keys), wanted, key, strings.Join(keys, ", "))
	case len(keys) > 1:
		return 0, fmt.Errorf("%s has %d %ss named %q; use a number: %s", e.Ref(), len(keys), wanted, key, strings.Join(keys, ", "))
	case otherKind >= 0:
		return 0, fmt.Errorf("%q of %s is one of its %ss, not of its %ss", key, e.Ref(), e.Ports[otherKind].Describe(), wanted)
	}
	if near := closestPort(key, names); near != "" {
		return 0, fmt.Errorf("%s has no %s %q; did you mean %q?", e.Ref(), wanted, key, near)
	}
	return 0, fmt.Errorf("%s has no %s %q; %s", e.Ref(), wanted, key, e.listHint())
}

// PortKey returns the text by which FindAnyPort finds a port: its symbol, else its name, or its
// number where the name repeats or looks like a number. A control output also
// yields its name to a control input, so that all control ports have distinct keys.
func (e *Entry) PortKey(number int) string {
	port := e.Ports[number]
	if port.Legend != nil && port.Legend.Symbol != "" {
		return port.Legend.Symbol
	}
	if _, err := strconv.Atoi(port.Name); err == nil {
		return strconv.Itoa(number)
	}
	for i := range e.Ports {
		other := &e.Ports[i]
		rivals := other.PortType == port.PortType || other.PortType == plugin.ControlInput && port.PortType == plugin.ControlOutput
		if i != number && rivals && strings.EqualFold(other.Name, port.Name) {
			return strconv.Itoa(number)
		}
	}
	return port.Name
}

// WithAudioRate returns the plugin with the CV ports that a port map names as audio ports.
// It is a copy, unless the map names none.
func (e *Entry) WithAudioRate(inputs, outputs []string) *Entry {
	result := e
	for output, keys := range map[bool][]string{false: inputs, true: outputs} {
		for _, key := range keys {
			if _, err := e.FindAnyPort(key, plugin.PortType{Kind: plugin.Audio, Output: output}); err == nil {
				continue
			}
			number, err := e.FindAnyPort(key, plugin.PortType{Kind: plugin.Control, Output: output})
			if err != nil || !e.Ports[number].CV {
				continue
			}
			if result == e {
				copied := *e
				copied.Ports, result = slices.Clone(e.Ports), &copied
			}
			result.Ports[number].Kind = plugin.Audio
		}
	}
	return result
}

func (e *Entry) listHint() string { return "`dssihost info " + e.Ref() + "` lists its ports" }

// closestPort also sees through a unit or a legend that the user left out, as in "Cutoff (Hz)".
func closestPort(key string, names []string) string {
	if near := suggest.Closest(key, names); near != "" {
		return near
	}
	bare := make([]string, len(names))
	for i, name := range names {
		bare[i] = name
		if at := strings.IndexAny(name, "(["); at > 0 {
			bare[i] = strings.TrimSpace(name[:at])
		}
	}
	if near := suggest.Closest(key, bare); near != "" {
		return names[slices.Index(bare, near)]
	}
	return ""
}
