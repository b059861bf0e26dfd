package session

import (
	"strings"

	"gopkg.in/yaml.v3"

	"dssihost/internal/text/spelling"
	"dssihost/internal/text/yamledit"
)

// rawText returns a value as it was typed, whatever type YAML would give it.
func (p *parser) rawText(e entry) (string, bool) {
	if e.value.Kind != yaml.ScalarNode {
		p.add(e.line, "%s must be text, not %s; put it in quotes", e.key, describe(e.value))
		return "", false
	}
	if isRejoined(e.value) {
		p.add(e.line, "a comma ends a value inside { }; put %s in quotes", show(e.value.Value))
		return e.value.Value, true
	}
	text, err := yamledit.ScalarText(e.value)
	if err != nil {
		p.add(e.line, "%s is marked !!binary but is not base64", e.key)
	}
	return text, err == nil
}

func (p *parser) name(e entry) (string, bool) {
	text, ok := p.rawText(e)
	return strings.TrimSpace(text), ok
}

func (p *parser) keyword(e entry) (string, bool) {
	text, ok := p.name(e)
	return fold(text), ok
}

// spelled reads a single value with a function of package spelling.
func spelled[T any](p *parser, read func(text string) (T, error)) func(entry) (T, bool) {
	return func(e entry) (none T, ok bool) {
		switch {
		case e.value.Kind != yaml.ScalarNode:
			p.add(e.line, "%s must be a single value, not %s", e.key, describe(e.value))
			return none, false
		case isBlank(e.value):
			p.add(e.line, "%s has no value", e.key)
			return none, false
		case isRejoined(e.value):
			explainComma(p, e, read)
			return none, false
		}
		value, err := read(e.value.Value)
		if err != nil {
			p.add(e.line, "%s %v", e.key, err)
		}
		return value, err == nil
	}
}

func (p *parser) flag(e entry) (bool, bool)     { return spelled(p, spelling.Switch)(e) }
func (p *parser) integer(e entry) (int, bool)   { return spelled(p, spelling.Whole)(e) }
func (p *parser) gain(e entry) (float64, bool)  { return spelled(p, spelling.Gain)(e) }
func (p *parser) share(e entry) (float64, bool) { return spelled(p, spelling.Share)(e) }
func (p *parser) note(e entry) (int, bool)      { return spelled(p, spelling.Key)(e) }
func (p *parser) channel(e entry) (int, bool)   { return spelled(p, spelling.Channel)(e) }

// several returns the items of a list, which may be typed as on a command line: split cuts that up.
func (p *parser) several(e entry, split func(string) []string) (items []entry) {
	if e.value.Kind != yaml.ScalarNode {
		return p.oneOrMore(e)
	}
	texts := split(e.value.Value)
	if isRejoined(e.value) {
		p.add(e.line, "a comma ends a value inside { }; write %s: [%s]", e.key, strings.Join(texts, ", "))
	}
	for _, text := range texts {
		items = append(items, entry{e.key, e.line, textNode(text)})
	}
	return items
}

func textNode(text string) *yaml.Node { return &yaml.Node{Kind: yaml.ScalarNode, Value: text} }

// pair reads [first, second].
func pair[T any](p *parser, read func(entry) (T, bool)) func(entry) ([2]T, bool) {
	return func(e entry) (both [2]T, ok bool) {
		items := p.several(e, spelling.Ends)
		if len(items) != 2 {
			cause := ""
			if len(items) > 2 {
				cause = "; a decimal comma splits a number in two, so write a point"
			}
			p.add(e.line, "%s must be a list of two values, [from, to]%s", e.key, cause)
			return both, false
		}
		first, firstOK := read(items[0])
		second, secondOK := read(items[1])
		return [2]T{first, second}, firstOK && secondOK
	}
}
