package httpapi

import (
	"fmt"
	"io"
	"net/http"
	"strconv"
	"strings"

	"dssihost/internal/control"
)

// The text format is written here because Prometheus's client library does
// work at start-up, which every engine process would pay for too.

const gauge, counter = "gauge", "counter"

func (s *service) metrics(w http.ResponseWriter, _ *http.Request) error {
	w.Header().Set("Content-Type", "text/plain; version=0.0.4; charset=utf-8")
	writeMetrics(w, s.Host.Status())
	return nil
}

func writeMetrics(w io.Writer, status control.Status) {
	describe := func(name, kind, help string) {
		fmt.Fprintf(w, "# HELP dssihost_%s %s\n# TYPE dssihost_%[1]s %[3]s\n", name, help, kind)
	}
	sample := func(name string, value float64, labels ...string) {
		fmt.Fprintf(w, "dssihost_%s%s %s\n", name, formatLabels(labels), strconv.FormatFloat(value, 'f', -1, 64))
	}
	single := func(name, kind, help string, value float64, labels ...string) {
		describe(name, kind, help)
		sample(name, value, labels...)
	}
	perPlugin := func(name, kind, help string, value func(control.Plugin) float64) {
		describe(name, kind, help)
		for _, plugin := range status.Plugins {
			sample(name, value(plugin), "id", plugin.ID, "plugin", plugin.Plugin)
		}
	}

	single("info", gauge, "The daemon's name and driver.", 1, "name", status.Name, "driver", status.Driver)
	single("audio_running", gauge, "1 while audio runs, 0 while the daemon waits for it.", oneIf(status.Waiting == ""))
	single("load_ratio", gauge, "Share of the period in use.", status.Load)
	single("xruns_total", counter, "Missed deadlines.", float64(status.Xruns))
	single("dropped_events_total", counter, "MIDI events and commands that found no room.", float64(status.DroppedEvents))
	single("sample_rate_hertz", gauge, "The sample rate.", float64(status.Rate))
	single("period_frames", gauge, "Frames in a period.", float64(status.Period))
	single("problems", gauge, "Standing problems, as the status lists them.", float64(len(status.Problems)))
	single("engine_restarts_total", counter, "Times that the engine process was replaced.", float64(status.Engine.Restarts))
	single("engine_gc_cycles_total", counter, "Garbage collections in the engine process.", float64(status.Engine.GCCycles))
	single("engine_heap_bytes", gauge, "The engine process's Go heap.", float64(status.Engine.HeapBytes))
	perPlugin("plugin_running", gauge, "1 while the plugin plays.",
		func(p control.Plugin) float64 { return oneIf(p.State == control.PluginRunning) })
	perPlugin("plugin_load_ratio", gauge, "Share of the period that the plugin uses.",
		func(p control.Plugin) float64 { return p.Load })
	perPlugin("plugin_run_seconds_total", counter, "Time in the plugin's run function, estimated from samples.",
		func(p control.Plugin) float64 { return p.Seconds })
	perPlugin("plugin_restarts_total", counter, "Times that the plugin was loaded again.",
		func(p control.Plugin) float64 { return float64(p.Restarts) })
}

// formatLabels takes names and values in turn.
func formatLabels(labels []string) string {
	if len(labels) == 0 {
		return ""
	}
	escape := strings.NewReplacer(`\`, `\\`, `"`, `\"`, "\n", `\n`)
	var pairs []string
	for i := 0; i < len(labels); i += 2 {
		pairs = append(pairs, labels[i]+`="`+escape.Replace(strings.ToValidUTF8(labels[i+1], "\uFFFD"))+`"`)
	}
	return "{" + strings.Join(pairs, ",") + "}"
}

func oneIf(condition bool) float64 {
	if condition {
		return 1
	}
	return 0
}
