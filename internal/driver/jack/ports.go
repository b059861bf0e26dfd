package jack

import (
	"errors"
	"fmt"
	"slices"
	"sync/atomic"
	"time"

	"dssihost/internal/driver"
	"dssihost/internal/driver/jack/libjack"
	"dssihost/internal/sys/ffi"
)

const (
	midiInName  = "midi_in"
	midiOutName = "midi_out"

	// cycleWait is far longer than any cycle that the watchdog lets pass.
	cycleWait = 5 * time.Second
)

// portSet is the audio ports of one direction. Other threads read count and
// handles; a handle of 0 is a place not in use.
type portSet struct {
	flags   uintptr
	names   []string
	count   atomic.Int32
	handles [driver.MaxPorts]atomic.Uintptr
}

func (s *portSet) places() []atomic.Uintptr { return s.handles[:s.count.Load()] }

func (d *jackDriver) registerPorts(ports driver.Ports) (err error) {
	d.inputs.flags, d.outputs.flags = libjack.PortIsInput, libjack.PortIsOutput
	if err = d.SetPorts(ports); err != nil {
		return err
	}
	if d.midiIn, err = d.register(midiInName, libjack.MIDIType, libjack.PortIsInput); err != nil {
		return err
	}
	d.midiOut, err = d.register(midiOutName, libjack.MIDIType, libjack.PortIsOutput)
	return err
}

func (d *jackDriver) register(name, portType string, flags uintptr) (uintptr, error) {
	if port := d.Register(name, portType, flags); port != 0 {
		return port, nil
	}
	return 0, fmt.Errorf("JACK refused the port %q: its name is taken or too long, or the server has no ports left (see jackd's --port-max)", name)
}

// SetPorts makes every new port before it touches an old one, so that a
// refusal changes nothing.
func (d *jackDriver) SetPorts(ports driver.Ports) error {
	if slices.Equal(ports.Inputs, d.inputs.names) && slices.Equal(ports.Outputs, d.outputs.names) {
		return nil
	}
	if max(len(ports.Inputs), len(ports.Outputs)) > driver.MaxPorts {
		return fmt.Errorf("a client has at most %d audio ports each way", driver.MaxPorts)
	}
	if d.Lost() {
		return errLost
	}
	inputs, inputErr := d.acquire(&d.inputs, ports.Inputs)
	outputs, outputErr := d.acquire(&d.outputs, ports.Outputs)
	oldInputs, oldOutputs := d.inputs.snapshot(), d.outputs.snapshot()
	if err := errors.Join(inputErr, outputErr); err != nil {
		d.release(inputs, oldInputs)
		d.release(outputs, oldOutputs)
		return err
	}
	d.inputs.publish(ports.Inputs, inputs)
	d.outputs.publish(ports.Outputs, outputs)
	if !d.audio.awaitCycleEnd(cycleWait) {
		return errors.New("the audio thread does not finish its cycle")
	}
	d.release(oldInputs, inputs)
	d.release(oldOutputs, outputs)
	return nil
}

// acquire returns a handle for each name: the one it has, or a new one.
func (d *jackDriver) acquire(s *portSet, names []string) (handles []uintptr, err error) {
	handles = make([]uintptr, len(names))
	for place, name := range names {
		if name == "" {
			continue
		}
		if old := slices.Index(s.names, name); old >= 0 {
			handles[place] = s.handles[old].Load()
		} else if handles[place], err = d.register(name, libjack.AudioType, s.flags); err != nil {
			break
		}
	}
	return handles, err
}

// release unregisters those of handles that are not in keep.
func (d *jackDriver) release(handles, keep []uintptr) {
	for _, port := range handles {
		if port != 0 && !slices.Contains(keep, port) {
			ffi.Call2(d.Lib.PortUnregister, d.Handle, port)
		}
	}
}

func (s *portSet) snapshot() []uintptr {
	handles := make([]uintptr, len(s.names))
	for place := range handles {
		handles[place] = s.handles[place].Load()
	}
	return handles
}

func (s *portSet) publish(names []string, handles []uintptr) {
	for place, port := range handles {
		s.handles[place].Store(port)
	}
	s.count.Store(int32(len(handles)))
	s.names = append(s.names[:0], names...)
}
