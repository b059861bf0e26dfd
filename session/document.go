package session

import (
	"errors"
	"io"
	"os"
	"strings"
	"unicode"

	"gopkg.in/yaml.v3"

	"dssihost/internal/text/yamledit"
)

// readUpTo reads one byte more than limit, so that the parser sees an oversized file as such.
func readUpTo(path string, limit int) ([]byte, error) {
	file, err := os.Open(path)
	if err != nil {
		return nil, err
	}
	defer file.Close()
	return io.ReadAll(io.LimitReader(file, int64(limit)+1))
}

// readDocument returns nil after reporting why data is no usable YAML.
func readDocument(r *report, data []byte, maxBytes int) *yamledit.Document {
	if len(data) > maxBytes {
		r.add(0, "the file is larger than the limit of %d MiB", maxBytes>>20)
		return nil
	}
	text, format, err := yamledit.Decode(data)
	if err != nil {
		r.add(0, "%v", err)
		return nil
	}
	if at := strings.IndexFunc(text, forbiddenInYAML); at >= 0 {
		r.add(lineAt(text, at), "the control character %+q cannot stand in YAML; is this a text file?", []rune(text[at:min(at+4, len(text))])[0])
		return nil
	}
	if yamledit.CountSeparators(text) > maxSeparators {
		r.add(0, "the file has more than %d lines, commas and brackets, which is the limit", maxSeparators)
		return nil
	}
	root := parseYAML(r, text)
	if root == nil {
		return nil
	}
	m := measurer{report: r, sizes: map[*yaml.Node]*extent{}, maxBytes: maxBytes}
	if _, ok := m.measure(root, 0); !ok {
		return nil
	}
	return &yamledit.Document{Text: text, Format: format, Root: root}
}

// guessedText returns the first key or value that holds one of the characters that a code page gave, or nil.
func guessedText(node *yaml.Node, guessed map[rune]bool) *yaml.Node {
	if strings.ContainsFunc(node.Value, func(r rune) bool { return guessed[r] }) {
		return node
	}
	for _, child := range node.Content {
		if found := guessedText(child, guessed); found != nil {
			return found
		}
	}
	return nil
}

func forbiddenInYAML(r rune) bool {
	return unicode.IsControl(r) && r != '\n' && r != '\t' && r != '\u0085' || r == 0xfffe || r == 0xffff
}

func lineAt(text string, offset int) int { return 1 + strings.Count(text[:offset], "\n") }

func parseYAML(r *report, text string) *yaml.Node {
	var root *yaml.Node
	for decoder := yaml.NewDecoder(strings.NewReader(text)); ; {
		var next yaml.Node
		switch err := decoder.Decode(&next); {
		case errors.Is(err, io.EOF):
			if root == nil {
				r.add(1, "the file is empty; a session needs at least tracks:")
			}
			return root
		case err != nil:
			explainSyntax(r, text, err)
			return nil
		case len(next.Content) == 0 || isBlank(next.Content[0]):
		case root != nil:
			r.add(next.Line, "a second YAML document starts here; remove the --- line")
			return nil
		default:
			root = next.Content[0]
		}
	}
}

// extent is the size of a value with its aliases written out.
type extent struct{ values, bytes, depth int }

type measurer struct {
	*report
	maxBytes int
	sizes    map[*yaml.Node]*extent // of anchors; nil while inside one
}

func (m *measurer) measure(node *yaml.Node, depth int) (extent, bool) {
	size := extent{values: 1, bytes: len(node.Value)}
	if node.Kind == yaml.AliasNode {
		known := m.sizes[node.Alias]
		if known == nil {
			m.add(node.Line, "the alias *%s stands inside its own anchor", node.Value)
			return size, false
		}
		size = *known
	}
	if depth+size.depth > maxNesting {
		m.add(node.Line, "values are nested deeper than the limit of %d", maxNesting)
		return size, false
	}
	for _, child := range node.Content {
		inner, ok := m.measure(child, depth+1)
		if !ok {
			return size, false
		}
		size = extent{size.values + inner.values, size.bytes + inner.bytes, max(size.depth, inner.depth+1)}
		if size.values > maxValues || size.bytes > m.maxBytes {
			m.add(child.Line, "with its aliases written out, the file is over the limit of %d values or %d MiB", maxValues, m.maxBytes>>20)
			return size, false
		}
	}
	if node.Anchor != "" {
		m.sizes[node] = new(size)
	}
	return size, true
}
