package slots

// A plugin's own state is taken every few seconds, and before its instance ends.

import (
	"slices"
	"time"

	"dssihost/internal/protocol/wire"
	"dssihost/internal/supervisor/engineproc"
)

const (
	// snapshotInterval is how much of a plugin's own state a crash can cost.
	snapshotInterval = 2 * time.Second
	// lastSnapshotTimeout is how long a plugin that is busy may hold up what comes after it.
	lastSnapshotTimeout = 2 * time.Second
)

// keepTakingSnapshots asks the slot that has waited longest, so that the work is spread over the interval.
func (set *Set) keepTakingSnapshots() {
	count := len(set.keepers())
	if set.snapshotIsDue || count == 0 {
		return
	}
	set.snapshotIsDue = true
	set.lock.Later(snapshotInterval/time.Duration(count), func() {
		if keepers := set.keepers(); len(keepers) > 0 {
			slices.MinFunc(keepers, func(a, b *Slot) int { return a.snapshotAsked.Compare(b.snapshotAsked) }).wantSnapshot()
		}
		set.snapshotIsDue = false
		set.keepTakingSnapshots()
	})
}

func (set *Set) keepers() []*Slot {
	return slices.DeleteFunc(slices.Clone(set.current), func(s *Slot) bool { return !s.givesSnapshots() })
}

func (s *Slot) givesSnapshots() bool { return s.keepsState() && s.Plays() && !s.set.Quiet }

func (s *Slot) wantSnapshot() {
	if s.givesSnapshots() {
		s.needsSnapshot, s.snapshotAsked = true, time.Now()
		s.Wake()
	}
}

// takeSnapshot keeps the last one if the plugin has none to give. [worker]
func (s *Slot) takeSnapshot() {
	s.needsSnapshot, s.saving = false, true
	defer func() {
		s.saving = false
		s.set.lock.Notify()
	}()
	l, folder := s.loaded, s.sound.folder
	if folder == nil || s.set.Quiet || s.sound.forgotten || len(s.SoundProblems()) > 0 {
		return
	}
	recipe := s.recipe()
	var made []string
	var state []byte
	err := s.call(func() (err error) {
		made = folder.MadeFolders()
		state, err = l.runner.SaveState(l.instances[0], "")
		return err
	})
	if err != nil || s.sound.folder != folder {
		return
	}
	if len(state) == 0 && !l.saveFailed { // if the disk is why, this has it reported
		folder.WriteAgain()
	}
	l.saveFailed = len(state) == 0
	if !l.saveFailed && string(state) != wire.SameState {
		l.state = state
	}
	if l.state != nil {
		folder.Put(recipe, l.state, made)
	}
}

// takeFolder comes before a load. The slot that this one replaces may play on, but saves for the last time. [worker]
func (s *Slot) takeFolder(l *loaded) error {
	if !s.keepsState() {
		return nil
	}
	if holder := s.folderHolder(); holder != s {
		holder.wantSnapshot()
		s.set.awaitBriefly(func() bool { return !holder.needsSnapshot && !holder.saving })
	}
	if !s.Current() {
		return engineproc.ErrGone
	}
	holder := s.folderHolder()
	l.folder, holder.sound.folder = holder.sound.folder, nil
	if l.folder == nil {
		l.folder = s.set.States.New(s.ID)
	}
	s.sound.folder, s.sound.earlier = l.folder, nil
	if holder.sound.problem != "" { // the user may have mended the file
		s.set.lock.Unlocked(l.folder.ReadAgain)
	}
	return nil
}

// folderHolder returns the slot itself, unless one that it replaces still has the folder.
func (s *Slot) folderHolder() *Slot {
	for earlier := s.sound.earlier; earlier != nil; earlier = earlier.sound.earlier {
		if earlier.sound.folder != nil {
			return earlier
		}
	}
	return s
}

// releaseFolder is for a slot that has left the rig. One that has taken its place gets the folder instead.
func (s *Slot) releaseFolder() {
	holder := s.folderHolder()
	if holder.sound.folder != nil && !slices.ContainsFunc(s.set.current, func(other *Slot) bool { return other.folderHolder() == holder }) {
		holder.sound.folder.Release(s.sound.forgotten)
		holder.sound.folder = nil
	}
}

// AwaitSaved follows Detach. It lets go of the lock until the plugins have given their last snapshots.
func (set *Set) AwaitSaved() {
	set.awaitBriefly(func() bool {
		for _, s := range set.instances {
			if s.keepsState() && s.loaded != nil && !s.Plays() {
				return false
			}
		}
		return true
	})
}

func (set *Set) awaitBriefly(holds func() bool) { set.lock.WaitAtMost(lastSnapshotTimeout, holds) }
