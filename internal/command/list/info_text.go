package list

import (
	"fmt"
	"io"
	"strconv"
	"strings"

	"dssihost/internal/text/terminal"
)

func writeDetails(out io.Writer, d details) error {
	t := terminal.NewTable(out)
	t.Row("Plugin", d.Plugin)
	t.Row("Name", d.Name)
	t.Row("Kind", kindText(d))
	if d.Class != "" {
		t.Row("Class", d.Class)
	}
	t.Row("Maker", d.Maker)
	t.Row("Copyright", d.Copyright)
	t.Row("Library", d.Path)
	for _, gui := range d.GUIs {
		t.Row("GUI", gui)
	}

	writePorts(t, d)

	if len(d.Parameters) > 0 {
		t.Row()
		t.Row("PARAMETER", "TYPE", "NAME")
	}
	for _, p := range d.Parameters {
		t.Row(p.Key, string(p.Type), p.Label)
	}

	if len(d.Programs) > 0 {
		t.Row()
		t.Row("BANK", "PROGRAM", "NAME")
	}
	for _, program := range d.Programs {
		t.Row(strconv.Itoa(program.Bank), strconv.Itoa(program.Number), program.Name)
	}
	return t.Flush()
}

func writePorts(t terminal.Table, d details) {
	if len(d.Ports) == 0 {
		return
	}
	row := func(number, symbol string, rest ...string) {
		if d.Ports[0].Symbol != "" {
			rest = append([]string{symbol}, rest...)
		}
		t.Row(append([]string{number}, rest...)...)
	}
	t.Row()
	row("PORT", "SYMBOL", "NAME", "TYPE", "DEFAULT", fmt.Sprintf("RANGE AT %d HZ", d.Rate))
	for _, p := range d.Ports {
		start, points := "-", []scalePoint(nil)
		if p.control != nil {
			points = p.ScalePoints
		}
		if p.control != nil && !p.Output {
			start = numberText(p.Default)
		}
		row(strconv.Itoa(p.Number), p.Symbol, p.Name, p.kind, start, rangeText(p))
		for _, point := range points {
			row("", "", "", "", "", "  "+numberText(point.Value)+" = "+point.Label)
		}
	}
}

func kindText(d details) string {
	text := strings.ToUpper(d.Kind)
	if d.APILevel > 0 {
		text += fmt.Sprintf(" level %d", d.APILevel)
	}
	text += fmt.Sprintf(", %d in, %d out", d.AudioInputs, d.AudioOutputs)
	if d.Synth {
		text += ", takes MIDI"
	}
	if d.Configurable {
		text += ", takes configure keys"
	}
	return text
}

func rangeText(p port) string {
	if p.control == nil {
		return "-"
	}
	var notes []string
	note := func(applies bool, text string) {
		if applies {
			notes = append(notes, text)
		}
	}
	upper := strings.TrimSpace(numberText(p.Max) + " " + p.Unit)
	switch {
	case p.Toggled:
		note(true, "off or on")
	case p.BoundedBelow && p.BoundedAbove:
		note(true, numberText(p.Min)+" to "+upper)
	case p.BoundedBelow:
		note(true, strings.TrimSpace(numberText(p.Min)+" "+p.Unit)+" or more")
	case p.BoundedAbove:
		note(true, upper+" or less")
	default:
		note(true, strings.TrimSpace("any "+p.Unit))
	}
	note(p.Logarithmic, "logarithmic")
	note(p.Integer, "integer")
	note(p.CV, "CV")
	note(p.Role != "", roles[p.role].words)
	if p.CC != nil {
		note(true, fmt.Sprintf("CC %d", *p.CC))
	}
	if p.NRPN != nil {
		note(true, fmt.Sprintf("NRPN %d", *p.NRPN))
	}
	note(p.Key != p.Name && p.Symbol == "" && !p.Output, "set by number")
	return strings.Join(notes, ", ")
}

func numberText(value float32) string { return strconv.FormatFloat(float64(value), 'g', 6, 32) }
