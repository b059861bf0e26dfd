package session

import (
	"errors"
	"fmt"
	"os"
	"regexp"
	"slices"
	"strings"

	"dssihost/internal/sys/atomicfile"
)

// Save makes the session file say what live does, changing only the text that
// has to change. Edits made to the file since base was read from it are kept,
// and win as in State.Apply. The file is replaced atomically, and only once the
// new text has been read back as intended. Load it again for the new base.
func Save(path string, base, live *Session, label func(ref string) string) error {
	data, err := readUpTo(path, maxSessionBytes)
	if err != nil {
		return fmt.Errorf("not saved, because the session cannot be read: %w", err)
	}
	rewritten, err := rewrite(path, data, Diff(base, live), label)
	if err != nil || rewritten == nil {
		return err
	}
	// Replacing a file needs no leave to write it, but its owner has said no.
	if info, err := os.Stat(path); err == nil && info.Mode().Perm()&0o222 == 0 {
		return fmt.Errorf("not saved, because %s is read-only", path)
	}
	atomicfile.RemoveLeftovers(path)
	if err := atomicfile.Write(path, rewritten); err != nil {
		return fmt.Errorf("cannot save the session to %s: %w", path, err)
	}
	return nil
}

// rewrite returns the file with state applied, or nil if it already says that.
func rewrite(path string, data []byte, state *State, label func(string) string) ([]byte, error) {
	file, doc, err := parseDocument(path, data, label)
	if err != nil {
		return nil, fmt.Errorf("not saved, because the session file has errors that must be fixed first:\n%w", err)
	}
	target, _ := (&State{current: state.current}).Apply(file)
	if trim(file, target) == nil {
		return nil, nil
	}
	pinShiftedNames(target, label)
	rewritten, err := converge(path, doc.Bytes(), target, label)
	if err != nil {
		// An anchor has gone, or moved below its alias, or the things that share it now clash.
		rewritten, err = converge(path, doc.WithoutAliases(), target, label)
	}
	if err != nil {
		return nil, fmt.Errorf("not saved, because the file would not read back as the live rig: %w", err)
	}
	return rewritten, nil
}

// converge edits until the file reads as target. An edit can reach further
// than meant, through an anchor or into a scene's zone; the next round mends that.
func converge(path string, data []byte, target *Session, label func(string) string) ([]byte, error) {
	const rounds = 6
	want := encoder{}.session(target)
	for range rounds {
		file, doc, err := parseDocument(path, data, label)
		if err != nil {
			return nil, err
		}
		have := encoder{}.session(file)
		if file.Name != target.Name || file.Audio != target.Audio || file.SceneSelect != target.SceneSelect ||
			!slices.Equal(file.Connect, target.Connect) {
			return nil, errors.New("an anchor ties a live value to a fixed setting")
		}
		if have.Equal(want) {
			return data, nil
		}
		data = doc.Edit(have, want, keepDecibels)
	}
	return nil, errors.New("its layout defeats the editor")
}

var decibelSuffix = regexp.MustCompile(`(?i)\s*db$`)

// keepDecibels writes a finite number with the dB of the number that it replaces.
func keepDecibels(old, literal string) string {
	if strings.ContainsAny(literal, "0123456789") && numberAndUnit.MatchString(plainText(old)) {
		return literal + decibelSuffix.FindString(old)
	}
	return literal
}

// pinShiftedNames has the default names written out that would otherwise be different ones in the new file.
func pinShiftedNames(target *Session, label func(string) string) {
	for shifted := true; shifted; {
		shifted = false
		read := target.Clone()
		for track := range read.AllTracks() {
			if track.DefaultName {
				track.Name = ""
			}
		}
		for _, plugin := range read.AllPlugins() {
			if plugin.DefaultID {
				plugin.ID = ""
			}
		}
		read.AssignIDs(label)
		pinChain := func(track, again *Track) {
			for i := range track.Plugins {
				if track.Plugins[i].ID != again.Plugins[i].ID {
					track.Plugins[i].DefaultID, shifted = false, true
				}
			}
		}
		for i := range target.Tracks {
			if target.Tracks[i].Name != read.Tracks[i].Name {
				target.Tracks[i].DefaultName, shifted = false, true
			}
			pinChain(&target.Tracks[i], &read.Tracks[i])
		}
		pinChain(&target.Master, &read.Master)
	}
}
