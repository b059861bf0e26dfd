package patchbay

import (
	"fmt"
	"log/slog"
	"maps"
	"slices"
	"time"
)

const (
	// removedAfter is how long a link must be missing, with both of its ports there,
	// to count as removed by hand: a client that dies loses its links first.
	removedAfter = 100 * time.Millisecond
	// warnAfter is how long a link may be refused before the user hears of it. A
	// new client's ports cannot be connected until it is active.
	warnAfter = 3 * time.Second
)

// history is what a linker knows of one link.
type history struct {
	ruled   bool // a rule asks for it, or did while it was last seen
	byHand  bool // someone else made it, to a port of ours
	removed bool // someone else removed it
	seen    bool // it has been there since both of its ports appeared

	missingSince time.Time
	triedSince   time.Time
	warned       bool
}

// linker holds the links of one Graph to the rules and to what the user did by
// hand. What it knows outlives the engine and the server.
type linker struct {
	open  func() (Graph, error)
	graph Graph // nil while there is none

	ports  []Port
	byName map[string]Port // nil until the first scan of this graph
	linked map[Link]bool
	links  map[Link]*history
	// newListener is set by a scan that finds a new link from midi_out.
	newListener bool
}

func newLinker(open func() (Graph, error)) *linker {
	return &linker{open: open, links: map[Link]*history{}}
}

func (l *linker) changed() <-chan struct{} {
	if l == nil || l.graph == nil {
		return nil
	}
	return l.graph.Changed()
}

// scan reads the graph, opening it if need be, and reports whether there is one.
// When replacing, ports of ours that appear are a new engine's, and keep their history.
func (l *linker) scan(replacing bool) bool {
	ports, links, ok := l.read()
	if !ok && l.reopen() {
		ports, links, ok = l.read()
	}
	if !ok {
		return false
	}
	byName := make(map[string]Port, len(ports))
	for _, port := range ports {
		old, known := l.byName[port.Name]
		if port.Owner == "" {
			port.Owner = old.Owner
		}
		byName[port.Name] = port
		if !known || old.Owner != port.Owner {
			l.resetLinksOf(port.Name, l.byName == nil || port.Own != "" && replacing)
		}
	}
	l.ports, l.byName = ports, byName
	before := l.linked
	l.linked = make(map[Link]bool, len(links))
	for _, link := range links {
		l.newListener = l.newListener || !before[link] && byName[link.From].Own == "midi_out"
		l.linked[link] = true
	}
	return true
}

func (l *linker) read() ([]Port, []Link, bool) {
	if l.graph == nil {
		return nil, nil, false
	}
	ports, links, err := l.graph.Scan()
	return ports, links, err == nil
}

func (l *linker) reopen() bool {
	l.close()
	graph, err := l.open()
	if err == nil {
		l.graph = graph
	}
	return err == nil
}

func (l *linker) close() {
	if l.graph != nil {
		l.graph.Close()
	}
	l.graph, l.ports, l.byName, l.linked = nil, nil, nil, nil
}

// resetLinksOf gives the links of a new port a fresh start.
func (l *linker) resetLinksOf(name string, keepRemovals bool) {
	for link, h := range l.links {
		if link.From == name || link.To == name {
			*h = history{ruled: h.ruled, byHand: h.byHand, removed: h.removed && keepRemovals}
		}
	}
}

// ignoreMissing stops every link that is missing now from counting as removed by hand.
func (l *linker) ignoreMissing() {
	for link, h := range l.links {
		h.seen, h.missingSince = l.linked[link], time.Time{}
	}
}

func (l *linker) remember(link Link) *history {
	if l.links[link] == nil {
		l.links[link] = new(history)
	}
	return l.links[link]
}

// learn notes the links that the rules want and those that the last scan found.
func (l *linker) learn(wanted []Link) {
	for _, link := range wanted {
		l.remember(link).ruled = true
	}
	for link := range l.linked {
		if l.links[link] == nil && l.byName[link.From].Own == "" && l.byName[link.To].Own == "" {
			continue
		}
		h := l.remember(link)
		*h = history{ruled: h.ruled, byHand: h.byHand || !h.ruled, seen: true}
	}
}

// apply makes and removes links. It reports whether to look again soon.
func (l *linker) apply(wanted []Link, now time.Time) (busy bool) {
	isWanted := make(map[Link]bool, len(wanted))
	for _, link := range wanted {
		isWanted[link] = true
	}
	for _, link := range slices.SortedFunc(maps.Keys(l.links), compareLinks) {
		h := l.links[link]
		_, hasFrom := l.byName[link.From]
		_, hasTo := l.byName[link.To]
		switch {
		case !hasFrom || !hasTo:
			if !h.byHand && !h.removed {
				delete(l.links, link)
			}
		case !isWanted[link] && !h.byHand:
			if !l.linked[link] {
				delete(l.links, link)
			} else if l.graph.Disconnect(link) == nil {
				busy = true
			}
		case l.linked[link] || h.removed:
		case h.seen:
			h.noteMissing(now)
			busy = true
		default:
			busy = l.connect(link, h, now) || busy
		}
	}
	return busy
}

func (h *history) noteMissing(now time.Time) {
	if h.missingSince.IsZero() {
		h.missingSince = now
	} else if now.Sub(h.missingSince) >= removedAfter {
		*h = history{ruled: h.ruled, removed: true}
	}
}

func (l *linker) connect(link Link, h *history, now time.Time) (busy bool) {
	err := l.graph.Connect(link)
	if h.triedSince.IsZero() {
		h.triedSince = now
	}
	waited := now.Sub(h.triedSince)
	if err != nil && waited >= warnAfter && !h.warned {
		h.warned = true
		slog.Warn(fmt.Sprintf("Cannot connect %s to %s: %v.", link.From, link.To, err))
	}
	return waited < warnAfter
}

func compareLinks(a, b Link) int {
	return slices.Compare([]string{a.From, a.To}, []string{b.From, b.To})
}

func (l *linker) seesEngine() bool {
	return slices.ContainsFunc(l.ports, func(p Port) bool { return p.Own != "" })
}

// bridges returns the hardware MIDI ports among the ends of links.
func (l *linker) bridges(links []Link) []Port {
	var ends []Port
	for _, link := range links {
		ends = append(ends, l.byName[link.From], l.byName[link.To])
	}
	return filter(ends, func(p Port) bool { return p.Physical && p.MIDI })
}
