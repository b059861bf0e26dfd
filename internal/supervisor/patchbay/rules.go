package patchbay

import (
	"slices"
	"strings"

	"dssihost/internal/driver/portname"
	"dssihost/session"
)

// rules says which links should exist.
type rules struct {
	connections []session.Connection // nil asks for the default
	master      []string
}

// links applies the rules to ports.
func (r rules) links(ports []Port) []Link {
	if r.connections == nil {
		return append(speakerLinks(ports, r.master), keyboardLinks(ports)...)
	}
	var links []Link
	for _, rule := range r.connections {
		destinations := filter(ports, func(p Port) bool { return !p.Source && p.matches(rule.To) })
		// A pattern such as "*" is meant for others' ports: it closes no loop through the engine.
		vague := strings.HasPrefix(rule.From, "*") || strings.HasPrefix(rule.To, "*")
		for _, from := range filter(ports, func(p Port) bool { return p.Source && p.matches(rule.From) }) {
			for _, to := range destinations {
				loop := (from.Own != "" || bridgesEngine(from, ports)) && (to.Own != "" || bridgesEngine(to, ports))
				if from.MIDI == to.MIDI && (!loop || !vague) {
					links = append(links, Link{from.Name, to.Name})
				}
			}
		}
	}
	return links
}

func speakerLinks(ports []Port, master []string) []Link {
	if len(master) == 1 {
		master = []string{master[0], master[0]}
	}
	speakers := filter(ports, func(p Port) bool { return p.Physical && !p.Source && !p.MIDI })
	var links []Link
	for i := range min(len(master), len(speakers)) {
		for _, out := range filter(ports, func(p Port) bool { return p.Source && p.Own == master[i] }) {
			links = append(links, Link{out.Name, speakers[i].Name})
		}
	}
	return links
}

func keyboardLinks(ports []Port) []Link {
	keyboards := filter(ports, func(p Port) bool { return p.Physical && p.Source && p.MIDI && !bridgesEngine(p, ports) })
	var links []Link
	for _, in := range filter(ports, func(p Port) bool { return p.Own != "" && p.MIDI && !p.Source }) {
		for _, keyboard := range keyboards {
			links = append(links, Link{keyboard.Name, in.Name})
		}
	}
	return links
}

// bridgesEngine reports whether port is one of the engine's own sequencer
// ports, which PipeWire and a2jmidid show in JACK as if it were hardware.
func bridgesEngine(port Port, ports []Port) bool {
	return port.Physical && port.MIDI && slices.ContainsFunc(ports, func(own Port) bool {
		return own.Own != "" && own.MIDI && port.mentions(own.client()) && port.mentions(own.Own)
	})
}

// bridged reports whether a device's port is reached through one of bridges
// already, so that a link of its own would play every note twice.
func bridged(port Port, bridges []Port) bool {
	return port.Own == "" && slices.ContainsFunc(bridges, func(bridge Port) bool {
		return bridge.Source == port.Source && bridge.mentions(port.client())
	})
}

func filter(ports []Port, keep func(Port) bool) []Port {
	var kept []Port
	for _, port := range ports {
		if keep(port) {
			kept = append(kept, port)
		}
	}
	return kept
}

func (p Port) client() string {
	client, _, _ := strings.Cut(p.Name, ":")
	return client
}

func (p Port) anyName(test func(string) bool) bool {
	return test(p.Name) || slices.ContainsFunc(p.Aliases, test)
}

// jackd's own bridge writes a dash for each space in a device's name.
var undash = strings.NewReplacer("-", " ", "_", " ")

func (p Port) mentions(words string) bool {
	return p.anyName(func(name string) bool { return strings.Contains(undash.Replace(name), undash.Replace(words)) })
}

func (p Port) matches(pattern string) bool {
	return p.Own != "" && portname.Match(pattern, p.Own) || p.anyName(func(name string) bool { return portname.Match(pattern, name) })
}
