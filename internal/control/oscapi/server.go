// Package oscapi serves the daemon over OSC, and runs the plugins' GUIs.
//
// Packets come in through receive.go, wait in schedule.go if their time lies
// ahead, and become commands in methods.go; slow ones go to slow.go. The
// host's changes go out through subscribers.go and each subscriber's outbox.go.
// watch.go keeps subscribers and GUIs (guis.go) in step with the rig.
package oscapi

import (
	"fmt"
	"log/slog"
	"net"
	"net/netip"
	"strconv"
	"strings"
	"sync"

	"dssihost/internal/control"
	"dssihost/internal/plugin/catalog"
	"dssihost/internal/text/usage"
	"dssihost/osc"
)

// Options changes how a Server behaves.
type Options struct {
	// AllGUIs opens every plugin's GUI, not only those that the session asks for.
	AllGUIs bool
	// Catalog holds the plugins that can be added.
	Catalog *catalog.Catalog
	// Aliases gives plugins, by id, another identity, which their GUIs are started with.
	Aliases map[string]Alias
	// Exiting, if set, is told the plugin's id for each /exiting, from any sender.
	Exiting func(id string)
	// Trace, if set, is shown each message before it takes effect.
	Trace func(osc.Message)
}

// Alias is what another host would call a plugin.
type Alias struct {
	Path  string // a base path that works beside /dssi/ID
	Title string // for its GUI
}

// Server is an OSC endpoint. Packets that come before Serve wait for it.
type Server struct {
	conn       *osc.Conn
	host       control.Host
	options    Options
	aliased    map[string]string // ids by Alias.Path
	complaints complaints

	stop         chan struct{} // closed by Close
	closeOnce    sync.Once
	unsubscribe  func()
	running      sync.WaitGroup // every goroutine but that of the slow commands
	slowCommands slowCommands
	schedule     schedule      // the dispatcher's alone
	rigChanged   chan struct{} // wakes the watcher

	// lock guards what follows, and all of each subscriber and window. The host
	// notifies with its own lock held, so this one is never held over a call to it.
	lock        sync.Mutex
	closed      bool
	subscribers subscribers
	windows     map[string]*window // by folded id
	rate        int
	folder      string
}

var _ control.GUIs = (*Server)(nil)

// Listen binds address: host:port, a port on loopback, or an osc.udp:// URL.
// When the address is not explicit and cannot be had, it takes a free port instead.
func Listen(address string, explicit bool) (*Server, error) {
	host, port, err := splitAddress(address)
	if err != nil {
		return nil, err
	}
	conn, err := osc.Listen(net.JoinHostPort(host, port))
	if err != nil && !explicit {
		conn, err = osc.Listen(net.JoinHostPort(host, "0"))
	}
	if err != nil {
		return nil, fmt.Errorf("cannot serve OSC: %w; give --osc another address, or off", err)
	}
	if !conn.Addr().Addr().IsLoopback() {
		slog.Warn(fmt.Sprintf("OSC has no passwords: whoever can reach %s controls this daemon.", conn.Addr()))
	}
	return &Server{
		conn:       conn,
		stop:       make(chan struct{}),
		rigChanged: make(chan struct{}, 1),
		windows:    map[string]*window{},
	}, nil
}

func splitAddress(address string) (host, port string, err error) {
	port = address
	if url, urlErr := osc.ParseURL(address); urlErr == nil {
		host, port = url.Host, strconv.Itoa(int(url.Port))
	} else if strings.Contains(address, ":") {
		host, port, err = net.SplitHostPort(address)
	}
	if _, portErr := strconv.ParseUint(port, 10, 16); err != nil || portErr != nil {
		return "", "", usage.Errorf("%q is no OSC address: give a port from 0 to 65535, HOST:PORT, osc.udp://HOST:PORT/, or off", address)
	}
	if host == "" {
		host = "127.0.0.1"
	}
	return host, port, nil
}

// Serve starts to take messages, and returns at once. The host need not play
// yet: GUIs open as their plugins load. Call it once, and before Show.
func (s *Server) Serve(host control.Host, options Options) {
	s.host, s.options, s.aliased = host, options, map[string]string{}
	for id, alias := range options.Aliases {
		s.aliased[alias.Path] = id
	}
	s.unsubscribe = host.Subscribe(s.notify)
	s.slowCommands.start(s.stop, &s.complaints)
	watcher := watcher{Server: s}
	watcher.look() // so that the first /update finds the rate
	s.running.Go(watcher.run)
	incoming := newBacklog()
	s.running.Go(func() { s.receive(incoming) })
	s.running.Go(func() { s.dispatch(incoming) })
}

// URL returns where this machine reaches the server. It ends with a slash.
func (s *Server) URL() string { return s.urlOf("/") }

// PluginURL returns the URL that a plugin's GUI is started with.
func (s *Server) PluginURL(id string) string {
	if alias, found := s.options.Aliases[id]; found {
		return s.urlOf(alias.Path)
	}
	return s.urlOf("/dssi/" + id)
}

func (s *Server) urlOf(path string) string {
	address := s.conn.Addr().Addr()
	if address.IsUnspecified() {
		address = netip.AddrFrom4([4]byte{127, 0, 0, 1})
	}
	return osc.URL{Host: address.String(), Port: s.conn.Addr().Port(), Path: path}.String()
}

// Close tells every subscriber to quit, reaps the GUIs and frees the port.
func (s *Server) Close() {
	s.closeOnce.Do(func() {
		if s.unsubscribe != nil {
			s.unsubscribe()
		}
		close(s.stop)
		s.lock.Lock()
		s.closed = true
		s.dismiss(func(string, string) bool { return true })
		s.lock.Unlock()
		_ = s.conn.Close()
		s.running.Wait()
		s.slowCommands.wait()
		s.complaints.flush()
	})
}

// fold gives an id the form under which it is looked up.
func fold(id string) string { return strings.ToLower(id) }

// poke wakes the goroutine that waits on a channel with room for one.
func poke(wake chan struct{}) {
	select {
	case wake <- struct{}{}:
	default:
	}
}
