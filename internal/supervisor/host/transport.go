package host

import (
	"fmt"
	"time"

	"dssihost/internal/control"
	"dssihost/internal/media/smf"
	"dssihost/internal/protocol/wire"
	"dssihost/session"
	"dssihost/transport"
)

// steerDelay is how long a pulse may still show the transport as it was before a command.
const steerDelay = 30 * time.Millisecond

// transportState is what a new engine goes on from.
type transportState struct {
	playing     bool
	seconds     float64
	position    transport.Position
	steered     time.Time
	songStarted bool
}

func (h *Host) steer(command wire.Command) {
	h.send(command)
	h.transport.steered = time.Now()
	h.emitStatus()
}

func (h *Host) roll(playing bool) {
	if h.transport.playing = playing; playing {
		h.steer(wire.Command{Op: wire.OpPlay})
	} else {
		h.steer(wire.Command{Op: wire.OpStop})
	}
}

// Play implements control.Player.
func (h *Host) Play() error { return h.setRolling(true) }

// Stop implements control.Player.
func (h *Host) Stop() error { return h.setRolling(false) }

func (h *Host) setRolling(playing bool) error {
	h.mu.Lock()
	defer h.mu.Unlock()
	h.transport.songStarted = true
	h.roll(playing)
	return nil
}

// Locate implements control.Player.
func (h *Host) Locate(seconds float64) error {
	const latest = smf.MaxHours * 3600
	if !(seconds >= 0 && seconds <= latest) {
		return invalidf("a position is from 0 to %d seconds, not %v", latest, seconds)
	}
	h.mu.Lock()
	defer h.mu.Unlock()
	h.transport.seconds = seconds
	h.steer(wire.Command{Op: wire.OpLocate, Time: seconds})
	return nil
}

// SetTempo implements control.Player.
func (h *Host) SetTempo(tempo float64) error {
	if !(tempo >= session.MinTempo && tempo <= session.MaxTempo) {
		return invalidf("a tempo is from %d to %d, not %v", session.MinTempo, session.MaxTempo, tempo)
	}
	h.mu.Lock()
	defer h.mu.Unlock()
	if h.options.Song != nil {
		return conflict("the tempo follows the MIDI file; change it there, or run without --midi")
	}
	h.live.Transport.Tempo = tempo
	h.touch()
	h.steer(wire.Command{Op: wire.OpTempo, Time: tempo})
	return nil
}

// followTransport passes on what an edit has changed.
func (h *Host) followTransport(before session.Transport) {
	switch now := h.live.Transport; {
	case now.Beats != before.Beats || now.BeatUnit != before.BeatUnit:
		h.steer(wire.Command{Op: wire.OpTimeSignature, Time: now.Tempo, TimeSignature: wire.TimeSignature{Beats: uint16(now.Beats), Unit: uint16(now.BeatUnit)}})
	case now.Tempo != before.Tempo:
		h.steer(wire.Command{Op: wire.OpTempo, Time: now.Tempo})
	}
}

// resumeTransport leaves a shared transport alone: it has gone on by itself.
func (h *Host) resumeTransport() {
	h.send(wire.Command{Op: wire.OpTempo, Time: h.live.Transport.Tempo})
	if !h.sharesTransport() {
		h.send(wire.Command{Op: wire.OpLocate, Time: h.transport.seconds})
		h.roll(h.transport.playing)
	}
}

func (h *Host) sharesTransport() bool {
	return h.settings.followsDriver() && h.opened.Driver == h.settings.followsBy
}

// startSong waits for the plugins, so that the first notes are heard.
func (h *Host) startSong() {
	if h.options.Song != nil && !h.transport.songStarted && !h.sharesTransport() {
		h.transport.songStarted = true
		h.roll(true)
	}
}

func (h *Host) notePosition(pulse *wire.Pulse) {
	t, period := &h.transport, time.Duration(h.opened.Period)*time.Second/time.Duration(h.rate())
	if pulse.Cycles == 0 || time.Since(t.steered) < steerDelay+period {
		return
	}
	playing := pulse.Position.State != transport.Stopped
	changed := playing != t.playing
	t.position, t.playing, t.seconds = pulse.Position, playing, float64(pulse.Position.Frame)/float64(h.rate())
	if changed {
		h.emitStatus()
	}
}

func (h *Host) transportStatus() control.Transport {
	t, own := &h.transport, h.live.Transport
	status := control.Transport{
		Playing: t.playing, Seconds: t.seconds, Bar: max(t.position.Bar, 1), Beat: max(t.position.Beat, 1),
		Tempo: own.Tempo, Meter: fmt.Sprintf("%d/%d", own.Beats, own.BeatUnit), Sync: own.Sync,
	}
	led := h.options.Song != nil || h.settings.followsDriver()
	if p := t.position; led && p.Musical && finite(p.Tempo*4/p.BeatUnit) && finite(p.BeatsPerBar) {
		status.Tempo, status.Meter = p.Tempo*4/p.BeatUnit, fmt.Sprintf("%g/%g", p.BeatsPerBar, p.BeatUnit)
	}
	return status
}
