package list

import (
	"log/slog"

	"github.com/spf13/cobra"

	"dssihost/internal/plugin"
	"dssihost/internal/plugin/catalog"
	"dssihost/internal/text/usage"
)

const (
	defaultRate = 48000
	minRate     = 1000 // as in a session: below it, plugins divide by zero
	maxRate     = 768000
)

// details is `info --json`. No list in it is nil.
type details struct {
	summary
	Copyright     string           `json:"copyright"`
	APILevel      int              `json:"api_level"` // 0 for LADSPA
	Configurable  bool             `json:"configurable"`
	HardRealTime  bool             `json:"hard_real_time"`
	InplaceBroken bool             `json:"inplace_broken"`
	Rate          int              `json:"rate"` // that the ranges are for
	Ports         []port           `json:"ports"`
	Programs      []plugin.Program `json:"programs"`
	GUIs          []string         `json:"guis"`
	Parameters    []parameter      `json:"parameters"`
}

// parameter is a configure key that the plugin declares.
type parameter struct {
	Key   string               `json:"key"`
	URI   string               `json:"uri"`
	Label string               `json:"label"`
	Type  plugin.ParameterType `json:"type"`
}

type port struct {
	Number int    `json:"number"`
	Name   string `json:"name"`
	Key    string `json:"key"` // what a session file calls it
	Output bool   `json:"output"`
	Audio  bool   `json:"audio"`
	Events bool   `json:"events,omitempty"`
	Symbol string `json:"symbol,omitempty"`
	*control
	kind string // in words
}

// control is what only a control port has.
type control struct {
	Default      float32      `json:"default"`
	Min          float32      `json:"min"`
	Max          float32      `json:"max"`
	BoundedBelow bool         `json:"bounded_below"` // if not, Min is the host's choice
	BoundedAbove bool         `json:"bounded_above"`
	Logarithmic  bool         `json:"logarithmic"`
	Integer      bool         `json:"integer"`
	Toggled      bool         `json:"toggled"`
	Latency      bool         `json:"latency"`
	CC           *int         `json:"cc,omitempty"`
	NRPN         *int         `json:"nrpn,omitempty"`
	CV           bool         `json:"cv,omitempty"`
	Role         string       `json:"role,omitempty"`
	Unit         string       `json:"unit,omitempty"`
	Group        string       `json:"group,omitempty"`
	Enumeration  bool         `json:"enumeration,omitempty"` // only the scale points are valid
	ScalePoints  []scalePoint `json:"scale_points,omitempty"`
	role         plugin.Role
}

type scalePoint struct {
	Label string  `json:"label"`
	Value float32 `json:"value"`
}

// roles has the name of each in JSON, and its words in text.
var roles = map[plugin.Role]struct{ name, words string }{
	plugin.Latency:      {"latency", "the plugin's latency"},
	plugin.Enabled:      {"enabled", "off while bypassed"},
	plugin.Trigger:      {"trigger", "a trigger"},
	plugin.Tempo:        {"tempo", "follows the tempo"},
	plugin.FreeWheeling: {"free_wheeling", "set by dssihost"},
}

// InfoCommand returns `dssihost info`.
func InfoCommand() *cobra.Command {
	var asJSON bool
	var rate int
	command := &cobra.Command{
		Use:   "info PLUGIN",
		Short: "Show a plugin's ports, programs, parameters, controllers and GUIs",
		Long: "Show a plugin's ports with their ranges and defaults, its programs or presets, its parameters,\n" +
			"the MIDI controllers that it asks for, and its GUIs. PLUGIN is file.so:label, a file, a label,\n" +
			"a library's path, or an LV2 plugin's URI or name.",
		Example:           "  dssihost info hexter\n  dssihost info EPiano\n  dssihost info ./mine.so:gain --json",
		ValidArgsFunction: CompletePlugins,
		RunE: func(command *cobra.Command, args []string) error {
			if len(args) != 1 {
				return usage.Errorf("info takes one plugin; `dssihost list` shows them")
			}
			if rate < minRate || rate > maxRate {
				return usage.Errorf("--rate is %d; it must be from %d to %d", rate, minRate, maxRate)
			}
			plugins, err := catalog.Scan()
			if err != nil {
				return err
			}
			entry, err := plugins.Find(args[0], "")
			if err != nil {
				return err
			}
			if asJSON {
				return writeJSON(command.OutOrStdout(), describe(entry, rate))
			}
			return writeDetails(command.OutOrStdout(), describe(entry, rate))
		},
	}
	command.Flags().BoolVar(&asJSON, "json", false, "print a JSON object")
	command.Flags().IntVar(&rate, "rate", defaultRate, "sample rate in `HZ`, for ranges that depend on it")
	return command
}

func describe(entry *catalog.Entry, rate int) details {
	var inspected catalog.Details
	if entry.UsesPresets {
		inspected.Programs = plugin.PresetPrograms(entry.Presets)
	} else if entry.HasPrograms || entry.HasControllers {
		var err error
		if inspected, err = entry.Inspect(rate); err != nil {
			slog.Warn("Programs and controllers are left out: " + err.Error() + ".")
		}
	}
	d := details{
		summary:       summarize(entry),
		Copyright:     entry.Copyright,
		APILevel:      entry.Claims.APILevel,
		Configurable:  entry.Configurable,
		HardRealTime:  entry.Claims.HardRealTime,
		InplaceBroken: entry.Claims.InplaceBroken,
		Rate:          rate,
		Ports:         make([]port, len(entry.Ports)),
		Programs:      append([]plugin.Program{}, inspected.Programs...),
		GUIs:          append([]string{}, entry.GUIs...),
		Parameters:    []parameter{},
	}
	for _, p := range entry.Parameters {
		d.Parameters = append(d.Parameters, parameter{Key: p.Key(entry.Parameters), URI: p.URI, Label: p.Label, Type: p.Type})
	}
	for number, p := range entry.Ports {
		d.Ports[number] = port{
			Number: number, Name: p.Name, Key: entry.PortKey(number), Output: p.Output,
			Audio: p.Kind == plugin.Audio, Events: p.Kind == plugin.Events, kind: p.Describe(),
		}
		if p.Legend != nil {
			d.Ports[number].Symbol = p.Legend.Symbol
		}
		if p.Kind == plugin.Control {
			d.Ports[number].control = describeControl(p, rate)
		}
	}
	for _, wish := range inspected.Controllers {
		if wish.Port >= len(d.Ports) || d.Ports[wish.Port].control == nil {
			continue // the library has changed since it was scanned
		}
		if wish.CC >= 0 {
			d.Ports[wish.Port].CC = &wish.CC
		}
		if wish.NRPN >= 0 {
			d.Ports[wish.Port].NRPN = &wish.NRPN
		}
	}
	return d
}

func describeControl(p plugin.Port, rate int) *control {
	curve := p.Curve(rate)
	c := &control{
		Default: p.Default(rate), Min: curve.Min, Max: curve.Max,
		BoundedBelow: p.BoundedBelow || curve.Toggled,
		BoundedAbove: p.BoundedAbove || curve.Toggled,
		Logarithmic:  curve.Logarithmic, Integer: curve.Integer, Toggled: curve.Toggled,
		Latency: p.Role == plugin.Latency, CV: p.CV, Role: roles[p.Role].name, role: p.Role,
	}
	if p.Legend != nil {
		c.Unit, c.Group, c.Enumeration = p.Legend.Unit, p.Legend.Group, p.Legend.Enumeration
		for _, point := range p.Legend.ScalePoints {
			c.ScalePoints = append(c.ScalePoints, scalePoint(point))
		}
	}
	return c
}
