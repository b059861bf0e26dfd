package session

import (
	"regexp"
	"slices"
	"strings"

	"gopkg.in/yaml.v3"
)

// editor changes a file's text from saying one value to saying another. It
// walks the YAML beside both, and leaves all text alone where they agree.
type editor struct {
	source
	// movable are the items of block lists, by key: a plugin takes its text along to another track.
	movable map[string]movableItem
}

type movableItem struct {
	slot slot
	have value
}

func newEditor(doc *document) *editor {
	if !strings.HasSuffix(doc.text, "\n") {
		ended := *doc
		ended.text += "\n"
		doc = &ended
	}
	return &editor{source: newSource(doc), movable: map[string]movableItem{}}
}

func (e *editor) edit(have, want value) string {
	e.findMovable(e.root, have)
	change, ok := e.collection(e.root, have, want)
	if !ok {
		return e.text
	}
	return e.splice(0, len(e.text), change)
}

func (e *editor) findMovable(node *yaml.Node, have value) {
	if !e.fits(node, have) || isFlow(node) {
		return
	}
	positions := have.positions()
	for i, at := range e.slots(node) {
		if have.kind == listValue {
			e.movable[have.parts[i].key] = movableItem{at, have.parts[i].value}
		} else if i = indexOr(positions, keyOf(at, have)); i < 0 {
			continue
		}
		e.findMovable(at.value, have.parts[i].value)
	}
}

func indexOr(positions map[string]int, key string) int {
	if i, ok := positions[key]; ok {
		return i
	}
	return -1
}

// keyOf is the canonical key of a mapping's slot.
func keyOf(at slot, in value) string {
	key, _ := newParser("").rawText(entry{value: resolve(at.key)})
	if isMergeKey(at.key) {
		return "\x00"
	}
	return in.canonical(key)
}

// fits reports whether node spells out v part by part, so that it can be edited that way.
func (e *editor) fits(node *yaml.Node, v value) bool {
	if isFlow(node) && !e.isBracketed(node) {
		return false
	}
	return v.kind == listValue && node.Kind == yaml.SequenceNode && len(node.Content) == len(v.parts) ||
		v.isMapping() && node.Kind == yaml.MappingNode
}

// collection edits a list or mapping part by part. It returns false if it must be written anew.
func (e *editor) collection(node *yaml.Node, have, want value) (replacement, bool) {
	if have.kind != want.kind || !e.fits(node, have) {
		return replacement{}, false
	}
	slots := e.slots(node)
	var pieces []piece
	if want.kind == listValue {
		pieces = e.listPieces(node, slots, have, want)
	} else if pieces = e.mappingPieces(node, slots, have, want); pieces == nil {
		return replacement{}, false
	}
	if isFlow(node) {
		// An empty list gets lines of its own if it can, which a caller that writes it anew decides.
		return e.joinFlow(node, slots, pieces), len(slots) > 0
	}
	return e.joinBlock(slots, pieces), len(pieces) > 0
}

func (e *editor) listPieces(node *yaml.Node, slots []slot, have, want value) (pieces []piece) {
	positions := have.positions()
	for _, p := range want.parts {
		moved, isMoved := e.movable[p.key]
		if i := indexOr(positions, p.key); i >= 0 {
			pieces = append(pieces, piece{i, e.slotText(node, slots[i], have.parts[i].value, p.value)})
		} else if isMoved && !isFlow(node) && strings.Contains(p.key, "/") {
			text := e.slotText(node, moved.slot, moved.have, p.value)
			pieces = append(pieces, piece{-1, reindent(text, e.column(moved.slot.head), e.column(slots[0].head))})
		} else {
			pieces = append(pieces, e.newPiece(node, slots, want, p))
		}
	}
	return pieces
}

// mappingPieces returns nil if a merge key brings something that has to go or to move.
func (e *editor) mappingPieces(node *yaml.Node, slots []slot, have, want value) []piece {
	had, wanted := have.positions(), want.positions()
	pieces := []piece{}
	own := map[string]piece{}
	merges := false
	for i, at := range slots {
		key := keyOf(at, have)
		merges = merges || isMergeKey(at.key)
		h, w := indexOr(had, key), indexOr(wanted, key)
		switch {
		case w >= 0 && h >= 0:
			own[key] = piece{i, e.slotText(node, at, have.parts[h].value, want.parts[w].value)}
		case w >= 0: // the key is there with no value
			own[key] = piece{i, e.slotText(node, at, value{}, want.parts[w].value)}
		case h < 0:
			own[key] = piece{i, e.slotText(node, at, value{}, value{})}
		default:
			continue
		}
		pieces = append(pieces, own[key])
	}
	if merges && (want.kind == orderedValue || slices.ContainsFunc(have.parts, func(p part) bool { return indexOr(wanted, have.canonical(p.key)) < 0 })) {
		return nil
	}
	if want.kind == orderedValue {
		pieces = pieces[:0]
	}
	for w, p := range want.parts {
		key := want.canonical(p.key)
		kept, isOwn := own[key]
		switch h := indexOr(had, key); {
		case isOwn && want.kind == orderedValue:
			pieces = append(pieces, kept)
		case isOwn, h >= 0 && have.parts[h].equal(p.value):
		default:
			// A new key goes before the chain, which ends a track.
			at := len(pieces)
			if chain, ok := own["plugins"]; ok && want.kind == recordValue && w < wanted["plugins"] && chain.slot > 0 {
				at = slices.Index(pieces, chain)
			}
			pieces = slices.Insert(pieces, at, e.newPiece(node, slots, want, spelledOut(p, have, h)))
		}
	}
	return pieces
}

// spelledOut makes sure that a part which a merge key or a track's zone gave is written where it differs.
func spelledOut(p part, have value, index int) part {
	if index < 0 || p.kind != recordValue {
		return p
	}
	old := have.parts[index].value
	positions := old.positions()
	p.parts = slices.Clone(p.parts)
	for i := range p.parts {
		if h := indexOr(positions, p.parts[i].key); h >= 0 && !old.parts[h].equal(p.parts[i].value) {
			p.parts[i].implied = false
		}
	}
	return p
}

func (e *editor) newPiece(node *yaml.Node, slots []slot, in value, p part) piece {
	if isFlow(node) {
		return piece{-1, in.flowPart(p)}
	}
	return piece{-1, in.blockPart(p, e.column(slots[0].head))}
}

// slotText returns a slot's text with its value changed from have to want.
func (e *editor) slotText(parent *yaml.Node, at slot, have, want value) string {
	margin := ""
	if !isFlow(parent) && !e.startsLine(at.head) {
		margin = strings.Repeat(" ", e.column(at.head))
	}
	if have.equal(want) {
		return margin + e.splice(at.from, at.to)
	}
	change, ok := e.collection(at.value, have, want)
	if !ok {
		change = e.replaceValue(parent, at, want)
	}
	return margin + e.splice(at.from, at.to, change)
}

var (
	decibelSuffix  = regexp.MustCompile(`(?i)\s*db$`)
	spaceToComment = regexp.MustCompile(`^ {2,}#`)
)

// replaceValue writes a slot's value anew. Its anchor and the comment on its line stay.
func (e *editor) replaceValue(parent *yaml.Node, at slot, want value) replacement {
	node := at.value
	from, to := e.body(node), e.end(node)
	if node.Style&yaml.TaggedStyle != 0 {
		from = e.start(node)
	}
	written := want.flow()
	if node.Kind == yaml.ScalarNode && node.Style == 0 && want.kind == literalValue && finiteText(written) && numberAndUnit.MatchString(plain(node)) {
		written += decibelSuffix.FindString(node.Value)
	}
	if at.key == nil {
		return e.keepingColumn(replacement{from, to, written})
	}

	colon := e.afterColon(at.key)
	lead := " "
	if e.at(colon-1) != ':' {
		lead = ": "
	}
	if node.Anchor != "" {
		lead += "&" + node.Anchor + " "
	}
	onKeyLine := !isEmpty(node) && from < e.until(colon, "\n")
	switch {
	case isEmpty(node):
		to = max(colon, e.bodyIfMarked(node))
	case !onKeyLine && !isFlow(parent):
		// The old value's lines go; what is left is the rest of the key's line.
		rest := strings.TrimLeft(e.splice(colon, e.until(colon, "\n")), " ")
		if _, comment, found := strings.Cut(rest, "#"); found {
			written += " #" + comment
		}
		return replacement{colon, at.to, lead + written + "\n"}
	}
	if indent := e.column(at.head); !isFlow(parent) && !want.fitsLine(lineWidth-e.column(colon)) {
		return replacement{colon, at.to, strings.TrimRight(lead, " ") + e.splice(to, at.to) + want.block(indent+2)}
	}
	if onKeyLine && node.Style&yaml.TaggedStyle == 0 {
		return e.keepingColumn(replacement{from, to, written})
	}
	return replacement{colon, to, lead + written}
}

func finiteText(s string) bool { return strings.ContainsAny(s, "0123456789") }

// keepingColumn lets the spaces before a comment take up a change of width, so that comments stay lined up.
func (e *editor) keepingColumn(r replacement) replacement {
	if spaces := len(spaceToComment.FindString(e.text[r.to:])) - 1; spaces > 0 {
		padding := max(spaces+r.to-r.from-len(r.text), 1)
		return replacement{r.from, r.to + spaces, r.text + strings.Repeat(" ", padding)}
	}
	return r
}
