// Package song plays a MIDI file in step with the transport.
package song

import (
	"sort"

	"dssihost/internal/engine/inbox"
	"dssihost/internal/media/midi"
	"dssihost/internal/media/smf"
	"dssihost/internal/plugin"
	"dssihost/internal/protocol/wire"
	"dssihost/internal/sys/mem"
	"dssihost/transport"
)

// An offline chunk of many blocks is cut short at so many events, or bytes of
// them, so that they fit in every inbox.
const (
	eventsPerBatch = inbox.EffectEvents * 3 / 4
	bytesPerBatch  = plugin.MaxMessage / 2
)

// Song is a file, ready to be played. It is never freed: an engine gets one at most.
type Song struct {
	Tempo transport.Map
	// Loop is its length in frames, or 0 if it plays once.
	Loop int64

	events      []smf.Event
	data        []byte
	settings    settingIndex
	rate, block int
	end         int64 // frames
}

// Read takes a KindSong's body, which it keeps, for blocks of so many frames. [control thread]
func Read(in *wire.Reader, rate, block int) *Song {
	header, s := wire.Get[wire.Song](in), mem.New[Song]()
	s.events, s.data, s.Tempo = wire.GetList[smf.Event](in), wire.GetList[byte](in), wire.GetList[transport.Segment](in)
	s.rate, s.block = rate, block
	s.indexSettings()
	s.end = s.frames(header.Seconds)
	if header.Loop {
		s.Loop = max(s.end, int64(block))
	}
	return s
}

func (s *Song) frames(seconds float64) int64 { return int64(seconds*float64(s.rate) + 0.5) }

func (s *Song) message(event int) (midi.Message, bool) {
	return midi.Parse(s.data[s.events[event].Offset:][:s.events[event].Size])
}

// Input takes the song's messages, each at a frame of the chunk.
type Input interface {
	Input(frame int, message midi.Message)
}

// Playback is the place in a song. Its methods are [audio thread].
type Playback struct {
	song  *Song
	input Input

	rolling bool
	start   int64 // the chunk's frame in the song
	reached int64 // the end of the last chunk that rolled
	next    int   // event
}

// Begin gives it its song.
func (p *Playback) Begin(s *Song, input Input) { p.song, p.input = s, input }

// Song is nil before Begin.
func (p *Playback) Song() *Song { return p.song }

// PlaceChunk starts a chunk at a position, and returns its length: at most so many frames.
func (p *Playback) PlaceChunk(position *transport.Position, frames int) int {
	s := p.song
	if s == nil {
		return frames
	}
	rolling := position.State == transport.Rolling
	p.start = position.Frame
	if s.Loop > 0 && rolling {
		p.start %= s.Loop
		frames = int(min(int64(frames), s.Loop-p.start))
	}
	if jumped := p.start != p.reached; rolling != p.rolling || rolling && jumped {
		p.release(0)
		p.next = sort.Search(len(s.events), func(event int) bool { return p.frameOf(event) >= 0 })
		if rolling && p.start <= s.end {
			p.chase(jumped)
		}
	}
	p.rolling = rolling
	if rolling {
		frames = p.fitBatch(frames)
		p.reached = p.start + int64(frames)
	}
	return frames
}

// frameOf counts from the chunk's start.
func (p *Playback) frameOf(event int) int64 {
	return p.song.frames(p.song.events[event].Seconds) - p.start
}

func (p *Playback) fitBatch(frames int) int {
	s, bytes := p.song, 0
	for event := p.next; frames > s.block && event < len(s.events) && p.frameOf(event) < int64(frames); event++ {
		bytes += int(s.events[event].Size)
		if event-p.next == eventsPerBatch || bytes > bytesPerBatch {
			return max(int(p.frameOf(event))/s.block, 1) * s.block
		}
	}
	return frames
}

// PlayUntil plays the events that come before a frame of the chunk.
func (p *Playback) PlayUntil(frame int) {
	for ; p.rolling && p.next < len(p.song.events) && p.frameOf(p.next) < int64(frame); p.next++ {
		p.play(int(p.frameOf(p.next)), p.next)
	}
}

// ReleaseAtEnd ends what the file leaves sounding, if it ends in this chunk.
func (p *Playback) ReleaseAtEnd() {
	if p.rolling && p.start <= p.song.end && p.song.end < p.reached {
		p.release(int(p.song.end - p.start))
	}
}

func (p *Playback) play(frame, event int) {
	if m, valid := p.song.message(event); valid {
		m.Source = midi.FromSong
		p.input.Input(frame, m)
	}
}

// release lets go of all that the song holds. What is played live goes on.
func (p *Playback) release(frame int) {
	p.input.Input(frame, midi.Message{Status: midi.SystemReset, Source: midi.FromSong})
}
