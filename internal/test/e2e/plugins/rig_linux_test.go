package plugins

import (
	"math"
	"testing"

	"dssihost/internal/control"
	"dssihost/internal/test/testrig"
)

const (
	rate      = 48000
	soundfont = "/usr/share/sounds/sf2/TimGM6mb.sf2"
)

// environment has the usual plugin folders, and a home for the plugins that write settings.
func environment(t *testing.T) testrig.Env {
	return testrig.Env{"DSSI_PATH=", "LADSPA_PATH=", "HOME=" + t.TempDir()}
}

func sine(t *testing.T, hertz float64) string {
	t.Helper()
	return testrig.WriteWAV(t, rate, testrig.Sine(rate, rate/4, hertz, 0.25))
}

func render(t *testing.T, session string, flags ...string) testrig.Audio {
	t.Helper()
	return environment(t).Render(t, append(flags, testrig.ProbeSession(t, session), "--tail", "0")...)
}

func run(t *testing.T, session string) *testrig.Daemon {
	t.Helper()
	return environment(t).StartDaemon(t, "--driver", "null", session)
}

func awaitPlugin(t *testing.T, daemon *testrig.Daemon, id, what string, holds func(control.Plugin) bool) {
	t.Helper()
	testrig.Eventually(t, id+" "+what, func() bool { return holds(daemon.Plugin(t, id)) })
}

func near(got, want, tolerance float64) bool { return math.Abs(got-want) <= tolerance }
