package session

import (
	"fmt"
	"regexp"
	"strconv"

	"gopkg.in/yaml.v3"

	"dssihost/internal/text/spelling"
	"dssihost/internal/text/yamledit"
)

// Load reads a session file: see Parse. A file that cannot be read gives a nil
// session and an error that is not Problems.
func Load(path string, label func(ref string) string) (*Session, error) {
	return Reader{Label: label}.Load(path)
}

// Load is as the function of that name.
func (r Reader) Load(path string) (*Session, error) {
	data, err := readUpTo(path, maxSessionBytes)
	if err != nil {
		return nil, fmt.Errorf("cannot read the session: %w", err)
	}
	s, _, err := r.parse(path, data)
	return s, err
}

// Parse reads and checks a session, and gives default ids with label as
// AssignIDs does. file is only for messages. Any error is Problems, and comes
// with as much of the session as could be read, so that the caller can look
// for more.
func Parse(file string, data []byte, label func(ref string) string) (*Session, error) {
	s, _, err := Reader{Label: label}.parse(file, data)
	return s, err
}

func (r Reader) parse(file string, data []byte) (*Session, *yamledit.Document, error) {
	p := newParser(file)
	p.Reader = r
	doc := readDocument(&p.report, data, maxSessionBytes)
	if doc == nil {
		return New(), nil, p.err()
	}
	top := entry{"the session", doc.Root.Line, doc.Root}
	if version, line := versionOf(doc.Root); version > formatVersion {
		p.add(line, "this session is of version %g, and this dssihost reads up to version %d; use a newer dssihost", version, formatVersion)
		return New(), nil, p.err()
	}
	if node := guessedText(doc.Root, doc.Format.Guessed()); node != nil && r.Warn != nil {
		r.Warn(Problem{file, node.Line, "the file is not UTF-8, so this is read as Latin-1: " + show(node.Value) + "; if you typed something else, save the file as UTF-8"})
	}
	s := p.session(top)
	if _, found := p.lines[place{0, "tracks"}]; !found && doc.Root.Kind == yaml.MappingNode {
		p.add(top.line, "a session needs tracks:")
	}
	if len(p.problems) > 0 {
		// Non-breaking spaces can give valid YAML that makes no sense.
		explainIndents(&p.report, doc.Text)
	}
	check(s, &p.report, p.lines)
	s.Audio.dropAbsurd()
	return s, doc, p.err()
}

// versionOf reads the version alone, since a newer file's other keys may mean anything.
func versionOf(root *yaml.Node) (version float64, line int) {
	quiet := newParser("")
	for _, e := range quiet.entries(entry{value: root}, fieldName, nil) {
		if fieldName(e.key) == "version" {
			typed, _ := spelling.ReadAmount(e.value.Value)
			return typed.Value, e.line
		}
	}
	return 0, 0
}

func (p *parser) version(e entry) {
	if version, ok := p.integer(e); ok && version != formatVersion {
		p.add(e.line, "version must be %d, not %d", formatVersion, version)
	}
}

func (p *parser) session(e entry) *Session {
	s := New()
	var mappings, scenes later
	p.read(e, 0, fields{
		"version":   p.version,
		"name":      into(&s.Name, p.name),
		"audio":     func(e entry) { p.audio(e, &s.Audio) },
		"transport": func(e entry) { p.transport(e, &s.Transport) },
		"tracks":    listOf(p, &s.Tracks, "a track", p.track),
		"master": func(e entry) {
			s.Master.Line = e.line
			p.read(e, e.line, p.busFields(&s.Master))
		},
		"connect": func(e entry) {
			s.Connect = []Connection{}
			listOf(p, &s.Connect, "a connection", p.connection)(e)
		},
		"mappings":     mappings.keep,
		"scenes":       scenes.keep,
		"scene_select": func(e entry) { p.sceneSelect(e, &s.SceneSelect) },
	})
	s.AssignIDs(p.Label)
	// These come last: they need the tracks' zones, and the plugins' ports.
	d := s.directory()
	mappings.read(listOf(p, &s.Mappings, "a mapping", func(e entry) (Mapping, bool) { return p.mapping(e, d) }))
	scenes.read(listOf(p, &s.Scenes, "a scene", func(e entry) (Scene, bool) { return p.scene(e, d) }))
	s.respell()
	return s
}

func (p *parser) audio(e entry, audio *Audio) {
	p.read(e, 0, fields{
		"driver":   into(&audio.Driver, p.keyword),
		"device":   into(&audio.Device, p.name),
		"channels": into(&audio.Channels, p.integer),
		"rate":     into(&audio.Rate, spelled(p, spelling.Rate)),
		"period":   into(&audio.Period, spelled(p, spelling.Frames)),
		"block":    into(&audio.Block, spelled(p, spelling.Frames)),
		"clock":    into(&audio.Clock, p.name),
		"monitor":  into(&audio.Monitor, p.flag),
	})
}

// dropAbsurd puts back the defaults of what the checker has refused, so that no plugin is tried with that and blamed.
func (a *Audio) dropAbsurd() {
	usual := New().Audio
	restore := func(value *int, fallback, low, high int) {
		if *value < low || *value > high {
			*value = fallback
		}
	}
	restore(&a.Rate, usual.Rate, minRate, maxRate)
	restore(&a.Channels, usual.Channels, 1, MaxChannels)
	restore(&a.Period, usual.Period, 0, maxFrames)
	restore(&a.Block, usual.Block, 0, maxFrames)
}

var meterPattern = regexp.MustCompile(`^(\d{1,6})\s*[/⁄]\s*(\d{1,6})$`)

func (p *parser) transport(e entry, transport *Transport) {
	p.read(e, 0, fields{
		"tempo": into(&transport.Tempo, spelled(p, spelling.Tempo)),
		"sync":  into(&transport.Sync, p.keyword),
		"meter": func(e entry) {
			parts := meterPattern.FindStringSubmatch(spelling.Plain(e.value.Value))
			if parts == nil {
				p.add(e.line, "meter must be like 4/4 or 6/8, not %s", describe(e.value))
				return
			}
			transport.Beats, _ = strconv.Atoi(parts[1])
			transport.BeatUnit, _ = strconv.Atoi(parts[2])
		},
	})
}

func (p *parser) connection(e entry) (Connection, bool) {
	var c Connection
	before := len(p.problems)
	p.read(e, e.line, fields{"from": into(&c.From, p.name), "to": into(&c.To, p.name)})
	if len(p.problems) == before && (c.From == "" || c.To == "") {
		p.add(e.line, "a connection needs both from and to")
	}
	return c, len(p.problems) == before
}

func (p *parser) sourceFields(source *Source) fields {
	known := fields{"channel": into(&source.Channel, p.channel)}
	for kind := SourceCC; kind <= SourceNote; kind++ {
		read := p.integer
		if kind == SourceNote {
			read = p.note
		}
		known[sourceKinds[kind].key] = func(e entry) {
			if source.Kind != SourceNone {
				p.add(e.line, "give only one of cc, cc14, nrpn and note")
			}
			source.Kind = kind
			into(&source.Number, read)(e)
		}
	}
	return known
}

func (p *parser) mapping(e entry, d directory) (Mapping, bool) {
	m := Mapping{Line: e.line}
	var ends later
	known := p.sourceFields(&m.Source)
	known["to"] = into(&m.To, p.name)
	known["pickup"] = into(&m.Pickup, p.flag)
	known["toggle"] = into(&m.Toggle, p.flag)
	known["range"] = ends.keep
	p.read(e, e.line, known)
	ends.read(intoOptional(&m.Range, pair(p, p.valueBy(p.targetReader(m.To, d)))))
	return m, e.value.Kind == yaml.MappingNode
}

func (p *parser) sceneSelect(e entry, selection *SceneSelect) {
	footswitch := func(e entry) (source Source, ok bool) {
		before := len(p.problems)
		p.read(e, e.line, p.sourceFields(&source))
		if source.Kind == SourceNone && len(p.problems) == before {
			p.add(e.line, "%s needs a controller, such as {cc: 80} or {note: C1}", e.key)
		}
		return source, true
	}
	p.read(e, 0, fields{
		"channel": func(e entry) {
			channel, ok := p.channel(e)
			if ok && channel == 0 {
				p.add(e.line, "scene_select takes one channel, from 1 to 16")
			}
			selection.Channel = channel
		},
		"next":     into(&selection.Next, footswitch),
		"previous": into(&selection.Previous, footswitch),
	})
}

func (p *parser) scene(e entry, d directory) (Scene, bool) {
	scene := Scene{Line: e.line}
	p.read(e, e.line, fields{
		"name":    into(&scene.Name, p.name),
		"fade":    into(&scene.Fade, spelled(p, spelling.Seconds)),
		"tracks":  namedOf(p, &scene.Tracks, func(e entry) (SceneTrack, bool) { return p.sceneTrack(e, d), true }),
		"plugins": namedOf(p, &scene.Plugins, func(e entry) (ScenePlugin, bool) { return p.scenePlugin(e, d), true }),
	})
	return scene, e.value.Kind == yaml.MappingNode
}

// zoneOf is what a scene's zone for a track starts from.
func (d directory) zoneOf(name string) Zone {
	if track := d.track(name); track != nil {
		return track.MIDI
	}
	return wholeZone
}

func (p *parser) sceneTrack(e entry, d directory) SceneTrack {
	part := SceneTrack{Name: e.key, Line: e.line}
	e.key = "a scene's track " + show(e.key)
	p.read(e, e.line, fields{
		"play":  intoOptional(&part.Play, p.flag),
		"gain":  intoOptional(&part.Gain, p.gain),
		"pan":   intoOptional(&part.Pan, p.share),
		"mute":  intoOptional(&part.Mute, p.flag),
		"sends": p.sends(&part.Sends),
		"midi": func(e entry) {
			part.MIDI = new(d.zoneOf(part.Name))
			p.zone(e, part.Line, part.MIDI)
		},
	})
	return part
}

func (p *parser) scenePlugin(e entry, d directory) ScenePlugin {
	part := ScenePlugin{ID: e.key, Line: e.line}
	e.key = "a scene's plugin " + show(e.key)
	p.read(e, e.line, fields{
		"program":  intoOptional(&part.Program, p.program),
		"controls": p.controlsOf(valueOr(d.plugin(part.ID), Plugin{}).Plugin, &part.Controls),
		"bypass":   intoOptional(&part.Bypass, p.flag),
		"mix":      intoOptional(&part.Mix, p.share),
	})
	return part
}
