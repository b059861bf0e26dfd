package session

import (
	"regexp"
	"slices"
	"strings"

	"gopkg.in/yaml.v3"

	"dssihost/internal/text/yamledit"
)

// parser turns YAML into a session. A value that it cannot read is reported
// and left at its default; ranges and references are for the checker.
type parser struct {
	report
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

var afterDecimalComma = regexp.MustCompile(`^\d+\s*[a-zA-Z%]{0,3}$`)

// entries lists a mapping, with what its merge keys bring. Keys are the same if canonical says so.
func (p *parser) entries(e entry, canonical func(string) string) []entry {
	if e.value.Tag == "!!null" {
		return nil
	}
	if e.value.Kind != yaml.MappingNode {
		p.add(e.line, "%s must be keys with values, such as {key: value}, not %s", e.key, describe(e.value))
		return nil
	}
	var own, merged []entry
	seen := map[string]int{}
	for i := 0; i < len(e.value.Content); i += 2 {
		keyNode, value := yamledit.Resolve(e.value.Content[i]), yamledit.Resolve(e.value.Content[i+1])
		line := e.value.Content[i].Line
		if yamledit.IsMergeKey(keyNode) {
			for _, source := range p.oneOrMore(entry{"<<", line, value}) {
				merged = append(merged, p.entries(source, canonical)...)
			}
			continue
		}
		key, ok := p.rawText(entry{"a key", line, keyNode})
		switch first, repeated := seen[canonical(key)]; {
		case !ok:
		case i > 0 && e.value.Style&yaml.FlowStyle != 0 && isBlank(value) && afterDecimalComma.MatchString(key):
			whole := e.value.Content[i-1].Value
			p.add(line, "%s has a decimal comma, which ends a value inside { }; write %s", show(whole+","+key), show(whole+"."+key))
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
	for _, field := range p.entries(e, fieldName) {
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

// synonyms are words that other hosts use for our keys.
var synonyms = map[string]string{
	"volume": "gain", "level": "gain", "params": "controls", "parameters": "controls", "preset": "program",
	"patch": "program", "bpm": "tempo", "effects": "plugins", "output": "to", "target": "to", "sample_rate": "rate",
	"samplerate": "rate", "buffer": "period", "buffer_size": "period", "label": "plugin", "name": "id", "id": "name",
}

func (p *parser) unknownKey(where string, field entry, known fields) {
	var names []string
	for name := range known {
		names = append(names, name)
	}
	slices.Sort(names)
	word := field.key
	if meant := synonyms[fieldName(word)]; known[meant] != nil {
		word = meant
	}
	hint := p.hint(word, names)
	if key, value, found := strings.Cut(field.key, ":"); found && known[fieldName(key)] != nil {
		hint = "; put a space after the colon: " + show(key+": "+value)
	}
	p.add(field.line, "unknown key %s in %s%s", show(field.key), where, hint)
}

// list returns the items of a list, each named what.
func (p *parser) list(e entry, what string) []entry {
	if e.value.Tag == "!!null" {
		return nil
	}
	if e.value.Kind != yaml.SequenceNode {
		p.add(e.line, "%s must be a list, with a - before each item or [ ] around them, not %s", e.key, describe(e.value))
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
		for _, item := range p.entries(e, fold) {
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
