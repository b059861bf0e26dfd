// Package compile turns a rig into a plan. It has no memory: what outlives a
// plan is given a key here, and its ID by the caller.
//
// Tracks are laid out after those that feed them (track.go), plugin by plugin
// (plugin.go), in steps that mix by the channel rules (mix.go). The steps form
// tasks, which are put in order last (tasks.go).
package compile

import (
	"fmt"
	"slices"

	"dssihost/internal/driver"
	"dssihost/internal/protocol/plan"
	"dssihost/internal/supervisor/rig"
	"dssihost/session"
)

// Options say what a plan is for.
type Options struct {
	Offline bool // nobody watches meters
	// Stages gives each plugin a task, so that a chain can overlap on several threads.
	Stages bool
	Stems  bool
	// Isolated reports whether a plugin wants a process of its own. Nil means that none does.
	Isolated func(*rig.Plugin) bool
}

// Result is a plan with no IDs yet: its strips and instances have none, and
// each wire's Line is a place in Lines, from 1.
type Result struct {
	Plan   plan.Plan
	Strips []rig.Strip // beside Plan.Strips
	Slots  []Slot      // beside Plan.Slots
	Lines  []LineKey
	// Inputs is the highest audio input in use. Outputs names the output ports, the master's first.
	Inputs        int
	Outputs       []string
	Direct, Stems []Feed
	// Widths holds each track's channels before its fader.
	Widths map[string]int

	strips map[rig.Strip]int32
	slots  map[string]int32
}

// Slot is how a plugin must be loaded.
type Slot struct {
	ID       string
	Copies   int
	Isolated bool
	// Group is set for a plugin whose instances all run in one call.
	Group Group
}

// Group names an instance group.
type Group struct{ Path, Label string }

// LineKey names a delay line from one plan to the next.
type LineKey struct {
	Mix, From string
	Wire      int
}

// Feed is a track's own output ports.
type Feed struct {
	Track               string
	FirstPort, Channels int
}

type builder struct {
	*Result
	Options
	rig      *rig.Rig
	problems session.Problems

	steps     []plan.Step // in the order made, which is not the plan's
	tasks     []*task
	chains    map[string]*chain
	feeders   map[string][]feeder
	overheard map[string]bool // tracks that a side chain listens to
	launches  map[Group]*launch
}

// Compile takes a rig that passes session.Check. It leaves out plugins that are missing.
func Compile(r *rig.Rig, options Options) (*Result, session.Problems) {
	b := &builder{
		Result:  &Result{Widths: map[string]int{}, strips: map[rig.Strip]int32{}, slots: map[string]int32{}},
		Options: options, rig: r,
		chains: map[string]*chain{}, feeders: map[string][]feeder{}, overheard: map[string]bool{}, launches: map[Group]*launch{},
	}
	b.survey()
	b.placeSlots()
	for track := range r.AllTracks() {
		b.chainOf(track)
	}
	b.finishLaunches()
	b.wireOutputs()
	if !b.order() || !b.withinLimits() {
		return nil, b.problems
	}
	return b.Result, b.problems
}

func (b *builder) problem(line int, format string, args ...any) {
	b.problems = append(b.problems, session.Problem{Line: line, Message: fmt.Sprintf(format, args...)})
}

func (b *builder) strip(key rig.Strip) int32 {
	index, known := b.strips[key]
	if !known {
		index = int32(len(b.Strips))
		b.strips[key], b.Strips = index, append(b.Strips, key)
		b.Plan.Strips = append(b.Plan.Strips, plan.Strip{})
	}
	return index
}

// placeSlots keeps each track's slots together, as MIDI needs them.
func (b *builder) placeSlots() {
	isolated := map[Group]bool{}
	for _, plugin := range b.rig.Plugins {
		if group := groupOf(plugin); group != (Group{}) && b.wantsIsolation(plugin) {
			isolated[group] = true
		}
	}
	for track := range b.rig.AllTracks() {
		plugins := b.present(track)
		slots := plan.Span{Start: int32(len(b.Slots)), Count: int32(len(plugins))}
		b.Plan.Tracks = append(b.Plan.Tracks, plan.Track{Strip: b.strip(rig.Strip{Kind: rig.TrackStrip, Name: track.Name}), Slots: slots})
		// A program change is for a track's synths. A bus that hears every channel is not meant by one.
		forEffects := !slices.ContainsFunc(plugins, func(p *rig.Plugin) bool { return p.Entry.Instrument }) &&
			(len(b.feeders[track.Name]) == 0 || track.MIDI.Channels != session.AllChannels)
		for place, plugin := range plugins {
			index, group := slots.Start+int32(place), groupOf(plugin)
			strip := b.strip(rig.Strip{Kind: rig.PluginStrip, Name: plugin.ID})
			b.slots[plugin.ID] = index
			b.Slots = append(b.Slots, Slot{ID: plugin.ID, Group: group, Isolated: isolated[group] || b.wantsIsolation(plugin)})
			b.Plan.Slots = append(b.Plan.Slots, plan.Slot{
				Strip: strip, Later: plan.Span{Start: index + 1, Count: slots.Count - int32(place) - 1},
				Programs: programRule(plugin, forEffects),
			})
		}
	}
}

func programRule(plugin *rig.Plugin, forEffects bool) plan.ProgramRule {
	switch {
	case plugin.GeneralMIDI && plugin.Entry.PlaysSoundFonts:
		return plan.GeneralMIDI
	case plugin.Entry.Instrument || forEffects:
		return plan.NumberedBanks
	}
	return plan.NoPrograms
}

func (b *builder) wantsIsolation(plugin *rig.Plugin) bool {
	return b.Isolated != nil && b.Isolated(plugin)
}

func (b *builder) present(track *session.Track) (plugins []*rig.Plugin) {
	for _, spec := range track.Plugins {
		if plugin := b.rig.Plugin(spec.ID); plugin.Entry != nil {
			plugins = append(plugins, plugin)
		}
	}
	return plugins
}

func groupOf(plugin *rig.Plugin) Group {
	if entry := plugin.Entry; entry != nil && entry.RunsAsGroup {
		return Group{Path: entry.Path, Label: entry.Label}
	}
	return Group{}
}

// withinLimits leaves the engine room for an old rig and a new one at once.
func (b *builder) withinLimits() bool {
	instances, before := 0, len(b.problems)
	for _, slot := range b.Slots {
		instances += slot.Copies
	}
	if limit := plan.MaxInstances/2 - 1; instances > limit {
		b.problem(0, "the rig needs %d plugin instances, as a mono plugin runs once a channel; the limit is %d", instances, limit)
	}
	if limit := plan.MaxStrips/2 - 1; len(b.Strips) > limit {
		b.problem(0, "the rig has %d tracks, plugins and sends; the limit is %d", len(b.Strips), limit)
	}
	if len(b.Outputs) > driver.MaxPorts {
		b.problem(0, "the rig needs %d output channels; the limit is %d", len(b.Outputs), driver.MaxPorts)
	}
	return len(b.problems) == before
}

// Batchable reports whether an offline engine may take many blocks at once. It
// may not if anything has to pass between blocks by way of the whole plan.
func Batchable(r *rig.Rig) bool {
	steered := len(r.Mappings) > 0 || r.SceneSelect != session.SceneSelect{}
	return !steered && !slices.ContainsFunc(r.Plugins, func(plugin *rig.Plugin) bool {
		return plugin.Entry != nil && (plugin.Entry.SendsMIDI || plugin.Entry.WantsPosition || plugin.Entry.RunsAsGroup)
	})
}

// Clone returns a copy that can be given IDs and a performance.
func (result *Result) Clone() *Result {
	clone := *result
	p := &clone.Plan
	p.Strips, p.Wires, p.Indexes = slices.Clone(p.Strips), slices.Clone(p.Wires), slices.Clone(p.Indexes)
	return &clone
}
