package fakeengine

import (
	"slices"

	"dssihost/internal/protocol/plan"
	"dssihost/internal/protocol/wire"
	"dssihost/session"
)

// Playing is what the engine with the driver plays at one moment.
type Playing struct {
	PID    int
	Tracks []plan.Knobs // the master is last
	Slots  []Slot
	Scene  int // its place, or -1
	// Instances counts those that are loaded, in the plan or not.
	Instances int
}

// Slot is one plugin of the plan.
type Slot struct {
	Track int
	Knobs plan.Knobs
	// Wanted is how many copies the plan has, and Copies are those that play.
	Wanted int
	Copies []Copy
}

// Copy is one instance.
type Copy struct {
	Label    string
	PID      int
	Controls [Level + 1]float32
	Program  wire.Program
	// Configured is every key that it has been given, in order.
	Configured []session.Setting
	State      string
	Notes      []byte
	Muted      bool
	Resets     int
}

// Sounds reports whether the plugin is heard in its chain.
func (s Slot) Sounds() bool {
	return len(s.Copies) == s.Wanted && s.Knobs[plan.Absent] == 0 && s.Knobs[plan.Off] == 0 && !slices.ContainsFunc(s.Copies, func(c Copy) bool { return c.Muted })
}

// Playing has no PID while no engine has the driver.
func (m *Machine) Playing() (playing Playing) {
	defer m.hold()()
	e := m.main()
	if e == nil {
		return playing
	}
	playing.PID, playing.Instances = e.pid, len(e.instances)
	playing.Scene = slices.IndexFunc(e.plan.Scenes, func(scene plan.Scene) bool { return scene.ID == e.scene })
	values := func(strip int32) (knobs plan.Knobs) {
		for knob, c := range e.knobs(strip) {
			knobs[knob] = c.value
		}
		return knobs
	}
	for place, track := range e.plan.Tracks {
		playing.Tracks = append(playing.Tracks, values(track.Strip))
		for index := track.Slots.Start; index < track.Slots.Start+track.Slots.Count; index++ {
			slot := Slot{Track: place, Knobs: values(e.plan.Slots[index].Strip), Wanted: int(e.plan.Slots[index].Instances.Count)}
			for _, i := range e.copiesOf(index) {
				slot.Copies = append(slot.Copies, Copy{
					Label: i.label, PID: i.home.pid, Controls: [...]float32{i.controls[Tone].value, i.controls[Level].value}, Program: i.program,
					Configured: slices.Clone(i.configured), State: i.state, Notes: slices.Clone(i.notes), Muted: i.muted, Resets: i.resets,
				})
			}
			playing.Slots = append(playing.Slots, slot)
		}
	}
	return playing
}
