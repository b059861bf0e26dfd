package patchbay

import (
	"errors"
	"fmt"
	"os"
	"strings"

	"dssihost/alsaseq"
)

type sequencerGraph struct {
	client *alsaseq.Client
	engine string // the engine's client name
	// addresses holds the ports of the last Scan, by Name.
	addresses map[string]alsaseq.Address

	changed chan struct{}
	relayed chan struct{} // relay closes it
}

func openSequencer(options Options) (Graph, error) {
	client, err := alsaseq.Open(options.name())
	if err != nil {
		return nil, err
	}
	ear, err := client.CreatePort("announcements", alsaseq.Destination|alsaseq.Private)
	if err == nil {
		err = client.Connect(alsaseq.Announcements(), ear)
	}
	if err != nil {
		return nil, errors.Join(err, client.Close())
	}
	g := &sequencerGraph{client: client, engine: options.Client, changed: make(chan struct{}, 1), relayed: make(chan struct{})}
	go g.relay()
	return g, nil
}

func (g *sequencerGraph) relay() {
	defer close(g.relayed)
	for {
		if _, err := g.client.Receive(); err != nil && !errors.Is(err, alsaseq.ErrOverrun) {
			return
		}
		nudge(g.changed)
	}
}

func (g *sequencerGraph) Scan() (ports []Port, links []Link, err error) {
	g.addresses = map[string]alsaseq.Address{}
	names := map[alsaseq.Address]string{}
	var sources []alsaseq.Address
	for _, found := range g.ownFirst() {
		port := g.describe(found.Port, found.own)
		g.addresses[port.Name], names[found.Address] = found.Address, port.Name
		if found.Can&alsaseq.Destination != 0 {
			ports = append(ports, port)
		}
		if found.Can&alsaseq.Source != 0 {
			port.Source = true
			ports, sources = append(ports, port), append(sources, found.Address)
		}
	}
	for _, from := range sources {
		for _, to := range g.client.Destinations(from) {
			if name, shown := names[to]; shown {
				links = append(links, Link{names[from], name})
			}
		}
	}
	return ports, links, nil
}

type sequencerPort struct {
	alsaseq.Port
	own bool
}

// ownFirst lists the public ports. The engine's lead, so that they keep their
// plain names beside another daemon of the same name.
func (g *sequencerGraph) ownFirst() []sequencerPort {
	var own, others []sequencerPort
	for _, port := range g.client.Ports() {
		switch {
		case port.Can&alsaseq.Private != 0:
		// The kernel cuts a long name short.
		case strings.HasPrefix(g.engine, port.ClientName) && isOurChild(port.Process):
			own = append(own, sequencerPort{port, true})
		default:
			others = append(others, sequencerPort{port, false})
		}
	}
	return append(own, others...)
}

func isOurChild(process int) bool {
	status, _ := os.ReadFile(fmt.Sprintf("/proc/%d/status", process))
	return strings.Contains(string(status), fmt.Sprintf("\nPPid:\t%d\n", os.Getpid()))
}

// describe tells two keyboards of one model apart by " #2" after the second's name.
func (g *sequencerGraph) describe(found alsaseq.Port, own bool) Port {
	plain := strings.TrimSpace(found.ClientName) + ":" + strings.TrimSpace(found.Name)
	port := Port{
		Name:     plain,
		Aliases:  []string{found.Address.String()},
		Owner:    fmt.Sprint(found.Address.Client, found.Process),
		MIDI:     true,
		Physical: found.Hardware,
	}
	for n := 2; ; n++ {
		if _, taken := g.addresses[port.Name]; !taken {
			break
		}
		port.Name = fmt.Sprintf("%s #%d", plain, n)
	}
	if port.Name != plain {
		port.Aliases = append(port.Aliases, plain)
	}
	if own {
		port.Own = found.Name
	}
	return port
}

func (g *sequencerGraph) Connect(link Link) error    { return g.change(g.client.Connect, link) }
func (g *sequencerGraph) Disconnect(link Link) error { return g.change(g.client.Disconnect, link) }
func (g *sequencerGraph) Changed() <-chan struct{}   { return g.changed }

func (g *sequencerGraph) change(how func(from, to alsaseq.Address) error, link Link) error {
	from, hasFrom := g.addresses[link.From]
	to, hasTo := g.addresses[link.To]
	if !hasFrom || !hasTo {
		return errors.New("the sequencer has no such port")
	}
	return how(from, to)
}

func (g *sequencerGraph) Close() error {
	g.client.Interrupt()
	<-g.relayed
	return g.client.Close()
}
