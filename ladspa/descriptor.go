// Package ladspa loads and runs LADSPA plugins, without cgo.
//
// A plugin is native code in the caller's process: when it crashes, the
// process does. Libraries stay loaded until the process ends.
package ladspa

import (
	"fmt"
	"math"
	"unsafe"

	"dssihost/internal/plugin"
	"dssihost/internal/sys/abi"
	"dssihost/internal/sys/ffi"
)

// maxPorts is far above any real plugin; a count past it is a damaged descriptor.
const maxPorts = 1 << 16

// Descriptor is what a plugin says of itself. It is plain data, and its text
// is UTF-8. Where the plugin gives no label or name, one is made up.
type Descriptor struct {
	ID        uint64 // meant to be unique, but not so in practice
	Label     string // unique within the library
	Name      string
	Maker     string
	Copyright string
	// InplaceBroken says that no output may share a buffer with an input.
	// It is also set for plugins that are known to need that and do not say so.
	InplaceBroken bool
	// HardRealTime is the plugin's claim that running neither allocates nor blocks.
	HardRealTime bool
	Ports        []Port
}

// brokenInPlace has, by ID, the plugins that read their input after they have written their output.
var brokenInPlace = map[uint64]string{1894: "notch_iir", 4310: "ssm_masher"}

func readDescriptor(raw *abi.LADSPADescriptor) (Descriptor, error) {
	d := Descriptor{
		ID:            uint64(raw.UniqueID), //nolint:unconvert // 32 bits on Windows
		Label:         text(raw.Label),
		Name:          text(raw.Name),
		Maker:         text(raw.Maker),
		Copyright:     text(raw.Copyright),
		InplaceBroken: raw.Properties&abi.PropertyInplaceBroken != 0,
		HardRealTime:  raw.Properties&abi.PropertyHardRealTime != 0,
	}
	if label, known := brokenInPlace[d.ID]; known && label == d.Label || raw.Run == 0 && raw.RunAdding != 0 {
		d.InplaceBroken = true
	}
	if d.Label == "" {
		d.Label = fmt.Sprintf("plugin_%d", d.ID)
	}
	if d.Name == "" {
		d.Name = d.Label
	}
	switch {
	case raw.Instantiate == 0:
		return d, fmt.Errorf("plugin %q has no instantiate function", d.Label)
	case raw.PortCount > maxPorts:
		return d, fmt.Errorf("plugin %q claims %d ports; the limit is %d", d.Label, raw.PortCount, maxPorts)
	case raw.PortCount > 0 && (raw.PortDescriptors == 0 || raw.ConnectPort == 0):
		return d, fmt.Errorf("plugin %q has ports, but no port descriptors or no connect_port function", d.Label)
	}
	d.Ports = make([]Port, raw.PortCount)
	for number := range d.Ports {
		d.Ports[number] = readPort(raw, number)
	}
	return d, nil
}

func readPort(raw *abi.LADSPADescriptor, number int) Port {
	kind := element[int32](raw.PortDescriptors, number)
	hint := element[abi.RangeHint](raw.PortRangeHints, number)
	port := Port{
		Name:   text(element[uintptr](raw.PortNames, number)),
		Output: kind&abi.PortOutput != 0,
		Audio:  kind&abi.PortAudio != 0,
		Hints:  Hints(hint.HintDescriptor),
		Lower:  hint.LowerBound,
		Upper:  hint.UpperBound,
	}
	if port.Name == "" {
		port.Name = fmt.Sprintf("Port %d", number)
	}
	// Many plugins leave junk in the fields that they do not use.
	if port.Audio {
		port.Hints = 0
	}
	given := port.controlRange()
	needsLower, needsUpper := given.Start == plugin.AtShare && given.StartAt < 1, given.Start == plugin.AtShare && given.StartAt > 0
	if !finite(float64(port.Lower)) || !port.has(BoundedBelow) && !needsLower {
		port.Lower, port.Hints = 0, port.Hints&^BoundedBelow
	}
	if !finite(float64(port.Upper)) || !port.has(BoundedAbove) && !needsUpper {
		port.Upper, port.Hints = 0, port.Hints&^BoundedAbove
	}
	return port
}

// element reads one item of a C array. A NULL array holds zeros.
func element[T any](array uintptr, index int) (item T) {
	if array == 0 {
		return item
	}
	return *ffi.At[T](array + uintptr(index)*unsafe.Sizeof(item))
}

func text(address uintptr) string { return abi.Text(ffi.Bytes(address)) }

func finite(x float64) bool { return !math.IsNaN(x) && !math.IsInf(x, 0) }
