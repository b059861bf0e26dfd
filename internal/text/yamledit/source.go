package yamledit

import (
	"strings"
	"unicode/utf8"

	"gopkg.in/yaml.v3"
)

// source finds YAML nodes in their text. The library says only where a node starts.
type source struct {
	text       string
	root       *yaml.Node
	lineStarts []int
}

func newSource(text string, root *yaml.Node) source {
	s := source{text: text, root: root, lineStarts: []int{0}}
	for at, r := range s.text {
		if r == '\n' || r == '\u0085' || r == '\u2028' || r == '\u2029' {
			s.lineStarts = append(s.lineStarts, at+utf8.RuneLen(r))
		}
	}
	return s
}

// at returns the byte at an offset, or 0 past the end.
func (s source) at(offset int) byte {
	if offset >= len(s.text) {
		return 0
	}
	return s.text[offset]
}

// start is where a node begins, with its anchor and tag.
func (s source) start(node *yaml.Node) int {
	if node.Line > len(s.lineStarts) {
		return len(s.text)
	}
	offset := s.lineStarts[node.Line-1]
	for range node.Column - 1 {
		_, size := utf8.DecodeRuneInString(s.text[offset:])
		offset += size
	}
	return offset
}

// body is where a node begins after its anchor and tag.
func (s source) body(node *yaml.Node) int {
	offset := s.start(node)
	for _, has := range []bool{node.Anchor != "", node.Style&yaml.TaggedStyle != 0} {
		if has {
			offset = s.until(offset, " \t\n,]}")
			if !isEmpty(node) {
				offset = s.skipBlanks(offset)
			}
		}
	}
	return offset
}

func (s source) until(offset int, stops string) int {
	if n := strings.IndexAny(s.text[offset:], stops); n >= 0 {
		return offset + n
	}
	return len(s.text)
}

// skipBlanks passes white space and comments.
func (s source) skipBlanks(offset int) int {
	for {
		switch s.at(offset) {
		case ' ', '\t', '\n':
			offset++
		case '#':
			offset = s.until(offset, "\n")
		default:
			return offset
		}
	}
}

func (s source) lineStart(offset int) int { return strings.LastIndexByte(s.text[:offset], '\n') + 1 }
func (s source) nextLine(offset int) int  { return min(s.until(offset, "\n")+1, len(s.text)) }
func (s source) column(offset int) int    { return offset - s.lineStart(offset) }

// isBracketed is false for a block, and for the lone pair in [key: value].
func (s source) isBracketed(node *yaml.Node) bool {
	first := s.at(s.body(node))
	return isFlow(node) && (first == '{' || first == '[')
}

// end is the offset after a node's last character.
func (s source) end(node *yaml.Node) int {
	offset := s.body(node)
	switch {
	case node.Kind == yaml.AliasNode:
		return min(offset+1+len(node.Value), len(s.text))
	case node.Kind == yaml.ScalarNode:
		return s.scalarEnd(node, offset)
	case len(node.Content) > 0:
		offset = s.end(node.Content[len(node.Content)-1])
	default:
		offset++
	}
	if !s.isBracketed(node) {
		return offset
	}
	for offset = s.skipBlanks(offset); s.at(offset) == ',' || s.at(offset) == ':'; {
		offset = s.skipBlanks(offset + 1)
	}
	return min(offset+1, len(s.text))
}

func (s source) scalarEnd(node *yaml.Node, offset int) int {
	switch {
	case node.Style&(yaml.DoubleQuotedStyle|yaml.SingleQuotedStyle) != 0:
		mark := s.at(offset)
		for offset++; offset < len(s.text); offset++ {
			if c := s.at(offset); mark == '"' && c == '\\' || mark == '\'' && c == mark && s.at(offset+1) == mark {
				offset++
			} else if c == mark {
				break
			}
		}
		return min(offset+1, len(s.text))
	case node.Style&(yaml.LiteralStyle|yaml.FoldedStyle) != 0:
		offset = s.until(offset, "\n")
	}
	// Folding changes only white space, so the other characters can be counted off.
	isInk := func(r rune) bool { return !strings.ContainsRune(" \t\n\u0085\u2028\u2029", r) }
	for _, r := range node.Value {
		if isInk(r) {
			offset += max(strings.IndexFunc(s.text[offset:], isInk), 0)
			_, size := utf8.DecodeRuneInString(s.text[offset:]) // a marked byte is longer than r
			offset += size
		}
	}
	return offset
}

// commentsIn returns the comments between the parts of a list or mapping.
func (s source) commentsIn(node *yaml.Node) (comments []string) {
	offset := s.body(node)
	gather := func(to int) {
		for line := range strings.Lines(s.splice(offset, to)) {
			if at := strings.IndexByte(line, '#'); at >= 0 {
				comments = append(comments, strings.TrimSuffix(line[at:], "\n"))
			}
		}
	}
	for _, child := range node.Content {
		if !isEmpty(child) {
			gather(s.body(child))
			comments, offset = append(comments, s.commentsIn(child)...), s.end(child)
		}
	}
	if len(node.Content) > 0 {
		gather(s.end(node))
	}
	return comments
}

// replacement is new text for a stretch of the source.
type replacement struct {
	from, to int
	text     string
}

// splice returns the source from one offset to another, with replacements that are in order.
func (s source) splice(from, to int, replacements ...replacement) string {
	var out strings.Builder
	for _, r := range replacements {
		out.WriteString(s.text[from:max(from, r.from)])
		out.WriteString(r.text)
		from = max(from, r.to)
	}
	out.WriteString(s.text[from:max(from, to)])
	return out.String()
}

// withoutAliases returns the text with each alias replaced by what it stands for.
func (s source) withoutAliases(ascii bool) string {
	var replacements []replacement
	var walk func(*yaml.Node)
	walk = func(node *yaml.Node) {
		if node.Kind == yaml.AliasNode {
			replacements = append(replacements, replacement{s.start(node), s.end(node), inline(node, ascii)})
		}
		for _, child := range node.Content {
			walk(child)
		}
	}
	walk(s.root)
	return s.splice(0, len(s.text), replacements...)
}

// inline writes a node on one line, without aliases.
func inline(node *yaml.Node, ascii bool) string {
	node = Resolve(node)
	var items []string
	for i, child := range node.Content {
		if node.Kind == yaml.MappingNode && i%2 == 1 {
			items[len(items)-1] += ": " + inline(child, ascii)
		} else {
			items = append(items, inline(child, ascii))
		}
	}
	switch {
	case node.Kind == yaml.MappingNode:
		return "{" + strings.Join(items, ", ") + "}"
	case node.Kind == yaml.SequenceNode:
		return "[" + strings.Join(items, ", ") + "]"
	case node.Tag == "!!binary":
		return "!!binary " + strings.Join(strings.Fields(node.Value), "")
	case node.Tag != "!!str" && node.Style == 0:
		return node.Value
	}
	return quote(node.Value, ascii)
}
