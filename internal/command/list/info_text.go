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
	t.Row("Maker", d.Maker)
	t.Row("Copyright", d.Copyright)
	t.Row("Library", d.Path)
	for _, gui := range d.GUIs {
		t.Row("GUI", gui)
	}

	if len(d.Ports) > 0 {
		t.Row()
		t.Row("PORT", "NAME", "TYPE", "DEFAULT", fmt.Sprintf("RANGE AT %d HZ", d.Rate))
	}
	for _, p := range d.Ports {
		start := "-"
		if p.control != nil && !p.Output {
			start = numberText(p.Default)
		}
		t.Row(strconv.Itoa(p.Number), p.Name, p.kind, start, rangeText(p))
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
	switch {
	case p.Toggled:
		note(true, "off or on")
	case p.BoundedBelow && p.BoundedAbove:
		note(true, numberText(p.Min)+" to "+numberText(p.Max))
	case p.BoundedBelow:
		note(true, numberText(p.Min)+" or more")
	case p.BoundedAbove:
		note(true, numberText(p.Max)+" or less")
	default:
		note(true, "any")
	}
	note(p.Logarithmic, "logarithmic")
	note(p.Integer, "integer")
	note(p.Latency, "the plugin's latency")
	if p.CC != nil {
		note(true, fmt.Sprintf("CC %d", *p.CC))
	}
	if p.NRPN != nil {
		note(true, fmt.Sprintf("NRPN %d", *p.NRPN))
	}
	note(p.Key != p.Name && !p.Output, "set by number")
	return strings.Join(notes, ", ")
}

func numberText(value float32) string { return strconv.FormatFloat(float64(value), 'g', 6, 32) }
