package session

import (
	"fmt"
	"slices"
	"strconv"
	"strings"
)

// encoder turns the parts of a session that can change live into values.
// The others are never written, so their text stays as the user typed it.
type encoder struct {
	// inState spells out default names, where a session file leaves them unsaid.
	inState bool
}

func (e encoder) session(s *Session) value {
	d := s.directory()
	mappings := mappingKeys(s.Mappings)
	list := collect(listValue, s.Mappings, func(m Mapping) (string, value) { return "", mappingValue(m) })
	for i := range list.parts {
		list.parts[i].key = mappings[i]
	}
	return record(
		section("transport", transportValue(s.Transport)),
		section("tracks", collect(listValue, s.Tracks, func(t Track) (string, value) { return fold(t.Name), e.track(t) })),
		section("master", record(append(faderParts(s.Master), e.chain(s.Master))...)),
		section("mappings", list),
		section("scenes", collect(listValue, s.Scenes, func(scene Scene) (string, value) {
			return fold(scene.Name), sceneValue(scene, d)
		})),
	)
}

func transportValue(t Transport) value {
	meter := func(t Transport) string { return fmt.Sprintf("%d/%d", t.Beats, t.BeatUnit) }
	usual := New().Transport
	return record(defaulted("tempo", t.Tempo, usual.Tempo, number),
		defaulted("meter", meter(t), meter(usual), literal), defaulted("sync", t.Sync, usual.Sync, text))
}

// naming gives the parts that name a track or a plugin.
func (e encoder) naming(key, name string, isDefault bool) []part {
	switch {
	case !isDefault:
		return []part{required(key, text(name))}
	case e.inState:
		return []part{required(key, text(name)), required("default_"+key, flag(true))}
	}
	return nil
}

func (e encoder) track(t Track) value {
	return record(slices.Concat(e.naming("name", t.Name, t.DefaultName), trackParts(t), []part{e.chain(t)})...)
}

func (e encoder) chain(t Track) part {
	return section("plugins", collect(listValue, t.Plugins, func(p Plugin) (string, value) {
		return pluginKey(&p), record(append(e.naming("id", p.ID, p.DefaultID), pluginParts(p)...)...)
	}))
}

// pluginKey tells a plugin from another kind that took over its id.
func pluginKey(p *Plugin) string { return fold(p.ID) + "/" + p.Plugin }

// trackParts is all of a track but its name and its plugins.
func trackParts(t Track) []part {
	return slices.Concat([]part{
		section("midi", zoneValue(t.MIDI, wholeZone)),
		defaulted("play", t.Play, true, flag),
		section("input", row(t.Input, integer)),
	}, faderParts(t), []part{
		section("sends", sendsValue(t.Sends)),
		defaulted("to", t.To, MasterName, text),
	})
}

func faderParts(t Track) []part {
	return []part{defaulted("gain", t.Gain, 0, number), defaulted("pan", t.Pan, 0, number), defaulted("mute", t.Mute, false, flag)}
}

func sendsValue(sends []Send) value {
	return collect(namedValue, sends, func(s Send) (string, value) { return s.To, number(s.Gain) })
}

func zoneValue(z, fallback Zone) value {
	span := func(write func(int) value) func([2]int) value {
		return func(ends [2]int) value { return row(ends[:], write) }
	}
	return record(
		defaulted("channel", z.Channels, fallback.Channels, channelsValue),
		defaulted("keys", [2]int{z.KeyLow, z.KeyHigh}, [2]int{fallback.KeyLow, fallback.KeyHigh}, span(noteValue)),
		defaulted("velocity", [2]int{z.VelocityLow, z.VelocityHigh}, [2]int{fallback.VelocityLow, fallback.VelocityHigh}, span(integer)),
		defaulted("transpose", z.Transpose, fallback.Transpose, integer),
	)
}

func channelsValue(set Channels) value {
	var channels []int
	for channel := range 16 {
		if set&(1<<channel) != 0 {
			channels = append(channels, channel+1)
		}
	}
	switch len(channels) {
	case 0:
		return literal("none")
	case 1:
		return integer(channels[0])
	case 16:
		return literal("all")
	}
	return row(channels, integer)
}

var noteNames = [12]string{"C", "C#", "D", "D#", "E", "F", "F#", "G", "G#", "A", "A#", "B"}

func noteValue(key int) value {
	if key < 0 || key > 127 {
		return integer(key)
	}
	return literal(noteNames[key%12] + strconv.Itoa(key/12-1))
}

// pluginParts is all of a plugin but its id.
func pluginParts(p Plugin) []part {
	return []part{
		required("plugin", text(p.Plugin)),
		section("configure", collect(orderedValue, p.Configure, func(s Setting) (string, value) { return s.Key, text(s.Value) })),
		optional("program", p.Program, programValue),
		section("controls", controlsValue(p.Controls)),
		defaulted("gui", p.GUI, false, flag),
		defaulted("bypass", p.Bypass, false, flag),
		defaulted("mix", p.Mix, 1, number),
		defaulted("isolate", p.Isolate, false, flag),
		section("inputs", inputsValue(p.Inputs)),
		section("outputs", outputsValue(p.Outputs)),
	}
}

func programValue(p Program) value {
	switch {
	case p.Name == "" && p.Bank == 0:
		return integer(p.Number)
	case p.Name == "":
		return record(required("bank", integer(p.Bank)), required("number", integer(p.Number)))
	case p.Bank == 0 && p.Number == 0 && !wholeNumber.MatchString(plainText(p.Name)):
		return text(p.Name)
	}
	return record(required("name", text(p.Name)), defaulted("bank", p.Bank, 0, integer), defaulted("number", p.Number, 0, integer))
}

func controlsValue(controls []Control) value {
	return collect(namedValue, controls, func(c Control) (string, value) { return c.Port, float(float64(c.Value), 32) })
}

func inputsValue(wires []InputWire) value {
	return collect(namedValue, wires, func(w InputWire) (string, value) {
		channel := integer(w.Channel)
		if w.Channel == 0 {
			channel = literal(averageInput)
		}
		switch name := fold(w.Track); {
		case w.Silent:
			return w.Port, literal(silentInput)
		case name == "":
			return w.Port, channel
		case w.Channel == 0 && name != silentInput && name != averageInput && !wholeNumber.MatchString(name):
			return w.Port, text(w.Track)
		}
		return w.Port, text(w.Track + "/" + channel.text)
	})
}

func outputsValue(wires []OutputWire) value {
	return row(wires, func(w OutputWire) value { return text(w.Port) })
}

func mappingValue(m Mapping) value {
	var channel, source part
	if m.Source.Channel != 0 {
		channel = required("channel", integer(m.Source.Channel))
	}
	if kind := m.Source.Kind; kind == SourceNote {
		source = required(sourceKinds[kind].key, noteValue(m.Source.Number))
	} else if kind < SourceNote {
		source = required(sourceKinds[kind].key, integer(m.Source.Number))
	}
	return record(channel, source, required("to", text(m.To)),
		optional("range", m.Range, func(ends [2]float64) value { return row(ends[:], number) }),
		defaulted("pickup", m.Pickup, false, flag), defaulted("toggle", m.Toggle, false, flag))
}

// mappingKeys gives each mapping an identity: all that it says, and how often that came before.
func mappingKeys(mappings []Mapping) []string {
	keys := make([]string, len(mappings))
	seen := map[string]int{}
	for i, m := range mappings {
		said := mappingValue(m).flow()
		keys[i] = fmt.Sprint(said, seen[said])
		seen[said]++
	}
	return keys
}

func isRepeat(mappingKey string) bool { return !strings.HasSuffix(mappingKey, "}0") }

// sceneValue leaves out the parts of a zone that the track in d gives.
func sceneValue(scene Scene, d directory) value {
	return record(
		required("name", text(scene.Name)),
		defaulted("fade", scene.Fade, 0, number),
		section("tracks", collect(namedValue, scene.Tracks, func(t SceneTrack) (string, value) {
			return t.Name, record(
				optional("play", t.Play, flag), optional("gain", t.Gain, number),
				optional("pan", t.Pan, number), optional("mute", t.Mute, flag),
				optional("midi", t.MIDI, func(z Zone) value { return zoneValue(z, d.zoneOf(t.Name)) }),
				section("sends", sendsValue(t.Sends)))
		})),
		section("plugins", collect(namedValue, scene.Plugins, func(p ScenePlugin) (string, value) {
			return p.ID, record(
				optional("program", p.Program, programValue), section("controls", controlsValue(p.Controls)),
				optional("bypass", p.Bypass, flag), optional("mix", p.Mix, number))
		})),
	)
}

// The same… functions compare settings, and ignore lines, names and the order of controls and sends.

func sameTrack(a, b *Track) bool { return record(trackParts(*a)...).equal(record(trackParts(*b)...)) }
func samePlugin(a, b *Plugin) bool {
	return record(pluginParts(*a)...).equal(record(pluginParts(*b)...))
}
func sameScene(a, b Scene) bool { return sceneValue(a, directory{}).equal(sceneValue(b, directory{})) }
