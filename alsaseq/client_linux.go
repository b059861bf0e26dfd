package alsaseq

import (
	"encoding/binary"
	"errors"
	"fmt"
	"io/fs"
	"sync/atomic"
	"unsafe"

	"golang.org/x/sys/unix"

	"dssihost/internal/sys/asound"
	"dssihost/internal/sys/ffi"
)

const (
	// inputPool is the most events that the kernel will keep waiting for one client.
	inputPool = 2000
	// inputBuffer holds that many, and so the longest SysEx event that can arrive.
	inputBuffer = (inputPool + 1) * unsafe.Sizeof(Event{})
	// sysExPiece is the size in which the kernel's own MIDI drivers cut SysEx.
	sysExPiece = 256
)

var (
	// ErrOverrun says that the kernel dropped events which were not received in
	// time. The client goes on working.
	ErrOverrun = errors.New("the ALSA sequencer dropped events")
	// ErrInterrupted is what Receive returns after Interrupt.
	ErrInterrupted = errors.New("the ALSA sequencer client was interrupted")
)

// Client is a connection to the kernel's sequencer. One goroutine may Receive
// while one other Sends; all methods but those two and Close may be called from any.
type Client struct {
	handle      uintptr
	id          uint8
	interrupted atomic.Bool
	waits       [2]unix.PollFd // the sequencer, and Interrupt's eventfd
	// What C writes to and reads from, kept here so that no call allocates.
	received uintptr
	sending  Event
}

// Open makes a client that others see under name. It also stops libasound from
// printing its errors, for the whole process.
func Open(name string) (*Client, error) {
	if err := bind(); err != nil {
		return nil, err
	}
	c := &Client{}
	// "hw" is the kernel's sequencer whatever ALSA's configuration calls the default.
	err := asound.Err(ffi.Call4(lib.open, uintptr(unsafe.Pointer(&c.handle)), uintptr(unsafe.Pointer(ffi.CString("hw"))), openDuplex, openNonblock))
	if err != nil {
		return nil, explainOpen(err)
	}
	wake, err := unix.Eventfd(0, unix.EFD_CLOEXEC)
	if err != nil {
		ffi.Call1(lib.close, c.handle)
		return nil, explainOpen(err)
	}
	ffi.Call4(lib.pollDescriptors, c.handle, uintptr(unsafe.Pointer(&c.waits[0])), 1, unix.POLLIN)
	c.waits[1] = unix.PollFd{Fd: int32(wake), Events: unix.POLLIN}
	c.id = uint8(ffi.Call1(lib.clientID, c.handle))
	// Without these the client still works.
	ffi.Call2(lib.setClientName, c.handle, uintptr(unsafe.Pointer(ffi.CString(name))))
	ffi.Call2(lib.setInputPool, c.handle, inputPool)
	ffi.Call2(lib.setInputBuffer, c.handle, inputBuffer)
	return c, nil
}

func explainOpen(err error) error {
	switch {
	case errors.Is(err, fs.ErrNotExist), errors.Is(err, unix.ENODEV):
		return errors.New("there is no /dev/snd/seq")
	case errors.Is(err, fs.ErrPermission):
		return errors.New("this user may not open /dev/snd/seq; join the audio group")
	}
	return fmt.Errorf("cannot open the ALSA sequencer: %w", err)
}

// CreatePort adds a MIDI port, which lasts until Close.
func (c *Client) CreatePort(name string, can Capability) (Address, error) {
	result := ffi.Call4(lib.createPort, c.handle, uintptr(unsafe.Pointer(ffi.CString(name))), uintptr(can), portTypeMIDI|portTypeSoftware|portTypeApplication)
	if err := asound.Err(result); err != nil {
		return Address{}, fmt.Errorf("cannot create the sequencer port %s: %w", name, err)
	}
	return Address{c.id, uint8(result)}, nil
}

// Receive waits for the next event at any of the client's ports. The event,
// and the bytes of a SysEx, are valid until the next call. A long SysEx may
// come as several events. It allocates nothing.
func (c *Client) Receive() (*Event, error) {
	for !c.interrupted.Load() {
		switch errno := asound.Errno(ffi.Call2(lib.input, c.handle, uintptr(unsafe.Pointer(&c.received)))); errno {
		case 0:
			return ffi.At[Event](c.received), nil
		case unix.ENOSPC:
			return nil, ErrOverrun
		case unix.EAGAIN, unix.EINTR:
			if _, err := unix.Poll(c.waits[:], -1); err != nil && !errors.Is(err, unix.EINTR) {
				return nil, err
			}
		default:
			return nil, errno
		}
	}
	return nil, ErrInterrupted
}

// Send delivers an event at once to all that are connected to one of the
// client's ports; a long SysEx goes in pieces. It fails if a receiver has no
// room. It allocates nothing.
func (c *Client) Send(from Address, event *Event) error {
	c.sending = *event
	c.sending.queue, c.sending.time = queueDirect, [2]uint32{}
	c.sending.source = eventAddress{from.Client, from.Port}
	c.sending.dest = eventAddress{addressSubscribers, addressUnknown}
	if !event.IsSysEx() {
		return c.output()
	}
	for rest := event.external(); len(rest) > 0; {
		piece := rest[:min(len(rest), sysExPiece)]
		rest = rest[len(piece):]
		c.sending.setExternal(piece)
		if err := c.output(); err != nil {
			return err
		}
	}
	return nil
}

func (c *Client) output() error {
	return asound.Err(ffi.Call2(lib.outputDirect, c.handle, uintptr(unsafe.Pointer(&c.sending))))
}

// Interrupt makes Receive return ErrInterrupted, now and from now on.
func (c *Client) Interrupt() {
	c.interrupted.Store(true)
	_, _ = unix.Write(int(c.waits[1].Fd), binary.NativeEndian.AppendUint64(nil, 1))
}

// Close removes the client and its ports. No other call may be under way, or follow.
func (c *Client) Close() error {
	return errors.Join(asound.Err(ffi.Call1(lib.close, c.handle)), unix.Close(int(c.waits[1].Fd)))
}

// Source returns the port that a received event came from.
func (e *Event) Source() Address { return Address{e.source.client, e.source.port} }

// IsSysEx reports whether the event is a SysEx, or a piece of one.
func (e *Event) IsSysEx() bool { return e.kind == eventSysEx }

// Disconnection returns the two ends of a connection that has ended, if that is
// what the event announces. The port at either end is told, and Announcements.
func (e *Event) Disconnection() (from, to Address, ok bool) {
	return Address{e.data[0], e.data[1]}, Address{e.data[2], e.data[3]}, e.kind == eventPortUnsubscribed
}
