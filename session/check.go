package session

import (
	"math"
	"slices"
	"strings"
	"unicode"
	"unicode/utf8"
)

var (
	drivers = []string{"auto", "jack", "alsa", "asio", "null"}
	syncs   = []string{"internal", "jack"}
)

// Check returns what is wrong with s, as far as can be told without plugins:
// names, references, ranges, limits and routing loops. It does not look at the
// targets of mappings. Problems have no File.
func (s *Session) Check() Problems {
	var r report
	check(s, &r, nil)
	return r.problems.sorted()
}

// place is a key of the thing that starts at a line. Keys outside any list have owner 0.
type place struct {
	owner int
	key   string
}

type checker struct {
	*report
	directory
	lines      map[place]int // known only while a file is read
	trackNames []string
	pluginIDs  []string
}

func check(s *Session, r *report, lines map[place]int) {
	c := checker{report: r, directory: s.directory(), lines: lines}
	for track := range s.AllTracks() {
		c.trackNames = append(c.trackNames, track.Name)
	}
	for _, plugin := range s.AllPlugins() {
		c.pluginIDs = append(c.pluginIDs, plugin.ID)
	}
	c.limits(s)
	c.settings(s)
	for i := range s.Tracks {
		c.trackName(&s.Tracks[i])
		c.trackValues(&s.Tracks[i])
		c.routes(&s.Tracks[i])
	}
	c.trackValues(&s.Master)
	for _, plugin := range s.AllPlugins() {
		c.pluginID(plugin)
		c.pluginValues(plugin)
		c.sideChains(plugin)
	}
	for _, mapping := range s.Mappings {
		c.mapping(mapping)
	}
	c.scenes(s.Scenes)
	c.loops(s)
}

func (c *checker) line(at place) int {
	if line, ok := c.lines[at]; ok {
		return line
	}
	return at.owner
}

func (c *checker) within(at place, value, low, high float64) {
	if !(value >= low && value <= high) {
		c.add(c.line(at), "%s must be from %.10g to %.10g, not %.10g", at.key, low, high, value)
	}
}

func (c *checker) between(at place, value, low, high int) {
	c.within(at, float64(value), float64(low), float64(high))
}

func (c *checker) oneOf(at place, value string, choices []string) {
	if !slices.Contains(choices, value) {
		c.add(c.line(at), "unknown %s %s%s", at.key, show(value), c.hint(value, choices))
	}
}

func (c *checker) atMost(key, what string, count, limit int) {
	if count > limit {
		c.add(c.line(place{0, key}), "%d %s is over the limit of %d", count, what, limit)
	}
}

// name reports whether a name can be shown, typed and used in an address.
func (c *checker) name(line int, what, name, forbidden string) bool {
	bad := strings.IndexFunc(name, func(r rune) bool { return unicode.IsControl(r) || strings.ContainsRune(forbidden, r) })
	switch {
	case name == "":
		c.add(line, "the %s is empty", what)
	case len(name) > maxName:
		c.add(line, "the %s %s is longer than %d bytes", what, show(name), maxName)
	case !utf8.ValidString(name):
		c.add(line, "the %s %s is not UTF-8 text", what, show(name))
	case bad >= 0:
		r, _ := utf8.DecodeRuneInString(name[bad:])
		c.add(line, "the %s %s cannot hold %q", what, show(name), r)
	case name != strings.TrimSpace(name):
		c.add(line, "the %s %s cannot start or end with a space", what, show(name))
	case name == "." || name == "..":
		c.add(line, "the %s cannot be %s", what, show(name))
	default:
		return true
	}
	return false
}

func (c *checker) limits(s *Session) {
	configured := 0
	for _, plugin := range s.AllPlugins() {
		for _, setting := range plugin.Configure {
			configured += len(setting.Key) + len(setting.Value)
		}
	}
	c.atMost("tracks", "tracks", len(s.Tracks), MaxTracks)
	c.atMost("tracks", "plugins", len(c.pluginIDs), MaxPlugins)
	c.atMost("tracks", "bytes of configure data", configured, MaxConfigureTotal)
	c.atMost("mappings", "mappings", len(s.Mappings), MaxMappings)
	c.atMost("scenes", "scenes", len(s.Scenes), MaxScenes)
	c.atMost("connect", "connection rules", len(s.Connect), maxConnections)
}

func (c *checker) settings(s *Session) {
	c.name(c.line(place{0, "name"}), "session name", s.Name, ":")
	c.oneOf(place{0, "driver"}, s.Audio.Driver, drivers)
	c.between(place{0, "channels"}, s.Audio.Channels, 1, MaxChannels)
	if s.Audio.Rate != 0 {
		c.between(place{0, "rate"}, s.Audio.Rate, minRate, maxRate)
	}
	c.between(place{0, "period"}, s.Audio.Period, 0, maxFrames)
	c.between(place{0, "block"}, s.Audio.Block, 0, maxFrames)

	c.within(place{0, "tempo"}, s.Transport.Tempo, MinTempo, MaxTempo)
	c.oneOf(place{0, "sync"}, s.Transport.Sync, syncs)
	if beats, unit := s.Transport.Beats, s.Transport.BeatUnit; beats < 1 || beats > 255 || unit < 1 || unit > 64 || unit&(unit-1) != 0 {
		c.add(c.line(place{0, "meter"}), "meter %d/%d must have 1 to 255 beats of 1, 2, 4, 8, 16, 32 or 64", beats, unit)
	}

	c.between(place{0, "channel"}, s.SceneSelect.Channel, 0, 16)
	c.source(c.line(place{0, "next"}), s.SceneSelect.Next)
	c.source(c.line(place{0, "previous"}), s.SceneSelect.Previous)
	if next := s.SceneSelect.Next; next.Kind != SourceNone && next == s.SceneSelect.Previous {
		c.add(c.line(place{0, "previous"}), "next and previous are the same controller")
	}
}

func (c *checker) source(line int, source Source) {
	if source.Kind == SourceNone {
		return
	}
	if int(source.Kind) >= len(sourceKinds) {
		c.add(line, "unknown kind of controller %d", source.Kind)
		return
	}
	kind := sourceKinds[source.Kind]
	c.between(place{line, "channel"}, source.Channel, 0, 16)
	c.between(place{line, kind.key}, source.Number, 0, kind.highest)
}

// sourceKinds gives each SourceKind its key in a file and its highest number.
var sourceKinds = [...]struct {
	key     string
	highest int
}{SourceCC: {"cc", 127}, SourceCC14: {"cc14", 31}, SourceNRPN: {"nrpn", 16383}, SourceNote: {"note", 127}}

func (c *checker) mapping(m Mapping) {
	if m.Source.Kind == SourceNone {
		c.add(m.Line, "a mapping needs one of cc, cc14, nrpn or note")
	}
	c.source(m.Line, m.Source)
	if m.To == "" {
		c.add(m.Line, "a mapping needs a target, such as to: keys/gain")
	}
	if m.Range != nil && !(finite(m.Range[0]) && finite(m.Range[1])) {
		c.add(c.line(place{m.Line, "range"}), "range must be two finite numbers")
	}
}

func finite(x float64) bool { return !math.IsNaN(x) && !math.IsInf(x, 0) }

func (c *checker) scenes(scenes []Scene) {
	seen := map[string]bool{}
	for _, scene := range scenes {
		if name := fold(scene.Name); seen[name] {
			c.add(c.line(place{scene.Line, "name"}), "two scenes are named %s", show(scene.Name))
		}
		seen[fold(scene.Name)] = true
		c.sceneValues(scene)
		for _, part := range scene.Tracks {
			track := c.knownTrack(part.Line, part.Name)
			for _, send := range part.Sends {
				if track != nil && c.knownTrack(send.Line, send.To) != nil && !track.sendsTo(send.To) {
					c.add(send.Line, "track %s has no send to %s for a scene to set; give it one, at -inf if it starts silent", show(track.Name), show(send.To))
				}
			}
		}
		for _, part := range scene.Plugins {
			if c.plugin(part.ID) == nil {
				c.add(part.Line, "no plugin has the id %s%s", show(part.ID), c.hint(part.ID, c.pluginIDs))
			}
		}
	}
}

func (c *checker) sceneValues(scene Scene) {
	line := c.line(place{scene.Line, "name"})
	if name := fold(scene.Name); c.name(line, "scene name", scene.Name, "") && (name == "next" || name == "previous") {
		c.add(line, "a scene cannot be named %s: that word steps through the scenes", show(scene.Name))
	}
	c.within(place{scene.Line, "fade"}, scene.Fade, 0, maxFade)
	once(c, scene.Tracks, "track", func(t SceneTrack) (string, int) { return t.Name, t.Line })
	once(c, scene.Plugins, "plugin", func(p ScenePlugin) (string, int) { return p.ID, p.Line })
	for _, part := range scene.Tracks {
		c.fader(part.Line, valueOr(part.Gain, 0), valueOr(part.Pan, 0), part.Sends)
		c.zone(part.Line, valueOr(part.MIDI, wholeZone))
	}
	for _, part := range scene.Plugins {
		c.sound(part.Line, part.Program, part.Controls, valueOr(part.Mix, 1))
	}
}

func valueOr[T any](p *T, otherwise T) T {
	if p == nil {
		return otherwise
	}
	return *p
}

// once reports the items that repeat a name.
func once[T any](c *checker, items []T, what string, nameAndLine func(T) (string, int)) {
	seen := map[string]bool{}
	for _, item := range items {
		name, line := nameAndLine(item)
		if seen[fold(name)] {
			c.add(line, "%s %s is given twice", what, show(name))
		}
		seen[fold(name)] = true
	}
}
