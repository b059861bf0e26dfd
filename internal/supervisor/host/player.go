package host

// The commands that change a value.

import (
	"errors"
	"strings"

	"dssihost/internal/control"
	"dssihost/internal/media/midi"
	"dssihost/internal/plugin"
	"dssihost/internal/protocol/wire"
	"dssihost/internal/supervisor/rig"
	"dssihost/internal/supervisor/slots"
	"dssihost/session"
)

func (h *Host) findSlot(id string) (*slots.Slot, error) {
	if p := h.live.Plugin(id); p != nil {
		return h.slots.Get(p.ID), nil
	}
	return nil, control.NotFound("%w", h.live.NoPlugin(id))
}

// findPresent is findSlot for a plugin whose ports are known.
func (h *Host) findPresent(id string) (*slots.Slot, error) {
	s, err := h.findSlot(id)
	if err == nil && s.Entry == nil {
		return nil, control.Conflict("%s is missing: %w", s.ID, s.Missing)
	}
	return s, err
}

func (h *Host) findTarget(text string) (rig.Target, error) {
	target, err := h.live.Target(text)
	switch {
	case errors.Is(err, rig.ErrUnknownPorts):
		return target, control.Conflict("%w", err)
	case err != nil:
		return target, control.NotFound("%w", err)
	}
	return target, nil
}

// Get implements control.Observer. It reads control outputs too.
func (h *Host) Get(text string) (float64, error) {
	defer h.lock.Hold()()
	target, err := h.findTarget(text)
	if err == nil && target.IsControl() {
		return h.slots.Get(target.Strip.Name).Value(target.Port), nil
	}
	if err == nil {
		return h.live.Knob(target.Strip, target.Knob), nil
	}
	id, key, _ := strings.Cut(text, "/")
	if s, absent := h.findPresent(id); absent == nil {
		if port, unknown := s.Entry.FindAnyPort(key, plugin.ControlOutput); unknown == nil {
			return s.Value(port), nil
		}
	}
	return 0, err
}

// Set implements control.Player.
func (h *Host) Set(from control.Origin, text string, value float64) error {
	defer h.lock.Hold()()
	target, err := h.findTarget(text)
	if err != nil {
		return err
	}
	if target.IsControl() {
		return h.slots.Get(target.Strip.Name).SetControl(from, target.Port, value)
	}
	if err := rig.CheckKnob(target.Knob, value); err != nil {
		return control.Invalid("%s: %w", h.live.TargetName(target), err)
	}
	h.noteKnob(target, value, from)
	h.planner.SendKnob(target)
	return nil
}

// noteKnob keeps a knob's value in the session, and tells listeners.
func (h *Host) noteKnob(target rig.Target, value float64, from control.Origin) {
	if !h.live.Turn(target.Strip, target.Knob, value) {
		return
	}
	h.touch()
	change := control.Change{Kind: control.ChangeMixer, Origin: from, Target: h.live.TargetName(target), Value: h.live.Knob(target.Strip, target.Knob)}
	if target.Strip.Kind == rig.PluginStrip {
		change.Plugin = target.Strip.Name
	}
	if change.Target == "" {
		change = control.Change{Kind: control.ChangeRig}
	}
	h.board.Emit(change)
}

// SetControl implements control.Player.
func (h *Host) SetControl(from control.Origin, id string, port int, value float32) error {
	defer h.lock.Hold()()
	s, err := h.findPresent(id)
	if err != nil {
		return err
	}
	if !s.IsControl(port) {
		return control.NotFound("port %d of %s is not a control input; `dssihost info %s` lists them", port, s.ID, s.Entry.Ref())
	}
	return s.SetControl(from, port, float64(value))
}

// SelectProgram implements control.Player.
func (h *Host) SelectProgram(from control.Origin, id string, program session.Program) error {
	defer h.lock.Hold()()
	s, err := h.findPresent(id)
	if err != nil {
		return err
	}
	return s.SelectProgram(from, program)
}

// Configure implements control.Player.
func (h *Host) Configure(from control.Origin, id, key, value string) (<-chan control.Configured, error) {
	defer h.lock.Hold()()
	s, err := h.findPresent(id)
	if err != nil {
		return nil, err
	}
	return s.SetKey(from, session.Setting{Key: key, Value: value})
}

// SendMIDI implements control.Player.
func (h *Host) SendMIDI(id string, message []byte) error {
	switch {
	case len(message) > wire.MaxMessage:
		return control.OverLimit("a MIDI message has at most %d bytes", wire.MaxMessage)
	case !midi.Valid(message):
		return control.Invalid("% x is not one whole MIDI message", message[:min(len(message), 16)])
	}
	defer h.lock.Hold()()
	if id == "" {
		h.life.Send(wire.Command{Op: wire.OpMIDI}, message...)
		return nil
	}
	s, err := h.findPresent(id)
	if err == nil {
		s.SendMIDI(message)
	}
	return err
}

// Panic implements control.Player.
func (h *Host) Panic() {
	defer h.lock.Hold()()
	if h.options.Song != nil {
		h.transport.roll(false)
	}
	h.slots.Panic()
}
