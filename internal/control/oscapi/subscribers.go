package oscapi

import (
	"errors"
	"fmt"
	"net/netip"
	"slices"
	"strings"
	"time"

	"dssihost/internal/control"
	"dssihost/osc"
)

const (
	maxSubscribersOfPlugin = 32
	maxSubscribers         = 1024
	maxReplyPath           = 1024 // bytes
	// sweepPause keeps a flood of refused updates from becoming a flood of probes.
	sweepPause = 100 * time.Millisecond
)

// subscriber is a GUI, or any other client that follows one plugin.
type subscriber struct {
	id     string // the plugin's, as the host spells it
	plugin string // file.so:label, which a reload may change under the id
	origin control.Origin
	reply  netip.AddrPort
	source netip.AddrPort // liblo may send from another port than it listens on
	path   string
	outbox outbox
	wake   chan struct{}
	gone   chan struct{} // closed by drop
}

type subscribers struct {
	byPlugin   map[string][]*subscriber // by folded id
	count      int
	lastOrigin control.Origin
	lastSweep  time.Time
}

func (s *subscribers) all() (all []*subscriber) {
	for _, list := range s.byPlugin {
		all = append(all, list...)
	}
	return all
}

func (s *subscribers) full(id string) bool {
	return s.count >= maxSubscribers || len(s.byPlugin[fold(id)]) >= maxSubscribersOfPlugin
}

// sender finds the plugin's subscriber that a packet came from, or nil.
func (s *subscribers) sender(id string, from netip.AddrPort) (found *subscriber) {
	for _, sub := range s.byPlugin[fold(id)] {
		if sub.reply == from {
			return sub
		}
		if sub.source == from {
			found = sub
		}
	}
	return found
}

// drop forgets a subscriber, and reports whether it was still there.
func (s *subscribers) drop(sub *subscriber) bool {
	key := fold(sub.id)
	place := slices.Index(s.byPlugin[key], sub)
	if place < 0 {
		return false
	}
	if s.byPlugin[key] = slices.Delete(s.byPlugin[key], place, place+1); len(s.byPlugin[key]) == 0 {
		delete(s.byPlugin, key)
	}
	s.count--
	close(sub.gone)
	return true
}

// origin marks a sender's commands, so that it does not hear them back.
func (s *Server) origin(id string, from netip.AddrPort) control.Origin {
	s.lock.Lock()
	defer s.lock.Unlock()
	if sub := s.subscribers.sender(id, from); sub != nil {
		return sub.origin
	}
	return nobody
}

// replyAddress takes only the port and path from a URL, so that no packet can
// aim the answers at a third machine, and no name has to be looked up.
func (s *Server) replyAddress(text string, from netip.AddrPort) (reply netip.AddrPort, path string, err error) {
	url, err := osc.ParseURL(text)
	own := s.conn.Addr()
	switch {
	case err != nil:
		return reply, "", err
	case url.Port == 0:
		return reply, "", errors.New("answers cannot go to port 0")
	case url.Port == own.Port() && (from.Addr() == own.Addr() || own.Addr().IsUnspecified() && from.Addr().IsLoopback()):
		return reply, "", errors.New("that URL is the daemon's own; give the one that you listen on")
	case len(url.Path) > maxReplyPath:
		return reply, "", fmt.Errorf("the URL's path is longer than %d bytes", maxReplyPath)
	}
	return netip.AddrPortFrom(from.Addr(), url.Port), strings.TrimSuffix(url.Path, "/"), nil
}

func (s *Server) subscribe(id, url string, from netip.AddrPort) error {
	reply, path, err := s.replyAddress(url, from)
	if err != nil {
		return err
	}
	plugin, err := s.host.Plugin(id)
	if err != nil {
		return err
	}
	s.lock.Lock()
	defer s.lock.Unlock()
	if s.closed {
		return nil
	}
	sub := s.subscribers.sender(plugin.ID, reply)
	if sub == nil || sub.reply != reply {
		if sub, err = s.admit(plugin, reply); err != nil {
			return err
		}
	}
	sub.source, sub.path = from, path
	sub.outbox.askForState(true)
	poke(sub.wake)
	return nil
}

func (s *Server) admit(plugin control.Plugin, reply netip.AddrPort) (*subscriber, error) {
	key, all := fold(plugin.ID), &s.subscribers
	window := s.windows[key]
	if all.full(key) && (window == nil || window.subscriber != nil) {
		s.sweep()
		if all.full(key) {
			return nil, fmt.Errorf("there is room for %d subscribers to a plugin and %d in all", maxSubscribersOfPlugin, maxSubscribers)
		}
	}
	all.lastOrigin++
	sub := &subscriber{
		id: plugin.ID, plugin: plugin.Plugin, origin: all.lastOrigin, reply: reply,
		wake: make(chan struct{}, 1), gone: make(chan struct{}),
	}
	if all.byPlugin == nil {
		all.byPlugin = map[string][]*subscriber{}
	}
	all.byPlugin[key] = append(all.byPlugin[key], sub)
	all.count++
	if window != nil {
		window.claim(sub)
	}
	s.running.Go(func() { s.feed(sub) })
	return sub, nil
}

// sweep drops the subscribers that left without a word. An empty bundle means
// nothing to a live one, and its bounce fails the send after it.
func (s *Server) sweep() {
	if time.Since(s.subscribers.lastSweep) < sweepPause {
		return
	}
	s.subscribers.lastSweep = time.Now()
	probe := osc.Bundle{Time: osc.Immediately}
	for _, sub := range s.subscribers.all() {
		_ = s.conn.Send(sub.reply, probe)
		if errors.Is(s.conn.Send(sub.reply, probe), osc.ErrUnreachable) {
			s.subscribers.drop(sub)
		}
	}
}

func (s *Server) exiting(id string, from netip.AddrPort) error {
	plugin, err := s.host.Plugin(id)
	if err != nil {
		return err
	}
	s.lock.Lock()
	if sub := s.subscribers.sender(plugin.ID, from); sub != nil {
		s.subscribers.drop(sub)
		if window := s.windows[fold(plugin.ID)]; window != nil && window.certain && window.subscriber == sub {
			s.closeWindow(window)
		}
	}
	s.lock.Unlock()
	if s.options.Exiting != nil {
		s.options.Exiting(plugin.ID)
	}
	return nil
}

// quit sends a subscriber its last message. The lock is held.
func (s *Server) quit(sub *subscriber) {
	if s.subscribers.drop(sub) {
		_ = s.conn.Send(sub.reply, osc.NewMessage(sub.path+"/quit")) // it may be gone already
	}
}

// dismiss ends the GUIs and subscribers of some plugins. The lock is held.
func (s *Server) dismiss(picks func(id, plugin string) bool) {
	for _, window := range s.windows {
		if picks(window.id, window.plugin) {
			s.closeWindow(window)
		}
	}
	for _, sub := range s.subscribers.all() {
		if picks(sub.id, sub.plugin) {
			s.quit(sub)
		}
	}
}

// notify runs with the host locked.
func (s *Server) notify(change control.Change) {
	switch change.Kind {
	case control.ChangeRig, control.ChangeStatus, control.ChangePlugin:
		poke(s.rigChanged)
	case control.ChangeControl, control.ChangeOutput, control.ChangeProgram, control.ChangeConfigure:
		s.lock.Lock()
		defer s.lock.Unlock()
		for _, sub := range s.subscribers.byPlugin[fold(change.Plugin)] {
			// A GLOBAL: key carries one origin to many plugins, but only its own subscriber has that origin.
			if change.Origin == sub.origin && !change.ByProgram {
				sub.outbox.overtake(change)
			} else {
				sub.outbox.add(change)
			}
			poke(sub.wake)
		}
	}
}
