package render

// What a render reads, and the rule that no output replaces any of it.

import (
	"fmt"
	"io/fs"
	"os"
	"path/filepath"
	"strings"

	"dssihost/internal/plugin"
	"dssihost/internal/sys/atomicfile"
	"dssihost/internal/sys/statepath"
	"dssihost/internal/text/usage"
	"dssihost/session"
)

// source is a regular file that a render reads.
type source struct {
	name    string // for messages
	status  fs.FileInfo
	isAudio bool // it is --input
}

type sources []source

func (all *sources) add(path, role string) {
	if status, err := os.Stat(path); err == nil && status.Mode().IsRegular() {
		*all = append(*all, source{name: path + ", " + role, status: status})
	}
}

// at returns the source that writing to path would reach, by whatever name, or nil.
func (all sources) at(path string) *source {
	status, err := os.Stat(path)
	if path == standardStream {
		status, err = os.Stdout.Stat()
	}
	for index := range all {
		if err == nil && os.SameFile(status, all[index].status) {
			return &all[index]
		}
	}
	return nil
}

// findSources lists the audio last, so that a file which a plugin reads too counts as the plugin's.
func (j *job) findSources() (all sources) {
	all.add(j.midi, "the MIDI file")
	if path := j.loader.Path; path != "" {
		all.add(path, "the session file")
		stateFile, _ := statepath.Of(path)
		all.add(stateFile, "the state file")
		all.addSnapshots(path)
	}
	for _, version := range j.sessions() {
		for _, slot := range version.AllPlugins() {
			if entry := j.loader.Find(slot.Plugin).Entry; entry != nil {
				all.add(entry.Path, "a plugin")
				all.addSavedSounds(slot, entry, j.loader.Folder)
			}
			for _, setting := range slot.Configure {
				all.add(possiblePath(setting.Value, j.loader.Folder), fmt.Sprintf("which %s is given as %s", slot.ID, setting.Key))
			}
		}
	}
	if j.audio != nil {
		if status, err := j.audio.file.Stat(); err == nil && status.Mode().IsRegular() {
			all = append(all, source{name: j.audio.name + ", the file given as --input", status: status, isAudio: true})
		}
	}
	return all
}

// sessions returns the session without and with its live changes: the files of
// both are the user's, whichever of them plays.
func (j *job) sessions() []*session.Session {
	if status, err := os.Stat(j.loader.Path); err == nil && !status.Mode().IsRegular() {
		return nil // a pipe can be read only once
	}
	base, _, err := j.loader.Read()
	if err != nil {
		return nil
	}
	if j.loader.Path != "" {
		if state, err := session.ReadState(j.loader.Path); err == nil {
			live, _ := state.Apply(base)
			return []*session.Session{base, live}
		}
	}
	return []*session.Session{base}
}

// possiblePath returns the file that a configure value may name. Only its plugin knows if it does.
func possiblePath(value, folder string) string {
	if value = plugin.ExpandHome(value); !filepath.IsAbs(value) {
		value = folder + string(filepath.Separator) + value
	}
	if _, err := os.Stat(value); err == nil {
		return value
	}
	return filepath.Join(folder, filepath.Base(value)) // where samplers look for a file that has moved
}

// checkOutputs lets only the mix replace a source: the audio, if -o names it.
func (j *job) checkOutputs() (replacesInput bool, err error) {
	for index, o := range j.outputs {
		victim, isMix := j.sources.at(o.path), index == 0
		if target, _ := atomicfile.Resolve(o.path); victim == nil && strings.HasSuffix(target, statepath.Suffix) {
			victim = &source{name: target + ", a state file"} // a read-only session has its own elsewhere
		}
		switch {
		case victim == nil:
		case !isMix:
			return false, usage.Errorf("%s, the stem of %s, would overwrite %s; give --stems another folder", o.path, o.holds, victim.name)
		case victim.isAudio && j.outputNamesInput():
			replacesInput = true
		default:
			return false, usage.Errorf("-o %s would overwrite %s; choose another name", o.path, victim.name)
		}
	}
	return replacesInput, nil
}

// outputNamesInput is for an output that leads to the input. A link may do so
// without the user's knowing, unless it is the name that --input was given too.
func (j *job) outputNamesInput() bool {
	output, err := os.Lstat(j.output)
	if err != nil || isStandardOutput(j.output) {
		return false
	}
	input, err := os.Lstat(j.input)
	return output.Mode().IsRegular() || err == nil && os.SameFile(input, output)
}
