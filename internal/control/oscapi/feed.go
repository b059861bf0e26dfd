package oscapi

import (
	"errors"
	"fmt"
	"net"
	"time"

	"dssihost/internal/control"
	"dssihost/osc"
)

// A GUI reads its socket between redraws, and loses what does not fit there.
// So each subscriber gets a burst of some twenty small messages, then a pause.
const (
	burstWeight = 16 << 10
	burstPause  = 10 * time.Millisecond
)

// feed sends a subscriber its messages until it is dropped.
func (s *Server) feed(sub *subscriber) {
	for {
		fresh := s.readState(sub)
		sent := s.sendBurst(sub, fresh)
		wake, pause := sub.wake, (<-chan time.Time)(nil)
		if sent > 0 {
			wake, pause = nil, time.After(burstPause*time.Duration(max(1, sent/burstWeight)))
		}
		select {
		case <-sub.gone:
			return
		case <-wake:
		case <-pause:
		}
	}
}

// readState fills the outbox with the plugin's whole state, if that is due.
func (s *Server) readState(sub *subscriber) (read bool) {
	s.lock.Lock()
	if !sub.outbox.stale {
		s.lock.Unlock()
		return false
	}
	show := sub.outbox.restart()
	sub.outbox.reading = true
	s.lock.Unlock()

	plugin, err := s.host.Plugin(sub.id)

	s.lock.Lock()
	defer s.lock.Unlock()
	if err != nil {
		s.quit(sub)
		return false
	}
	box := &sub.outbox
	box.state, box.reading = stateMessages(plugin, s.rate, s.folder), false
	if show {
		box.state = append(box.state, showMessage)
	}
	if box.early = plugin.State == control.PluginLoading; box.early {
		poke(s.rigChanged) // it may have loaded since it was read
	}
	return true
}

// sendBurst returns the weight of what it sent. A bounce that is reported at
// the start of a fresh state may be of an earlier client on the same port.
func (s *Server) sendBurst(sub *subscriber, fresh bool) (sent int) {
	for sent < burstWeight {
		message, found, err := s.sendNext(sub)
		if !found {
			break
		}
		switch {
		case errors.Is(err, osc.ErrUnreachable):
			if !fresh || sent > 0 {
				s.lock.Lock()
				s.subscribers.drop(sub)
				s.lock.Unlock()
			}
		case err != nil && !errors.Is(err, net.ErrClosed):
			s.complaints.add(fmt.Sprintf("Cannot send %s of %s to %s", message.Path, sub.id, sub.reply), err)
		}
		sent += weight(message)
	}
	return sent
}

// sendNext sends with the lock released, since the host waits for it to notify.
func (s *Server) sendNext(sub *subscriber) (message osc.Message, found bool, err error) {
	s.lock.Lock()
	select {
	case <-sub.gone:
	default:
		message, found = sub.outbox.take()
	}
	path := sub.path
	s.lock.Unlock()
	if found {
		err = s.conn.Send(sub.reply, osc.NewMessage(path+message.Path, message.Args...))
	}
	return message, found, err
}
