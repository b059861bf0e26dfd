package oscapi

import (
	"errors"
	"fmt"
	"net"
	"net/netip"
	"sync/atomic"
	"time"

	"dssihost/osc"
)

const (
	backlogPackets = 1 << 15
	backlogBytes   = 8 << 20
	receivePause   = 10 * time.Millisecond // after a socket error, so that a lasting one cannot spin
)

// backlog holds packets while the host is busy, since a socket's own buffer
// may have room for only some hundred.
type backlog struct {
	packets chan osc.Datagram // never closed: both ends stop with the server
	bytes   atomic.Int64
	room    chan struct{}
}

func newBacklog() *backlog {
	return &backlog{packets: make(chan osc.Datagram, backlogPackets), room: make(chan struct{}, 1)}
}

func (s *Server) receive(incoming *backlog) {
	for {
		datagram, err := s.conn.Receive()
		switch {
		case errors.Is(err, net.ErrClosed):
			return
		case errors.Is(err, osc.ErrMalformed):
			s.complaints.add(fmt.Sprintf("Ignored %d bytes from %s", datagram.Size, datagram.From.Addr()), err)
			continue
		case err != nil:
			s.complaints.add("Cannot read OSC", err)
			time.Sleep(receivePause)
			continue
		}
		for incoming.bytes.Load() > backlogBytes {
			select {
			case <-incoming.room:
			case <-s.stop:
				return
			}
		}
		incoming.bytes.Add(int64(datagram.Size))
		select {
		case incoming.packets <- datagram:
		case <-s.stop:
			return
		}
	}
}

// dispatch is the one goroutine that turns messages into commands, so their order holds.
func (s *Server) dispatch(incoming *backlog) {
	for {
		select {
		case <-s.stop:
			return
		case <-s.schedule.alarm():
			s.handleDue()
		case datagram := <-incoming.packets:
			incoming.bytes.Add(-int64(datagram.Size))
			poke(incoming.room)
			s.handleDue()
			s.handlePacket(datagram)
		}
	}
}

func (s *Server) handleDue() {
	for {
		due, found := s.schedule.takeDue()
		if !found {
			return
		}
		s.handle(due.message, due.from)
	}
}

func (s *Server) handlePacket(datagram osc.Datagram) {
	now := osc.TimeOf(time.Now())
	for at, message := range osc.Messages(datagram.Packet) {
		if at == osc.Immediately || at.Sub(now) <= 0 {
			s.handle(message, datagram.From)
		} else if err := s.schedule.add(at, now, message, datagram.From); err != nil {
			s.complaints.ignored(message, err)
		}
	}
}

func (s *Server) handle(message osc.Message, from netip.AddrPort) {
	if s.options.Trace != nil {
		s.options.Trace(message)
	}
	if err := s.call(message, from); err != nil {
		s.complaints.ignored(message, err)
	}
}
