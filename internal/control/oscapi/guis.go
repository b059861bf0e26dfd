package oscapi

import (
	"cmp"
	"fmt"
	"log/slog"
	"net/netip"
	"path/filepath"
	"time"

	"dssihost/internal/control"
	"dssihost/internal/control/oscapi/gui"
	"dssihost/internal/media/midi"
)

const (
	quitGrace = time.Second     // from /quit to a signal
	showWait  = 3 * time.Second // how long Show waits to learn whether a GUI came up
)

// window is a GUI that this server started.
type window struct {
	id, plugin string
	process    *gui.Process
	subscriber *subscriber
	certain    bool          // the subscriber is known to be the process
	held       midi.Ledger   // what it has left in its plugin
	attached   chan struct{} // closed by claim, with the first subscriber
}

// claim is offered each new subscriber of the plugin. The first one counts as
// the GUI until another proves to be, which one behind a wrapper cannot.
func (w *window) claim(sub *subscriber) {
	if w.certain {
		return
	}
	w.certain = w.process.Listens(sub.reply.Port())
	if w.subscriber == nil {
		close(w.attached)
	} else if !w.certain {
		return
	}
	w.subscriber = sub
}

// Show starts a plugin's GUI, or raises it; with false it closes it. It waits
// a moment for a new GUI, to report one that fails to start.
func (s *Server) Show(id string, show bool) error {
	window, err := s.show(id, show)
	if window == nil {
		return err
	}
	select {
	case <-window.attached:
	case <-time.After(showWait):
	case <-window.process.Done():
		if err := window.process.Err(); err != nil {
			return refuse(control.ErrConflict, "the GUI of %s ended at once: %v", window.id, err)
		}
	}
	return nil
}

// Shown reports whether a GUI that was started for the plugin still runs.
func (s *Server) Shown(id string) bool {
	s.lock.Lock()
	defer s.lock.Unlock()
	return s.windows[fold(id)] != nil
}

func (s *Server) show(id string, show bool) (*window, error) {
	plugin, err := s.host.Plugin(id)
	if err != nil {
		return nil, err
	}
	if show {
		return s.openWindow(plugin)
	}
	s.hideWindow(plugin.ID)
	return nil, nil
}

func (s *Server) openWindow(plugin control.Plugin) (*window, error) {
	if plugin.GUIPath == "" {
		return nil, refuse(control.ErrNotFound, "%s (%s) has no GUI of its own; the web page has its controls", plugin.ID, plugin.Plugin)
	}
	folder := s.host.Status().Folder
	s.lock.Lock()
	defer s.lock.Unlock()
	if s.closed {
		return nil, refuse(control.ErrConflict, "the daemon is stopping")
	}
	if open := s.windows[fold(plugin.ID)]; open != nil {
		if open.subscriber != nil {
			open.subscriber.outbox.push(showMessage)
			poke(open.subscriber.wake)
		}
		return open, nil
	}
	// The lock is held so that the GUI's /update cannot come before its window is known.
	process, err := gui.Start(gui.Program{
		Path: plugin.GUIPath, URL: s.PluginURL(plugin.ID), Library: filepath.Base(plugin.Path),
		Label: plugin.Label, Title: cmp.Or(s.options.Aliases[plugin.ID].Title, plugin.ID), Folder: folder,
	})
	if err != nil {
		return nil, fmt.Errorf("cannot start the GUI of %s: %w", plugin.ID, err)
	}
	opened := &window{id: plugin.ID, plugin: plugin.Plugin, process: process, attached: make(chan struct{})}
	s.windows[fold(plugin.ID)] = opened
	s.running.Go(func() { s.reap(opened) })
	return opened, nil
}

func (s *Server) reap(w *window) {
	err := w.process.Err()
	s.lock.Lock()
	unasked := s.windows[fold(w.id)] == w
	if unasked {
		delete(s.windows, fold(w.id))
	}
	if w.certain {
		s.subscribers.drop(w.subscriber)
	}
	s.lock.Unlock()
	// No other goroutine can reach w now.
	w.held.End(midi.Everyone, func(m midi.Message) { _ = s.host.SendMIDI(w.id, m.Encode(new([3]byte))) }) // the plugin may have gone too
	if unasked && err != nil {
		slog.Warn(fmt.Sprintf("The GUI of %s ended: %v. The plugin plays on.", w.id, err))
	}
}

// notePlayed remembers what a window plays, so that its end leaves no note behind.
func (s *Server) notePlayed(id string, from netip.AddrPort, message []byte) {
	s.lock.Lock()
	defer s.lock.Unlock()
	m, valid := midi.Parse(message)
	if w := s.windows[fold(id)]; valid && w != nil && w.subscriber != nil && w.subscriber == s.subscribers.sender(id, from) {
		w.held.Record(m)
	}
}

func (s *Server) hideWindow(id string) {
	s.lock.Lock()
	defer s.lock.Unlock()
	if window := s.windows[fold(id)]; window != nil {
		s.closeWindow(window)
	}
}

// closeWindow asks a GUI to quit, and sees to it that it does. The lock is held.
func (s *Server) closeWindow(w *window) {
	delete(s.windows, fold(w.id))
	var grace time.Duration
	if w.subscriber != nil {
		grace = quitGrace
		s.quit(w.subscriber)
	}
	s.running.Go(func() { w.process.Stop(grace) })
}

// refuse makes an error of one of control's kinds. The precision of 0 leaves out the kind's own words.
func refuse(kind error, format string, args ...any) error {
	return fmt.Errorf("%.0w%s", kind, fmt.Sprintf(format, args...))
}
