package httpapi

import (
	"strings"
	"testing"

	"github.com/prometheus/client_golang/prometheus/testutil/promlint"

	"dssihost/internal/control"
)

func TestPrometheusReadsTheMetrics(t *testing.T) {
	var out strings.Builder
	writeMetrics(&out, control.Status{
		Name: "a \"b\"\n\\ \xff", Load: 0.25, Xruns: 3, DroppedEvents: 4, Engine: control.Engine{Restarts: 2},
		Plugins: []control.Plugin{{ID: `x"}`, Plugin: "a.so:b", Seconds: 1.5}},
	})
	if problems, err := promlint.New(strings.NewReader(out.String())).Lint(); err != nil || len(problems) > 0 {
		t.Errorf("%v %v", err, problems)
	}
	for _, line := range []string{
		"dssihost_load_ratio 0.25", "dssihost_xruns_total 3", "dssihost_dropped_events_total 4", "dssihost_engine_restarts_total 2",
		`dssihost_plugin_run_seconds_total{id="x\"}",plugin="a.so:b"} 1.5`,
	} {
		if !strings.Contains(out.String(), "\n"+line+"\n") {
			t.Errorf("no line %s in\n%s", line, &out)
		}
	}
}
