package patchbay

import (
	"fmt"
	"log/slog"
	"maps"
	"slices"
	"time"
)

const (
	// doubtTime is how long a link must be missing, with both of its ports there,
	// to count as removed by hand: a client that dies loses its links first.
	doubtTime = 100 * time.Millisecond
	// patience is how long a link may be refused before the user hears of it. A
	// new client's ports cannot be connected until it is active.
	patience = 3 * time.Second
)

// memory is what a keeper knows of one link.
type memory struct {
	ruled   bool // a rule asks for it, or did while it was last seen
	byHand  bool // someone else made it, to a port of ours
	removed bool // someone else removed it
	seen    bool // it has been there since both of its ports appeared

	missingSince time.Time
	triedSince   time.Time
	warned       bool
}

// keeper holds the links of one Graph to the rules and to what the user did by
// hand. Its memory outlives the engine and the server.
type keeper struct {
	open  func() (Graph, error)
	graph Graph // nil while there is none

	ports  []Port
	byName map[string]Port // nil until the first scan of this graph
	linked map[Link]bool
	links  map[Link]*memory
	// newListener is set by a scan that finds a new link from midi_out.
	newListener bool
}

func newKeeper(open func() (Graph, error)) *keeper {
	return &keeper{open: open, links: map[Link]*memory{}}
}

func (k *keeper) changed() <-chan struct{} {
	if k == nil || k.graph == nil {
		return nil
	}
	return k.graph.Changed()
}

// scan reads the graph, opening it if need be, and reports whether there is one.
// When replacing, ports of ours that appear are a new engine's, and keep their history.
func (k *keeper) scan(replacing bool) bool {
	ports, links, ok := k.read()
	if !ok && k.reopen() {
		ports, links, ok = k.read()
	}
	if !ok {
		return false
	}
	byName := make(map[string]Port, len(ports))
	for _, port := range ports {
		old, known := k.byName[port.Name]
		if port.Owner == "" {
			port.Owner = old.Owner
		}
		byName[port.Name] = port
		if !known || old.Owner != port.Owner {
			k.appear(port.Name, k.byName == nil || port.Own != "" && replacing)
		}
	}
	k.ports, k.byName = ports, byName
	before := k.linked
	k.linked = make(map[Link]bool, len(links))
	for _, link := range links {
		k.newListener = k.newListener || !before[link] && byName[link.From].Own == "midi_out"
		k.linked[link] = true
	}
	return true
}

func (k *keeper) read() ([]Port, []Link, bool) {
	if k.graph == nil {
		return nil, nil, false
	}
	ports, links, err := k.graph.Scan()
	return ports, links, err == nil
}

func (k *keeper) reopen() bool {
	k.close()
	graph, err := k.open()
	if err == nil {
		k.graph = graph
	}
	return err == nil
}

func (k *keeper) close() {
	if k.graph != nil {
		k.graph.Close()
	}
	k.graph, k.ports, k.byName, k.linked = nil, nil, nil, nil
}

// appear gives the links of a new port a fresh start.
func (k *keeper) appear(name string, keepRemovals bool) {
	for link, m := range k.links {
		if link.From == name || link.To == name {
			*m = memory{ruled: m.ruled, byHand: m.byHand, removed: m.removed && keepRemovals}
		}
	}
}

// excuse stops every link that is missing now from counting as removed by hand.
func (k *keeper) excuse() {
	for link, m := range k.links {
		m.seen, m.missingSince = k.linked[link], time.Time{}
	}
}

func (k *keeper) remember(link Link) *memory {
	if k.links[link] == nil {
		k.links[link] = new(memory)
	}
	return k.links[link]
}

// learn notes the links that the rules want and those that the last scan found.
func (k *keeper) learn(wanted []Link) {
	for _, link := range wanted {
		k.remember(link).ruled = true
	}
	for link := range k.linked {
		if k.links[link] == nil && k.byName[link.From].Own == "" && k.byName[link.To].Own == "" {
			continue
		}
		m := k.remember(link)
		*m = memory{ruled: m.ruled, byHand: m.byHand || !m.ruled, seen: true}
	}
}

// mend makes and removes links. It reports whether to look again soon.
func (k *keeper) mend(wanted []Link, now time.Time) (busy bool) {
	isWanted := make(map[Link]bool, len(wanted))
	for _, link := range wanted {
		isWanted[link] = true
	}
	for _, link := range slices.SortedFunc(maps.Keys(k.links), compareLinks) {
		m := k.links[link]
		_, hasFrom := k.byName[link.From]
		_, hasTo := k.byName[link.To]
		switch {
		case !hasFrom || !hasTo:
			if !m.byHand && !m.removed {
				delete(k.links, link)
			}
		case !isWanted[link] && !m.byHand:
			if !k.linked[link] {
				delete(k.links, link)
			} else if k.graph.Disconnect(link) == nil {
				busy = true
			}
		case k.linked[link] || m.removed:
		case m.seen:
			m.doubt(now)
			busy = true
		default:
			busy = k.connect(link, m, now) || busy
		}
	}
	return busy
}

func (m *memory) doubt(now time.Time) {
	if m.missingSince.IsZero() {
		m.missingSince = now
	} else if now.Sub(m.missingSince) >= doubtTime {
		*m = memory{ruled: m.ruled, removed: true}
	}
}

func (k *keeper) connect(link Link, m *memory, now time.Time) (busy bool) {
	err := k.graph.Connect(link)
	if m.triedSince.IsZero() {
		m.triedSince = now
	}
	waited := now.Sub(m.triedSince)
	if err != nil && waited >= patience && !m.warned {
		m.warned = true
		slog.Warn(fmt.Sprintf("Cannot connect %s to %s: %v.", link.From, link.To, err))
	}
	return waited < patience
}

func compareLinks(a, b Link) int {
	return slices.Compare([]string{a.From, a.To}, []string{b.From, b.To})
}

func (k *keeper) seesEngine() bool {
	return slices.ContainsFunc(k.ports, func(p Port) bool { return p.Own != "" })
}

// bridges returns the hardware MIDI ports among the ends of links.
func (k *keeper) bridges(links []Link) []Port {
	var ends []Port
	for _, link := range links {
		ends = append(ends, k.byName[link.From], k.byName[link.To])
	}
	return filter(ends, func(p Port) bool { return p.Physical && p.MIDI })
}
