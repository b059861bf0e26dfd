package asio

import (
	"context"
	"strings"
	"testing"

	"dssihost/internal/driver"
	"dssihost/internal/test/testrig"
)

func TestAResetWaitsForAModalPanel(t *testing.T) {
	s := startStrict(t, "panel 2", driver.Config{})
	if err := s.Driver.(driver.PanelOpener).OpenPanel(); err != nil {
		t.Fatal(err)
	}
	s.Raise("reset 0")
	if s.Poll().Reset {
		t.Error("reset while the panel is open")
	}
	s.Write("dismiss", "")
	testrig.Eventually(t, "the reset", func() bool { return s.Poll().Reset })
}

func TestAMissingPanelIsReported(t *testing.T) {
	s := startStrict(t, "panel 0", driver.Config{})
	testrig.Eventually(t, "the error", func() bool {
		err := s.Driver.(driver.PanelOpener).OpenPanel()
		return err != nil && strings.Contains(err.Error(), "no control panel")
	})
}

func TestThePanelOfADeviceThatCannotPlayOpens(t *testing.T) {
	for _, settings := range []string{"clock 1 rate 0", "dsd 2", "fail createBuffers", "granularity 0 preferred 32768", "panel 2"} {
		t.Run(settings, func(t *testing.T) {
			a := newPlainThread(t, settings)
			ctx, interrupt := context.WithCancel(t.Context())
			defer interrupt()
			if err := showPanel(ctx, "Strict", a, interrupt); err != nil || a.strict.Log() != "init\ncontrolPanel\nrelease\n" {
				t.Errorf("got %v, and the driver saw:\n%s", err, a.strict.Log())
			}
		})
	}
}
