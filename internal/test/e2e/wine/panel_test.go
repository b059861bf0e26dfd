//go:build wine

package wine

import (
	"strings"
	"syscall"
	"testing"
	"time"

	"dssihost/internal/test/testrig"
)

func TestThePanelStaysUntilItIsClosed(t *testing.T) {
	for settings, want := range map[string]string{
		"panel 2 clock 1 rate 0": "init\ncontrolPanel\nrelease\n",
		"panel 3 dsd 2":          "init\ncontrolPanel\nwindow closed\nrelease\n",
	} {
		t.Run(settings, func(t *testing.T) {
			t.Parallel()
			r := newRig(t, settings, "")
			r.start(nil, "panel", "strict test driver")
			r.await("it is open", func() bool { return strings.Contains(r.Stdout.String(), `"Strict"`) })
			time.Sleep(1500 * time.Millisecond) // longer than it waits for a window
			if r.Exited() {
				t.Error("it ended with the panel open")
			}
			r.Write("dismiss", "")
			if code := r.Wait(t); code != 0 || r.Log() != want {
				t.Errorf("exit code %d, and the driver saw:\n%s", code, r.Log())
			}
		})
	}
}

func TestThePanelEndsWithItsCommand(t *testing.T) {
	r := newRig(t, "panel 3", "")
	r.start(nil, "panel", "Strict")
	r.await("it is open", func() bool { return r.Stdout.String() != "" })
	r.Stop(t, syscall.SIGINT)
	r.await("the driver is let go", func() bool { return strings.HasSuffix(r.Log(), "release\n") })
}

func TestWithNoDeviceThePanelIsTheFirstThatOpens(t *testing.T) {
	other, r := testrig.NewStrictASIO(t, "crash init"), newRig(t, "dsd 2", "")
	r.start([]string{"OTHER_ASIO=" + windowsPath(other.Folder)}, "panel")
	if code := r.Wait(t); code != 0 {
		t.Errorf("exit code %d", code)
	}
	expect(t, r.Stderr.String(), `"Abandoned"`, `"Other" crashed (access violation)`)
	expect(t, r.Log(), "controlPanel")
}

func TestAPanelThatDoesNotOpenSaysWhy(t *testing.T) {
	for _, c := range []struct{ settings, device, says string }{
		{"panel 0", "Strict", "has no control panel"},
		{"fail init", "Strict", "the flux capacitor is cold"},
		{"crash controlPanel", "Strict", `"Strict" crashed (access violation)`},
		{"", "Stirct", `"Other", "Strict"`},
	} {
		r := newRig(t, c.settings, "")
		r.start(nil, "panel", c.device)
		if code := r.Wait(t); code != 1 || !strings.Contains(r.Stderr.String(), c.says) {
			t.Errorf("%+v: exit code %d", c, code)
		}
	}
}
