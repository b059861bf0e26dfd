// Package yamledit changes what a YAML file says, and leaves alone all text
// that need not change: comments, order, blank lines, styles, anchors, the
// encoding and the line ends.
//
// The caller reads the file, and describes as two Values what it says and what
// it should say.
package yamledit

import (
	"strings"

	"gopkg.in/yaml.v3"
)

// Document is a YAML file.
type Document struct {
	Text   string     // from Decode
	Format Format     // from Decode
	Root   *yaml.Node // the top list or mapping, parsed from Text
}

// Respell returns the text for a Literal that replaces an unquoted scalar. It
// can carry over a part of the old spelling, such as a unit.
type Respell func(old, literal string) string

// Bytes returns the file as it is.
func (d *Document) Bytes() []byte { return d.Format.encode(d.Text) }

// Edit returns the file changed from saying have to saying want. respell may be nil.
//
// A change inside an anchor reaches its aliases too, and a top level that does
// not spell out have stays as it is. So read the result, and edit it again if it differs.
func (d *Document) Edit(have, want Value, respell Respell) []byte {
	text := strings.TrimSuffix(d.Text, "\n") + "\n"
	e := editor{source: newSource(text, d.Root), respell: respell, movable: map[string]movableItem{}}
	return d.Format.encode(e.edit(have, want))
}

// WithoutAliases returns the file with each alias replaced by what it stands for.
func (d *Document) WithoutAliases() []byte {
	return d.Format.encode(newSource(d.Text, d.Root).withoutAliases())
}
