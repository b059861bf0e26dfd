package catalog

import (
	"errors"
	"fmt"
	"slices"
	"strconv"

	"dssihost/dssi"
	"dssihost/internal/sys/abi"
	"dssihost/internal/sys/mem"
)

// maxPrograms ends the list of a plugin that never says that it has no more.
const maxPrograms = 1 << 16

// portRoom is in frames. Nothing is run, but activate may touch a port.
const portRoom = 1024

// Details is what only an instance of a plugin can tell.
type Details struct {
	Programs    []Program
	Controllers []Controller
}

// Program is one of a plugin's presets.
type Program struct {
	Bank   int    `json:"bank"`
	Number int    `json:"number"`
	Name   string `json:"name"`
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
	return answer.Details, nil
}

// inspect runs in the child, whose end frees the instance.
func inspect(path, label string, rate int) (Details, error) {
	plugins, err := dssi.Open(path)
	if err != nil {
		return Details{}, err
	}
	at := slices.IndexFunc(plugins, func(p *dssi.Plugin) bool { return p.Label == label })
	if at < 0 {
		return Details{}, fmt.Errorf("%s no longer holds %q", path, label)
	}
	plugin := plugins[at]
	instance, err := plugin.Instantiate(rate)
	if err != nil {
		return Details{}, err
	}
	var details Details
	for number, port := range plugin.Ports {
		value := &mem.Slice[float32](portRoom)[0]
		*value = port.Default(rate)
		instance.Connect(number, value)
		if port.Audio || port.Output {
			continue
		}
		if cc, nrpn := instance.Controller(number); cc >= 0 || nrpn >= 0 {
			details.Controllers = append(details.Controllers, Controller{Port: number, CC: cc, NRPN: nrpn})
		}
	}
	instance.Activate()
	for index := range maxPrograms {
		bank, number, name, ok := instance.Program(index)
		if !ok {
			break
		}
		details.Programs = append(details.Programs, Program{Bank: bank, Number: number, Name: abi.Text(name)})
	}
	return details, nil
}
