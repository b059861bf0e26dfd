package libjack

import (
	"errors"
	"fmt"
	"os"
	"unsafe"

	"dssihost/internal/sys/ffi"
	"dssihost/internal/sys/mem"
)

// ErrRefused is Open's error when a server answers and turns the client down.
// Not every server says so when the reason is a name that is taken.
var ErrRefused = errors.New("the JACK server refused the client")

// Client is a connection to a server. Its methods are not for the audio
// thread, and only Lost and AppendPeers are free of garbage.
type Client struct {
	Lib    *Functions
	Handle uintptr

	signals  []Signal
	shutdown Signal
	lost     bool
}

// Open connects to a running server. It never starts one.
func Open(name string, options uintptr) (*Client, error) {
	lib, err := Load()
	if err != nil {
		return nil, err
	}
	var status uint32
	handle := ffi.Call3(lib.ClientOpen, uintptr(unsafe.Pointer(ffi.CString(name))), options|NoStartServer, uintptr(unsafe.Pointer(&status)))
	switch {
	case handle != 0:
		c := &Client{Lib: lib, Handle: handle}
		c.shutdown = c.NewSignal(lib.OnShutdown)
		return c, nil
	case status&VersionError != 0:
		return nil, errors.New("the JACK server and the JACK library are of different versions")
	case status&ServerFailed != 0 && status&NameNotUnique == 0:
		return nil, fmt.Errorf("no JACK server named %q is running", ServerName())
	}
	return nil, ErrRefused
}

// ServerName is the server that Open looks for.
func ServerName() string {
	if name := os.Getenv("JACK_DEFAULT_SERVER"); name != "" {
		return name
	}
	return "default"
}

// Lost reports whether the server has gone, or has thrown the client out.
func (c *Client) Lost() bool {
	c.lost = c.lost || c.shutdown.Take() > 0
	return c.lost
}

// Activate starts the callbacks.
func (c *Client) Activate() error {
	if int32(ffi.Call1(c.Lib.Activate, c.Handle)) != 0 {
		return errors.New("the JACK server would not activate the client")
	}
	return nil
}

// Close disconnects, and ends libjack's threads. Nobody may be waiting on a Signal.
func (c *Client) Close() {
	ffi.Call1(c.Lib.ClientClose, c.Handle)
	for _, s := range c.signals {
		s.free()
	}
}

// Register makes a port, or returns 0.
func (c *Client) Register(name, portType string, flags uintptr) uintptr {
	return ffi.Call5(c.Lib.PortRegister, c.Handle,
		uintptr(unsafe.Pointer(ffi.CString(name))), uintptr(unsafe.Pointer(ffi.CString(portType))), flags, 0)
}

// Port finds a port by its full name, or returns 0.
func (c *Client) Port(name string) uintptr {
	return ffi.Call2(c.Lib.PortByName, c.Handle, uintptr(unsafe.Pointer(ffi.CString(name))))
}

// PortNames lists every port of the server.
func (c *Client) PortNames() []string {
	return c.takeNames(ffi.Call4(c.Lib.Ports, c.Handle, 0, 0, 0))
}

// Connections lists the ports that port is connected to.
func (c *Client) Connections(port uintptr) []string {
	return c.takeNames(ffi.Call2(c.Lib.PortConnections, c.Handle, port))
}

// AppendPeers adds the ports that one of our own is connected to, as far as there is room. It makes no garbage.
func (c *Client) AppendPeers(peers []uintptr, port uintptr) []uintptr {
	list := ffi.Call1(c.Lib.OwnConnections, port)
	if list == 0 {
		return peers
	}
	for at := list; *ffi.At[uintptr](at) != 0 && len(peers) < cap(peers); at += unsafe.Sizeof(at) {
		if peer := ffi.Call2(c.Lib.PortByName, c.Handle, *ffi.At[uintptr](at)); peer != 0 {
			peers = append(peers, peer)
		}
	}
	ffi.Call1(c.Lib.Free, list)
	return peers
}

// takeNames copies and frees a list of strings that ends with NULL.
func (c *Client) takeNames(list uintptr) []string {
	if list == 0 {
		return nil
	}
	var names []string
	for at := list; *ffi.At[uintptr](at) != 0; at += unsafe.Sizeof(at) {
		names = append(names, ffi.String(*ffi.At[uintptr](at)))
	}
	ffi.Call1(c.Lib.Free, list)
	return names
}

// Aliases lists a port's other names.
func (c *Client) Aliases(port uintptr) []string {
	size := int(int32(ffi.Call0(c.Lib.PortNameSize))) + 1
	text := mem.Slice[byte](2 * size)
	defer mem.FreeSlice(text)
	slots := [2]uintptr{uintptr(unsafe.Pointer(&text[0])), uintptr(unsafe.Pointer(&text[size]))}
	count := int(int32(ffi.Call2(c.Lib.PortAliases, port, uintptr(unsafe.Pointer(&slots)))))
	var aliases []string
	for i := range min(count, len(slots)) {
		aliases = append(aliases, ffi.String(slots[i]))
	}
	return aliases
}

// UUID identifies the client that now has a name. It is empty if none has.
func (c *Client) UUID(client string) string {
	text := ffi.Call2(c.Lib.ClientUUID, c.Handle, uintptr(unsafe.Pointer(ffi.CString(client))))
	if text == 0 {
		return ""
	}
	defer ffi.Call1(c.Lib.Free, text)
	return ffi.String(text)
}

// Connect joins two ports. It is no error if they are joined already.
func (c *Client) Connect(from, to string) error {
	const alreadyConnected = 17 // EEXIST
	if code := c.callWithNames(c.Lib.Connect, from, to); code != 0 && code != alreadyConnected {
		return errors.New("the JACK server refused the connection")
	}
	return nil
}

// Disconnect parts two ports.
func (c *Client) Disconnect(from, to string) error {
	if c.callWithNames(c.Lib.Disconnect, from, to) != 0 {
		return errors.New("the JACK server would not remove the connection")
	}
	return nil
}

func (c *Client) callWithNames(function uintptr, from, to string) int32 {
	return int32(ffi.Call3(function, c.Handle, uintptr(unsafe.Pointer(ffi.CString(from))), uintptr(unsafe.Pointer(ffi.CString(to)))))
}
