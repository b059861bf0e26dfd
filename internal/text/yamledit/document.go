// Package yamledit changes what a YAML file says, and leaves alone all text
// that need not change: comments, order, blank lines, styles, anchors, the
// encoding and the line ends.
//
// The caller reads the file, and describes as two Values what it says and what
// it should say.
package yamledit

import (
	"cmp"
	"strings"

	"gopkg.in/yaml.v3"
)

// Document is a YAML file.
type Document struct {
	Text   string     // from Decode
	Format Format     // from Decode
	Root   *yaml.Node // the top list or mapping, parsed from Text
}

// Respell returns the text for a Literal that replaces an unquoted scalar, which
// is typed so and says was. It can carry over a part of the old spelling, such as a unit.
type Respell func(typed, was, literal string) string

// editable is the text that is edited.
func (d *Document) editable() string { return cmp.Or(d.Format.marked, d.Text) }

// Bytes returns the file as it is. It differs from what was decoded only if that was broken UTF-16 or UTF-32.
func (d *Document) Bytes() []byte { return d.Format.encode(d.editable()) }

// Edit returns the file changed from saying have to saying want. respell may be nil.
//
// A change inside an anchor reaches its aliases too, and a top level that does
// not spell out have stays as it is. So read the result, and edit it again if it differs.
func (d *Document) Edit(have, want Value, respell Respell) []byte {
	text, ended := strings.CutSuffix(d.editable(), "\n")
	return d.write(func(escaped bool) string {
		e := editor{source: newSource(text+"\n", d.Root), respell: respell, movable: map[string]movableItem{}}
		if escaped {
			want = want.escaped()
		}
		if ended {
			return e.edit(have, want)
		}
		return strings.TrimSuffix(e.edit(have, want), "\n")
	})
}

// WithoutAliases returns the file with each alias replaced by what it stands for.
func (d *Document) WithoutAliases() []byte {
	return d.write(newSource(d.editable(), d.Root).withoutAliases)
}

// write encodes an edit. New text that the file's code page may not hold is written with escapes, in ASCII.
func (d *Document) write(edit func(escaped bool) string) []byte {
	if d.Format.marked == "" {
		return d.Format.encode(edit(false))
	}
	if !strings.ContainsFunc(d.Format.marked, isUnmarked) {
		if marked, ok := markLatin1(edit(false)); ok {
			return d.Format.encode(marked)
		}
	}
	return d.Format.encode(edit(true))
}
