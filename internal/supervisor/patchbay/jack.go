package patchbay

import (
	"errors"
	"strings"
	"sync/atomic"

	"dssihost/internal/driver/jack/libjack"
	"dssihost/internal/sys/ffi"
)

// jackGraph is a JACK client with no ports and no process callback, so the
// server never waits for it in a cycle.
type jackGraph struct {
	client *libjack.Client
	engine string // the engine's client name

	reordered libjack.Signal
	changed   chan struct{}
	closing   atomic.Bool
	relayed   chan struct{} // relay closes it
}

func openJACK(options Options) (Graph, error) {
	client, err := libjack.Open(options.name(), 0)
	if err != nil {
		return nil, err
	}
	g := &jackGraph{
		client:    client,
		engine:    options.Client,
		reordered: client.NewSignal(client.Lib.SetGraphOrderCallback),
		changed:   make(chan struct{}, 1),
		relayed:   make(chan struct{}),
	}
	if err := client.Activate(); err != nil {
		client.Close()
		return nil, err
	}
	go g.relay()
	return g, nil
}

func (g *jackGraph) relay() {
	defer close(g.relayed)
	for !g.closing.Load() {
		g.reordered.Wait()
		nudge(g.changed)
	}
}

var errServerGone = errors.New("the JACK server has gone")

func (g *jackGraph) Scan() (ports []Port, links []Link, err error) {
	if g.client.Lost() {
		return nil, nil, errServerGone
	}
	owners := map[string]string{}
	for _, name := range g.client.PortNames() {
		handle := g.client.Port(name)
		if handle == 0 {
			continue
		}
		portType := ffi.String(ffi.Call1(g.client.Lib.PortType, handle))
		if portType != libjack.AudioType && portType != libjack.MIDIType {
			continue
		}
		client, short, _ := strings.Cut(name, ":")
		if _, asked := owners[client]; !asked {
			owners[client] = g.client.UUID(client)
		}
		flags := ffi.Call1(g.client.Lib.PortFlags, handle)
		port := Port{
			Name:     name,
			Aliases:  g.client.Aliases(handle),
			Owner:    owners[client],
			MIDI:     portType == libjack.MIDIType,
			Source:   flags&libjack.PortIsOutput != 0,
			Physical: flags&libjack.PortIsPhysical != 0,
		}
		if client == g.engine {
			port.Own = short
		}
		ports = append(ports, port)
		if port.Source {
			for _, to := range g.client.Connections(handle) {
				links = append(links, Link{name, to})
			}
		}
	}
	// What a server shows while it takes itself apart is nobody's wish.
	if g.client.Lost() {
		return nil, nil, errServerGone
	}
	return ports, links, nil
}

func (g *jackGraph) Connect(link Link) error    { return g.client.Connect(link.From, link.To) }
func (g *jackGraph) Disconnect(link Link) error { return g.client.Disconnect(link.From, link.To) }
func (g *jackGraph) Changed() <-chan struct{}   { return g.changed }

func (g *jackGraph) Close() error {
	g.closing.Store(true)
	g.reordered.Post()
	<-g.relayed
	g.client.Close()
	return nil
}
