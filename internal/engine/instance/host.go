package instance

// What a plugin may ask of the engine.

import (
	"runtime"
	"sync/atomic"
	"time"

	"dssihost/internal/engine/inbox"
	"dssihost/internal/media/midi"
	"dssihost/internal/plugin"
	"dssihost/internal/protocol/wire"
	"dssihost/internal/sys/rt"
)

// threadTimeout is how long a plugin's thread may go on after deactivate.
const threadTimeout = time.Second

// host implements plugin.Host.
type host Instance

func (h *host) StartSending() { h.sending = h.SendsMIDI }

func (h *host) SendMIDI(event plugin.Event) {
	m, valid := midi.Parse(event.Bytes)
	if valid && h.sending && !h.outbox.AddMIDI(min(h.callStart+max(event.Frame, 0), h.callLast), m) {
		h.dropped.Add(1)
	}
}

func (h *host) RequestThread() { h.thread.wanted.Store(true) }

// Sending reports whether its MIDI takes the place of its track's notes.
func (i *Instance) Sending() bool { return i.sending }

// Outbox returns the MIDI that it has sent in this chunk, or nil if there is none that this process may read.
func (i *Instance) Outbox() *inbox.List {
	if !i.SendsMIDI || i.Proxy && !i.launched || len(i.outbox.Waiting()) == 0 {
		return nil
	}
	return &i.outbox
}

// pluginThread is the thread that an instance may ask for. The reporter starts
// it, since the request may come from the audio thread.
type pluginThread struct {
	wanted  atomic.Bool
	running atomic.Int32
}

// startThread notes the thread in one of activities, if any is free. [control thread]
func (i *Instance) startThread(activities []wire.Activity) {
	i.thread.running.Add(1)
	go func() {
		runtime.LockOSThread() // the thread ends with the goroutine, whatever the plugin has done to it
		defer i.thread.running.Add(-1)
		for index := range activities {
			if activity := &activities[index]; activity.Thread.CompareAndSwap(0, rt.ThreadID()) {
				activity.Enter(i.Instance, wire.InThread)
				defer activity.Thread.Store(0)
				defer activity.Leave()
				break
			}
		}
		i.plugin.RunThread()
	}()
}

// awaitEnd reports false if the thread goes on. [control thread]
func (t *pluginThread) awaitEnd() bool {
	for start := time.Now(); t.running.Load() > 0; time.Sleep(time.Millisecond) {
		if time.Since(start) > threadTimeout {
			return false
		}
	}
	return true
}
