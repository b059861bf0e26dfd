package oscapi

import (
	"errors"
	"fmt"
	"maps"
	"net/netip"
	"slices"
	"strings"

	"dssihost/internal/text/suggest"
	"dssihost/osc"
)

// request is a message on its way to a method.
type request struct {
	*Server
	arguments
	path string
	name string // the plugin or track in the path
	port string // the port in the path
	from netip.AddrPort
}

// method reads a request's arguments and returns what to do with them, which
// is done only if they were right.
type method struct {
	takes string
	read  func(r *request) action
}

type action func() error

func (s *Server) call(message osc.Message, from netip.AddrPort) error {
	r := &request{Server: s, arguments: arguments{rest: message.Args}, path: message.Path, from: from}
	methods, key := r.locate()
	found, known := methods[key]
	if !known {
		return unknownMethod(key, methods)
	}
	act := found.read(r)
	switch err := r.end(); {
	case errors.Is(err, errShape):
		return fmt.Errorf("it takes %s, not the types %q", found.takes, shorten(message.Types(), 16))
	case err != nil:
		return err
	}
	return act()
}

// locate picks the table for the request's path and its key there, and sets the name.
func (r *request) locate() (methods map[string]method, key string) {
	slash := strings.LastIndexByte(r.path, '/')
	base, last := r.path[:slash], r.path[slash+1:]
	if id, found := r.aliased[base]; found {
		r.name = id
		return pluginMethods, last
	}
	rest, isPlugin := strings.CutPrefix(r.path, "/dssi/")
	if id, key, found := strings.Cut(rest, "/"); isPlugin && found && isName(id) {
		r.name = id
		if r.port, found = strings.CutPrefix(key, "set/"); found {
			key = portMethod
		}
		return pluginMethods, key
	}
	if track, found := strings.CutPrefix(base, "/track/"); found && isName(track) {
		r.name = track
		return trackMethods, last
	}
	return hostMethods, r.path
}

// isName keeps a path from reaching another target, or, with no id, all plugins.
func isName(name string) bool { return name != "" && !strings.Contains(name, "/") }

func unknownMethod(key string, methods map[string]method) error {
	if closest := suggest.Closest(key, slices.Sorted(maps.Keys(methods))); closest != "" {
		return fmt.Errorf("there is no such method; did you mean %s?", closest)
	}
	return errors.New("there is no such method; paths are /dssi/ID/METHOD, /track/NAME/METHOD, /transport/METHOD and /host/METHOD")
}
