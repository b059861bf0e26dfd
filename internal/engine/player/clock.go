package player

// The position: our own, or that of a transport that the driver shares. Everything here is [audio thread].

import (
	"dssihost/internal/driver"
	"dssihost/internal/engine/song"
	"dssihost/transport"
)

type clock struct {
	transport.Clock
	rate int
	song *song.Song // or nil
}

func (c *clock) reset(rate int, tempo float64, beats, beatUnit int) {
	c.rate = rate
	c.Reset(rate, tempo, beats, beatUnit)
}

func (c *clock) follow(s *song.Song) {
	c.song = s
	c.Follow(s.Tempo)
}

func (c *clock) setTimeSignature(tempo float64, beats, beatUnit int) {
	before := c.Position()
	c.Reset(c.rate, tempo, beats, beatUnit)
	if c.song != nil {
		c.Follow(c.song.Tempo)
	}
	c.Locate(before.Frame)
	if before.State == transport.Rolling {
		c.Play()
	}
}

// position is that of a chunk at an offset in a cycle.
func (c *clock) position(cycle *driver.Cycle, offset int) transport.Position {
	loops := c.song != nil && c.song.Loop > 0
	if !cycle.HasTransport {
		position := c.Position()
		if loops && position.Frame >= c.song.Loop {
			c.Locate(position.Frame % c.song.Loop)
			return c.Position()
		}
		return position
	}
	shared := cycle.Transport.After(offset, c.rate)
	if shared.Musical {
		return shared
	}
	// Nobody gives bars and beats, so ours go with the shared frame.
	if loops {
		shared.Frame %= c.song.Loop
	}
	c.Locate(shared.Frame)
	position := c.Position()
	position.State = shared.State
	return position
}

// PositionAt follows a tempo map within the chunk, where the clock is ours.
func (c *chunk) PositionAt(frame int) transport.Position {
	if frame == 0 || c.cycle.HasTransport {
		return c.Position.After(frame, c.clock.rate)
	}
	return c.clock.PositionAfter(frame)
}
