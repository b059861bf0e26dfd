package alsa

import (
	"errors"
	"fmt"
	"syscall"
	"unsafe"

	"dssihost/internal/media/pcm"
	"dssihost/internal/sys/asound"
	"dssihost/internal/sys/ffi"
	"dssihost/internal/sys/mem"
)

// stream is one direction of a device.
type stream struct {
	handle    uintptr
	direction direction

	channels, rate int
	period, buffer int // the device's own, in frames
	encoder        pcm.Encoder
	planar         bool
	transfer       uintptr // the function that reads or writes
	needed         int     // frames that must be movable before a cycle

	frames  int       // in one cycle
	samples []byte    // one cycle in the device's format
	planes  []uintptr // where each channel goes on, for a planar transfer
}

// openStream does not wait for a busy device. It takes the card behind a plug
// device as it is, because plug would mix or drop channels in silence, and cut
// samples short with no dither. Only a format that pcm lacks is left to plug.
func openStream(name string, d direction, w wish) (*stream, error) {
	s, err := openInMode(name, d, openOwnChannels|openOwnFormats, w)
	if errors.Is(err, errNoFormat) || errors.Is(err, errOnlyIEC958) || errors.Is(err, syscall.EINVAL) && !errors.Is(err, errNotOpened) {
		if converted, again := openInMode(name, d, openOwnChannels, w); again == nil {
			return converted, nil
		}
	}
	return s, err
}

func openInMode(name string, d direction, mode uintptr, w wish) (*stream, error) {
	s := &stream{direction: d}
	err := asound.Err(ffi.Call4(lib.open, uintptr(unsafe.Pointer(&s.handle)), uintptr(unsafe.Pointer(ffi.CString(name))), uintptr(d), mode|openNonblock))
	if err != nil {
		return nil, fmt.Errorf("%w: %w", errNotOpened, err)
	}
	if err := s.negotiate(w); err != nil {
		s.close()
		return nil, err
	}
	return s, nil
}

func (s *stream) allocate(frames int) {
	s.frames = frames
	s.samples = mem.Slice[byte](frames * s.channels * s.encoder.Format.Size())
	s.planes = mem.Slice[uintptr](s.channels)
}

func (s *stream) close() {
	ffi.Call1(lib.close, s.handle)
	mem.FreeSlice(s.samples)
	mem.FreeSlice(s.planes)
}

func (s *stream) String() string {
	return fmt.Sprintf("%s of %d channels in %s", s.direction, s.channels, s.encoder.Format)
}

// do calls a function that takes only the stream. [audio thread]
func (s *stream) do(function uintptr) syscall.Errno {
	return asound.Errno(ffi.Call1(function, s.handle))
}

func (s *stream) plane(channel int) []byte {
	return s.samples[channel*s.frames*s.encoder.Format.Size():]
}

// encode fills samples from one plane for each channel. [audio thread]
func (s *stream) encode(planes [][]float32) {
	if !s.planar {
		s.encoder.EncodeInterleaved(s.samples, planes, s.frames)
		return
	}
	for channel, plane := range planes {
		s.encoder.Encode(s.plane(channel), 1, plane)
	}
}

// decode is the reverse of encode. [audio thread]
func (s *stream) decode(planes [][]float32) {
	if !s.planar {
		pcm.DecodeInterleaved(s.encoder.Format, planes, s.samples, s.frames)
		return
	}
	for channel, plane := range planes {
		pcm.Decode(s.encoder.Format, plane, s.plane(channel), 1)
	}
}

// move reads or writes the frames of samples in [from, to), or as many as the
// device takes now. [audio thread]
func (s *stream) move(from, to int) (moved int, errno syscall.Errno) {
	size := s.encoder.Format.Size()
	where := uintptr(unsafe.Pointer(&s.samples[from*size*s.channels]))
	if s.planar {
		for channel := range s.planes {
			s.planes[channel] = uintptr(unsafe.Pointer(&s.plane(channel)[from*size]))
		}
		where = uintptr(unsafe.Pointer(&s.planes[0]))
	}
	result := ffi.Call3(s.transfer, s.handle, where, uintptr(to-from))
	return max(int(result), 0), asound.Errno(result)
}
