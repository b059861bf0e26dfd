package engine

// The transport, and the MIDI file that follows it. All but setSong is [audio thread].

import (
	"sort"

	"dssihost/internal/media/midi"
	"dssihost/internal/media/smf"
	"dssihost/internal/protocol/wire"
	"dssihost/internal/sys/mem"
	"dssihost/transport"
)

// An offline chunk of many blocks is cut short at so many events, or bytes of
// them, so that they fit in every inbox.
const (
	eventsPerBatch = effectEvents * 3 / 4
	bytesPerBatch  = wire.MaxMessage / 2
)

type song struct {
	events   []smf.Event
	data     []byte
	tempo    transport.Map
	settings settingIndex
	end      int64 // frames
	loop     int64 // its length in frames, or 0 if it plays once
}

// playback is where in the song the player is.
type playback struct {
	song     *song
	rolling  bool
	start    int64 // the chunk's frame in the song
	reached  int64 // the end of the last chunk that rolled
	next     int   // event
	sounding [midi.ChannelCount][midi.KeyCount]uint8
	held     [midi.ChannelCount][len(restingMessages)]bool
}

// setSong keeps the request's body. An engine gets one song at most. [control thread]
func (l *lane) setSong() {
	header, s := wire.Get[wire.Song](&l.in), mem.New[song]()
	s.events, s.data, s.tempo = wire.GetList[smf.Event](&l.in), wire.GetList[byte](&l.in), wire.GetList[transport.Segment](&l.in)
	s.indexSettings()
	if s.end = l.frames(header.Seconds); header.Loop {
		s.loop = max(s.end, int64(l.opened.Frames))
	}
	l.song.Store(s)
}

// placeChunk settles the chunk's length and its place in the song.
func (p *player) placeChunk() {
	b := &p.playback
	if s := p.song.Load(); s != b.song {
		b.song = s
		p.clock.Follow(s.tempo)
	}
	p.now.frames = min(p.cycle.Frames-p.offset, p.chunkFrames)
	p.now.position = p.position()
	p.gauges.position.store(&p.now.position)
	if b.song == nil {
		return
	}
	rolling := p.now.position.State == transport.Rolling
	b.start = p.now.position.Frame
	if b.song.loop > 0 && rolling {
		b.start %= b.song.loop
		p.now.frames = int(min(int64(p.now.frames), b.song.loop-b.start))
	}
	if jumped := b.start != b.reached; rolling != b.rolling || rolling && jumped {
		p.releaseSong(0)
		b.next = sort.Search(len(b.song.events), func(index int) bool { return p.songFrame(index) >= 0 })
		if rolling && b.start <= b.song.end {
			p.chase(jumped)
		}
	}
	if rolling && p.now.frames > p.opened.Frames {
		p.fitBatch()
	}
	if b.rolling = rolling; rolling {
		b.reached = b.start + int64(p.now.frames)
	}
}

func (p *player) position() transport.Position {
	if !p.cycle.HasTransport {
		position := p.clock.Position()
		if s := p.playback.song; s != nil && s.loop > 0 && position.Frame >= s.loop {
			p.clock.Locate(position.Frame % s.loop)
			return p.clock.Position()
		}
		return position
	}
	shared := p.cycle.Transport.After(p.offset, p.opened.Rate)
	if shared.Musical {
		return shared
	}
	// Nobody gives bars and beats, so ours go with the shared frame.
	if s := p.playback.song; s != nil && s.loop > 0 {
		shared.Frame %= s.loop
	}
	p.clock.Locate(shared.Frame)
	position := p.clock.Position()
	position.State = shared.State
	return position
}

func (p *player) setMeter(tempo float64, beats, beatUnit int) {
	before := p.clock.Position()
	p.clock.Reset(p.opened.Rate, tempo, beats, beatUnit)
	if s := p.playback.song; s != nil {
		p.clock.Follow(s.tempo)
	}
	p.clock.Locate(before.Frame)
	if before.State == transport.Rolling {
		p.clock.Play()
	}
}

// songFrame returns an event's frame, counted from the chunk's start.
func (p *player) songFrame(event int) int64 {
	return p.frames(p.playback.song.events[event].Seconds) - p.playback.start
}

func (p *player) fitBatch() {
	b, bytes := &p.playback, 0
	for index := b.next; index < len(b.song.events) && p.songFrame(index) < int64(p.now.frames); index++ {
		if bytes += int(b.song.events[index].Size); index-b.next == eventsPerBatch || bytes > bytesPerBatch {
			p.now.frames = max(int(p.songFrame(index))/p.opened.Frames, 1) * p.opened.Frames
			return
		}
	}
}

// playSong plays the song's events that come before a frame of the chunk.
func (p *player) playSong(before int) {
	b := &p.playback
	for ; b.rolling && b.next < len(b.song.events) && p.songFrame(b.next) < int64(before); b.next++ {
		p.playEvent(int(p.songFrame(b.next)), b.song.message(b.next))
	}
}

// finishSong ends what a file leaves sounding, if it ends in this chunk. A render has its tail for that.
func (p *player) finishSong() {
	if b := &p.playback; b.rolling && !p.setup.Offline && b.start <= b.song.end && b.song.end < b.reached {
		p.releaseSong(int(b.song.end - b.start))
	}
}

func (s *song) message(event int) []byte {
	return s.data[s.events[event].Offset:][:s.events[event].Size]
}

func (p *player) playEvent(frame int, message []byte) {
	if midi.Valid(message) {
		var room [3]byte
		p.playback.remember(withRealNoteOff(message, &room))
		p.input(frame, message)
	}
}

// restingMessages let go of what a hand or a foot holds, on channel 1.
var restingMessages = [...][3]byte{
	{midi.ControlChange, midi.Sustain, 0},
	{midi.ControlChange, midi.Sostenuto, 0},
	{midi.PitchBend, 0, 64},
}

// restingIndex returns the one of restingMessages that undoes a message, or -1.
func restingIndex(message []byte) int {
	for index, resting := range restingMessages {
		if message[0]&0xf0 == resting[0] && (resting[0] == midi.PitchBend || message[1] == resting[1]) {
			return index
		}
	}
	return -1
}

func (b *playback) remember(message []byte) {
	switch channel := message[0] & 0x0f; message[0] & 0xf0 {
	case midi.NoteOn:
		b.sounding[channel][message[1]] = min(b.sounding[channel][message[1]], 254) + 1
	case midi.NoteOff:
		b.sounding[channel][message[1]] = max(b.sounding[channel][message[1]], 1) - 1
	default:
		if index := restingIndex(message); index >= 0 {
			b.held[channel][index] = message[1] != restingMessages[index][1] || message[2] != restingMessages[index][2]
		}
	}
}

// releaseSong ends the song's notes, lifts its pedals and centres its bends. What is played live goes on.
func (p *player) releaseSong(frame int) {
	b := &p.playback
	for channel := range byte(midi.ChannelCount) {
		for key := range byte(midi.KeyCount) {
			for b.sounding[channel][key] > 0 {
				p.playEvent(frame, []byte{midi.NoteOff | channel, key, 0})
			}
		}
		for index, resting := range restingMessages {
			if b.held[channel][index] {
				p.playEvent(frame, []byte{resting[0] | channel, resting[1], resting[2]})
			}
		}
	}
}
