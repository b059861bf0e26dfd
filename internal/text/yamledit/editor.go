package yamledit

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
	respell Respell
	// movable are the Movable items of block lists, by key.
	movable map[string]movableItem
}

type movableItem struct {
	slot slot
	have Value
}

func (e *editor) edit(have, want Value) string {
	e.findMovable(e.root, have)
	change, ok := e.collection(e.root, have, want)
	if !ok {
		return e.text
	}
	return e.splice(0, len(e.text), change)
}

func (e *editor) findMovable(node *yaml.Node, have Value) {
	if !e.fits(node, have) || isFlow(node) {
		return
	}
	positions := have.positions()
	for i, at := range e.slots(node) {
		if have.isMapping() {
			if i = indexOr(positions, keyOf(at, have)); i < 0 {
				continue
			}
		} else if have.parts[i].Movable {
			e.movable[have.parts[i].Key] = movableItem{at, have.parts[i].Value}
		}
		e.findMovable(at.value, have.parts[i].Value)
	}
}

func indexOr(positions map[string]int, key string) int {
	if i, ok := positions[key]; ok {
		return i
	}
	return -1
}

// keyOf is the canonical key of a mapping's slot.
func keyOf(at slot, in Value) string {
	if IsMergeKey(at.key) {
		return "\x00"
	}
	key, _ := ScalarText(Resolve(at.key)) // a key that cannot be read matches no part
	return in.canonical(key)
}

// fits reports whether node spells out v part by part, so that it can be edited that way.
func (e *editor) fits(node *yaml.Node, v Value) bool {
	if isFlow(node) && !e.isBracketed(node) {
		return false
	}
	return v.kind == listValue && node.Kind == yaml.SequenceNode && len(node.Content) == len(v.parts) ||
		v.isMapping() && node.Kind == yaml.MappingNode
}

// collection edits a list or mapping part by part. It returns false if it must be written anew.
func (e *editor) collection(node *yaml.Node, have, want Value) (replacement, bool) {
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

func (e *editor) listPieces(node *yaml.Node, slots []slot, have, want Value) (pieces []piece) {
	positions := have.positions()
	for _, p := range want.parts {
		moved, isMoved := e.movable[p.Key]
		if i := indexOr(positions, p.Key); i >= 0 {
			pieces = append(pieces, piece{i, e.slotText(node, slots[i], have.parts[i].Value, p.Value)})
		} else if isMoved && p.Movable && !isFlow(node) {
			text := e.slotText(node, moved.slot, moved.have, p.Value)
			pieces = append(pieces, piece{-1, reindent(text, e.column(moved.slot.head), e.column(slots[0].head))})
		} else {
			pieces = append(pieces, e.newPiece(node, slots, want, p))
		}
	}
	return pieces
}

// mappingPieces returns nil if a merge key brings something that has to go or to move.
func (e *editor) mappingPieces(node *yaml.Node, slots []slot, have, want Value) []piece {
	had, wanted := have.positions(), want.positions()
	pieces := []piece{}
	own := map[string]piece{}
	merges := false
	for i, at := range slots {
		key := keyOf(at, have)
		merges = merges || IsMergeKey(at.key)
		h, w := indexOr(had, key), indexOr(wanted, key)
		switch {
		case w >= 0 && h >= 0:
			own[key] = piece{i, e.slotText(node, at, have.parts[h].Value, want.parts[w].Value)}
		case w >= 0: // the key is there with no value
			own[key] = piece{i, e.slotText(node, at, Value{}, want.parts[w].Value)}
		case h < 0:
			own[key] = piece{i, e.slotText(node, at, Value{}, Value{})}
		default:
			continue
		}
		pieces = append(pieces, own[key])
	}
	if merges && (want.kind == orderedValue || slices.ContainsFunc(have.parts, func(p Part) bool { return indexOr(wanted, have.canonical(p.Key)) < 0 })) {
		return nil
	}
	if want.kind == orderedValue {
		pieces = pieces[:0]
	}
	var lastPiece piece
	last := slices.IndexFunc(want.parts, func(p Part) bool { return p.StaysLast })
	if last >= 0 {
		lastPiece = own[want.canonical(want.parts[last].Key)]
	}
	for w, p := range want.parts {
		key := want.canonical(p.Key)
		kept, isOwn := own[key]
		switch h := indexOr(had, key); {
		case isOwn && want.kind == orderedValue:
			pieces = append(pieces, kept)
		case isOwn, h >= 0 && have.parts[h].Equal(p.Value):
		default:
			at := len(pieces)
			// The first slot may share its line with a dash, so nothing goes before it.
			if w < last && lastPiece.slot > 0 {
				at = slices.Index(pieces, lastPiece)
			}
			pieces = slices.Insert(pieces, at, e.newPiece(node, slots, want, spelledOut(p, have, h)))
		}
	}
	return pieces
}

// spelledOut makes sure that a part which a merge key or another part of the document gave is written where it differs.
func spelledOut(p Part, have Value, index int) Part {
	if index < 0 || p.kind != recordValue {
		return p
	}
	old := have.parts[index].Value
	positions := old.positions()
	p.parts = slices.Clone(p.parts)
	for i := range p.parts {
		if h := indexOr(positions, p.parts[i].Key); h >= 0 && !old.parts[h].Equal(p.parts[i].Value) {
			p.parts[i].Implied = false
		}
	}
	return p
}

func (e *editor) newPiece(node *yaml.Node, slots []slot, in Value, p Part) piece {
	if isFlow(node) {
		return piece{-1, in.flowPart(p)}
	}
	return piece{-1, in.blockPart(p, e.column(slots[0].head))}
}

// slotText returns a slot's text with its value changed from have to want.
func (e *editor) slotText(parent *yaml.Node, at slot, have, want Value) string {
	margin := ""
	if !isFlow(parent) && !e.startsLine(at.head) {
		margin = strings.Repeat(" ", e.column(at.head))
	}
	if have.Equal(want) {
		return margin + e.splice(at.from, at.to)
	}
	change, ok := e.collection(at.value, have, want)
	if ok {
		return margin + e.splice(at.from, at.to, change)
	}
	change = e.replaceValue(parent, at, have, want)
	text, indent := margin+e.splice(at.from, at.to, change), strings.Repeat(" ", e.column(at.head))
	var kept strings.Builder
	for _, comment := range e.commentsLost(at, change, want) {
		kept.WriteString(indent + comment + "\n")
	}
	if kept.Len() > 0 && isFlow(parent) {
		return "\n" + kept.String() + indent + text
	}
	return text + kept.String()
}

// commentsLost returns the comments inside a value that is written anew. Those of an emptied one go with its parts.
func (e *editor) commentsLost(at slot, change replacement, want Value) []string {
	if len(at.value.Content) == 0 || want.kind >= listValue && len(want.parts) == 0 {
		return nil
	}
	var comments []string
	if at.key != nil && change.from <= e.afterColon(at.key) {
		for line := range strings.Lines(e.splice(e.nextLine(change.from), e.body(at.value))) {
			if line = strings.TrimSpace(line); strings.HasPrefix(line, "#") {
				comments = append(comments, line)
			}
		}
	}
	comments = append(comments, e.commentsIn(at.value)...)
	last := e.splice(e.end(at.value), change.to)
	if hash := strings.IndexByte(last, '#'); hash >= 0 && !strings.Contains(change.text, last[hash:]) {
		comments = append(comments, strings.TrimSuffix(last[hash:], "\n"))
	}
	return comments
}

var spaceToComment = regexp.MustCompile(`^ {2,}#`)

// replaceValue writes a slot's value anew. Its anchor and the comment on its line stay.
func (e *editor) replaceValue(parent *yaml.Node, at slot, have, want Value) replacement {
	node := at.value
	from, to := e.body(node), e.end(node)
	if node.Style&yaml.TaggedStyle != 0 {
		from = e.start(node)
	}
	written := want.Flow()
	if node.Kind == yaml.ScalarNode && node.Style == 0 && want.kind == literalValue && e.respell != nil {
		written = e.respell(node.Value, have.text, written)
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

// keepingColumn lets the spaces before a comment take up a change of width, so that comments stay lined up.
func (e *editor) keepingColumn(r replacement) replacement {
	if spaces := len(spaceToComment.FindString(e.text[r.to:])) - 1; spaces > 0 {
		padding := max(spaces+r.to-r.from-len(r.text), 1)
		return replacement{r.from, r.to + spaces, r.text + strings.Repeat(" ", padding)}
	}
	return r
}
