package yamledit

import (
	"strings"

	"gopkg.in/yaml.v3"
)

// slot is where one entry of a mapping, or one item of a list, stands in the text.
type slot struct {
	key   *yaml.Node // nil in a list
	value *yaml.Node
	// head is the key or the dash. In a block, from and to are whole lines, with
	// the comments directly above; inside brackets they are just the entry.
	from, head, to int
}

// slots lays out a mapping or a list.
func (s source) slots(node *yaml.Node) []slot {
	var slots []slot
	next := s.body(node)
	for i := 0; i < len(node.Content); i++ {
		var at slot
		if at.head = s.start(node.Content[i]); node.Kind == yaml.MappingNode {
			at.key = node.Content[i]
			i++
		} else if !isFlow(node) {
			at.head = s.skipBlanks(next)
		}
		at.value = node.Content[i]
		at.from, at.to = at.head, s.end(at.value)
		if isEmpty(at.value) && at.key != nil {
			at.to = max(s.afterColon(at.key), s.bodyIfMarked(at.value))
		}
		if !isFlow(node) {
			at.to = s.nextLine(at.to)
			if s.startsLine(at.head) {
				at.from = s.commentsAbove(at.head, len(slots) > 0, next)
			}
		}
		next = at.to
		slots = append(slots, at)
	}
	return slots
}

// bodyIfMarked is the end of an empty value's anchor or tag, or 0 if it has none.
func (s source) bodyIfMarked(node *yaml.Node) int {
	if body := s.body(node); body != s.start(node) {
		return body
	}
	return 0
}

// afterColon is where a key's value may start. A key inside brackets need not have a colon.
func (s source) afterColon(key *yaml.Node) int {
	end := s.end(key)
	if colon := s.skipBlanks(end); s.at(colon) == ':' {
		return colon + 1
	}
	return end
}

func (s source) startsLine(offset int) bool {
	return strings.TrimLeft(s.text[s.lineStart(offset):offset], " ") == ""
}

// commentsAbove returns where the comment lines start that stand directly over head, at its indent.
func (s source) commentsAbove(head int, bounded bool, bound int) int {
	from := s.lineStart(head)
	comment := s.text[from:head] + "#"
	// A comment over a file's first key is about the file.
	for from > 0 && (bounded && from > bound || !bounded && head > s.lineStart(head)) {
		above := s.lineStart(from - 1)
		if !strings.HasPrefix(s.text[above:], comment) {
			break
		}
		from = above
	}
	return from
}

// reindent moves whole lines from one indent to another.
func reindent(lines string, from, to int) string {
	var out strings.Builder
	for line := range strings.Lines(lines) {
		if indent := len(line) - len(strings.TrimLeft(line, " ")); line != "\n" {
			line = strings.Repeat(" ", max(indent+to-from, 0)) + line[indent:]
		}
		out.WriteString(line)
	}
	return out.String()
}

// piece is an entry of the collection that is being written.
type piece struct {
	slot int // that it comes from, or -1 if it is new
	text string
}

// joinBlock writes pieces in place of a block's slots. The blank lines and loose
// comments after a slot stay before whatever followed them.
func (s source) joinBlock(slots []slot, pieces []piece) replacement {
	first, last := slots[0], slots[len(slots)-1]
	kept := map[int]bool{}
	for _, p := range pieces {
		kept[p.slot] = true
	}
	before := map[int]string{}
	loose := ""
	for i := 1; i < len(slots); i++ {
		gap := s.splice(slots[i-1].to, slots[i].from)
		if strings.TrimSpace(loose) == "" {
			loose = ""
		}
		if loose += gap; kept[i] {
			before[i], loose = loose, ""
		}
	}
	var out strings.Builder
	for i, p := range pieces {
		if gap := before[p.slot]; i > 0 || strings.TrimSpace(gap) != "" {
			out.WriteString(gap)
		}
		out.WriteString(p.text)
	}
	if strings.TrimSpace(loose) != "" {
		out.WriteString(loose)
	}
	text := out.String()
	if !s.startsLine(first.head) { // the first key shares its line with a dash
		text = strings.TrimLeft(text, " ")
	}
	return replacement{first.from, last.to, text}
}

// joinFlow writes pieces between a collection's brackets, keeping the line breaks and comments around the commas.
func (s source) joinFlow(node *yaml.Node, slots []slot, pieces []piece) replacement {
	from, to := s.body(node)+1, s.end(node)-1
	if len(slots) > 0 {
		from, to = slots[0].from, slots[len(slots)-1].to
	}
	separator := ", "
	if len(slots) > 0 && s.startsLine(slots[len(slots)-1].head) {
		separator = ",\n" + strings.Repeat(" ", s.column(slots[len(slots)-1].head))
	}
	var out strings.Builder
	for i, p := range pieces {
		out.WriteString(p.text)
		gap := ""
		if p.slot >= 0 && p.slot+1 < len(slots) {
			gap = s.splice(slots[p.slot].to, slots[p.slot+1].from)
		}
		switch isLast := i == len(pieces)-1; {
		case isLast && strings.Contains(gap, "#"):
			comma := s.skipBlanks(slots[p.slot].to) // not one in a comment
			if s.at(comma) == ',' {
				gap = s.splice(slots[p.slot].to, slots[p.slot+1].from, replacement{comma, comma + 1, ""})
			}
			out.WriteString(gap)
		case isLast:
		case gap != "":
			out.WriteString(gap)
		default:
			out.WriteString(separator)
		}
	}
	if len(pieces) == 0 || pieces[len(pieces)-1].slot != len(slots)-1 {
		// A trailing comma must not be left with nothing, or with another, before it.
		if after := s.until(to, ",\n]}#"); s.at(after) == ',' {
			to = after + 1
		}
	}
	return replacement{from, to, out.String()}
}
