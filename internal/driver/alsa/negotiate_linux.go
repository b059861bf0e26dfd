package alsa

import (
	"cmp"
	"errors"
	"fmt"
	"unsafe"

	"dssihost/internal/media/pcm"
	"dssihost/internal/sys/asound"
	"dssihost/internal/sys/ffi"
)

// wish is what a stream should be. The device may settle on something near.
type wish struct {
	channels, rate, period int
	// exactRate lets libasound resample, if the device cannot do the rate itself.
	exactRate bool
}

// negotiate narrows the device's choices one at a time, in order of importance.
// libasound leaves them as they were when a setting is refused.
func (s *stream) negotiate(w wish) error {
	choices := asound.Opaque(lib.hardwareSize)
	if err := asound.Err(ffi.Call2(lib.anyHardware, s.handle, uintptr(choices))); err != nil {
		return err
	}
	takes := func(setter, value uintptr) bool {
		return asound.Errno(ffi.Call4(setter, s.handle, uintptr(choices), value, 0)) == 0
	}
	// A value is an int or a long: on a little-endian machine a zeroed long holds either.
	var refusal error
	near := func(setter uintptr, what string, wanted int) int {
		value := uint64(wanted)
		err := asound.Err(ffi.Call4(setter, s.handle, uintptr(choices), uintptr(unsafe.Pointer(&value)), 0))
		if err != nil && refusal == nil {
			refusal = fmt.Errorf("it has no %s near %d: %w", what, wanted, err)
		}
		return int(value)
	}
	atLeast := func(setter uintptr, count int) {
		least := uint32(count)
		ffi.Call4(setter, s.handle, uintptr(choices), uintptr(unsafe.Pointer(&least)), 0)
	}

	if !w.exactRate {
		takes(lib.setResample, 0)
	}
	if !s.chooseAccess(takes) {
		return errors.New("it takes neither interleaved nor planar samples")
	}
	// Spare channels are better than missing ones, so a larger count wins over a nearer one.
	atLeast(lib.setChannelsMin, w.channels)
	s.channels = near(lib.setChannelsNear, "channel count", w.channels)
	s.rate = near(lib.setRateNear, "rate", w.rate)
	if !s.chooseFormat(takes) {
		if takes(lib.setFormat, formatIEC958) {
			return errOnlyIEC958
		}
		return errNoFormat
	}
	atLeast(lib.setPeriodsMin, 2) // or one period could take all of a small buffer
	w.period = cmp.Or(w.period, defaultPeriod*max(1, (s.rate+defaultRate/2)/defaultRate))
	s.period = near(lib.setPeriodNear, "period", w.period)
	s.buffer = near(lib.setBufferNear, "buffer size", periods*max(s.period, w.period))
	if refusal != nil {
		return refusal
	}
	return asound.Err(ffi.Call2(lib.setHardware, s.handle, uintptr(choices)))
}

func (s *stream) chooseAccess(takes func(setter, value uintptr) bool) bool {
	for _, a := range accesses {
		if takes(lib.setAccess, a.number) {
			s.planar, s.transfer = a.planar, a.transfer[s.direction]
			return true
		}
	}
	return false
}

func (s *stream) chooseFormat(takes func(setter, value uintptr) bool) bool {
	for _, f := range formats {
		if takes(lib.setFormat, f.number) {
			s.encoder = pcm.DeviceEncoder(f.format, 0)
			return true
		}
	}
	return false
}

// wakeAt makes the stream wake its thread once so many frames can be moved, and
// start only when told, so that both directions start together.
func (s *stream) wakeAt(frames int) error {
	s.needed = frames
	settings := asound.Opaque(lib.softwareSize)
	var never uint64
	ffi.Call2(lib.currentSoftware, s.handle, uintptr(settings))
	ffi.Call2(lib.boundary, uintptr(settings), uintptr(unsafe.Pointer(&never)))
	ffi.Call3(lib.setStartThreshold, s.handle, uintptr(settings), uintptr(never))
	ffi.Call3(lib.setAvailMin, s.handle, uintptr(settings), uintptr(frames))
	return asound.Err(ffi.Call2(lib.setSoftware, s.handle, uintptr(settings)))
}
