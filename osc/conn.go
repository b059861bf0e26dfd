package osc

import (
	"errors"
	"fmt"
	"net"
	"net/netip"
	"sync"
)

// MaxSize is the most bytes that one datagram carries over IPv4.
const MaxSize = 65507

// ErrUnreachable is returned by Send when an earlier packet for the same
// address bounced. Only Linux tells.
var ErrUnreachable = errors.New("nothing listens at that address")

const (
	socketBuffer = 4 << 20 // the system may grant less
	maxBounced   = 4096
)

// Conn is a UDP socket that speaks OSC. One goroutine at a time may call
// Receive; any may call the other methods.
type Conn struct {
	socket *net.UDPConn
	buffer [1 << 16]byte

	lock    sync.Mutex
	bounced map[netip.AddrPort]bool
}

// Datagram is a packet as it arrived.
type Datagram struct {
	Packet Packet
	From   netip.AddrPort
	Size   int // in bytes
}

// Listen opens a socket at host:port. A name that has an IPv4 address stands
// for it, since liblo is mostly built without IPv6. Port 0 picks a free one.
func Listen(address string) (*Conn, error) {
	local, err := net.ResolveUDPAddr("udp", address)
	if err != nil {
		return nil, err
	}
	network := "udp"
	if local.IP.To4() != nil {
		network = "udp4"
	}
	socket, err := net.ListenUDP(network, local)
	if err != nil {
		return nil, err
	}
	// A socket works without any of these three.
	_ = socket.SetReadBuffer(socketBuffer)
	_ = socket.SetWriteBuffer(socketBuffer)
	askForBounces(socket)
	return &Conn{socket: socket, bounced: map[netip.AddrPort]bool{}}, nil
}

// Addr returns the socket's own address.
func (c *Conn) Addr() netip.AddrPort { return unmap(c.socket.LocalAddr().(*net.UDPAddr).AddrPort()) }

// Close closes the socket. Receive then returns net.ErrClosed.
func (c *Conn) Close() error { return c.socket.Close() }

// Receive waits for the next datagram. After an error that wraps ErrMalformed,
// From and Size are set and the Conn is still good.
func (c *Conn) Receive() (Datagram, error) {
	for {
		size, from, err := c.socket.ReadFromUDPAddrPort(c.buffer[:])
		if err == nil {
			packet, err := Decode(c.buffer[:size])
			return Datagram{Packet: packet, From: unmap(from), Size: size}, err
		}
		if !c.collectBounces(err) {
			return Datagram{}, err
		}
	}
}

// Send sends a packet as one datagram. It has done so even when it returns
// ErrUnreachable.
func (c *Conn) Send(to netip.AddrPort, packet Packet) error {
	data, err := Encode(packet)
	if err != nil {
		return err
	}
	if len(data) > MaxSize {
		return fmt.Errorf("a packet of %d bytes does not fit in a datagram of %d", len(data), MaxSize)
	}
	bounced := c.takeBounce(unmap(to))
	// Any peer's bounce fails the socket's next call in place of doing it.
	for range 16 {
		if _, err = c.socket.WriteToUDPAddrPort(data, to); err == nil || !c.collectBounces(err) {
			break
		}
		bounced = c.takeBounce(unmap(to)) || bounced
	}
	if err == nil && bounced {
		return ErrUnreachable
	}
	return err
}

// collectBounces reports whether err may stand for the bounce of an earlier packet.
func (c *Conn) collectBounces(err error) bool {
	if !isBounce(err) {
		return false
	}
	c.lock.Lock()
	defer c.lock.Unlock()
	if len(c.bounced) > maxBounced {
		clear(c.bounced) // a peer that still matters bounces again
	}
	for _, peer := range readBounces(c.socket) {
		c.bounced[unmap(peer)] = true
	}
	return true
}

func (c *Conn) takeBounce(peer netip.AddrPort) bool {
	c.lock.Lock()
	defer c.lock.Unlock()
	bounced := c.bounced[peer]
	delete(c.bounced, peer)
	return bounced
}

func unmap(address netip.AddrPort) netip.AddrPort {
	return netip.AddrPortFrom(address.Addr().Unmap(), address.Port())
}
