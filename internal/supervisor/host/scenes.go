package host

import (
	"reflect"
	"slices"
	"strconv"
	"strings"

	"dssihost/internal/control"
	"dssihost/internal/protocol/plan"
	"dssihost/internal/protocol/wire"
	"dssihost/internal/supervisor/rig"
	"dssihost/session"
)

// capturedFade, in seconds, is a new scene's: enough to hide the steps of controls.
const capturedFade = 0.05

func indexOfScene(scenes []session.Scene, name string) int {
	return slices.IndexFunc(scenes, func(scene session.Scene) bool { return strings.EqualFold(scene.Name, name) })
}

func (h *Host) sceneNames() []string {
	names := []string{}
	for _, scene := range h.live.Scenes {
		names = append(names, scene.Name)
	}
	return names
}

func (h *Host) findScene(text string) (int, error) {
	count, current := len(h.live.Scenes), indexOfScene(h.live.Scenes, h.live.Scene)
	number, notNumber := strconv.Atoi(text)
	switch named := indexOfScene(h.live.Scenes, text); {
	case named >= 0:
		return named, nil
	case count == 0:
		return 0, refusalf(control.ErrNotFound, "the session has no scenes; capture one, or add some under scenes")
	case strings.EqualFold(text, "next"):
		return (current + 1) % count, nil
	case strings.EqualFold(text, "previous") && current < 0:
		return 0, nil
	case strings.EqualFold(text, "previous"):
		return (current + count - 1) % count, nil
	case notNumber != nil:
		return 0, notFound(rig.Unknown("scene", text, h.sceneNames()))
	case number < 0 || number >= count:
		return 0, refusalf(control.ErrNotFound, "there is no scene %d; they are numbered from 0 to %d", number, count-1)
	}
	return number, nil
}

// SelectScene has the engine play the scene, and makes the same changes to the state at once.
func (h *Host) SelectScene(text string) error {
	h.mu.Lock()
	defer h.mu.Unlock()
	index, err := h.findScene(text)
	if err != nil || h.live.Scenes[index].Name == h.live.Scene {
		return err
	}
	scene := &h.live.Scenes[index]
	id := h.installed.scenes[scene.Name]
	planned := id != 0 && h.engine != nil
	if planned {
		h.send(wire.Command{Op: wire.OpScene, ID: id})
	} else {
		h.send(wire.Command{Op: wire.OpMarkScene})
	}
	for _, setting := range h.live.Settings(scene) {
		h.applySetting(setting, planned)
	}
	h.noteScene(scene.Name)
	return nil
}

// applySetting sends only what the engine's own playing of the scene will not reach.
func (h *Host) applySetting(setting rig.Setting, planned bool) {
	target := setting.Target
	if !target.IsControl() {
		s := h.installed.strips[h.keyOf(target.Strip)]
		if h.valueOf(target) != setting.Value {
			h.noteKnob(target, setting.Value, 0)
		}
		if s != nil && planned {
			s.knobs[target.Knob] = float32(setting.Value)
		} else if s != nil {
			h.turn(s, target.Knob, float32(setting.Value))
		}
		return
	}
	s := h.slots[target.Strip.Name]
	played := planned && h.ready(s) && h.installed.holds(s)
	switch {
	case setting.Program == nil && played:
		s.pin(target.Port, float32(setting.Value))
		h.emitControl(s, target.Port, 0, false)
	case setting.Program == nil:
		_ = h.setControl(0, s, target.Port, setting.Value) // a scene's values are finite
	case s.lacks(*setting.Program) && !s.configurePending():
	case played:
		s.choose(*setting.Program)
	default:
		h.selectProgram(0, s, *setting.Program)
	}
}

func (h *Host) noteScene(name string) {
	h.live.Scene = name
	h.touch()
	h.emit(control.Change{Kind: control.ChangeScene, Text: name})
}

func (h *Host) sceneReported(id plan.ID) {
	for name, known := range h.installed.scenes {
		if known == id && indexOfScene(h.live.Scenes, name) >= 0 {
			h.noteScene(name)
		}
	}
}

// noteSceneEdit makes a scene that has been edited no longer the current one, so that it can be chosen again.
func (h *Host) noteSceneEdit(before *rig.Rig) {
	was, is := indexOfScene(before.Scenes, h.live.Scene), indexOfScene(h.live.Scenes, h.live.Scene)
	if is < 0 || was >= 0 && !reflect.DeepEqual(h.soundOf(before, was), h.soundOf(h.live, is)) {
		h.live.Scene = ""
	}
}

// soundOf lists what a scene sets on the tracks and plugins that the live rig has.
func (h *Host) soundOf(r *rig.Rig, scene int) map[rig.Setting]session.Program {
	sound := map[rig.Setting]session.Program{}
	for _, setting := range r.Settings(&r.Scenes[scene]) {
		var program session.Program
		if setting.Program != nil {
			program, setting.Program = *setting.Program, nil
			program.Line, setting.Target.Port = 0, plan.None-1
		}
		if name := setting.Target.Strip.Name; h.live.Track(name) != nil || h.live.Plugin(name) != nil {
			sound[setting] = program
		}
	}
	return sound
}

// CaptureScene implements control.Editor.
func (h *Host) CaptureScene(name string) error {
	defer h.lockForEdit()()
	h.sync()
	return h.change(func(next *session.Session) error {
		scene := session.Scene{Name: name, Fade: capturedFade}
		for track := range next.AllTracks() {
			part := session.SceneTrack{Name: track.Name, Gain: new(track.Gain), Pan: new(track.Pan), Mute: new(track.Mute)}
			if track != &next.Master {
				part.Play, part.MIDI, part.Sends = new(track.Play), new(track.MIDI), slices.Clone(track.Sends)
			}
			scene.Tracks = append(scene.Tracks, part)
		}
		for _, plugin := range h.live.Plugins {
			scene.Plugins = append(scene.Plugins, h.slots[plugin.ID].capture())
		}
		if index := indexOfScene(next.Scenes, name); index >= 0 {
			scene.Name, scene.Fade = next.Scenes[index].Name, next.Scenes[index].Fade
			next.Scenes[index] = scene
		} else {
			next.Scenes = append(next.Scenes, scene)
		}
		return nil
	}, func() { h.noteScene(h.live.Scenes[indexOfScene(h.live.Scenes, name)].Name) })
}

// capture holds every control, since any may have moved by the time that the scene is chosen.
func (s *slot) capture() session.ScenePlugin {
	part := session.ScenePlugin{ID: s.ID, Bypass: new(s.Bypass), Mix: new(s.Mix), Program: s.Program}
	if s.Entry == nil {
		part.Controls = slices.Clone(s.Controls)
		return part
	}
	if program, known := s.resolve(s.Program); known {
		part.Program = &session.Program{Bank: int(program.Bank), Number: int(program.Number)}
	}
	for number, p := range s.ports {
		if s.isControl(number) {
			part.Controls = append(part.Controls, session.Control{Port: p.key, Value: p.value})
		}
	}
	return part
}

// RemoveScene implements control.Editor.
func (h *Host) RemoveScene(name string) error {
	return h.editRig(func(next *session.Session) error {
		index := indexOfScene(next.Scenes, name)
		if index < 0 {
			return notFound(rig.Unknown("scene", name, h.sceneNames()))
		}
		next.Scenes = slices.Delete(next.Scenes, index, index+1)
		return nil
	})
}
