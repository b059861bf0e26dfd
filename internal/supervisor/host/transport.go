package host

import (
	"fmt"
	"math"
	"time"

	"dssihost/internal/control"
	"dssihost/internal/media/dsp"
	"dssihost/internal/media/smf"
	"dssihost/internal/protocol/wire"
	"dssihost/internal/supervisor/enginelife"
	"dssihost/internal/supervisor/notices"
	"dssihost/session"
	"dssihost/transport"
)

// Play implements control.Player.
func (h *Host) Play() error { return h.setRolling(true) }

// Stop implements control.Player.
func (h *Host) Stop() error { return h.setRolling(false) }

func (h *Host) setRolling(playing bool) error {
	defer h.lock.Hold()()
	h.transport.songStarted = true
	h.transport.roll(playing)
	return nil
}

// Locate implements control.Player.
func (h *Host) Locate(seconds float64) error {
	const latest = smf.MaxHours * 3600
	if !(seconds >= 0 && seconds <= latest) {
		return control.Invalid("a position is from 0 to %d seconds, not %v", latest, seconds)
	}
	defer h.lock.Hold()()
	h.transport.seconds = seconds
	h.transport.steer(wire.Command{Op: wire.OpLocate, Time: seconds})
	return nil
}

// SetTempo implements control.Player.
func (h *Host) SetTempo(tempo float64) error {
	if !(tempo >= session.MinTempo && tempo <= session.MaxTempo) {
		return control.Invalid("a tempo is from %d to %d, not %v", session.MinTempo, session.MaxTempo, tempo)
	}
	if h.options.Song != nil {
		return control.Conflict("the tempo follows the MIDI file; change it there, or run without --midi")
	}
	defer h.lock.Hold()()
	h.live.Transport.Tempo = tempo
	h.touch()
	h.transport.steer(wire.Command{Op: wire.OpTempo, Time: tempo})
	return nil
}

// steerDelay is how long a pulse may still show the transport as it was before a command.
const steerDelay = 30 * time.Millisecond

// transportState is what a new engine goes on from.
type transportState struct {
	life    *enginelife.Life
	board   *notices.Board
	hasSong bool

	playing     bool
	seconds     float64
	position    transport.Position
	steered     time.Time
	songStarted bool
}

func (t *transportState) steer(command wire.Command) {
	t.life.Send(command)
	t.steered = time.Now()
	t.board.EmitStatus()
}

func (t *transportState) roll(playing bool) {
	t.playing = playing
	if playing {
		t.steer(wire.Command{Op: wire.OpPlay})
	} else {
		t.steer(wire.Command{Op: wire.OpStop})
	}
}

func timeSignature(own session.Transport) wire.Command {
	return wire.Command{Op: wire.OpTimeSignature, Time: own.Tempo, TimeSignature: wire.TimeSignature{Beats: uint16(own.Beats), Unit: uint16(own.BeatUnit)}}
}

// follow passes on what an edit has changed.
func (t *transportState) follow(before, now session.Transport) {
	switch {
	case now.Beats != before.Beats || now.BeatUnit != before.BeatUnit:
		t.steer(timeSignature(now))
	case now.Tempo != before.Tempo:
		t.steer(wire.Command{Op: wire.OpTempo, Time: now.Tempo})
	}
}

// resume leaves a shared transport alone: it has gone on by itself.
func (t *transportState) resume(own session.Transport) {
	t.life.Send(timeSignature(own)) // it may have been edited while the engine started
	if !t.isShared() {
		t.life.Send(wire.Command{Op: wire.OpLocate, Time: t.seconds})
		t.roll(t.playing)
	}
}

func (t *transportState) isShared() bool {
	opened, settings := t.life.Opened()
	return settings.FollowsDriver() && opened.Driver == settings.Sync
}

// startSong is for when the plugins have loaded, so that the first notes are heard.
func (t *transportState) startSong() {
	if t.hasSong && !t.songStarted && !t.isShared() {
		t.songStarted = true
		t.roll(true)
	}
}

func (t *transportState) notePulse(pulse *wire.Pulse) {
	opened, _ := t.life.Opened()
	if pulse.Cycles == 0 || time.Since(t.steered) < steerDelay+time.Duration(opened.Period)*time.Second/time.Duration(opened.Rate) {
		return
	}
	playing := pulse.Position.State != transport.Stopped
	changed := playing != t.playing
	t.position, t.playing, t.seconds = pulse.Position, playing, float64(pulse.Position.Frame)/float64(opened.Rate)
	if changed {
		t.board.EmitStatus()
	}
}

func (t *transportState) status(own session.Transport) control.Transport {
	status := control.Transport{
		Playing: t.playing, Seconds: t.seconds, Bar: max(t.position.Bar, 1), Beat: max(t.position.Beat, 1),
		Tempo: own.Tempo, Meter: fmt.Sprintf("%d/%d", own.Beats, own.BeatUnit), Sync: own.Sync,
	}
	_, settings := t.life.Opened()
	if p := t.position; (t.hasSong || settings.FollowsDriver()) && p.Musical && dsp.Finite(float32(p.Tempo*4/p.BeatUnit)) && dsp.Finite(float32(p.BeatsPerBar)) {
		status.Tempo, status.Meter = p.Tempo*4/p.BeatUnit, fmt.Sprintf("%g/%g", p.BeatsPerBar, p.BeatUnit)
	}
	// A MIDI file counts whole microseconds a beat, which makes 104 into 104.000014.
	status.Tempo = math.Round(status.Tempo*1000) / 1000
	return status
}
