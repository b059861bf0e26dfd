package rig

import (
	"errors"
	"fmt"
	"strings"

	"dssihost/internal/protocol/plan"
	"dssihost/session"
)

// ErrUnknownPorts is wrapped for a control of a plugin that is missing.
var ErrUnknownPorts = errors.New("its controls are not known")

// Target is a value that can be set: a knob, or a control of the plugin whose strip it names.
type Target struct {
	Strip Strip
	Knob  plan.Knob
	Port  int // plan.None for a knob
}

var knobNames = map[StripKind]map[string]plan.Knob{
	TrackStrip:  {"gain": plan.Gain, "pan": plan.Pan, "mute": plan.Mute, "play": plan.Play},
	PluginStrip: {"mix": plan.Wet, "bypass": plan.Mute},
}

// KnobTarget names a knob.
func KnobTarget(strip Strip, knob plan.Knob) Target {
	return Target{Strip: strip, Knob: knob, Port: plan.None}
}

// ControlTarget names a plugin's control input.
func ControlTarget(id string, port int) Target {
	return Target{Strip: Strip{Kind: PluginStrip, Name: id}, Port: port}
}

// IsControl reports whether the target is a plugin's port.
func (t Target) IsControl() bool { return t.Port != plan.None }

// Target reads such text as dx7/Volume, dx7/mix, keys/gain or keys/send/hall.
// A knob's name in lower case wins over a port's name, and that over a knob's in any other case.
func (r *Rig) Target(text string) (Target, error) {
	owner, part, whole := strings.Cut(text, "/")
	if !whole {
		return Target{}, fmt.Errorf("%q is not a target; write it like ID/PORT, ID/mix, TRACK/gain or TRACK/send/TRACK", text)
	}
	track, plugin := r.Track(owner), r.Plugin(owner)
	if target, found := r.namedKnob(track, plugin, part); found {
		return target, nil
	}
	var portError error
	switch {
	case plugin != nil && plugin.Entry != nil:
		port, err := plugin.Entry.FindPort(part)
		if err == nil {
			return ControlTarget(plugin.ID, port), nil
		}
		portError = err
	case plugin != nil:
		portError = fmt.Errorf("%s is missing, so %w", plugin.ID, ErrUnknownPorts)
	}
	if target, found := r.namedKnob(track, plugin, strings.ToLower(part)); found {
		return target, nil
	}
	switch to, isSend := strings.CutPrefix(strings.ToLower(part), "send/"); {
	case track != nil && isSend:
		return Target{}, fmt.Errorf("track %q has no send to %q; give it one under sends, if only at -inf", track.Name, to)
	case portError != nil:
		return Target{}, portError
	case track == &r.Master:
		return Target{}, fmt.Errorf("the master has gain, pan and mute, not %q", part)
	case track != nil:
		return Target{}, fmt.Errorf("a track has gain, pan, mute, play and send/TRACK, not %q", part)
	}
	return Target{}, Unknown("track or plugin", owner, append(r.trackNames(), r.pluginIDs()...))
}

func (r *Rig) namedKnob(track *session.Track, plugin *Plugin, name string) (Target, bool) {
	if knob, known := knobNames[PluginStrip][name]; known && plugin != nil {
		return KnobTarget(Strip{Kind: PluginStrip, Name: plugin.ID}, knob), true
	}
	if track == nil {
		return Target{}, false
	}
	if knob, known := knobNames[TrackStrip][name]; known && (knob != plan.Play || track != &r.Master) {
		return KnobTarget(Strip{Kind: TrackStrip, Name: track.Name}, knob), true
	}
	if to, isSend := strings.CutPrefix(name, "send/"); isSend {
		bus := r.Track(to)
		for _, send := range track.Sends {
			if bus != nil && send.To == bus.Name {
				return KnobTarget(Strip{Kind: SendStrip, Name: track.Name, To: send.To}, plan.Gain), true
			}
		}
	}
	return Target{}, false
}

// TargetName returns text that Target reads back, or "" for a knob that has none: a zone's.
func (r *Rig) TargetName(t Target) string {
	if t.IsControl() {
		name := t.Strip.Name + "/" + r.plugins[t.Strip.Name].Entry.PortKey(t.Port)
		if back, err := r.Target(name); err != nil || back != t {
			return fmt.Sprintf("%s/%d", t.Strip.Name, t.Port) // a knob has taken the port's name
		}
		return name
	}
	if t.Strip.Kind == SendStrip {
		return t.Strip.Name + "/send/" + t.Strip.To
	}
	for name, knob := range knobNames[t.Strip.Kind] {
		if knob == t.Knob {
			return t.Strip.Name + "/" + name
		}
	}
	return ""
}
