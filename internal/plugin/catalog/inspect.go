package catalog

import (
	"errors"
	"fmt"
	"slices"
	"strconv"

	"dssihost/internal/plugin"
	"dssihost/internal/plugin/formats"
	"dssihost/internal/sys/abi"
	"dssihost/internal/sys/mem"
)

// portRoom is in frames. Nothing is run, but activate may touch a port.
const portRoom = 1024

// Details is what only an instance of a plugin can tell.
type Details struct {
	Programs    []plugin.Program
	Controllers []Controller
}

// Controller is a plugin's wish that MIDI move a control input. -1 is none.
type Controller struct{ Port, CC, NRPN int }

// Inspect starts an instance in a child process, and asks for its programs and
// controllers. They are those that it has before any configure call.
func (e *Entry) Inspect(rate int) (Details, error) {
	s, err := startScanner(taskInspect, e.Path, e.Label, strconv.Itoa(rate))
	if err != nil {
		return Details{}, err
	}
	defer s.stop()
	answer, err := s.next(s.limit)
	if err != nil {
		return Details{}, fmt.Errorf("%s %w when it was started and asked for its programs", e.Ref(), err)
	}
	if answer.Problem != "" {
		return Details{}, errors.New(answer.Problem)
	}
	if e.UsesPresets {
		answer.Details.Programs = plugin.PresetPrograms(e.Presets)
	}
	return answer.Details, nil
}

// noHost lets an instance ask for what it likes. Nothing is run.
type noHost struct{}

func (noHost) StartSending()         {}
func (noHost) SendMIDI(plugin.Event) {}
func (noHost) RequestThread()        {}
func (noHost) Pause()                {}
func (noHost) Resume()               {}

// inspect runs in the child, whose end frees the instance.
func inspect(path, label string, rate int) (Details, error) {
	format := formats.For(path)
	opened, err := format.Open([]byte(path), []byte(label))
	if err != nil {
		return Details{}, err
	}
	instance, err := opened.Instantiate(plugin.Setup{Rate: rate, Period: portRoom, Frames: portRoom, Offline: true}, noHost{})
	if err != nil {
		return Details{}, err
	}
	if hasBundles(format) {
		return Details{}, nil // it starts, and the scan has told all else
	}
	contents, err := format.Scan(path)
	if err != nil {
		return Details{}, err
	}
	var details Details
	at := slices.IndexFunc(contents.Plugins, func(d plugin.Description) bool { return d.Label == label })
	for number, port := range contents.Plugins[at].Ports {
		value := &mem.Slice[float32](portRoom)[0]
		*value = port.Default(rate)
		instance.Connect(number, value)
		if port.PortType != plugin.ControlInput {
			continue
		}
		if cc, nrpn := instance.Controller(number); cc >= 0 || nrpn >= 0 {
			details.Controllers = append(details.Controllers, Controller{Port: number, CC: cc, NRPN: nrpn})
		}
	}
	instance.Activate()
	for index := range plugin.MaxPrograms {
		bank, number, name, ok := instance.Program(index)
		if !ok {
			break
		}
		details.Programs = append(details.Programs, plugin.Program{Bank: bank, Number: number, Name: abi.Text(name)})
	}
	return details, nil
}
