package oscapi

import (
	"fmt"
	"log/slog"
	"time"

	"dssihost/internal/control"
)

// lookPause bounds how often the whole status is read while changes keep coming.
const lookPause = 20 * time.Millisecond

// watcher keeps subscribers and GUIs in step with the rig.
type watcher struct {
	*Server
	// wished holds the plugins whose GUI was opened because the session or a flag
	// asks for it. That happens once: a GUI that the user has closed stays closed.
	wished map[identity]bool
}

// identity tells a plugin from another that a reload has put under its id.
type identity struct{ id, plugin string }

func (w *watcher) run() {
	for {
		select {
		case <-w.stop:
			return
		case <-w.rigChanged:
			w.look()
			time.Sleep(lookPause)
		}
	}
}

func (w *watcher) look() {
	// Only those who came before the status was read can be judged by it.
	w.lock.Lock()
	known := map[identity]bool{}
	for _, sub := range w.subscribers.all() {
		known[identity{sub.id, sub.plugin}] = true
	}
	for _, window := range w.windows {
		known[identity{window.id, window.plugin}] = true
	}
	w.lock.Unlock()

	status := w.host.Status()
	states := map[identity]control.PluginState{}
	for _, plugin := range status.Plugins {
		states[identity{plugin.ID, plugin.Plugin}] = plugin.State
	}

	w.lock.Lock()
	w.dismiss(func(id, plugin string) bool {
		_, present := states[identity{id, plugin}]
		return known[identity{id, plugin}] && !present
	})
	w.refresh(status, states)
	w.lock.Unlock()
	w.grantWishes(status.Plugins)
}

// refresh passes on a new rate, and the state of plugins that have loaded
// since their subscribers asked. The lock is held.
func (w *watcher) refresh(status control.Status, states map[identity]control.PluginState) {
	newRate := status.Rate > 0 && status.Rate != w.rate
	if newRate {
		w.rate = status.Rate
	}
	w.folder = status.Folder
	for _, sub := range w.subscribers.all() {
		if sub.outbox.early && states[identity{sub.id, sub.plugin}] != control.PluginLoading {
			sub.outbox.askForState(false)
		} else if newRate {
			sub.outbox.push(rateMessage(w.rate))
		}
		poke(sub.wake)
	}
}

func (w *watcher) grantWishes(plugins []control.Plugin) {
	wished := map[identity]bool{}
	for _, plugin := range plugins {
		key := identity{plugin.ID, plugin.Plugin}
		wish := plugin.GUI || w.options.AllGUIs && plugin.GUIPath != ""
		switch {
		case wish && w.wished[key]:
			wished[key] = true
		case wish && plugin.State == control.PluginRunning:
			wished[key] = true
			if _, err := w.openWindow(plugin); err != nil {
				slog.Warn(fmt.Sprintf("No GUI opens: %v.", err))
			}
		case w.wished[key]:
			w.hideWindow(plugin.ID)
		}
	}
	w.wished = wished
}
