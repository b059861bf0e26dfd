package host

import (
	"log/slog"
	"slices"
	"strings"

	"dssihost/internal/control"
	"dssihost/internal/protocol/plan"
	"dssihost/internal/protocol/wire"
	"dssihost/internal/supervisor/rig"
	"dssihost/session"
)

// Learn implements control.Player.
func (h *Host) Learn(text string) error {
	defer h.lock.Hold()()
	name := ""
	if text != "" {
		target, err := h.findTarget(text)
		if err != nil {
			return err
		}
		name = h.live.TargetName(target)
	}
	h.learning = name
	h.resumeLearning()
	h.board.EmitStatus()
	return nil
}

// resumeLearning lets a key be learned only for a switch, so that one can play while looking for a knob.
func (h *Host) resumeLearning() {
	mode := wire.LearnNothing
	if target, err := h.live.Target(h.learning); err == nil && h.isSwitch(target) {
		mode = wire.LearnControllerOrNote
	} else if err == nil {
		mode = wire.LearnController
	}
	h.life.Send(wire.Command{Op: wire.OpLearn, Index: mode})
}

func (h *Host) isSwitch(target rig.Target) bool {
	return h.live.MappingCurve(&session.Mapping{}, target, h.rate()).Curve.Toggled
}

// learned replaces what that controller moved before, and the controller that moved that target.
func (h *Host) learned(caught plan.Source) {
	name := h.learning
	if name == "" {
		return
	}
	source := rig.SessionSource(caught)
	h.lock.Go(func() {
		err := h.play(h.change(rig.Found{}, func(next *session.Session) error {
			target, err := h.findTarget(name)
			next.Mappings = slices.DeleteFunc(next.Mappings, func(m session.Mapping) bool {
				return h.moves(m, target) || rig.SourceOf(m.Source).Matches(caught)
			})
			next.Mappings = append(next.Mappings, session.Mapping{Source: source, To: name, Toggle: source.Kind == session.SourceNote})
			return err
		}))
		if err != nil {
			slog.Warn("cannot learn " + name + ": " + err.Error())
		}
		if h.learning == name {
			h.learning = ""
			h.board.EmitStatus()
		}
	})
}

func (h *Host) moves(m session.Mapping, target rig.Target) bool {
	its, err := h.live.Target(m.To)
	return err == nil && its == target
}

// AddMapping implements control.Editor.
func (h *Host) AddMapping(mapping session.Mapping) error {
	return h.editRig(func(next *session.Session) error {
		target, err := h.findTarget(mapping.To)
		if err != nil {
			return err
		}
		mapping.To = h.live.TargetName(target)
		next.Mappings = slices.DeleteFunc(next.Mappings, func(m session.Mapping) bool { return m.Source == mapping.Source && h.moves(m, target) })
		next.Mappings = append(next.Mappings, mapping)
		return nil
	})
}

// Unmap implements control.Editor. It also takes the text of a mapping whose plugin is missing.
func (h *Host) Unmap(text string) error {
	return h.editRig(func(next *session.Session) error {
		target, err := h.findTarget(text)
		count := len(next.Mappings)
		next.Mappings = slices.DeleteFunc(next.Mappings, func(m session.Mapping) bool {
			return strings.EqualFold(m.To, text) || err == nil && h.moves(m, target)
		})
		switch {
		case len(next.Mappings) < count:
			return nil
		case err != nil:
			return err
		}
		return control.NotFound("no controller is mapped to %s", text)
	})
}

var sourceKinds = [...]string{session.SourceCC: "cc", session.SourceCC14: "cc14", session.SourceNRPN: "nrpn", session.SourceNote: "note"}

func (h *Host) mappingStatus(m *session.Mapping) control.Mapping {
	status := control.Mapping{
		Kind: sourceKinds[m.Source.Kind], Channel: m.Source.Channel, Number: m.Source.Number, To: m.To, Pickup: m.Pickup, Toggle: m.Toggle,
	}
	target, err := h.live.Target(m.To)
	if err != nil {
		return status
	}
	planned := h.live.MappingCurve(m, target, h.rate())
	status.To, status.Range = h.live.TargetName(target), [2]float64{control.Widen(planned.Curve.Min), control.Widen(planned.Curve.Max)}
	if planned.SilentAtMin {
		status.Range[0] = plan.SilentGain
	}
	if planned.Reversed {
		slices.Reverse(status.Range[:])
	}
	return status
}
