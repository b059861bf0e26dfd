// Package abi mirrors the C structs of ladspa.h and dssi.h. Every pointer in
// them belongs to a plugin library, so it is kept as a plain address.
package abi

import "dssihost/internal/sys/ffi"

// The entry points of a plugin library.
const (
	LADSPAEntry = "ladspa_descriptor"
	DSSIEntry   = "dssi_descriptor"
)

// maxPlugins bounds the walk over a library that never answers NULL.
const maxPlugins = 1 << 14

// Descriptors calls an entry point with rising indexes until it answers NULL.
func Descriptors(entry uintptr) []uintptr {
	var addresses []uintptr
	for index := range uintptr(maxPlugins) {
		address := ffi.Call1(entry, index)
		if address == 0 {
			break
		}
		addresses = append(addresses, address)
	}
	return addresses
}

// LADSPADescriptor is LADSPA_Descriptor.
type LADSPADescriptor struct {
	UniqueID           ffi.ULong
	Label              uintptr
	Properties         int32
	Name               uintptr
	Maker              uintptr
	Copyright          uintptr
	PortCount          ffi.ULong
	PortDescriptors    uintptr
	PortNames          uintptr
	PortRangeHints     uintptr
	ImplementationData uintptr
	Instantiate        uintptr
	ConnectPort        uintptr
	Activate           uintptr
	Run                uintptr
	RunAdding          uintptr
	SetRunAddingGain   uintptr
	Deactivate         uintptr
	Cleanup            uintptr
}

// Bits of LADSPADescriptor.Properties.
const (
	PropertyInplaceBroken = 0x2
	PropertyHardRealTime  = 0x4
)

// Bits of a LADSPA_PortDescriptor.
const (
	PortOutput = 0x2
	PortAudio  = 0x8
)

// RangeHint is LADSPA_PortRangeHint.
type RangeHint struct {
	HintDescriptor int32
	LowerBound     float32
	UpperBound     float32
}

// DSSIDescriptor is a DSSI_Descriptor of level 1.
type DSSIDescriptor struct {
	APIVersion              int32
	LADSPAPlugin            uintptr
	Configure               uintptr
	GetProgram              uintptr
	SelectProgram           uintptr
	GetMIDIController       uintptr
	RunSynth                uintptr
	RunSynthAdding          uintptr
	RunMultipleSynths       uintptr
	RunMultipleSynthsAdding uintptr
}

// DSSIDescriptor2 is a DSSI_Descriptor of level 2. Its last field lies past
// the end of a level 1 descriptor.
type DSSIDescriptor2 struct {
	DSSIDescriptor
	ReceiveHostDescriptor uintptr
}

// Program is DSSI_Program_Descriptor.
type Program struct {
	Bank    ffi.ULong
	Program ffi.ULong
	Name    uintptr
}

// The answers of get_midi_controller_for_port.
const (
	ControllerNone = -1
	ControllerCC   = 0x20000000
	ControllerNRPN = 0x40000000
)

// TransportInfo is DSSI_Transport_Info.
type TransportInfo struct {
	Valid          int32
	State          int32
	BeatsPerMinute float64
	Bar            ffi.ULong
	Beat           ffi.ULong
	Tick           ffi.ULong
	BarStartTick   float64
	BeatsPerBar    float32
	TicksPerBeat   float64
	CurrentTime    float64
	NextTime       float64
}

// Bits of TransportInfo.Valid.
const (
	ValidState = 0x01
	ValidBPM   = 0x02
	ValidBBT   = 0x10
	ValidTime  = 0x20
)

// Values of TransportInfo.State.
const (
	StateStopped = iota
	StateRunning
	StateFreewheeling
	StateOther
)
