package session

import (
	"regexp"
	"strconv"
	"strings"

	"gopkg.in/yaml.v3"

	"dssihost/internal/text/spelling"
)

// busFields are the keys that the master shares with a track.
func (p *parser) busFields(track *Track) fields {
	return fields{
		"gain":    into(&track.Gain, p.gain),
		"pan":     into(&track.Pan, p.share),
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
	known["sends"] = p.sends(&track.Sends)
	known["midi"] = func(e entry) { p.zone(e, track.Line, &track.MIDI) }
	known["input"] = func(e entry) {
		for _, item := range p.several(e, spelling.Items) {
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

// sends reads {hall: -12}, or a line such as ctl takes.
func (p *parser) sends(sends *[]Send) func(entry) {
	return func(e entry) {
		if e.value.Kind != yaml.ScalarNode || e.value.Tag == "!!null" {
			namedOf(p, sends, p.send)(e)
			return
		}
		if isRejoined(e.value) {
			p.add(e.line, "a comma ends a value inside { }; write sends like {hall: -12, echo: -20}")
		}
		for _, item := range spelling.Items(e.value.Value) {
			track, gain, err := spelling.Send(item)
			if err != nil {
				p.add(e.line, "%s %v", e.key, err)
				continue
			}
			send, _ := p.send(entry{track, e.line, textNode(gain)})
			*sends = append(*sends, send)
		}
	}
}

func (p *parser) send(e entry) (Send, bool) {
	gain, _ := p.gain(entry{"the send to " + show(e.key), e.line, e.value})
	return Send{To: e.key, Gain: gain, Line: e.line}, true
}

func (p *parser) zone(e entry, owner int, zone *Zone) {
	if e.value.Kind != yaml.MappingNode && e.value.Tag != "!!null" && !unspaced.MatchString(e.value.Value) {
		p.add(e.line, "midi must be keys with values; for channels, write midi: {channel: %s}", sketch(e.value))
		return
	}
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
		"transpose": into(&zone.Transpose, spelled(p, spelling.Semitones)),
	})
}

func (p *parser) channels(e entry) (Channels, bool) {
	var set Channels
	for _, item := range p.several(e, spelling.Items) {
		if channel, _ := p.channel(item); channel == spelling.AnyChannel {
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
		if key, ref, _ := strings.Cut(plugin.Plugin, ":"); fieldName(key) == "plugin" && ref != "" {
			p.add(e.line, "%s names no plugin%s", show(plugin.Plugin), spacingHint(unspaced, plugin.Plugin))
			plugin.Plugin = ref
		}
		return plugin, true
	}
	var controls later
	known := fields{
		"id":        into(&plugin.ID, p.name),
		"plugin":    into(&plugin.Plugin, p.name),
		"state":     into(&plugin.State, p.rawText),
		"configure": into(&plugin.Configure, p.settings),
		"program":   intoOptional(&plugin.Program, p.program),
		"controls":  controls.keep,
		"gui":       into(&plugin.GUI, p.flag),
		"bypass":    into(&plugin.Bypass, p.flag),
		"mix":       into(&plugin.Mix, p.share),
		"isolate":   into(&plugin.Isolate, p.flag),
		"banks":     into(&plugin.GeneralMIDI, p.banks),
		"inputs":    namedOf(p, &plugin.Inputs, p.inputWire),
		"outputs": func(e entry) {
			items := p.oneOrMore(e)
			if isRejoined(e.value) {
				items = p.several(e, spelling.Items)
			}
			for _, item := range items {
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
	controls.read(p.controlsOf(plugin.Plugin, &plugin.Controls))
	return plugin, e.value.Kind == yaml.MappingNode
}

func (p *parser) settings(e entry) (settings []Setting, ok bool) {
	for _, item := range p.entries(e, verbatim, nil) {
		if value, ok := p.rawText(entry{"configure key " + show(item.key), item.line, item.value}); ok {
			settings = append(settings, Setting{item.key, value})
		}
	}
	return settings, true
}

func (p *parser) program(e entry) (Program, bool) {
	program := Program{Line: e.line}
	before := len(p.problems)
	bank, number, isNumbered := spelling.Program(e.value.Value)
	switch {
	case e.value.Kind == yaml.MappingNode:
		p.read(e, e.line, fields{
			"bank":   into(&program.Bank, p.integer),
			"number": into(&program.Number, p.integer),
			"name":   into(&program.Name, p.rawText),
		})
	case isNumbered:
		program.Bank, program.Number = bank, number
	case isRejoined(e.value) && strings.Trim(e.value.Value, "0123456789, ") == "":
		p.add(e.line, "a comma ends a value inside { }; write a bank and a program like 0:3")
	default:
		into(&program.Name, p.rawText)(e)
		if program.Name == "" {
			return program, false
		}
	}
	return program, len(p.problems) == before
}

var wholeNumber = regexp.MustCompile(`^[-+]?\d+$`)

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

// banks reports whether they are General MIDI's.
func (p *parser) banks(e entry) (generalMIDI, ok bool) {
	word, ok := p.keyword(e)
	if ok && word != gmBanks && word != numberedBanks {
		p.add(e.line, "banks must be %s or %s, not %s", gmBanks, numberedBanks, describe(e.value))
		return false, false
	}
	return word == gmBanks, ok
}
