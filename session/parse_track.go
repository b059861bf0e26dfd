package session

import (
	"strconv"
	"strings"

	"gopkg.in/yaml.v3"
)

// busFields are the keys that the master shares with a track.
func (p *parser) busFields(track *Track) fields {
	return fields{
		"gain":    into(&track.Gain, p.gain),
		"pan":     into(&track.Pan, p.numberIn(percent)),
		"mute":    into(&track.Mute, p.flag),
		"plugins": listOf(p, &track.Plugins, "a plugin", p.plugin),
	}
}

func (p *parser) track(e entry) (Track, bool) {
	track := NewTrack("")
	track.Line = e.line
	known := p.busFields(&track)
	known["name"] = into(&track.Name, p.name)
	known["play"] = into(&track.Play, p.flag)
	known["to"] = into(&track.To, p.name)
	known["sends"] = namedOf(p, &track.Sends, p.send)
	known["midi"] = func(e entry) { p.zone(e, track.Line, &track.MIDI) }
	known["input"] = func(e entry) {
		for _, item := range p.oneOrMore(e) {
			if input, ok := p.integer(item); ok {
				track.Input = append(track.Input, input)
			}
		}
	}
	if p.inState {
		known["default_name"] = into(&track.DefaultName, p.flag)
	}
	p.read(e, e.line, known)
	if fold(track.To) == DirectName {
		track.To = DirectName
	}
	return track, e.value.Kind == yaml.MappingNode
}

func (p *parser) send(e entry) (Send, bool) {
	gain, _ := p.gain(entry{"the send to " + show(e.key), e.line, e.value})
	return Send{To: e.key, Gain: gain, Line: e.line}, true
}

func (p *parser) zone(e entry, owner int, zone *Zone) {
	span := func(low, high *int, read func(entry) (int, bool)) func(entry) {
		return func(e entry) {
			if both, ok := pair(p, read)(e); ok {
				*low, *high = both[0], both[1]
			}
		}
	}
	p.read(e, owner, fields{
		"channel":   into(&zone.Channels, p.channels),
		"keys":      span(&zone.KeyLow, &zone.KeyHigh, p.note),
		"velocity":  span(&zone.VelocityLow, &zone.VelocityHigh, p.integer),
		"transpose": into(&zone.Transpose, p.integer),
	})
}

func (p *parser) channels(e entry) (Channels, bool) {
	if plain(e.value) == "none" {
		return 0, true
	}
	var set Channels
	for _, item := range p.oneOrMore(e) {
		if channel, _ := p.channel(item); channel == 0 {
			set = AllChannels
		} else {
			set |= 1 << (channel - 1)
		}
	}
	return set, true
}

func (p *parser) plugin(e entry) (Plugin, bool) {
	plugin := NewPlugin("")
	plugin.Line = e.line
	if e.value.Kind == yaml.ScalarNode {
		into(&plugin.Plugin, p.name)(e)
		return plugin, true
	}
	known := fields{
		"id":        into(&plugin.ID, p.name),
		"plugin":    into(&plugin.Plugin, p.name),
		"configure": into(&plugin.Configure, p.settings),
		"program":   intoOptional(&plugin.Program, p.program),
		"controls":  namedOf(p, &plugin.Controls, p.control),
		"gui":       into(&plugin.GUI, p.flag),
		"bypass":    into(&plugin.Bypass, p.flag),
		"mix":       into(&plugin.Mix, p.numberIn(percent)),
		"isolate":   into(&plugin.Isolate, p.flag),
		"inputs":    namedOf(p, &plugin.Inputs, p.inputWire),
		"outputs": func(e entry) {
			for _, item := range p.oneOrMore(e) {
				if port, ok := p.rawText(item); ok {
					plugin.Outputs = append(plugin.Outputs, OutputWire{Port: port, Line: item.line})
				}
			}
		},
	}
	if p.inState {
		known["default_id"] = into(&plugin.DefaultID, p.flag)
	}
	p.read(e, e.line, known)
	return plugin, e.value.Kind == yaml.MappingNode
}

func (p *parser) settings(e entry) (settings []Setting, ok bool) {
	for _, item := range p.entries(e, verbatim) {
		if value, ok := p.rawText(entry{"configure key " + show(item.key), item.line, item.value}); ok {
			settings = append(settings, Setting{item.key, value})
		}
	}
	return settings, true
}

func (p *parser) program(e entry) (Program, bool) {
	program := Program{Line: e.line}
	before := len(p.problems)
	switch {
	case e.value.Kind == yaml.MappingNode:
		p.read(e, e.line, fields{
			"bank":   into(&program.Bank, p.integer),
			"number": into(&program.Number, p.integer),
			"name":   into(&program.Name, p.rawText),
		})
	case wholeNumber.MatchString(plain(e.value)):
		into(&program.Number, p.integer)(e)
	default:
		into(&program.Name, p.rawText)(e)
		if program.Name == "" {
			return program, false
		}
	}
	return program, len(p.problems) == before
}

func (p *parser) control(e entry) (Control, bool) {
	value, _ := p.portValue(entry{"control " + show(e.key), e.line, e.value}, 32)
	return Control{Port: e.key, Value: float32(value), Line: e.line}, true
}

// Words for the source of an input, in place of a channel's number.
const (
	silentInput  = "none"
	averageInput = "all"
)

// inputWire reads none, CHANNEL, TRACK or TRACK/CHANNEL.
func (p *parser) inputWire(e entry) (InputWire, bool) {
	wire := InputWire{Port: e.key, Line: e.line}
	text, ok := p.name(entry{"input " + show(e.key), e.line, e.value})
	track, channel, both := strings.Cut(text, "/")
	switch word := fold(text); {
	case !ok:
		return wire, false
	case word == silentInput:
		wire.Silent = true
		return wire, true
	case both:
		wire.Track, channel = strings.TrimSpace(track), strings.TrimSpace(channel)
	case word == averageInput || word == "" || wholeNumber.MatchString(word):
		channel = word
	default:
		wire.Track, channel = text, averageInput
	}
	if fold(channel) == averageInput {
		return wire, true
	}
	if wire.Channel, _ = strconv.Atoi(channel); wire.Channel < 1 {
		p.add(e.line, "input %s takes a channel from 1, a track, track/channel or none, not %s", show(e.key), describe(e.value))
		return wire, false
	}
	return wire, true
}
