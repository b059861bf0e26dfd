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

func (h *Host) findScene(text string) (int, error) {
	count, current := len(h.live.Scenes), h.live.SceneIndex(h.live.Scene)
	number, notNumber := strconv.Atoi(text)
	switch named := h.live.SceneIndex(text); {
	case named >= 0:
		return named, nil
	case count == 0:
		return 0, control.NotFound("the session has no scenes; capture one, or add some under scenes")
	case strings.EqualFold(text, "next"):
		return (current + 1) % count, nil
	case strings.EqualFold(text, "previous") && current < 0:
		return 0, nil
	case strings.EqualFold(text, "previous"):
		return (current + count - 1) % count, nil
	case notNumber != nil:
		return 0, control.NotFound("%w", rig.Unknown("scene", text, h.live.SceneNames()))
	case number < 0 || number >= count:
		return 0, control.NotFound("there is no scene %d; they are numbered from 0 to %d", number, count-1)
	}
	return number, nil
}

// SelectScene has the engine play the scene, and makes the same changes to the state at once.
func (h *Host) SelectScene(text string) error {
	defer h.lock.Hold()()
	index, err := h.findScene(text)
	if err != nil || h.live.Scenes[index].Name == h.live.Scene {
		return err
	}
	h.playScene(&h.live.Scenes[index])
	return nil
}

// playScene leaves a scene, and its fade, to the engine if that has it as it is now. If not, it sends each value.
func (h *Host) playScene(scene *session.Scene) {
	played := h.planner.HasScene(scene)
	h.live.Scene = scene.Name
	if played {
		h.planner.PlayScene(scene.Name)
	} else {
		h.planner.MarkScene()
	}
	for _, setting := range h.live.Settings(scene) {
		target := setting.Target
		if target.IsControl() {
			h.slots.Get(target.Strip.Name).ApplyScene(setting, played)
			continue
		}
		if h.live.Knob(target.Strip, target.Knob) != setting.Value {
			h.noteKnob(target, setting.Value, 0)
		}
		if played {
			h.planner.NoteKnob(target)
		} else {
			h.planner.SendKnob(target)
		}
	}
	h.noteScene(scene.Name)
}

func (h *Host) noteScene(name string) {
	h.live.Scene = name
	h.touch()
	h.board.Emit(control.Change{Kind: control.ChangeScene, Text: name})
}

// sceneReported hears of a scene that MIDI has chosen. If the engine has played an old copy of it, the new one follows.
func (h *Host) sceneReported(change wire.SceneChange) {
	scene := h.planner.SceneReported(change)
	if scene == nil {
		return
	}
	name := scene.Name
	h.noteScene(name)
	if !h.planner.HasScene(scene) {
		h.lock.Go(func() {
			h.life.Sync() // what the old copy has set must be known
			if h.live.Scene == name {
				h.playScene(&h.live.Scenes[h.live.SceneIndex(name)])
			}
		})
	}
}

// noteSceneEdit makes a scene that has been edited no longer the current one, so that it can be chosen again.
func (h *Host) noteSceneEdit(before *rig.Rig) {
	was, is := before.SceneIndex(h.live.Scene), h.live.SceneIndex(h.live.Scene)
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
	defer h.lock.Hold()()
	h.life.Sync()
	c, err := h.change(rig.Found{}, func(next *session.Session) error {
		scene := session.Scene{Name: name, Fade: capturedFade}
		for track := range next.AllTracks() {
			part := session.SceneTrack{Name: track.Name, Gain: new(track.Gain), Pan: new(track.Pan), Mute: new(track.Mute)}
			if track != &next.Master {
				part.Play, part.MIDI, part.Sends = new(track.Play), new(track.MIDI), slices.Clone(track.Sends)
			}
			scene.Tracks = append(scene.Tracks, part)
		}
		for _, s := range h.slots.All() {
			scene.Plugins = append(scene.Plugins, s.Capture())
		}
		if index := h.live.SceneIndex(name); index >= 0 {
			scene.Name, scene.Fade = next.Scenes[index].Name, next.Scenes[index].Fade
			next.Scenes[index] = scene
		} else {
			next.Scenes = append(next.Scenes, scene)
		}
		return nil
	})
	if err == nil {
		h.noteScene(h.live.Scenes[h.live.SceneIndex(name)].Name)
		h.planner.MarkScene()
	}
	return h.play(c, err)
}

// RemoveScene implements control.Editor.
func (h *Host) RemoveScene(name string) error {
	return h.editRig(func(next *session.Session) error {
		index := h.live.SceneIndex(name)
		if index < 0 {
			return control.NotFound("%w", rig.Unknown("scene", name, h.live.SceneNames()))
		}
		next.Scenes = slices.Delete(next.Scenes, index, index+1)
		return nil
	})
}
