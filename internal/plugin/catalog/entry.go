package catalog

import (
	"fmt"
	"slices"
	"strconv"
	"strings"

	"dssihost/dssi"
	"dssihost/internal/text/suggest"
	"dssihost/ladspa"
)

// The kinds of plugin.
const (
	KindDSSI   = "dssi"
	KindLADSPA = "ladspa"
)

// Entry is one plugin.
type Entry struct {
	ladspa.Descriptor
	File     string // the library's name, without its folder
	Path     string
	Kind     string
	Level    int // the DSSI API level; 0 for LADSPA
	Features dssi.Features
	GUIs     []string // paths, best first
}

// Ref returns file.so:label, which no other installed plugin has.
func (e *Entry) Ref() string { return e.File + ":" + e.Label }

// TakesNotes reports whether the plugin has a run function that takes MIDI.
func (e *Entry) TakesNotes() bool { return e.Features.Synth || e.Features.MultipleSynths }

// AudioPorts counts the plugin's audio ports.
func (e *Entry) AudioPorts() (inputs, outputs int) {
	for _, port := range e.Ports {
		switch {
		case port.Audio && port.Output:
			outputs++
		case port.Audio:
			inputs++
		}
	}
	return inputs, outputs
}

// FindPort returns the number of the control input that key names: by its
// name, in any letter case, or by its number.
func (e *Entry) FindPort(key string) (int, error) { return e.FindAnyPort(key, false, false) }

// FindAnyPort is FindPort for a port of any direction and type.
func (e *Entry) FindAnyPort(key string, output, audio bool) (int, error) {
	key = strings.TrimSpace(key)
	wanted := PortKind(ladspa.Port{Output: output, Audio: audio})
	if number, err := strconv.Atoi(key); err == nil {
		if number < 0 || number >= len(e.Ports) {
			return 0, fmt.Errorf("%s has no port %d; %s", e.Ref(), number, e.listHint())
		}
		if port := e.Ports[number]; PortKind(port) != wanted {
			return 0, fmt.Errorf("port %d (%q) of %s is one of its %ss, not of its %ss", number, port.Name, e.Ref(), PortKind(port), wanted)
		}
		return number, nil
	}

	var numbers, names []string
	found, otherKind := 0, -1
	for number, port := range e.Ports {
		named, fits := strings.EqualFold(port.Name, key), port.Output == output && port.Audio == audio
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
		return 0, fmt.Errorf("%q of %s is one of its %ss, not of its %ss", key, e.Ref(), PortKind(e.Ports[otherKind]), wanted)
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
		rivals := other.Audio == port.Audio && (other.Output == port.Output || port.Output && !port.Audio)
		if i != number && rivals && strings.EqualFold(other.Name, port.Name) {
			return strconv.Itoa(number)
		}
	}
	return port.Name
}

// PortKind words a port's type and direction, such as "control input".
func PortKind(port ladspa.Port) string {
	switch {
	case port.Audio && port.Output:
		return "audio output"
	case port.Audio:
		return "audio input"
	case port.Output:
		return "control output"
	}
	return "control input"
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
