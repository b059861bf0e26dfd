package jack

import (
	"sync/atomic"
	"unsafe"

	"dssihost/internal/driver/jack/libjack"
	"dssihost/internal/sys/ffi"
)

type latencyState struct {
	own           atomic.Uint32 // what the engine adds
	input, output atomic.Uint32 // the longest beyond our audio ports
	// scratch belongs to the latency callback. It is here so that it needs no allocation.
	scratch libjack.LatencyRange
}

// SetLatency tells the server how far our outputs lag our inputs.
func (d *jackDriver) SetLatency(frames int) {
	if d.latency.own.Swap(uint32(frames)) != uint32(frames) && !d.Lost() {
		ffi.Call1(d.Lib.RecomputeLatencies, d.Handle)
	}
}

// passLatency carries the latency on one side of the client to the other, with
// our own added: capture latency downstream, and playback latency upstream.
func (d *jackDriver) passLatency(mode uint32) {
	from, fromMIDI, to, toMIDI, reported := &d.inputs, d.midiIn, &d.outputs, d.midiOut, &d.latency.input
	if mode == libjack.PlaybackLatency {
		from, fromMIDI, to, toMIDI, reported = to, toMIDI, from, fromMIDI, &d.latency.output
	}
	var total libjack.LatencyRange
	for place := range from.places() {
		total = d.widen(total, from.handles[place].Load(), mode)
	}
	reported.Store(total.Max)
	total = d.widen(total, fromMIDI, mode)

	own := d.latency.own.Load()
	d.latency.scratch = libjack.LatencyRange{Min: total.Min + own, Max: total.Max + own}
	for place := range to.places() {
		d.callWithRange(d.Lib.SetLatencyRange, to.handles[place].Load(), mode)
	}
	d.callWithRange(d.Lib.SetLatencyRange, toMIDI, mode)
}

// widen makes total cover a port's range. A port with no latency leads to no
// hardware, and so does not count.
func (d *jackDriver) widen(total libjack.LatencyRange, port uintptr, mode uint32) libjack.LatencyRange {
	d.latency.scratch = libjack.LatencyRange{}
	d.callWithRange(d.Lib.GetLatencyRange, port, mode)
	switch found := d.latency.scratch; {
	case found.Max == 0:
		return total
	case total.Max == 0:
		return found
	default:
		return libjack.LatencyRange{Min: min(total.Min, found.Min), Max: max(total.Max, found.Max)}
	}
}

func (d *jackDriver) callWithRange(function, port uintptr, mode uint32) {
	if port != 0 {
		ffi.Call3(function, port, uintptr(mode), uintptr(unsafe.Pointer(&d.latency.scratch)))
	}
}
