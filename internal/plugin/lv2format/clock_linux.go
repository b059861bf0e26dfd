package lv2format

import (
	"math"

	"dssihost/internal/plugin/lv2format/atom"
	"dssihost/transport"
)

// beatTolerance is how far the transport may be from where a plugin expects it, in beats.
const beatTolerance = 1e-4

// clock tells a plugin the position at first, and whenever it could not have counted on by itself.
type clock struct {
	told     bool
	expected transport.Position
	room     [256]byte
}

// follow returns a time:Position for a block, or nil if it needs none. [audio thread]
func (c *clock) follow(now *transport.Position, frames, rate int) (news atom.Object) {
	if !c.told || !samePlace(now, &c.expected) {
		news = describePosition(c.room[:], now)
	}
	c.told, c.expected = true, now.After(frames, rate)
	return news
}

func samePlace(a, b *transport.Position) bool {
	return a.State == b.State && a.Frame == b.Frame && hasBeats(a) == hasBeats(b) &&
		(!hasBeats(a) || a.Tempo == b.Tempo && a.BeatsPerBar == b.BeatsPerBar && a.BeatUnit == b.BeatUnit && math.Abs(beatsOf(a)-beatsOf(b)) < beatTolerance)
}

// hasBeats doubts another program's transport, which may claim to be musical and hold zeros.
func hasBeats(p *transport.Position) bool {
	return p.Musical && p.Tempo > 0 && p.BeatsPerBar > 0 && p.TicksPerBeat > 0
}

func beatInBar(p *transport.Position) float64 { return float64(p.Beat-1) + p.Tick/p.TicksPerBeat }

func beatsOf(p *transport.Position) float64 { return float64(p.Bar-1)*p.BeatsPerBar + beatInBar(p) }

func describePosition(room []byte, p *transport.Position) atom.Object {
	float := func(number float64) uint32 { return math.Float32bits(float32(number)) }
	var speed float64
	if p.State == transport.Rolling {
		speed = 1
	}
	news := atom.BeginObject(room, ids.position).With64(ids.frame, types.Long, uint64(p.Frame)).With32(ids.speed, types.Float, float(speed))
	if !hasBeats(p) {
		return news
	}
	return news.With64(ids.bar, types.Long, uint64(p.Bar-1)).
		With32(ids.barBeat, types.Float, float(beatInBar(p))).
		With64(ids.beat, types.Double, math.Float64bits(beatsOf(p))).
		With32(ids.unit, types.Int, uint32(p.BeatUnit)).
		With32(ids.meter, types.Float, float(p.BeatsPerBar)).
		With32(ids.tempo, types.Float, float(p.Tempo))
}
