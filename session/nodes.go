package session

import (
	"slices"
	"strings"

	"gopkg.in/yaml.v3"

	"dssihost/internal/text/yamledit"
)

// parser turns YAML into a session. A value that it cannot read is reported
// and left at its default; ranges and references are for the checker.
type parser struct {
	report
	Reader
	lines map[place]int
	// inState admits the keys that only a state file has.
	inState bool
}

func newParser(file string) *parser {
	return &parser{report: report{file: file}, lines: map[place]int{}}
}

// entry is a key with its value.
type entry struct {
	key   string
	line  int
	value *yaml.Node
}

// fields says how to read each key of a mapping.
type fields map[string]func(entry)

// into reads a value to where target points.
func into[T any](target *T, read func(entry) (T, bool)) func(entry) {
	return func(e entry) {
		if value, ok := read(e); ok {
			*target = value
		}
	}
}

// intoOptional reads a value for which nil means that the file leaves it out.
func intoOptional[T any](target **T, read func(entry) (T, bool)) func(entry) {
	return func(e entry) {
		if value, ok := read(e); ok {
			*target = &value
		}
	}
}

// later keeps a value to be read once what it depends on is known.
type later struct{ kept *entry }

func (l *later) keep(e entry) { l.kept = &e }

func (l *later) read(with func(entry)) {
	if l.kept != nil {
		with(*l.kept)
	}
}

// isBlank is true where nothing was typed. The word null is text: it names a driver.
func isBlank(node *yaml.Node) bool {
	return node.Kind == yaml.ScalarNode && node.Tag == "!!null" && (node.Value == "" || node.Value == "~")
}

// fieldName is the spelling of a key that fields uses.
func fieldName(key string) string {
	return strings.Map(func(r rune) rune {
		if r == '-' || r == ' ' {
			return '_'
		}
		return r
	}, fold(strings.TrimSpace(key)))
}

func verbatim(key string) string { return key }

// entries lists a mapping, with what its merge keys bring. Keys are the same if canonical says so.
// known is nil where the keys are the user's own names.
func (p *parser) entries(e entry, canonical func(string) string, known fields) []entry {
	if e.value.Tag == "!!null" {
		return nil
	}
	if e.value.Kind != yaml.MappingNode {
		p.add(e.line, "%s must be keys with values, such as {key: value}, not %s%s", e.key, describe(e.value), spacingHint(unspaced, e.value.Value))
		return nil
	}
	var own, merged []entry
	seen := map[string]int{}
	for pair := range slices.Chunk(rejoin(e.value, known), 2) {
		keyNode, value, line := yamledit.Resolve(pair[0]), yamledit.Resolve(pair[1]), pair[0].Line
		if yamledit.IsMergeKey(keyNode) {
			for _, source := range p.oneOrMore(entry{"<<", line, value}) {
				merged = append(merged, p.entries(source, canonical, known)...)
			}
			continue
		}
		key, ok := p.rawText(entry{"a key", line, keyNode})
		switch first, repeated := seen[canonical(key)]; {
		case !ok:
		case known == nil && e.value.Style&yaml.FlowStyle != 0 && lacksColon(keyNode, value) && unspacedName.MatchString(key):
			p.add(line, "%s has no value%s", show(key), spacingHint(unspacedName, key))
		case known == nil && lacksColon(keyNode, value) && strings.Count(key, "(") > strings.Count(key, ")"):
			p.add(line, "a comma cuts the name %s short inside { }; put the whole name in quotes", show(key))
		case repeated:
			p.add(line, "%s is given twice, first on line %d", show(key), first)
		default:
			seen[canonical(key)] = line
			own = append(own, entry{key, line, value})
		}
	}
	merged = slices.DeleteFunc(merged, func(m entry) bool {
		_, overridden := seen[canonical(m.key)]
		seen[canonical(m.key)] = m.line
		return overridden
	})
	return append(merged, own...)
}

// read hands each key of a mapping to its field, and notes its line under owner.
func (p *parser) read(e entry, owner int, known fields) {
	for _, field := range p.entries(e, fieldName, known) {
		name := fieldName(field.key)
		switch read := known[name]; {
		case read != nil:
			p.lines[place{owner, name}] = field.line
			if !isBlank(field.value) {
				read(entry{name, field.line, field.value})
			}
		case strings.HasPrefix(name, "x_"): // a home for anchors and notes
		default:
			p.unknownKey(e.key, field, known)
		}
	}
}

// list returns the items of a list, each named what.
func (p *parser) list(e entry, what string) []entry {
	if e.value.Tag == "!!null" {
		return nil
	}
	if e.value.Kind != yaml.SequenceNode {
		p.add(e.line, "%s must be a list, with a - and a space before each item or [ ] around them, not %s", e.key, describe(e.value))
		return nil
	}
	var items []entry
	for _, item := range e.value.Content {
		if isBlank(item) {
			p.add(item.Line, "%s has an empty item", e.key)
			continue
		}
		items = append(items, entry{what, item.Line, yamledit.Resolve(item)})
	}
	return items
}

// listOf reads each item of a list.
func listOf[T any](p *parser, target *[]T, what string, read func(entry) (T, bool)) func(entry) {
	return func(e entry) {
		for _, item := range p.list(e, what) {
			if value, ok := read(item); ok {
				*target = append(*target, value)
			}
		}
	}
}

// namedOf reads each entry of a mapping whose keys are the user's own names.
func namedOf[T any](p *parser, target *[]T, read func(entry) (T, bool)) func(entry) {
	return func(e entry) {
		for _, item := range p.entries(e, fold, nil) {
			if value, ok := read(item); ok {
				*target = append(*target, value)
			}
		}
	}
}

// oneOrMore takes a lone value as a list of one.
func (p *parser) oneOrMore(e entry) []entry {
	if e.value.Kind == yaml.SequenceNode {
		return p.list(e, e.key)
	}
	return []entry{e}
}

func describe(node *yaml.Node) string {
	switch {
	case node.Kind == yaml.SequenceNode:
		return "a list"
	case node.Kind == yaml.MappingNode:
		return "keys with values"
	case isBlank(node):
		return "nothing"
	}
	return show(node.Value)
}
