package session

import (
	"fmt"
	"slices"
	"strconv"
	"strings"

	"dssihost/internal/text/spelling"
	"dssihost/internal/text/yamledit"
)

// encoder turns the parts of a session that can change live into values.
// The others are never written, so their text stays as the user typed it.
type encoder struct {
	// inState spells out default names, where a session file leaves them unsaid.
	inState bool
}

func (e encoder) session(s *Session) value {
	d := s.directory()
	mappings := make([]part, len(s.Mappings))
	for i, key := range mappingKeys(s.Mappings) {
		mappings[i] = required(key, mappingValue(s.Mappings[i]))
	}
	return record(
		section("transport", transportValue(s.Transport)),
		section("tracks", list(s.Tracks, func(t Track) (string, value) { return fold(t.Name), e.track(t) })),
		section("master", record(append(faderParts(s.Master), e.chain(s.Master))...)),
		section("mappings", yamledit.List(mappings)),
		section("scenes", list(s.Scenes, func(scene Scene) (string, value) {
			return fold(scene.Name), sceneValue(scene, d)
		})),
	)
}

func transportValue(t Transport) value {
	meter := func(t Transport) string { return fmt.Sprintf("%d/%d", t.Beats, t.BeatUnit) }
	usual := New().Transport
	return record(defaulted("tempo", t.Tempo, usual.Tempo, number),
		defaulted("meter", meter(t), meter(usual), yamledit.Literal), defaulted("sync", t.Sync, usual.Sync, yamledit.Text))
}

// naming gives the parts that name a track or a plugin.
func (e encoder) naming(key, name string, isDefault bool) []part {
	switch {
	case !isDefault:
		return []part{required(key, yamledit.Text(name))}
	case e.inState:
		return []part{required(key, yamledit.Text(name)), required("default_"+key, yamledit.Bool(true))}
	}
	return nil
}

func (e encoder) track(t Track) value {
	return record(slices.Concat(e.naming("name", t.Name, t.DefaultName), trackParts(t), []part{e.chain(t)})...)
}

func (e encoder) chain(t Track) part {
	plugins := make([]part, len(t.Plugins))
	for i, p := range t.Plugins {
		settings := record(append(e.naming("id", p.ID, p.DefaultID), pluginParts(p)...)...)
		plugins[i] = part{Key: pluginKey(&p), Value: settings, Movable: true}
	}
	return pluginsSection(yamledit.List(plugins))
}

// pluginsSection ends a track or a scene, so that new keys are not written below a long list.
func pluginsSection(plugins value) part {
	p := section("plugins", plugins)
	p.StaysLast = true
	return p
}

// pluginKey tells a plugin from another kind that took over its id.
func pluginKey(p *Plugin) string { return fold(p.ID) + "/" + p.Plugin }

// trackParts is all of a track but its name and its plugins.
func trackParts(t Track) []part {
	return slices.Concat([]part{
		section("midi", zoneValue(t.MIDI, wholeZone)),
		defaulted("play", t.Play, true, yamledit.Bool),
		section("input", row(t.Input, yamledit.Int)),
	}, faderParts(t), []part{
		section("sends", sendsValue(t.Sends)),
		defaulted("to", t.To, MasterName, yamledit.Text),
	})
}

func faderParts(t Track) []part {
	return []part{defaulted("gain", t.Gain, 0, number), defaulted("pan", t.Pan, 0, number), defaulted("mute", t.Mute, false, yamledit.Bool)}
}

func sendsValue(sends []Send) value {
	return named(sends, func(s Send) (string, value) { return s.To, number(s.Gain) })
}

func zoneValue(z, fallback Zone) value {
	span := func(write func(int) value) func([2]int) value {
		return func(ends [2]int) value { return row(ends[:], write) }
	}
	return record(
		defaulted("channel", z.Channels, fallback.Channels, channelsValue),
		defaulted("keys", [2]int{z.KeyLow, z.KeyHigh}, [2]int{fallback.KeyLow, fallback.KeyHigh}, span(noteValue)),
		defaulted("velocity", [2]int{z.VelocityLow, z.VelocityHigh}, [2]int{fallback.VelocityLow, fallback.VelocityHigh}, span(yamledit.Int)),
		defaulted("transpose", z.Transpose, fallback.Transpose, yamledit.Int),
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
		return yamledit.Literal("none")
	case 1:
		return yamledit.Int(channels[0])
	case 16:
		return yamledit.Literal("all")
	}
	return row(channels, yamledit.Int)
}

var noteNames = [12]string{"C", "C#", "D", "D#", "E", "F", "F#", "G", "G#", "A", "A#", "B"}

func noteValue(key int) value {
	if key < 0 || key > 127 {
		return yamledit.Int(key)
	}
	return yamledit.Literal(noteNames[key%12] + strconv.Itoa(key/12-1))
}

// The values of banks.
const (
	gmBanks       = "gm"
	numberedBanks = "numbered"
)

func banksValue(generalMIDI bool) value {
	if generalMIDI {
		return yamledit.Literal(gmBanks)
	}
	return yamledit.Literal(numberedBanks)
}

// pluginParts is all of a plugin but its id.
func pluginParts(p Plugin) []part {
	return []part{
		required("plugin", yamledit.Text(p.Plugin)),
		defaulted("state", p.State, "", yamledit.Text),
		section("configure", yamledit.Ordered(collect(p.Configure, func(s Setting) (string, value) { return s.Key, yamledit.Text(s.Value) }))),
		optional("program", p.Program, programValue),
		section("controls", controlsValue(p.Controls)),
		defaulted("gui", p.GUI, false, yamledit.Bool),
		defaulted("bypass", p.Bypass, false, yamledit.Bool),
		defaulted("mix", p.Mix, 1, number),
		defaulted("isolate", p.Isolate, false, yamledit.Bool),
		defaulted("banks", p.GeneralMIDI, false, banksValue),
		section("inputs", inputsValue(p.Inputs)),
		section("outputs", outputsValue(p.Outputs)),
	}
}

func programValue(p Program) value {
	_, _, looksNumbered := spelling.Program(p.Name)
	switch {
	case p.Name == "" && p.Bank == 0:
		return yamledit.Int(p.Number)
	case p.Name == "":
		return record(required("bank", yamledit.Int(p.Bank)), required("number", yamledit.Int(p.Number)))
	case p.Bank == 0 && p.Number == 0 && !looksNumbered:
		return yamledit.Text(p.Name)
	}
	return record(required("name", yamledit.Text(p.Name)), defaulted("bank", p.Bank, 0, yamledit.Int), defaulted("number", p.Number, 0, yamledit.Int))
}

func controlsValue(controls []Control) value {
	return named(controls, func(c Control) (string, value) { return c.Port, controlValue(c) })
}

func controlValue(c Control) value { return yamledit.Float(float64(c.Value), 32) }

func inputsValue(wires []InputWire) value {
	return named(wires, func(w InputWire) (string, value) {
		channel := yamledit.Int(w.Channel)
		if w.Channel == 0 {
			channel = yamledit.Literal(averageInput)
		}
		switch name := fold(w.Track); {
		case w.Silent:
			return w.Port, yamledit.Literal(silentInput)
		case name == "":
			return w.Port, channel
		case w.Channel == 0 && name != silentInput && name != averageInput && !wholeNumber.MatchString(name):
			return w.Port, yamledit.Text(w.Track)
		}
		return w.Port, yamledit.Text(w.Track + "/" + channel.Flow())
	})
}

func outputsValue(wires []OutputWire) value {
	return row(wires, func(w OutputWire) value { return yamledit.Text(w.Port) })
}

func mappingValue(m Mapping) value {
	var channel, source part
	if m.Source.Channel != 0 {
		channel = required("channel", yamledit.Int(m.Source.Channel))
	}
	if kind := m.Source.Kind; kind == SourceNote {
		source = required(sourceKinds[kind].key, noteValue(m.Source.Number))
	} else if kind < SourceNote {
		source = required(sourceKinds[kind].key, yamledit.Int(m.Source.Number))
	}
	return record(channel, source, required("to", yamledit.Text(m.To)),
		optional("range", m.Range, func(ends [2]float64) value { return row(ends[:], number) }),
		defaulted("pickup", m.Pickup, false, yamledit.Bool), defaulted("toggle", m.Toggle, false, yamledit.Bool))
}

// mappingKeys gives each mapping an identity: all that it says, and how often that came before.
func mappingKeys(mappings []Mapping) []string {
	keys := make([]string, len(mappings))
	seen := map[string]int{}
	for i, m := range mappings {
		said := mappingValue(m).Flow()
		keys[i] = fmt.Sprint(said, seen[said])
		seen[said]++
	}
	return keys
}

func isRepeat(mappingKey string) bool { return !strings.HasSuffix(mappingKey, "}0") }

// sceneValue leaves out the parts of a zone that the track in d gives.
func sceneValue(scene Scene, d directory) value {
	return record(
		required("name", yamledit.Text(scene.Name)),
		defaulted("fade", scene.Fade, 0, number),
		section("tracks", named(scene.Tracks, func(t SceneTrack) (string, value) {
			return t.Name, record(
				optional("play", t.Play, yamledit.Bool), optional("gain", t.Gain, number),
				optional("pan", t.Pan, number), optional("mute", t.Mute, yamledit.Bool),
				optional("midi", t.MIDI, func(z Zone) value { return zoneValue(z, d.zoneOf(t.Name)) }),
				section("sends", sendsValue(t.Sends)))
		})),
		pluginsSection(named(scene.Plugins, func(p ScenePlugin) (string, value) {
			return p.ID, record(
				optional("program", p.Program, programValue), section("controls", controlsValue(p.Controls)),
				optional("bypass", p.Bypass, yamledit.Bool), optional("mix", p.Mix, number))
		})),
	)
}

// The same… functions compare settings, and ignore lines, names and the order of controls and sends.

func sameTrack(a, b *Track) bool { return record(trackParts(*a)...).Equal(record(trackParts(*b)...)) }
func samePlugin(a, b *Plugin) bool {
	return record(pluginParts(*a)...).Equal(record(pluginParts(*b)...))
}
func sameScene(a, b Scene) bool { return sceneValue(a, directory{}).Equal(sceneValue(b, directory{})) }
