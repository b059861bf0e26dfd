package host

import (
	"dssihost/internal/control"
	"dssihost/internal/protocol/plan"
	"dssihost/internal/protocol/wire"
	"dssihost/internal/supervisor/rig"
)

// stripKey names a strip from one plan to the next. A plugin's belongs to its
// slot on one track, so that one which is replaced or moved fades.
type stripKey struct {
	name rig.Strip
	slot *slot
}

// strip is a set of knobs as the engine has it.
type strip struct {
	key      stripKey
	id       plan.ID
	knobs    plan.Knobs
	trackers [plan.KnobCount]tracker
	peaks    [2]float32
}

func (s *slot) stripKey() stripKey {
	return stripKey{name: rig.Strip{Kind: rig.PluginStrip, To: s.Track.Name}, slot: s}
}

func (h *Host) keyOf(name rig.Strip) stripKey {
	if name.Kind == rig.PluginStrip {
		return h.slots[name.Name].stripKey()
	}
	return stripKey{name: name}
}

func (k stripKey) inRig() rig.Strip {
	if k.slot != nil {
		return rig.Strip{Kind: rig.PluginStrip, Name: k.slot.ID}
	}
	return k.name
}

func (h *Host) wantedKnobs(key stripKey) plan.Knobs {
	knobs := h.live.Knobs(key.inRig())
	knobs[plan.Off] = plan.Switch(key.slot != nil && key.slot.out())
	return knobs
}

func (h *Host) refreshOff(s *slot) {
	if installed := h.installed.strips[s.stripKey()]; installed != nil {
		h.turn(installed, plan.Off, plan.Switch(s.out()))
	}
}

// turn tells the engine of a knob's value, unless it has that one.
func (h *Host) turn(s *strip, knob plan.Knob, value float32) {
	if s.knobs[knob] != value {
		h.force(s, knob, value)
	}
}

func (h *Host) force(s *strip, knob plan.Knob, value float32) {
	s.knobs[knob], s.trackers[knob].sent = value, h.nextSerial()
	h.send(wire.Command{Op: wire.OpKnob, ID: s.id, Index: int32(knob), Value: value, Serial: s.trackers[knob].sent})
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
	h.emit(change)
}

// knobReported hears of a knob that a mapping or a scene has moved.
func (h *Host) knobReported(change wire.Change) {
	s, knob := h.installed.stripsByID[change.ID], plan.Knob(change.Index)
	if s == nil || !s.trackers[knob].accepts(change.Serial) || s.knobs[knob] == change.Value {
		return
	}
	if s.knobs[knob] = change.Value; s.key.slot == nil || h.current(s.key.slot) {
		h.noteKnob(rig.KnobTarget(s.key.inRig(), knob), control.Widen(change.Value), 0)
	}
}
