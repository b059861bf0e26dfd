// Package httpapi serves the daemon over HTTP: the commands under /api/v1/, the
// streams of changes and of audio, Prometheus metrics and the web page.
package httpapi

import (
	"context"
	"errors"
	"fmt"
	"log/slog"
	"net"
	"net/http"
	"strconv"
	"strings"
	"time"

	"dssihost/internal/control"
	"dssihost/internal/plugin/catalog"
	"dssihost/internal/text/usage"
)

const (
	headerTimeout = 10 * time.Second
	idleTimeout   = 2 * time.Minute
	closeTimeout  = time.Second
	maxHeaderSize = 64 << 10
)

// Backend is what a Server serves.
type Backend struct {
	Host    control.Host
	GUIs    control.GUIs // nil when OSC is off
	Catalog *catalog.Catalog
}

// Server is an HTTP endpoint. Clients that connect before Serve wait for it.
type Server struct {
	listener    net.Listener
	guard       guard
	http        *http.Server
	stopStreams context.CancelFunc
}

// Listen binds address, which is host:port, or a port on loopback. When the
// address is not explicit and cannot be had, it takes a free port instead. An
// empty token is allowed on loopback only; any other is asked of every client.
func Listen(address string, explicit bool, token string) (*Server, error) {
	host, port, err := splitAddress(address)
	if err != nil {
		return nil, err
	}
	if strings.ContainsFunc(token, func(r rune) bool { return r <= ' ' || r > '~' }) {
		return nil, usage.Errorf("the HTTP token must be one word of printable ASCII, so that it fits a header")
	}
	local, err := net.ResolveTCPAddr("tcp", net.JoinHostPort(host, port))
	if err != nil {
		return nil, fmt.Errorf("cannot serve HTTP on %s: %w", address, err)
	}
	if token == "" && !local.IP.IsLoopback() {
		return nil, usage.Errorf("other machines can reach %s, so HTTP there needs a token: give --token-file or set DSSIHOST_TOKEN", address)
	}
	network := "tcp"
	if local.IP.To4() != nil {
		network = "tcp4" // or 0.0.0.0 would open IPv6 too
	}
	listener, err := net.ListenTCP(network, local)
	if err != nil && !explicit {
		local.Port = 0
		listener, err = net.ListenTCP(network, local)
	}
	if err != nil {
		return nil, fmt.Errorf("cannot serve HTTP: %w; give --http another address, or off", err)
	}
	return &Server{listener: listener, guard: newGuard(host, !local.IP.IsLoopback(), token)}, nil
}

func splitAddress(address string) (host, port string, err error) {
	port = address
	if strings.Contains(address, ":") {
		host, port, err = net.SplitHostPort(address)
	}
	if _, portErr := strconv.ParseUint(port, 10, 16); err != nil || portErr != nil {
		return "", "", usage.Errorf("%q is no HTTP address: give a port from 0 to 65535, HOST:PORT, or off", address)
	}
	if host == "" {
		host = "127.0.0.1"
	}
	return host, port, nil
}

// Serve starts to answer requests, and returns at once.
func (s *Server) Serve(backend Backend) {
	streams, stop := context.WithCancel(context.Background())
	s.stopStreams = stop
	s.http = &http.Server{
		Handler:           s.guard.screen(newService(backend).handler(s.guard)),
		BaseContext:       func(net.Listener) context.Context { return streams },
		ReadHeaderTimeout: headerTimeout,
		IdleTimeout:       idleTimeout,
		MaxHeaderBytes:    maxHeaderSize,
		ErrorLog:          slog.NewLogLogger(slog.Default().Handler(), slog.LevelWarn),
	}
	go func() {
		if err := s.http.Serve(s.listener); !errors.Is(err, http.ErrServerClosed) {
			slog.Error(fmt.Sprintf("The HTTP server stopped: %v.", err))
		}
	}()
}

// URL returns where this machine reaches the page. It ends with a slash.
func (s *Server) URL() string {
	address := *s.listener.Addr().(*net.TCPAddr)
	if address.IP.IsUnspecified() {
		address.IP = net.IPv4(127, 0, 0, 1)
	}
	return "http://" + strings.Replace(address.String(), "%", "%25", 1) + "/"
}

// Close ends the streams, gives other requests a moment to finish, and frees the port.
func (s *Server) Close() error {
	if s.http == nil {
		return s.listener.Close()
	}
	s.stopStreams()
	ctx, cancel := context.WithTimeout(context.Background(), closeTimeout)
	defer cancel()
	defer s.listener.Close() // in case Serve's goroutine has not taken it over yet
	if s.http.Shutdown(ctx) != nil {
		return s.http.Close()
	}
	return nil
}
