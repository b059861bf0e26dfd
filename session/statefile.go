package session

import (
	"bytes"
	"errors"
	"fmt"
	"strings"

	"dssihost/internal/text/yamledit"
)

const stateMark = "# Live changes to a session, written by dssihost."

const stateHeader = stateMark + ` "live" is how things stand, and "file" is what the
# session file said at the time: where that has been edited since, the session file wins.
# To forget the changes, stop dssihost and delete this file, and its .d folder if it has one.
`

var errNewerState = errors.New("use a newer dssihost, or move the state file away")

// beganAsState reports whether a file starts as marshal's do, or is what a power cut leaves of one.
func beganAsState(data []byte) bool {
	start := strings.TrimRight(string(data[:min(len(data), len(stateMark))]), "\x00")
	return strings.HasPrefix(stateMark, start) && (start != "" || len(bytes.Trim(data, "\x00")) == 0)
}

func (s *State) marshal() []byte {
	if s == nil {
		s = &State{}
	}
	parts := []part{required("version", yamledit.Int(formatVersion)), defaulted("scene", s.scene, "", yamledit.Text)}
	if s.current != nil {
		parts = append(parts, s.current.parts()...)
	}
	dormant := list(s.dormant, func(c *changes) (string, value) { return "", record(c.parts()...) })
	// A file that is cut short is often valid YAML, and would read as things removed.
	parts = append(parts, section("dormant", dormant), required("end", yamledit.Bool(true)))
	return []byte(stateHeader + record(parts...).Block())
}

func (c *changes) parts() []part {
	e := encoder{inState: true}
	return []part{required("live", e.session(c.now)), required("file", e.session(c.was))}
}

// parseState returns Problems for a damaged file, and errNewerState for one of a later format.
func parseState(file string, data []byte) (*State, error) {
	p := newParser(file)
	p.inState = true
	doc := readDocument(&p.report, data, maxStateBytes)
	if doc == nil {
		return nil, p.err()
	}
	version, _ := versionOf(doc.Root)
	if version > formatVersion {
		return nil, fmt.Errorf("%s is of version %g, and this dssihost reads up to version %d; %w", file, version, formatVersion, errNewerState)
	}
	state, current, ended := &State{}, changes{}, false
	known := p.changesFields(&current)
	known["version"] = p.version
	known["scene"] = into(&state.scene, p.rawText)
	known["end"] = into(&ended, p.flag)
	known["dormant"] = listOf(p, &state.dormant, "dormant changes", func(e entry) (*changes, bool) {
		var c changes
		p.read(e, 0, p.changesFields(&c))
		return &c, p.usable(e.line, &c)
	})
	p.read(entry{"the state", doc.Root.Line, doc.Root}, 0, known)
	if !ended || version != formatVersion {
		p.add(0, "the file lacks its version or its last line, end: true")
	}
	if current != (changes{}) && p.usable(0, &current) {
		state.current = &current
	}
	if len(state.dormant) > maxDormant {
		p.add(0, "the file has more than %d sets of dormant changes", maxDormant)
	}
	if err := p.err(); err != nil {
		return nil, err
	}
	return state, nil
}

func (p *parser) changesFields(c *changes) fields {
	return fields{
		"live": func(e entry) { c.now = p.session(e) },
		"file": func(e entry) { c.was = p.session(e) },
	}
}

// usable checks what a merge relies on: two sides, within the limits, in which names are names.
func (p *parser) usable(line int, c *changes) bool {
	if c.was == nil || c.now == nil {
		p.add(line, "changes need both live and file")
		return false
	}
	for _, side := range []*Session{c.was, c.now} {
		check := checker{report: &p.report, directory: side.directory()}
		for i := range side.Tracks {
			check.trackName(&side.Tracks[i])
		}
		for _, plugin := range side.AllPlugins() {
			check.pluginID(plugin)
		}
		check.atMost("", "tracks", len(check.tracks)-1, MaxTracks)
		check.atMost("", "plugins", len(check.plugins), MaxPlugins)
	}
	return true
}
