package player

import (
	"sync"
	"sync/atomic"
	"time"

	"dssihost/internal/engine/song"
	"dssihost/internal/engine/strip"
	"dssihost/internal/protocol/plan"
	"dssihost/internal/protocol/wire"
	"dssihost/internal/sys/rt"
	"dssihost/transport"
)

const commandRingSize = 8192

// Link is all that passes between control threads and the audio thread, apart
// from instances. Its exported methods are [control thread].
type Link struct {
	// To the audio thread.
	plan         atomic.Pointer[livePlan]
	strips       [plan.MaxStrips]atomic.Pointer[strip.Strip]
	song         atomic.Pointer[song.Song]
	commands     *rt.Ring[wire.Command]
	commandBytes *rt.Ring[byte] // the MIDI messages of commands, sent ahead of them
	posting      sync.Mutex     // makes the control threads one producer

	// From it.
	cycles       atomic.Uint64
	busy, played atomic.Int64 // nanoseconds
	frames       atomic.Int64
	dropped      atomic.Int64
	latency      atomic.Int32
	synced       atomic.Uint32
	scene        atomic.Uint64 // a serial and the scene that MIDI chose, until that has been reported
	learned      atomic.Uint32 // a packed source
	position     positionGauge
}

// NewLink returns a link with no plan.
func NewLink() *Link {
	return &Link{commands: rt.NewRing[wire.Command](commandRingSize), commandBytes: rt.NewRing[byte](2 * wire.MaxMessage)}
}

// Post waits for room, so that no command is lost. message is that of an OpMIDI.
func (l *Link) Post(command wire.Command, message []byte) {
	l.posting.Lock()
	defer l.posting.Unlock()
	for _, b := range message {
		for !l.commandBytes.Push(b) {
			time.Sleep(rt.PollInterval)
		}
	}
	if command.Op == wire.OpMIDI {
		command.Index = int32(len(message))
	}
	for !l.commands.Push(command) {
		time.Sleep(rt.PollInterval)
	}
}

// AwaitPlayed returns once all that was posted has been played, or after timeout. Calls come one at a time.
func (l *Link) AwaitPlayed(serial uint32, timeout time.Duration) {
	l.Post(wire.Command{Op: wire.OpSync, Serial: serial}, nil)
	for start := time.Now(); l.synced.Load() != serial && time.Since(start) < timeout; {
		time.Sleep(rt.PollInterval)
	}
}

// SetSong gives the player its one song.
func (l *Link) SetSong(s *song.Song) { l.song.Store(s) }

// Gauges is how the audio thread is doing. Its counts start with the process.
type Gauges struct {
	Cycles       uint64
	Busy, Played int64 // nanoseconds
	Dropped      int
	Position     transport.Position
}

// Gauges reads them.
func (l *Link) Gauges() Gauges {
	return Gauges{Cycles: l.cycles.Load(), Busy: l.busy.Load(), Played: l.played.Load(), Dropped: int(l.dropped.Load()), Position: l.position.load()}
}

// Latency is the plan's, in frames.
func (l *Link) Latency() int { return int(l.latency.Load()) }

// TakeScene returns the scene that MIDI has chosen since the last call, if any.
func (l *Link) TakeScene() (wire.SceneChange, bool) {
	word := l.scene.Swap(0)
	return wire.SceneChange{Scene: plan.ID(word), Serial: uint32(word >> 32)}, word != 0
}

// HasLearned reports whether MIDI learn has caught a controller.
func (l *Link) HasLearned() bool { return l.learned.Load() != 0 }

// TakeLearned returns that controller.
func (l *Link) TakeLearned() plan.Source { return unpackSource(l.learned.Swap(0)) }

// positionGauge has one writer, which never waits.
type positionGauge struct {
	version  atomic.Uint32 // odd during a store
	position transport.Position
}

func (g *positionGauge) store(position *transport.Position) {
	g.version.Add(1)
	g.position = *position
	g.version.Add(1)
}

func (g *positionGauge) load() transport.Position {
	for {
		version := g.version.Load()
		position := g.position
		if version%2 == 0 && g.version.Load() == version {
			return position
		}
		time.Sleep(time.Microsecond)
	}
}
