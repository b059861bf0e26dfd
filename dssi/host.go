package dssi

import (
	"sync"
	"unsafe"

	"dssihost/internal/sys/abi"
	"dssihost/internal/sys/ffi"
	"dssihost/transport"
)

// HostDescriptor is DSSI_Host_Descriptor: the C functions that a host offers
// to plugins of level 2, each 0 if it is not offered.
type HostDescriptor struct {
	APIVersion       int32   // must be 2
	RequestTransport uintptr // (handle, int request) returns *TransportInfo
	RequestMIDISend  uintptr // (handle, unsigned char ports, unsigned char channels) returns int
	MIDISend         uintptr // (handle, *alsaseq.Event, Count)
	RequestThread    uintptr // (handle, void (*run)(handle)) returns int
}

// hosts holds the descriptor given to each receive_host_descriptor function.
// That also keeps it alive, as the library has its address.
var hosts = struct {
	sync.Mutex
	given map[uintptr]*HostDescriptor
}{given: map[uintptr]*HostDescriptor{}}

// SetHost offers the host's functions to a plugin of level 2; call it before
// Instantiate. A library receives one descriptor only, however many of its
// plugins this is called on. For other plugins it does nothing.
func (p *Plugin) SetHost(host *HostDescriptor) {
	if p.receiveHost == 0 || host == nil {
		return
	}
	hosts.Lock()
	defer hosts.Unlock()
	if hosts.given[p.receiveHost] == nil {
		hosts.given[p.receiveHost] = host
		ffi.Call1(p.receiveHost, uintptr(unsafe.Pointer(host)))
	}
}

// TransportInfo is DSSI_Transport_Info, which plugins read while they run. It
// holds no pointer. Its zero value marks every field as not valid.
type TransportInfo struct{ raw abi.TransportInfo }

// tickTolerance, in beats, keeps a frame that is on a tick from being rounded down to the one before.
const tickTolerance = 1e-9

// Set describes the run of frames samples that starts at p. Bars and beats
// count from 1 and ticks from 0, as in JACK. A transport that rolls with no
// deadline is shown as freewheeling. [audio thread]
func (t *TransportInfo) Set(p transport.Position, frames, rate int, freewheeling bool) {
	t.raw = abi.TransportInfo{Valid: abi.ValidState, State: transportState(p.State, freewheeling)}
	if rate > 0 {
		next := p.Frame
		if p.State == transport.Rolling {
			next += int64(frames)
		}
		t.raw.Valid |= abi.ValidTime
		t.raw.CurrentTime = float64(p.Frame) / float64(rate)
		t.raw.NextTime = float64(next) / float64(rate)
	}
	if p.Musical {
		t.raw.Valid |= abi.ValidBPM | abi.ValidBBT
		t.raw.BeatsPerMinute = p.Tempo
		t.raw.Bar, t.raw.Beat, t.raw.Tick = Count(p.Bar), Count(p.Beat), Count(p.Tick+tickTolerance*p.TicksPerBeat)
		t.raw.BarStartTick = p.BarStartTick
		t.raw.BeatsPerBar = float32(p.BeatsPerBar)
		t.raw.TicksPerBeat = p.TicksPerBeat
	}
}

func transportState(state transport.State, freewheeling bool) int32 {
	switch {
	case state == transport.Stopped:
		return abi.StateStopped
	case state != transport.Rolling:
		return abi.StateOther
	case freewheeling:
		return abi.StateFreewheeling
	}
	return abi.StateRunning
}
