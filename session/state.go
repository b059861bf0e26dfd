package session

import (
	"fmt"
	"slices"
)

// State is the live changes to a session, each with the value that it overrode.
// It never changes once made. A nil *State is empty.
type State struct {
	scene   string
	current *changes
	// dormant changes wait for a track or plugin to come back to the file. The newest is first.
	dormant []*changes
}

// changes is two sessions, cut down to where they differ and to what it takes
// to find those places again in a file that has been edited.
type changes struct {
	was *Session // as the file said
	now *Session // as changed live
}

// Diff returns what has changed from base, as the file says, to live. It
// covers tracks, plugins, mappings, scenes, the tempo and the current scene.
func Diff(base, live *Session) *State {
	state := &State{scene: live.Scene, current: trim(base, live)}
	if live.Dormant != nil {
		for _, waiting := range live.Dormant.dormant {
			// What has been added live in the meantime takes the place of what waits.
			if rest := waiting.remainder(match(waiting, live, false), live); rest != nil {
				state.dormant = append(state.dormant, rest)
			}
		}
	}
	return state
}

// Empty reports whether there is nothing to remember.
func (s *State) Empty() bool {
	return s == nil || s.scene == "" && s.current == nil && len(s.dormant) == 0
}

// Unsaved reports whether Save would change the session file. The current scene does not count.
func (s *State) Unsaved() bool { return s != nil && s.current != nil }

// Apply returns a copy of base with the changes made. Where base no longer
// holds the value that a change overrode, base wins; overruled has a sentence
// for each change that was not made. If base passes Check, so does live.
func (s *State) Apply(base *Session) (live *Session, overruled []string) {
	live = base.Clone()
	live.Scene, live.Dormant = "", nil
	if s == nil {
		return live, nil
	}
	var dormant []*changes
	for i, c := range slices.Concat([]*changes{s.current}, s.dormant) {
		if c == nil {
			continue
		}
		isCurrent := i == 0
		found := match(c, live, isCurrent)
		merged, notes := mergeChecked(c, found, live)
		overruled = append(overruled, notes...)
		if rest := c.remainder(found, merged); rest != nil && len(dormant) < maxDormant {
			dormant = append(dormant, rest)
			if isCurrent {
				overruled = append(overruled, rest.waitingFor(found)...)
			}
		}
		live = merged
	}
	if scene := live.scene(s.scene); scene != nil {
		live.Scene = scene.Name
	}
	if len(dormant) > 0 {
		live.Dormant = &State{dormant: dormant}
	}
	return live, overruled
}

// mergeChecked merges as much as gives a rig that can be. Edits that are each
// fine can add up to a loop, or to more than a limit.
func mergeChecked(c *changes, found matches, base *Session) (*Session, []string) {
	var cause Problem
	for _, scope := range []scope{everything, allButRoutes, valuesOnly} {
		merged, notes := merge(c, found, base, scope)
		problems := merged.Check()
		if len(problems) == 0 {
			if scope != everything {
				notes = append(notes, fmt.Sprintf("live changes to %s are dropped, because with the session file's edits %s", scope.leftOut(), cause.Message))
			}
			return merged, notes
		}
		cause = problems[0]
	}
	return base, []string{"the live changes are dropped, because " + cause.Message}
}
