package session

// Slips of typing that are valid YAML, but say something else than was meant.

import (
	"maps"
	"regexp"
	"slices"
	"strings"
	"unicode/utf8"

	"gopkg.in/yaml.v3"
)

// rejoinedTag marks a value that was put together again after YAML had cut it at its commas.
// No tag in a file can have a space.
const rejoinedTag = "cut at commas"

func isRejoined(node *yaml.Node) bool { return node.Tag == rejoinedTag }

func isUnquoted(node *yaml.Node) bool { return node.Kind == yaml.ScalarNode && node.Style == 0 }

// follows reports whether a node starts so many characters after the end of an unquoted scalar.
func follows(node, scalar *yaml.Node, gap int) bool {
	return node.Line == scalar.Line && node.Column == scalar.Column+utf8.RuneCountInString(scalar.Value)+gap
}

// lacksColon reports whether a key inside { } stands alone.
func lacksColon(key, value *yaml.Node) bool {
	return isUnquoted(key) && isBlank(value) && value.Value == "" && (follows(value, key, 0) || value.Line != key.Line)
}

var numberOrNote = regexp.MustCompile(`^(?:[-+]?[\d.]+\s*[a-zA-Z%]{0,3}|[a-gA-G][#b]?-?\d)$`)

// rejoin returns a mapping's keys and values, with {device: hw:1,0} as one value, which its reader refuses.
func rejoin(mapping *yaml.Node, known fields) (content []*yaml.Node) {
	if mapping.Style&yaml.FlowStyle == 0 {
		return mapping.Content
	}
	var last *yaml.Node // the text before the comma
	for pair := range slices.Chunk(mapping.Content, 2) {
		key, value := pair[0], pair[1]
		isPiece := last != nil && isUnquoted(last) && !isBlank(last) && isUnquoted(key) && isBlank(value) &&
			known[fieldName(key.Value)] == nil && !strings.Contains(key.Value, ":") &&
			(numberOrNote.MatchString(key.Value) || lacksColon(key, value) && (follows(key, last, 1) || !numberOrNote.MatchString(last.Value)))
		if !isPiece {
			content, last = append(content, key, value), value
			continue
		}
		comma := ", "
		if follows(key, last, 1) {
			comma = ","
		}
		whole := &content[len(content)-1]
		*whole, last = &yaml.Node{Kind: yaml.ScalarNode, Tag: rejoinedTag, Value: (*whole).Value + comma + key.Value}, key
	}
	return content
}

var thousands = regexp.MustCompile(`^[-+]?[1-9]\d{0,2}(,\d{3})+$`)

// explainComma names the spelling of a rejoined value that read would take.
func explainComma[T any](p *parser, e entry, read func(string) (T, error)) {
	typed := e.value.Value
	var fixes []string
	offer := func(fix string) {
		if _, err := read(fix); err == nil {
			fixes = append(fixes, show(fix))
		}
	}
	if thousands.MatchString(typed) {
		offer(strings.ReplaceAll(typed, ",", ""))
	}
	if strings.Trim(typed[strings.Index(typed, ",")+1:], "0") != "" || len(fixes) == 0 {
		offer(strings.NewReplacer(", ", ".", ",", ".").Replace(typed))
	}
	if len(fixes) == 0 {
		p.add(e.line, "%s takes one value here, not %s", e.key, show(typed))
		return
	}
	p.add(e.line, "%s has a comma, which ends a value inside { }; write %s", show(typed), strings.Join(fixes, " or "))
}

var (
	// unspaced is a key and its value that YAML reads as one word.
	unspaced = regexp.MustCompile(`^([^:=：]*[^:=：\s])(?:\s*[=：]\s*|:)([^\s:].*)$`)
	nextKey  = regexp.MustCompile(` \w+:\S.*`)
	// unspacedName is for the user's own names, which can hold a colon.
	unspacedName = regexp.MustCompile(`^(.*[^:\s]):([^\s:()\[\]][^:()\[\]]*)$`)
)

// spacingHint ends a message about text such as gain:-6 or gain=-6. It is "" for any other.
func spacingHint(pattern *regexp.Regexp, text string) string {
	parts := pattern.FindStringSubmatch(text)
	if parts == nil {
		return ""
	}
	parts[2] = nextKey.ReplaceAllString(parts[2], "") // YAML joins such lines
	if strings.HasPrefix(text, parts[1]+":") {
		return "; put a space after the colon: " + show(parts[1]+": "+parts[2])
	}
	return "; write a colon and a space: " + show(parts[1]+": "+parts[2])
}

// synonyms are words that other hosts use for our keys.
var synonyms = map[string]string{
	"volume": "gain", "level": "gain", "params": "controls", "parameters": "controls", "preset": "program",
	"patch": "program", "bpm": "tempo", "effects": "plugins", "output": "to", "target": "to", "sample_rate": "rate",
	"samplerate": "rate", "buffer": "period", "buffer_size": "period", "label": "plugin", "name": "id", "id": "name",
	"midi_channel": "channel", "channels": "channel", "inputs": "input",
}

// home is where some keys belong. It is named only in a mapping that has the key beside.
type home struct {
	keys, beside string
	advice       string // @ is the key with its value
}

var homes = []home{
	{"channel keys velocity transpose", "midi", "under midi; write midi: {@}"},
	{"channel keys velocity transpose", "isolate", "on the track; write midi: {@} there"},
	{"driver device rate period block channels clock monitor", "audio", "under audio; write audio: {@}"},
	{"tempo meter sync", "transport", "under transport; write transport: {@}"},
	{"tempo meter sync", "driver", "under transport; write transport: {@}"},
	{"gain pan mute", "master", "on a track or the master; write master: {@}"},
	{"plugins midi input sends", "master", "on a track; write tracks: [{@}]"},
	{"gain pan mute play midi sends", "fade", "under a track's name; write tracks: {NAME: {@}}"},
	{"program controls bypass mix", "fade", "under a plugin's id; write plugins: {ID: {@}}"},
	{"program controls configure state bypass mix gui isolate banks", "input", "on a plugin; write plugins: [{plugin: NAME, @}]"},
	{"program controls bypass mix", "midi", "under the scene's plugins; write plugins: {ID: {@}} there"},
	{"pan mute play midi sends input to", "bypass", "on the track; for a port of that name, write controls: {@}"},
	{"bank number", "program", "under program; write program: {bank: 0, number: 3}"},
	{"tracks master mappings scenes scene_select connect audio transport", "mute", "at the top level; start its line with no indent"},
	{"tracks master mappings scenes scene_select connect audio transport", "bypass", "at the top level; start its line with no indent"},
}

func (p *parser) unknownKey(where string, field entry, known fields) {
	p.add(field.line, "unknown key %s in %s%s", show(field.key), where, p.keyHint(field, known))
}

func (p *parser) keyHint(field entry, known fields) string {
	name, names := fieldName(field.key), slices.Sorted(maps.Keys(known))
	if parts := unspaced.FindStringSubmatch(field.key); parts != nil && (isBlank(field.value) || known[fieldName(parts[1])] != nil) {
		return spacingHint(unspaced, field.key)
	}
	if rest, dashed := strings.CutPrefix(field.key, "-"); dashed && !isBlank(field.value) {
		return "; put a space after the dash: " + show("- "+rest)
	}
	if known[synonyms[name]] != nil {
		return p.hint(synonyms[name], names)
	}
	if known["controls"] != nil && (name == "gain" || synonyms[name] == "gain") {
		return "; the track has a gain, and a port goes under controls: {" + field.key + ": " + sketch(field.value) + "}"
	}
	for _, h := range homes {
		for _, key := range []string{name, synonyms[name]} {
			if known[h.beside] != nil && slices.Contains(strings.Fields(h.keys), key) {
				return "; it belongs " + strings.Replace(h.advice, "@", key+": "+sketch(field.value), 1)
			}
		}
	}
	hint := p.hint(field.key, names)
	switch {
	case strings.HasSuffix(hint, "?"):
	case isBlank(field.value):
		hint = "; if it is part of the value before a comma, put that whole value in quotes"
	case known["controls"] != nil && numberOrNote.MatchString(field.value.Value):
		return "; a port goes under controls" + hint
	}
	return hint
}

// sketch writes a short value again for a message.
func sketch(node *yaml.Node) string {
	items := []*yaml.Node{node}
	if node.Kind == yaml.SequenceNode {
		items = node.Content
	}
	var texts []string
	for _, item := range items {
		if item.Value == "" || show(item.Value) != `"`+item.Value+`"` || len(items) > 16 {
			return "…"
		}
		texts = append(texts, item.Value)
	}
	if node.Kind == yaml.SequenceNode || strings.Contains(node.Value, ",") {
		return "[" + strings.Join(texts, ", ") + "]"
	}
	return node.Value
}
