package session

import (
	"bytes"
	"cmp"
	"errors"
	"fmt"
	"os"
	"slices"
	"strings"

	"dssihost/internal/sys/atomicfile"
	"dssihost/internal/text/spelling"
	"dssihost/internal/text/yamledit"
)

// Save makes the session file say what live does, changing only the text that
// has to change. Edits made to the file since base was read from it are kept,
// and win as in State.Apply. The file is replaced atomically, and only once the
// new text has been read back as intended. Load it again for the new base.
func Save(path string, base, live *Session, label func(ref string) string) error {
	return Reader{Label: label}.Save(path, base, live)
}

// Save is as the function of that name. r must be what read base.
func (r Reader) Save(path string, base, live *Session) error {
	data, err := readUpTo(path, maxSessionBytes)
	if err != nil {
		return fmt.Errorf("not saved, because the session cannot be read: %w", err)
	}
	rewritten, err := r.rewrite(path, data, Diff(base, live))
	if err != nil || rewritten == nil {
		return err
	}
	// Replacing a file needs no leave to write it, but its owner has said no.
	if info, err := os.Stat(path); err == nil && info.Mode().Perm()&0o222 == 0 {
		return fmt.Errorf("not saved, because %s is read-only", path)
	}
	atomicfile.RemoveLeftovers(path)
	if err := replaceUnlessEdited(path, data, rewritten); err != nil {
		return fmt.Errorf("cannot save the session to %s: %w", path, err)
	}
	return nil
}

// replaceUnlessEdited looks at the file again as late as it can: an editor may have saved it meanwhile.
func replaceUnlessEdited(path string, old, data []byte) error {
	file, err := atomicfile.Create(path)
	if err != nil {
		return err
	}
	defer file.Discard()
	if _, err = file.Write(data); err == nil {
		err = file.Sync()
	}
	if err != nil {
		return cmp.Or(errors.Unwrap(err), err) // without the temporary file's name
	}
	if now, err := readUpTo(path, len(old)); err != nil || !bytes.Equal(now, old) {
		return errors.New("it was edited at the same moment; save again")
	}
	return file.Commit()
}

// rewrite returns the file with state applied, or nil if it already says that.
func (r Reader) rewrite(path string, data []byte, state *State) (rewritten []byte, err error) {
	file, doc, err := r.parse(path, data)
	if err != nil {
		return nil, fmt.Errorf("not saved, because the session file has errors that must be fixed first:\n%w", err)
	}
	target, _ := (&State{current: state.current}).Apply(file)
	if trim(file, target) == nil {
		return nil, nil
	}
	if !bytes.Equal(doc.Bytes(), data) {
		return nil, fmt.Errorf("not saved, because %s has bytes that are no text in its encoding, and they would be lost; save it as UTF-8 in an editor", path)
	}
	pinShiftedNames(target, r.Label)
	// Aliases are written out if an anchor has gone, or moved below its alias, or the things that share it now clash.
	for _, start := range []func() []byte{doc.Bytes, doc.WithoutAliases} {
		// A port that names no unit may refuse the old one with the new number.
		for _, respell := range []yamledit.Respell{keepUnit, nil} {
			if rewritten, err = r.converge(path, start(), target, respell); err == nil {
				return rewritten, nil
			}
		}
	}
	return nil, fmt.Errorf("not saved, because the file would not read back as the live rig: %w", err)
}

// converge edits until the file reads as target. An edit can reach further
// than meant, through an anchor or into a scene's zone; the next round mends that.
func (r Reader) converge(path string, data []byte, target *Session, respell yamledit.Respell) ([]byte, error) {
	const rounds = 6
	want := encoder{}.session(target)
	for range rounds {
		file, doc, err := r.parse(path, data)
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
		data = doc.Edit(have, want, respell)
	}
	return nil, errors.New("its layout defeats the editor")
}

// keepUnit writes a finite number with the unit of the one that it replaces, if that unit converted nothing.
func keepUnit(typed, was, literal string) string {
	old, _ := spelling.ReadAmount(typed)
	meant, _ := spelling.ReadAmount(was)
	next, err := spelling.ReadAmount(literal)
	if err != nil || !finite(next.Value) || old.Unit == "" || float32(old.Value) != float32(meant.Value) {
		return literal
	}
	letters := []rune(typed)
	number := strings.TrimSpace(string(letters[:max(len(letters)-len([]rune(old.Unit)), 0)]))
	return literal + strings.TrimPrefix(typed, number)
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
