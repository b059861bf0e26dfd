package planner

import (
	"cmp"

	"dssihost/internal/media/dsp"
	"dssihost/internal/protocol/plan"
	"dssihost/internal/protocol/wire"
	"dssihost/internal/supervisor/engineproc"
	"dssihost/internal/supervisor/rig"
	"dssihost/internal/supervisor/slots"
)

// stripKey names a strip from one plan to the next. A plugin's belongs to its
// slot on one track, so that one which is replaced or moved fades.
type stripKey struct {
	name rig.Strip
	slot *slots.Slot
}

// strip is a set of knobs as the engine has it.
type strip struct {
	key      stripKey
	id       plan.ID
	knobs    plan.Knobs
	trackers [plan.KnobCount]engineproc.Tracker
	peaks    [2]float32
	// fadesIn is set until a strip that joins a plan which plays has begun to. A plugin's waits until that has loaded.
	fadesIn, leaving bool
}

func keyOfTrack(name string) stripKey {
	return stripKey{name: rig.Strip{Kind: rig.TrackStrip, Name: name}}
}

func keyOfSlot(s *slots.Slot) stripKey {
	return stripKey{name: rig.Strip{Kind: rig.PluginStrip, To: s.Track.Name}, slot: s}
}

func (p *Planner) keyOf(name rig.Strip) stripKey {
	if name.Kind == rig.PluginStrip {
		return keyOfSlot(p.slots.Get(name.Name))
	}
	return stripKey{name: name}
}

func (k stripKey) inRig() rig.Strip {
	if k.slot != nil {
		return rig.Strip{Kind: rig.PluginStrip, Name: k.slot.ID}
	}
	return k.name
}

func (p *Planner) wantedKnobs(s *strip) plan.Knobs {
	knobs := p.live.Knobs(s.key.inRig())
	knobs[plan.Off] = plan.Switch(s.key.slot != nil && s.key.slot.Out())
	knobs[plan.Absent] = plan.Switch(s.fadesIn || s.leaving)
	return knobs
}

// refresh tells the engine of each knob of a strip that differs from the rig's.
func (p *Planner) refresh(s *strip) {
	if slot := s.key.slot; slot == nil || slot.Plays() || slot.Out() {
		s.fadesIn = false
	}
	for knob, value := range p.wantedKnobs(s) {
		p.turn(s, plan.Knob(knob), value)
	}
}

// RefreshSlot is for one that has loaded, or been taken out.
func (p *Planner) RefreshSlot(slot *slots.Slot) {
	if s := p.held.strips[keyOfSlot(slot)]; s != nil && slot.Current() {
		p.refresh(s)
	}
}

// SendKnob gives the engine a knob's value in the rig, even if it should have that: a mapping may have just moved it.
func (p *Planner) SendKnob(target rig.Target) {
	if s := p.held.strips[p.keyOf(target.Strip)]; s != nil {
		p.send(s, target.Knob, float32(p.live.Knob(target.Strip, target.Knob)))
	}
}

func (p *Planner) turn(s *strip, knob plan.Knob, value float32) {
	if s.knobs[knob] != value {
		p.send(s, knob, value)
	}
}

func (p *Planner) send(s *strip, knob plan.Knob, value float32) {
	if p.engine != nil {
		s.knobs[knob] = value
		p.engine.Send(wire.Command{Op: wire.OpKnob, ID: s.id, Index: int32(knob), Value: value, Serial: s.trackers[knob].Next()})
	}
}

// KnobReported hears of a knob that a mapping or a scene has moved. It reports whether that is news for the rig.
func (p *Planner) KnobReported(change wire.Change) (rig.Target, bool) {
	s, knob := cmp.Or(p.held.stripsByID[change.ID], p.incoming.stripsByID[change.ID]), plan.Knob(change.Index)
	if s == nil || !s.trackers[knob].Accepts(change.Serial) || s.knobs[knob] == change.Value {
		return rig.Target{}, false
	}
	s.knobs[knob] = change.Value
	return rig.KnobTarget(s.key.inRig(), knob), s.key.slot == nil || s.key.slot.Current()
}

// NoteMeters takes those of a pulse.
func (p *Planner) NoteMeters(meters []wire.Meter) {
	for _, meter := range meters {
		if s := p.held.stripsByID[meter.Strip]; s != nil && dsp.Finite(meter.Left+meter.Right) {
			s.peaks = [2]float32{meter.Left, meter.Right}
		}
	}
}

// Peaks returns a track's latest.
func (p *Planner) Peaks(track string) (left, right float32) {
	if s := p.held.strips[keyOfTrack(track)]; s != nil {
		return s.peaks[0], s.peaks[1]
	}
	return 0, 0
}
