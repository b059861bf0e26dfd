// Package terminal prints text that comes from plugins, devices and files so
// that it cannot move the cursor, change colours or break a row.
package terminal

import (
	"fmt"
	"io"
	"strconv"
	"strings"
	"text/tabwriter"
	"unicode"
)

// Steers reports whether a terminal would obey r and not show it.
func Steers(r rune) bool { return unicode.IsControl(r) || unicode.Is(unicode.Bidi_Control, r) }

// Printable spells out such characters as Go would, and replaces bytes that are not UTF-8.
func Printable(text string) string {
	var safe strings.Builder
	for _, r := range text {
		if Steers(r) {
			safe.WriteString(strings.Trim(strconv.QuoteRune(r), "'"))
		} else {
			safe.WriteRune(r)
		}
	}
	return safe.String()
}

// Table aligns rows in columns. A row of one cell, or of none, starts new columns.
type Table struct{ columns *tabwriter.Writer }

// NewTable returns a table that writes to out, at the latest on Flush.
func NewTable(out io.Writer) Table { return Table{tabwriter.NewWriter(out, 0, 0, 2, ' ', 0)} }

// Row adds a line, with each cell made printable.
func (t Table) Row(cells ...string) {
	safe := make([]string, len(cells))
	for i, cell := range cells {
		safe[i] = Printable(cell)
	}
	fmt.Fprintln(t.columns, strings.Join(safe, "\t"))
}

// Flush writes the rows that are waiting for their columns' widths.
func (t Table) Flush() error { return t.columns.Flush() }
