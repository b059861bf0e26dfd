package testrig

import (
	"errors"
	"net"
	"net/netip"
	"slices"
	"sync"
	"testing"

	"dssihost/osc"
)

// OSCClient talks to one OSC server, and keeps all that it hears.
type OSCClient struct {
	conn *osc.Conn

	lock  sync.Mutex
	peer  netip.AddrPort
	heard []osc.Message
	next  int // where Await goes on
}

// DialOSC makes a client, on a port of its own, for the server at a URL such as Daemon.OSC.
func DialOSC(t testing.TB, url string) *OSCClient {
	t.Helper()
	parsed, err := osc.ParseURL(url)
	if err != nil {
		t.Fatal(err)
	}
	peer, err := netip.ParseAddrPort(parsed.Address())
	if err != nil {
		t.Fatal(err)
	}
	return startOSC(t, peer)
}

// ListenOSC makes a stand-in for a server. It talks to whoever it hears from first.
func ListenOSC(t testing.TB) *OSCClient {
	t.Helper()
	return startOSC(t, netip.AddrPort{})
}

func startOSC(t testing.TB, peer netip.AddrPort) *OSCClient {
	t.Helper()
	conn, err := osc.Listen("127.0.0.1:0")
	if err != nil {
		t.Fatal(err)
	}
	c := &OSCClient{conn: conn, peer: peer}
	t.Cleanup(c.Close)
	go c.listen()
	return c
}

func (c *OSCClient) listen() {
	for {
		datagram, err := c.conn.Receive()
		if errors.Is(err, net.ErrClosed) {
			return
		}
		if err != nil {
			continue
		}
		c.lock.Lock()
		if !c.peer.IsValid() {
			c.peer = datagram.From
		}
		for _, message := range osc.Messages(datagram.Packet) {
			c.heard = append(c.heard, message)
		}
		c.lock.Unlock()
	}
}

// Close closes the client's port, as the end of the test does.
func (c *OSCClient) Close() { _ = c.conn.Close() }

// URL returns the client's own URL, with no path.
func (c *OSCClient) URL() string { return "osc.udp://" + c.conn.Addr().String() }

// OSCMessage makes a message. An int is sent as i, a float as f, a string as s,
// and an osc.Argument as itself.
func OSCMessage(path string, args ...any) osc.Message {
	message := osc.Message{Path: path}
	for _, arg := range args {
		switch value := arg.(type) {
		case int:
			arg = osc.Int32(value)
		case float32:
			arg = osc.Float32(value)
		case float64:
			arg = osc.Float32(value)
		case string:
			arg = osc.String(value)
		}
		message.Args = append(message.Args, arg.(osc.Argument))
	}
	return message
}

// Send sends an OSCMessage. It does not wait for its effect.
func (c *OSCClient) Send(t testing.TB, path string, args ...any) {
	t.Helper()
	c.SendPacket(t, OSCMessage(path, args...))
}

// SendPacket sends a message or a bundle.
func (c *OSCClient) SendPacket(t testing.TB, packet osc.Packet) {
	t.Helper()
	c.lock.Lock()
	peer := c.peer
	c.lock.Unlock()
	if err := c.conn.Send(peer, packet); err != nil && !errors.Is(err, osc.ErrUnreachable) {
		t.Fatal(err)
	}
}

// Note sends a note-on to a plugin. Velocity 0 ends the note.
func (c *OSCClient) Note(t testing.TB, id string, key, velocity byte) {
	t.Helper()
	c.Send(t, "/dssi/"+id+"/midi", osc.MIDI{0, 0x90, key, velocity})
}

// Update subscribes to a plugin and returns what was heard up to the answer's
// /ID/show. All that the client hears of the plugin has paths that start with /ID/.
func (c *OSCClient) Update(t testing.TB, id string) []osc.Message {
	t.Helper()
	c.lock.Lock()
	c.next = len(c.heard)
	c.lock.Unlock()
	c.Send(t, "/dssi/"+id+"/update", c.URL()+"/"+id)
	return c.Await(t, "/"+id+"/show")
}

// Await waits for a message with this path whose arguments start with these. It
// returns what was heard since the last Await or Update, ending with that message.
func (c *OSCClient) Await(t testing.TB, path string, args ...any) (heard []osc.Message) {
	t.Helper()
	want := OSCMessage(path, args...)
	Eventually(t, "an OSC client hears "+path, func() bool {
		c.lock.Lock()
		defer c.lock.Unlock()
		count := 1 + slices.IndexFunc(c.heard[c.next:], func(message osc.Message) bool {
			return message.Path == path && len(message.Args) >= len(args) && slices.Equal(message.Args[:len(args)], want.Args)
		})
		heard = slices.Clone(c.heard[c.next : c.next+count])
		c.next += count
		return count > 0
	})
	return heard
}

// Heard returns every message so far.
func (c *OSCClient) Heard() []osc.Message {
	c.lock.Lock()
	defer c.lock.Unlock()
	return slices.Clone(c.heard)
}
