package httpapi

import (
	"bufio"
	"fmt"
	"net/http"
	"strconv"
	"sync"
	"time"

	"dssihost/internal/control"
)

const (
	meterInterval  = 50 * time.Millisecond
	healthInterval = 2 * time.Second
	// Changes gather for this long after each write, so that a flood costs few writes.
	batchInterval = 10 * time.Millisecond

	maxBacklog     = 4096
	maxBacklogText = 2 * maxBodySize
)

// events streams the status, then every change to it, as server-sent events.
func (s *service) events(w http.ResponseWriter, r *http.Request) error {
	var meterTicks <-chan time.Time
	if option := r.URL.Query().Get("meters"); option != "" {
		wanted, err := strconv.ParseBool(option)
		if err != nil {
			return invalid("meters must be true or false, not %q", option)
		}
		if wanted {
			meterTicks = time.Tick(meterInterval)
		}
	}
	healthTicks := time.Tick(healthInterval)
	pending := backlog{ready: make(chan struct{}, 1)}
	defer s.Host.Subscribe(pending.add)()

	w.Header().Set("Content-Type", "text/event-stream")
	w.Header().Set("X-Accel-Buffering", "no") // or nginx holds events back
	out := bufio.NewWriterSize(pusher{w}, pieceSize)
	writeEvent(out, "status", s.Host.Status())
	for out.Flush() == nil {
		time.Sleep(batchInterval)
		select {
		case <-r.Context().Done():
			return nil
		case <-meterTicks:
			writeEvent(out, "meters", s.Host.Meters())
		case <-healthTicks:
			writeEvent(out, "health", s.health())
		case <-pending.ready:
			changes, needsStatus := pending.take()
			for _, change := range changes {
				writeEvent(out, "change", publicChange(change))
			}
			if needsStatus {
				writeEvent(out, "status", s.Host.Status())
			}
		}
	}
	return nil
}

// writeEvent leaves an error for out's Flush to return.
func writeEvent[Data any](out *bufio.Writer, name string, data Data) {
	if line, err := encode(data); err == nil {
		fmt.Fprintf(out, "event: %s\ndata: ", name)
		line.writeTo(out)
		fmt.Fprint(out, "\n\n")
	}
}

func (s *service) health() Health {
	status := s.Host.Status()
	health := Health{Unsaved: status.Unsaved, DroppedEvents: status.DroppedEvents, Engine: status.Engine, Plugins: []PluginHealth{}}
	for _, plugin := range status.Plugins {
		health.Plugins = append(health.Plugins, PluginHealth{ID: plugin.ID, Load: plugin.Load, GUIShown: s.shown(plugin.ID)})
	}
	return health
}

func publicChange(change control.Change) Change {
	public := Change{Kind: change.Kind, Plugin: change.Plugin}
	switch change.Kind {
	case control.ChangeControl, control.ChangeOutput:
		public.Port, public.Value = &change.Port, new(shortest(change.Value))
	case control.ChangeMixer:
		public.Target, public.Value = change.Target, new(shortest(change.Value))
	case control.ChangeProgram:
		public.Bank, public.Number = &change.Bank, &change.Number
	case control.ChangeConfigure:
		public.Key, public.Text = &change.Key, &change.Text
	case control.ChangeScene:
		public.Scene = &change.Text
	}
	return public
}

// backlog holds the changes that one client has yet to get. When the client
// falls too far behind they are dropped, and a new status stands in for them.
type backlog struct {
	ready chan struct{} // holds one element when there is something to take

	mutex       sync.Mutex
	changes     []control.Change
	textSize    int
	needsStatus bool
}

// add never waits for the client. [host locked]
func (b *backlog) add(change control.Change) {
	b.mutex.Lock()
	defer b.mutex.Unlock()
	if len(b.changes) >= maxBacklog || b.textSize > maxBacklogText {
		b.changes, b.textSize, b.needsStatus = nil, 0, true
	}
	b.changes = append(b.changes, change)
	b.textSize += len(change.Text)
	switch change.Kind {
	case control.ChangePlugin, control.ChangeScene, control.ChangeRig, control.ChangeStatus:
		b.needsStatus = true
	}
	select {
	case b.ready <- struct{}{}:
	default:
	}
}

func (b *backlog) take() (changes []control.Change, needsStatus bool) {
	b.mutex.Lock()
	defer b.mutex.Unlock()
	changes, needsStatus = b.changes, b.needsStatus
	b.changes, b.textSize, b.needsStatus = nil, 0, false
	return changes, needsStatus
}
