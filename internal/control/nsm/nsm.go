// Package nsm makes the daemon a client of the New Session Manager, API 1.1.
//
// The client announces itself, is told where its session file lies, answers
// once it plays, and then saves when asked. The manager ends it with SIGTERM.
package nsm

import (
	"errors"
	"fmt"
	"log/slog"
	"net"
	"net/netip"
	"os"
	"path/filepath"
	"runtime"
	"strings"
	"sync"
	"time"

	"dssihost/internal/control"
	"dssihost/osc"
)

const (
	announcePath = "/nsm/server/announce"
	openPath     = "/nsm/client/open"
	savePath     = "/nsm/client/save"

	// The daemon cannot switch sessions: the manager restarts it instead.
	capabilities       = ":dirty:"
	apiMajor, apiMinor = 1, 1

	errGeneral = -1
	errNotNow  = -8
)

// Managed reports whether a session manager has started this process.
func Managed() bool { return os.Getenv("NSM_URL") != "" }

// answerWait is how long a manager has to answer the announcement.
var answerWait = 10 * time.Second

// Client is the daemon's link to a session manager.
type Client struct {
	conn     *osc.Conn
	manager  netip.AddrPort
	messages chan osc.Message // closed by receive
	stop     chan struct{}    // closed by Close
	running  sync.WaitGroup

	path, name string
	answerOnce sync.Once
	closeOnce  sync.Once
}

// Announce joins the manager at url, the value of NSM_URL, and waits until it says what to open.
func Announce(url string) (*Client, error) {
	if runtime.GOOS != "linux" {
		return nil, errors.New("NSM_URL is set, but session management works only on Linux: unset it")
	}
	c, err := dial(url)
	if err == nil {
		if err = c.announce(); err != nil {
			c.Close()
		}
	}
	if err != nil {
		return nil, fmt.Errorf("cannot join the session manager at NSM_URL, %s: %w; unset NSM_URL to run without one", url, err)
	}
	return c, nil
}

func dial(text string) (*Client, error) {
	url, err := osc.ParseURL(text)
	if err != nil {
		return nil, err
	}
	// Managers put the machine's own name in the URL, and that need not resolve.
	if own, _ := os.Hostname(); url.Host == "" || url.Host == own {
		url.Host = "127.0.0.1"
	}
	resolved, err := net.ResolveUDPAddr("udp", url.Address())
	if err != nil {
		return nil, err
	}
	manager := netip.AddrPortFrom(resolved.AddrPort().Addr().Unmap(), url.Port)
	local, err := localAddress(resolved)
	if err != nil {
		return nil, err
	}
	conn, err := osc.Listen(net.JoinHostPort(local, "0"))
	if err != nil {
		return nil, err
	}
	c := &Client{conn: conn, manager: manager, messages: make(chan osc.Message, 16), stop: make(chan struct{})}
	c.running.Go(c.receive)
	return c, nil
}

// localAddress finds the interface that leads to the manager, so that no other is listened on.
func localAddress(manager *net.UDPAddr) (string, error) {
	route, err := net.DialUDP("udp", nil, manager)
	if err != nil {
		return "", err
	}
	defer route.Close()
	return route.LocalAddr().(*net.UDPAddr).AddrPort().Addr().Unmap().String(), nil
}

// receive passes on what comes from the manager's port. Its address may differ
// from the URL's, as when that is 127.0.1.1.
func (c *Client) receive() {
	defer close(c.messages)
	for {
		datagram, err := c.conn.Receive()
		if err != nil && !errors.Is(err, osc.ErrMalformed) {
			return
		}
		if err != nil || datagram.From.Port() != c.manager.Port() {
			continue
		}
		for _, message := range osc.Messages(datagram.Packet) {
			select {
			case c.messages <- message:
			case <-c.stop:
				return
			}
		}
	}
}

func (c *Client) announce() error {
	// The manager starts the client again by this name, so it must be as it was found.
	err := c.conn.Send(c.manager, osc.NewMessage(announcePath, osc.String("dssihost"), osc.String(capabilities),
		osc.String(os.Args[0]), osc.Int32(apiMajor), osc.Int32(apiMinor), osc.Int32(os.Getpid())))
	if err != nil {
		return err
	}
	timeout := time.After(answerWait)
	for {
		select {
		case <-timeout:
			return fmt.Errorf("it gave nothing to open within %v", answerWait)
		case message, open := <-c.messages:
			switch {
			case !open:
				return errors.New("the socket failed")
			case message.Path == "/error" && message.Types() == "sis":
				return fmt.Errorf("it refuses: %q", text(message, 2))
			case message.Path == openPath && message.Types() == "sss":
				c.path, c.name = filepath.Join(text(message, 0), "session.yaml"), text(message, 2)
				return nil
			}
		}
	}
}

func text(message osc.Message, index int) string { return string(message.Args[index].(osc.String)) }

// SessionPath returns the session file, in a folder that the manager set aside for this client.
func (c *Client) SessionPath() string { return c.path }

// Name returns the client id that the manager gave, which must be the JACK client's name.
func (c *Client) Name() string { return c.name }

// Fail tells the manager that the session did not open. After Serve it does nothing.
func (c *Client) Fail(err error) { c.answerOnce.Do(func() { c.answer(openPath, errGeneral, err) }) }

// Serve tells the manager that the session is open, and from then on saves when asked. It returns at once.
func (c *Client) Serve(host control.Host) {
	c.answerOnce.Do(func() {
		c.answer(openPath, 0, nil)
		c.running.Go(func() { c.serve(host) })
	})
}

// Close leaves the manager, which notices by itself when the process ends.
func (c *Client) Close() {
	c.closeOnce.Do(func() {
		close(c.stop)
		_ = c.conn.Close()
		c.running.Wait()
	})
}

func (c *Client) answer(path string, code int, err error) {
	if err == nil {
		c.send("/reply", osc.String(path), osc.String("OK"))
	} else {
		c.send("/error", osc.String(path), osc.Int32(code), osc.String(brief(err)))
	}
}

// brief makes an error fit an OSC string and a manager's status line.
func brief(err error) string {
	const longest = 1000
	words := strings.NewReplacer("\x00", " ", "\n", "; ").Replace(err.Error())
	return strings.ToValidUTF8(words[:min(len(words), longest)], "")
}

func (c *Client) send(path string, args ...osc.Argument) {
	if err := c.conn.Send(c.manager, osc.NewMessage(path, args...)); err != nil && !errors.Is(err, net.ErrClosed) {
		slog.Warn(fmt.Sprintf("Cannot reach the session manager: %v.", err))
	}
}
