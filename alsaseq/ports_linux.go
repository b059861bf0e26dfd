package alsaseq

import (
	"errors"
	"fmt"
	"slices"
	"unsafe"

	"golang.org/x/sys/unix"

	"dssihost/internal/sys/asound"
	"dssihost/internal/sys/ffi"
)

// Address is a port's place in the sequencer.
type Address struct{ Client, Port uint8 }

// String returns the form that aconnect takes, such as 128:0.
func (a Address) String() string { return fmt.Sprintf("%d:%d", a.Client, a.Port) }

// Announcements returns the kernel's port that tells all who are connected to
// it of each change to clients, ports and connections.
func Announcements() Address { return Address{0, 1} }

// Capability says what others may do with a port.
type Capability uint

// The capabilities, which combine with |.
const (
	Source      Capability = 1<<0 | 1<<5 // others may connect from it
	Destination Capability = 1<<1 | 1<<6 // others may connect to it
	Private     Capability = 1 << 7      // only its own client connects it, and patchbays hide it
)

// Port describes one port of any client.
type Port struct {
	Address    Address
	ClientName string
	Name       string
	Can        Capability
	// Hardware is set for the ports of a sound card or a USB device.
	Hardware bool
	// Process is the ID of the client's process, or 0 for the kernel's clients.
	Process int
}

// beforeFirst starts a walk over clients or ports.
const beforeFirst = ^uintptr(0)

// Ports lists every client's ports, but for the kernel's timer and announcements.
func (c *Client) Ports() []Port {
	var ports []Port
	client, port := asound.Opaque(lib.clientInfoSize), asound.Opaque(lib.portInfoSize)
	ffi.Call2(lib.clientInfoSetClient, uintptr(client), 0)
	for asound.Errno(ffi.Call2(lib.nextClient, c.handle, uintptr(client))) == 0 {
		ffi.Call2(lib.portInfoSetClient, uintptr(port), ffi.Call1(lib.clientInfoClient, uintptr(client)))
		ffi.Call2(lib.portInfoSetPort, uintptr(port), beforeFirst)
		for asound.Errno(ffi.Call2(lib.nextPort, c.handle, uintptr(port))) == 0 {
			ports = append(ports, describePort(client, port))
		}
	}
	return ports
}

func describePort(client, port unsafe.Pointer) Port {
	p := Port{
		Address:    *ffi.At[Address](ffi.Call1(lib.portInfoAddress, uintptr(port))),
		ClientName: ffi.String(ffi.Call1(lib.clientInfoName, uintptr(client))),
		Name:       ffi.String(ffi.Call1(lib.portInfoName, uintptr(port))),
		Hardware:   ffi.Call1(lib.portInfoType, uintptr(port))&portTypeHardware != 0,
		Process:    max(0, int(int32(ffi.Call1(lib.clientInfoProcess, uintptr(client))))),
	}
	bits := Capability(ffi.Call1(lib.portInfoCapability, uintptr(port)))
	for _, can := range []Capability{Source, Destination, Private} {
		if bits&can == can {
			p.Can |= can
		}
	}
	return p
}

// Destinations lists the ports that a port is connected to.
func (c *Client) Destinations(from Address) []Address {
	var found []Address
	query := asound.Opaque(lib.querySize) // zeroed, it asks for the port's readers
	ffi.Call2(lib.querySetRoot, uintptr(query), uintptr(unsafe.Pointer(&from)))
	for asound.Errno(ffi.Call2(lib.querySubscribers, c.handle, uintptr(query))) == 0 {
		found = append(found, *ffi.At[Address](ffi.Call1(lib.queryAddress, uintptr(query))))
		ffi.Call2(lib.querySetIndex, uintptr(query), uintptr(len(found)))
	}
	return found
}

// Connect connects two ports of any clients. It is no error if they already are.
func (c *Client) Connect(from, to Address) error {
	err := c.link(lib.subscribe, from, to)
	if errors.Is(err, unix.EBUSY) && slices.Contains(c.Destinations(from), to) {
		return nil
	}
	return err
}

// Disconnect undoes Connect. It is no error if the ports are not connected.
func (c *Client) Disconnect(from, to Address) error {
	if err := c.link(lib.unsubscribe, from, to); !errors.Is(err, unix.ENOENT) {
		return err
	}
	return nil
}

func (c *Client) link(change uintptr, from, to Address) error {
	link := asound.Opaque(lib.linkSize)
	ffi.Call2(lib.linkSetSender, uintptr(link), uintptr(unsafe.Pointer(&from)))
	ffi.Call2(lib.linkSetDest, uintptr(link), uintptr(unsafe.Pointer(&to)))
	return asound.Err(ffi.Call2(change, c.handle, uintptr(link)))
}
