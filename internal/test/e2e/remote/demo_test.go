//go:build linux

package remote

import (
	"net/http"
	"path/filepath"
	"strings"
	"testing"

	"github.com/chromedp/chromedp"

	"dssihost/internal/control/httpapi"
	"dssihost/internal/test/testrig"
)

// startDemo plays the demo's song on Debian's plugins.
func startDemo(t *testing.T) *rig {
	t.Helper()
	configs := filepath.Join(testrig.Root(), "configs")
	r := &rig{t: t, env: testrig.Env{"DSSIHOST_RUNTIME_DIR=" + t.TempDir()}, session: filepath.Join(configs, "demo.yaml")}
	r.start("--midi", filepath.Join(configs, "demo.mid"), "--loop", "--no-state")
	return r
}

func demoIsSeenAndHeard(p page) {
	expect(p.t, "the song's tempo", p.status().Transport.Tempo, 104)
	evaluate[chromedp.Void](p, installEar)
	p.click(labelled("Listen"))
	p.until("window.ear && ((heard) => (ear.getFloatTimeDomainData(heard), heard.some((sample) => Math.abs(sample) > 0.01)))(new Float32Array(2048))")
	p.until(element(".master .meter") + ".style.getPropertyValue('--level') > 0.1")

	p.click("#flow " + labelled("reverb"))
	p.set("reverb/Reverb time (s)", 2.5)
	p.sliderReads("Reverb time (s)", "2.5 s")
	p.click(labelled("Add a plugin to master"))
	p.press(labelled("Search"), "valve_1209\r")
	p.shows("#plugin h3", "Valve saturation")
	expect(p.t, "the page fits a laptop", evaluate[bool](p, "(({scrollHeight, clientHeight}) => scrollHeight <= clientHeight)("+element("main")+")"), true)
}

func TestAnEffectWithNoProgramsTakesNone(t *testing.T) {
	r := &rig{t: t, env: testrig.Env{"DSSIHOST_RUNTIME_DIR=" + t.TempDir()}}
	r.session = testrig.WriteFile(t, "effect.yaml", `tracks:
  - {name: guitar, plugins: [{id: drive, plugin: valve}]}
  - {name: keys, plugins: [{id: dx7, plugin: hexter}]}
`)
	r.start()
	next := r.follow("")
	r.call("POST /midi", `{"bytes":[192,9]}`, http.StatusNoContent)
	if change := next("change", `"kind":"program"`); !strings.Contains(change, "dx7") {
		t.Errorf("got %s", change)
	}
	ctl(t, r.env, "note drive C4", 1, "takes no notes")
	ctl(t, r.env, "configure dx7 polyphony 500", 1, "out of range")
	ctl(t, r.env, "save", 0, "")
	if result := r.env.Run(t, "check", r.session); result.Code != 0 {
		t.Errorf("the saved session is refused: %+v", result)
	}
}

func TestCtlOpensAndClosesAGUI(t *testing.T) {
	display := testrig.StartDisplay(t)
	r := &rig{t: t, env: append(testrig.Env{"DSSIHOST_RUNTIME_DIR=" + t.TempDir()}, display.Env...), session: "hexter"}
	r.start("--no-state")
	ctl(t, r.env, "gui hexter", 0, "")
	display.AwaitWindow(t, "hexter")
	expect(t, "the window", get[httpapi.Window](r, "/plugins/hexter/gui"), httpapi.Window{Shown: true})
	ctl(t, r.env, "gui hexter hide", 0, "")
	expect(t, "the window", get[httpapi.Window](r, "/plugins/hexter/gui"), httpapi.Window{Shown: false})
}
