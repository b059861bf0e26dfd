package jack

import (
	"slices"
	"sync/atomic"

	"dssihost/internal/media/midi"
)

const (
	// maxSenders is how many connections to midi_in are told apart.
	maxSenders = 256
	// newcomerLooks, a quarter of a second, is how long a connection may take to show after its first message.
	newcomerLooks = 25
)

// connections is the ports that play into midi_in, as a control thread last saw them. Each keeps its place.
type connections struct {
	ports [maxSenders]atomic.Uintptr
	used  atomic.Int32 // places
	looks atomic.Uint32
}

// update takes a new look. [control thread]
func (c *connections) update(peers []uintptr) {
	places := c.ports[:c.used.Load()]
	for place := range places {
		if at := slices.Index(peers, places[place].Load()); at >= 0 {
			peers = slices.Delete(peers, at, at+1)
		} else {
			places[place].Store(0)
		}
	}
	for place := 0; len(peers) > 0; place++ {
		if c.ports[place].CompareAndSwap(0, peers[0]) {
			peers = peers[1:]
			c.used.Store(max(c.used.Load(), int32(place+1)))
		}
	}
	c.looks.Add(1)
}

// senders gives each of those ports a source, and tells when one has gone. Its methods are [audio thread].
type senders struct {
	known []sender
	room  [maxSenders]sender
	looks uint32
	made  uint32
	// newcomer is the source of messages from a port that has not been seen yet, or 0. It has been so since a look.
	newcomer midi.Source
	since    uint32
	// hidden is set once the server has kept a sender's own buffer from us, as older PipeWire
	// does, and matched once a message has been found in such a buffer.
	hidden, matched bool
}

type sender struct {
	port   uintptr // 0 for a free place
	source midi.Source
	// shared is a newcomer's source that may have been this port, or 0.
	shared midi.Source
}

// hiddenSource stands for all senders where they cannot be told apart. It ends when any of them does.
const hiddenSource = midi.FromJACKPort

func (s *senders) newSource() midi.Source {
	s.made++
	return midi.FromJACKPort.Numbered(s.made)
}

// unmatched returns the source of a message that no known port has been seen to send.
func (s *senders) unmatched() midi.Source {
	if s.hidden {
		return hiddenSource
	}
	if s.newcomer == 0 {
		s.newcomer, s.since = s.newSource(), s.looks
	}
	return s.newcomer
}

// follow calls end for each source that has gone.
func (s *senders) follow(c *connections, end func(midi.Source)) {
	looks := c.looks.Load()
	if looks == s.looks {
		return
	}
	s.looks, s.known = looks, s.room[:c.used.Load()]
	var arrived *sender
	arrivals := 0
	for place := range s.known {
		known, port := &s.known[place], c.ports[place].Load()
		if known.port == port {
			continue
		}
		s.leave(known, end)
		if port != 0 {
			*known, arrived = sender{port: port, source: s.newSource(), shared: s.newcomer}, known
			arrivals++
		}
	}
	switch {
	case s.newcomer == 0:
	case arrivals == 1:
		arrived.source, arrived.shared, s.newcomer = s.newcomer, 0, 0
	case arrivals > 1:
		s.newcomer = 0
	case looks-s.since > newcomerLooks:
		s.dropNewcomer(end)
	}
}

// dropNewcomer takes it for a port that has come and gone, unless this may be a server whose buffers tell nothing.
func (s *senders) dropNewcomer(end func(midi.Source)) {
	if s.matched || !slices.ContainsFunc(s.known, func(known sender) bool { return known.port != 0 }) {
		end(s.newcomer)
	} else {
		s.hidden = true
		for place := range s.known {
			s.known[place].shared = s.newcomer
		}
	}
	s.newcomer = 0
}

func (s *senders) leave(known *sender, end func(midi.Source)) {
	if known.port == 0 {
		return
	}
	end(known.source)
	if known.shared != 0 {
		end(known.shared)
	}
	if s.hidden {
		end(hiddenSource)
	}
	*known = sender{}
}
