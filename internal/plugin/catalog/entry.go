package catalog

import (
	"fmt"
	"slices"
	"strconv"
	"strings"

	"dssihost/internal/plugin"
	"dssihost/internal/text/suggest"
)

// Entry is one plugin.
type Entry struct {
	plugin.Description
	File   string // the library's name, without its folder
	Path   string
	Format string   // the Name of the one that loads it
	GUIs   []string // paths, best first
	// Presets are the programs of a plugin that UsesPresets, in the order of their numbers. No two have one name.
	Presets []plugin.Preset
}

// Ref returns file.so:label, which no other installed plugin has.
func (e *Entry) Ref() string { return e.File + ":" + e.Label }

// FindPort returns the number of the control input that key names: by its
// name, in any letter case, or by its number.
func (e *Entry) FindPort(key string) (int, error) { return e.FindAnyPort(key, plugin.ControlInput) }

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

	var numbers, names []string
	found, otherKind := 0, -1
	for number, port := range e.Ports {
		named, fits := strings.EqualFold(port.Name, key), port.PortType == portType
		switch {
		case named && fits:
			found, numbers = number, append(numbers, strconv.Itoa(number))
		case named:
			otherKind = number
		case fits:
			names = append(names, port.Name)
		}
	}
	switch {
	case len(numbers) == 1:
		return found, nil
	case len(numbers) > 1:
		return 0, fmt.Errorf("%s has %d %ss named %q; use a number: %s", e.Ref(), len(numbers), wanted, key, strings.Join(numbers, ", "))
	case otherKind >= 0:
		return 0, fmt.Errorf("%q of %s is one of its %ss, not of its %ss", key, e.Ref(), e.Ports[otherKind].Describe(), wanted)
	}
	if near := closestPort(key, names); near != "" {
		return 0, fmt.Errorf("%s has no %s %q; did you mean %q?", e.Ref(), wanted, key, near)
	}
	return 0, fmt.Errorf("%s has no %s %q; %s", e.Ref(), wanted, key, e.listHint())
}

// PortKey returns the text by which FindAnyPort finds a port: its name, or its
// number where the name repeats or looks like a number. A control output also
// yields its name to a control input, so that all control ports have distinct keys.
func (e *Entry) PortKey(number int) string {
	port := e.Ports[number]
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
