// Package libjack is the raw binding to libjack, opened at run time. JACK1,
// JACK2 and PipeWire all supply that library.
package libjack

import (
	"fmt"
	"sync"

	"dssihost/internal/sys/ffi"
)

// The port types.
const (
	AudioType = "32 bit float mono audio"
	MIDIType  = "8 bit raw midi"
)

// Options and status bits of jack_client_open.
const (
	NoStartServer = 0x01
	UseExactName  = 0x02

	NameNotUnique = 0x04
	ServerFailed  = 0x10
	VersionError  = 0x400
)

// Port flags.
const (
	PortIsInput    = 0x1
	PortIsOutput   = 0x2
	PortIsPhysical = 0x4
)

// The modes of the latency API.
const (
	CaptureLatency  = 0
	PlaybackLatency = 1
)

// Transport states, and the bit of Position.Valid that covers Bar to BeatsPerMinute.
const (
	TransportStopped = 0
	TransportRolling = 1

	PositionBBT = 0x10
)

// LatencyRange is jack_latency_range_t.
type LatencyRange struct{ Min, Max uint32 }

// MIDIEvent is jack_midi_event_t.
type MIDIEvent struct {
	Time   uint32
	Size   uintptr
	Buffer uintptr
}

// Position is jack_position_t.
type Position struct {
	_               [20]byte
	Frame           uint32
	Valid           uint32
	Bar, Beat, Tick int32
	BarStartTick    float64
	BeatsPerBar     float32
	BeatType        float32
	TicksPerBeat    float64
	BeatsPerMinute  float64
	_               [64]byte
}

// Functions holds the addresses of the C functions, for ffi.Call.
type Functions struct {
	ClientOpen, ClientClose, ClientNameSize, ClientUUID, Activate, Free uintptr
	SampleRate, BufferSize                                              uintptr

	SetErrorFunction, SetInfoFunction, OnShutdown, SetProcessThread                  uintptr
	SetXrunCallback, SetFreewheelCallback, SetLatencyCallback, SetGraphOrderCallback uintptr

	CycleWait, CycleSignal, PortBuffer                           uintptr
	MIDICount, MIDIGet, MIDILostCount, MIDIClear, MIDIWrite      uintptr
	TransportQuery, TransportStart, TransportStop, TransportSeek uintptr

	PortRegister, PortUnregister, Ports, PortByName, PortNameSize     uintptr
	PortFlags, PortType, PortAliases, PortConnections, OwnConnections uintptr
	Connect, Disconnect                                               uintptr
	GetLatencyRange, SetLatencyRange, RecomputeLatencies              uintptr
}

func (f *Functions) symbols() map[string]*uintptr {
	return map[string]*uintptr{
		"jack_client_open":               &f.ClientOpen,
		"jack_client_close":              &f.ClientClose,
		"jack_client_name_size":          &f.ClientNameSize,
		"jack_get_uuid_for_client_name":  &f.ClientUUID,
		"jack_activate":                  &f.Activate,
		"jack_free":                      &f.Free,
		"jack_get_sample_rate":           &f.SampleRate,
		"jack_get_buffer_size":           &f.BufferSize,
		"jack_set_error_function":        &f.SetErrorFunction,
		"jack_set_info_function":         &f.SetInfoFunction,
		"jack_on_shutdown":               &f.OnShutdown,
		"jack_set_process_thread":        &f.SetProcessThread,
		"jack_set_xrun_callback":         &f.SetXrunCallback,
		"jack_set_freewheel_callback":    &f.SetFreewheelCallback,
		"jack_set_latency_callback":      &f.SetLatencyCallback,
		"jack_set_graph_order_callback":  &f.SetGraphOrderCallback,
		"jack_cycle_wait":                &f.CycleWait,
		"jack_cycle_signal":              &f.CycleSignal,
		"jack_port_get_buffer":           &f.PortBuffer,
		"jack_midi_get_event_count":      &f.MIDICount,
		"jack_midi_event_get":            &f.MIDIGet,
		"jack_midi_get_lost_event_count": &f.MIDILostCount,
		"jack_midi_clear_buffer":         &f.MIDIClear,
		"jack_midi_event_write":          &f.MIDIWrite,
		"jack_transport_query":           &f.TransportQuery,
		"jack_transport_start":           &f.TransportStart,
		"jack_transport_stop":            &f.TransportStop,
		"jack_transport_locate":          &f.TransportSeek,
		"jack_port_register":             &f.PortRegister,
		"jack_port_unregister":           &f.PortUnregister,
		"jack_get_ports":                 &f.Ports,
		"jack_port_by_name":              &f.PortByName,
		"jack_port_name_size":            &f.PortNameSize,
		"jack_port_flags":                &f.PortFlags,
		"jack_port_type":                 &f.PortType,
		"jack_port_get_aliases":          &f.PortAliases,
		"jack_port_get_all_connections":  &f.PortConnections,
		"jack_port_get_connections":      &f.OwnConnections,
		"jack_connect":                   &f.Connect,
		"jack_disconnect":                &f.Disconnect,
		"jack_port_get_latency_range":    &f.GetLatencyRange,
		"jack_port_set_latency_range":    &f.SetLatencyRange,
		"jack_recompute_total_latencies": &f.RecomputeLatencies,
	}
}

var loaded struct {
	sync.Mutex
	functions *Functions
}

// Load opens the library, once it is there, and silences its messages.
func Load() (*Functions, error) {
	loaded.Lock()
	defer loaded.Unlock()
	if loaded.functions != nil {
		return loaded.functions, nil
	}
	library, err := ffi.Open(libraryPath())
	if err != nil {
		return nil, fmt.Errorf("the JACK library cannot be loaded; install %s (%w)", packages, err)
	}
	f := new(Functions)
	for name, address := range f.symbols() {
		if *address = library.Symbol(name); *address == 0 {
			return nil, fmt.Errorf("%s has no %s; install a newer JACK", libraryPath(), name)
		}
	}
	// A C function that takes nothing and changes nothing discards the messages
	// without entering Go from whichever thread prints them.
	ffi.Call1(f.SetErrorFunction, f.ClientNameSize)
	ffi.Call1(f.SetInfoFunction, f.ClientNameSize)
	loaded.functions = f
	return f, nil
}
