package ctl

import (
	"encoding/json"
	"fmt"
	"io"
	"strconv"
	"strings"

	"dssihost/internal/control"
	"dssihost/internal/text/terminal"
)

// printer writes results, for people or as JSON.
type printer struct {
	out  io.Writer
	json bool
}

// show prints result as JSON, or as draw lays it out.
func show[Result any](p printer, result Result, draw func(table)) error {
	if p.json {
		data, err := json.MarshalIndent(result, "", "  ")
		if err != nil {
			return err
		}
		return p.writeJSON(string(data))
	}
	t := terminal.NewTable(p.out)
	draw(t)
	return t.Flush()
}

// writeJSON escapes what JSON allows in a string but a terminal would obey.
func (p printer) writeJSON(text string) error {
	var safe strings.Builder
	for _, r := range text {
		if r != '\n' && terminal.Steers(r) {
			fmt.Fprintf(&safe, `\u%04x`, r)
		} else {
			safe.WriteRune(r)
		}
	}
	_, err := fmt.Fprintln(p.out, safe.String())
	return err
}

type table = terminal.Table

func printableLines(text string) string {
	lines := strings.Split(text, "\n")
	for i, line := range lines {
		lines[i] = terminal.Printable(line)
	}
	return strings.Join(lines, "\n")
}

// number prints as many digits as a port holds.
func number[Float float32 | float64](value Float) string {
	return strconv.FormatFloat(float64(value), 'f', -1, 32)
}

func decibels(gain float64) string {
	if gain <= control.SilentGain {
		return "-inf dB"
	}
	return fmt.Sprintf("%.1f dB", gain)
}

func percent(share float64) string { return fmt.Sprintf("%.1f%%", 100*share) }

// word returns text if the condition holds.
func word(condition bool, text string) string {
	if condition {
		return text
	}
	return ""
}

// joined puts commas between the parts that are not empty.
func joined(parts ...string) string {
	var kept []string
	for _, part := range parts {
		if part != "" {
			kept = append(kept, part)
		}
	}
	return strings.Join(kept, ", ")
}
