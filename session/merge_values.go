package session

import (
	"fmt"
	"slices"
	"strings"
)

var withoutMarks = strings.NewReplacer(lostMark, "", addedMark, "")

func (m *merger) overrule(what string) {
	m.notes = append(m.notes, "the session file has been edited since, so it overrules "+what)
}

// mergeWith is the rule for every value: a live change holds while the file says what it said then.
func mergeWith[T any](m *merger, what string, inFile *T, was, now T, same func(a, b T) bool) {
	switch {
	case same(was, now) || same(*inFile, now):
	case same(*inFile, was):
		*inFile = now
	default:
		m.overrule("the live change to " + what)
	}
}

func mergeValue[T comparable](m *merger, what string, inFile *T, was, now T) {
	mergeWith(m, what, inFile, was, now, func(a, b T) bool { return a == b })
}

func sameAs[T any](write func(T) value) func(a, b T) bool {
	return func(a, b T) bool { return write(a).Equal(write(b)) }
}

// keyed says how the items of a list are told apart and compared.
type keyed[T any] struct {
	key  func(*T) string
	same func(a, b T) bool
	name func(*T) string // for the user
}

// mergeItems merges a list item by item, where being absent is one more value.
func mergeItems[T any](m *merger, inFile, was, now []T, by keyed[T]) []T {
	fileKeys, wasKeys, nowKeys := keysOf(inFile, by.key), keysOf(was, by.key), keysOf(now, by.key)
	items, old, changed := byKey(inFile, by.key), byKey(was, by.key), byKey(now, by.key)
	same := func(a, b *T) bool { return a == b || a != nil && b != nil && by.same(*a, *b) }
	members := setOf(fileKeys)
	for _, key := range mergeOrder(nil, nowKeys, wasKeys, setOf(slices.Concat(wasKeys, nowKeys))) {
		item, named := items[key], changed[key]
		if named == nil {
			named = old[key]
		}
		mergeWith(m, by.name(named), &item, old[key], changed[key], same)
		items[key], members[key] = item, item != nil
	}
	return pick(items, mergeOrder(wasKeys, nowKeys, fileKeys, members))
}

// sound reports whether a merged part passes its own checks, and tells the user if not.
// A state file may have been edited by hand, and one bad value must not cost the rest.
func (m *merger) sound(what string, check func(*checker)) bool {
	c := checker{report: &report{}}
	check(&c)
	if len(c.problems) > 0 {
		m.notes = append(m.notes, fmt.Sprintf("the live changes to %s are dropped, because %s", what, c.problems[0].Message))
	}
	return len(c.problems) == 0
}

func (m *merger) mergeTrack(inFile *Track, was, now Track) {
	track := *inFile
	name := "track " + show(withoutMarks.Replace(track.Name))
	if was.Name != now.Name && !isAdded(now.Name) {
		track.Name = now.Name
	}
	mergeValue(m, "the gain of "+name, &track.Gain, was.Gain, now.Gain)
	mergeValue(m, "the pan of "+name, &track.Pan, was.Pan, now.Pan)
	mergeValue(m, "the mute of "+name, &track.Mute, was.Mute, now.Mute)
	mergeValue(m, "the play switch of "+name, &track.Play, was.Play, now.Play)
	mergeValue(m, "the MIDI zone of "+name, &track.MIDI, was.MIDI, now.MIDI)
	mergeWith(m, "the input of "+name, &track.Input, was.Input, now.Input, slices.Equal)
	if m.scope == everything {
		mergeValue(m, "the output of "+name, &track.To, was.To, now.To)
	} else {
		now.Sends = slices.DeleteFunc(now.Sends, func(send Send) bool { return !was.sendsTo(send.To) })
	}
	track.Sends = mergeItems(m, track.Sends, was.Sends, now.Sends, keyed[Send]{
		key:  func(s *Send) string { return fold(s.To) },
		same: func(a, b Send) bool { return a.Gain == b.Gain },
		name: func(s *Send) string { return "the send of " + name + " to " + show(withoutMarks.Replace(s.To)) },
	})
	if m.sound(name, func(c *checker) { c.trackValues(&track) }) {
		*inFile = track
	}
}

func (m *merger) mergePlugin(inFile *Plugin, was, now Plugin) {
	plugin := *inFile
	name := "plugin " + show(withoutMarks.Replace(plugin.ID))
	if was.ID != "" && was.ID != now.ID {
		plugin.ID = now.ID
	}
	mergeValue(m, "the state of "+name, &plugin.State, was.State, now.State)
	plugin.Configure = mergeItems(m, plugin.Configure, was.Configure, now.Configure, keyed[Setting]{
		key:  func(s *Setting) string { return s.Key },
		same: func(a, b Setting) bool { return a == b },
		name: func(s *Setting) string { return "configure key " + show(s.Key) + " of " + name },
	})
	mergeWith(m, "the program of "+name, &plugin.Program, was.Program, now.Program,
		sameAs(func(p *Program) value { return record(optional("program", p, programValue)) }))
	plugin.Controls = mergeItems(m, plugin.Controls, was.Controls, now.Controls, keyed[Control]{
		key:  func(c *Control) string { return fold(c.Port) },
		same: sameAs(controlValue),
		name: func(c *Control) string { return "control " + show(c.Port) + " of " + name },
	})
	mergeValue(m, "the gui switch of "+name, &plugin.GUI, was.GUI, now.GUI)
	mergeValue(m, "the bypass of "+name, &plugin.Bypass, was.Bypass, now.Bypass)
	mergeValue(m, "the mix of "+name, &plugin.Mix, was.Mix, now.Mix)
	mergeValue(m, "the isolation of "+name, &plugin.Isolate, was.Isolate, now.Isolate)
	mergeValue(m, "the banks of "+name, &plugin.GeneralMIDI, was.GeneralMIDI, now.GeneralMIDI)
	mergeWith(m, "the outputs of "+name, &plugin.Outputs, was.Outputs, now.Outputs, sameAs(outputsValue))
	if m.scope == everything {
		mergeWith(m, "the inputs of "+name, &plugin.Inputs, was.Inputs, now.Inputs, sameAs(inputsValue))
	}
	if m.sound(name, func(c *checker) { c.pluginValues(&plugin) }) {
		*inFile = plugin
	}
}

func (m *merger) mergeScenes(inFile []Scene) []Scene {
	name := func(s *Scene) string { return "scene " + show(s.Name) }
	now := slices.DeleteFunc(cloneEach(m.now.Scenes, Scene.clone), func(scene Scene) bool {
		return !m.sound(name(&scene), func(c *checker) { c.sceneValues(scene) })
	})
	return mergeItems(m, inFile, m.was.Scenes, now, keyed[Scene]{key: sceneKey, same: sameScene, name: name})
}

func (m *merger) mergeMappings(inFile []Mapping) []Mapping {
	type identified struct {
		Mapping
		key string
	}
	identify := func(mappings []Mapping) (list []identified) {
		for i, key := range mappingKeys(mappings) {
			if m.sound("a mapping", func(c *checker) { c.mapping(mappings[i]) }) {
				list = append(list, identified{mappings[i].clone(), key})
			}
		}
		return list
	}
	var merged []Mapping
	for _, item := range mergeItems(m, identify(inFile), identify(m.was.Mappings), identify(m.now.Mappings), keyed[identified]{
		key:  func(i *identified) string { return i.key },
		same: func(_, _ identified) bool { return true },
		name: func(i *identified) string { return "the mapping to " + show(i.To) },
	}) {
		merged = append(merged, item.Mapping)
	}
	return merged
}
