//go:build linux

package remote

import (
	"net/url"
	"os"
	"slices"
	"strings"
	"syscall"
	"testing"

	"github.com/chromedp/chromedp"
	"github.com/chromedp/chromedp/kb"

	"dssihost/internal/control"
	"dssihost/internal/test/testrig"
)

// The parts share one browser, which is slow to start. Each has a daemon of its own.
func TestPage(t *testing.T) {
	browser := openBrowser(t)
	for _, part := range []struct {
		name string
		test func(page)
	}{
		{"mixer", mixer}, {"controls", controlsFollowHints}, {"names stay text", namesStayText}, {"learn", learn},
		{"piano and Listen", pianoAndListen}, {"editing", editing}, {"reconnect and token", reconnectAndToken}, {"phone", phone},
		{"tab order", tabReachesEveryControl}, {"transport", transportAndRecording},
	} {
		t.Run(part.name, func(t *testing.T) {
			p := page{rig: startRig(t), browser: browser}
			p.visit()
			p.shows("h1", "show")
			part.test(p)
		})
	}
	t.Run("demo", func(t *testing.T) {
		p := page{rig: startDemo(t), browser: browser}
		p.visit()
		demoIsSeenAndHeard(p)
	})
}

func (p page) sliderReads(label, text string) {
	p.t.Helper()
	p.until(element(labelled(label)) + "?.ariaValueText === '" + text + "'")
}

func mixer(p page) {
	p.press(labelled("keys gain"), kb.PageDown+kb.ArrowUp)
	p.await("keys/gain", -4.5)
	p.press(labelled("keys gain, as a number"), "-12"+kb.Enter)
	p.await("keys/gain", -12)
	p.click(labelled("keys mute"))
	p.await("keys/mute", 1)

	x, y := p.centre(labelled("hall pan"))
	p.do(chromedp.MouseClickXY(x+30, y), chromedp.DragAndDropXY(x, y, x-150, y))
	p.await("hall/pan", -1)

	p.set("keys/send/hall", -20)
	p.sliderReads("keys send to hall", "-20.0 dB")
	p.click(labelled("Scene <u>chorus"))
	p.sliderReads("keys gain", "-9.0 dB")
	p.shows(`.scene[aria-pressed="true"]`, "chorus")

	p.until(element("[data-unsaved]"))
	p.click(labelled("Save"))
	p.until("!" + element("[data-unsaved]"))
	if saved, _ := os.ReadFile(p.session); !strings.Contains(string(saved), "mute: true") {
		p.t.Errorf("saved:\n%s", saved)
	}
}

func controlsFollowHints(p page) {
	p.press(labelled("Cutoff (Hz)"), strings.Repeat(kb.PageUp, 5))
	p.await("synth/Cutoff (Hz)", 1000) // half way from 10 to 100000, by ratio
	p.sliderReads("Cutoff (Hz)", "1000 Hz")
	p.press(labelled("Decay [s]"), kb.End+strings.Repeat(kb.PageDown, 5))
	p.await("synth/Decay [s]", 0.1)
	p.press(labelled("Decay [s]"), kb.Home)
	p.await("synth/Decay [s]", 0)
	p.press(labelled("Wave"), kb.ArrowRight+kb.ArrowRight)
	p.await("synth/Wave", 2)
	p.press(labelled("Sync"), " ")
	p.await("synth/Sync", 1)
	p.press(labelled("A//B ../50%?"), kb.End)
	p.await("synth/7", 1)

	p.call("POST /midi", `{"bytes":[192,3]}`, 204)
	p.shows(labelled("Program")+" :checked", "Bright")
	p.sliderReads("Wave", "3")
	p.click(labelled("Next program"))
	p.await("synth/Wave", 2)

	p.press(labelled("New key"), "echo"+kb.Tab+"<b>hi"+kb.Enter)
	p.shows("#toasts", "synth: <b>hi")
	p.call("POST /plugins/synth/configure", `{"key":"echo","value":"there"}`, 200)
	p.until(element("label.setting input") + "?.value === 'there'")

	p.click(labelled("Remove echo"))
	p.until("!" + element("label.setting"))
	p.call("POST /plugins/synth/configure", `{"key":"echo","value":"cannot open it"}`, 200)
	p.shows("#notices", "cannot open it")
}

func namesStayText(p page) {
	p.call("POST /tracks", `{"name":"<img src=x>\"'"}`, 201)
	for selector, text := range map[string]string{
		"#mixer": `<img src=x>"'`, "#flow": `<img src=x>"'`, "#scenes": "<u>chorus",
		"#plugin h3": "<i>Panel</i>", ".ports": "<img src=x onerror=alert(1)>", ".programs": "<b>Bold</b>",
	} {
		p.shows(selector, text)
	}
	expect(p.t, "elements made from names", evaluate[int](p, "document.querySelectorAll('main :is(img, i, u), option b').length"), 0)
	expect(p.t, "requests to other hosts",
		evaluate[int](p, "performance.getEntriesByType('resource').filter((each) => !each.name.startsWith(location.origin)).length"), 0)
	expect(p.t, "controls with no name", p.unnamedControls(), []string{})
	if policy := p.open("GET", "/", "").Header.Get("Content-Security-Policy"); !strings.HasPrefix(policy, "default-src 'none'") || strings.Contains(policy, "unsafe") {
		p.t.Errorf("the policy is %q", policy)
	}
}

func learn(p page) {
	p.click(labelled("Learn"))
	p.shows("#notices", "pick a control") // it pushes the controls down
	p.click(labelled("Sync"))
	p.shows("#notices", "synth/Sync")
	p.press(labelled("Level"), kb.Enter)
	p.shows("#notices", "synth/Level")
	p.call("POST /midi", `{"bytes":[176,21,64]}`, 204)
	p.shows(".ports", "CC 21")
	p.call("POST /midi", `{"bytes":[176,21,0]}`, 204)
	p.sliderReads("Level", "-1")
	expect(p.t, "the switch that was only picked", p.value("synth/Sync"), 0)

	p.do(chromedp.KeyEvent(kb.Escape))
	p.click(labelled("More"))
	p.do(chromedp.KeyEvent(kb.Enter))
	p.click(labelled("Remove the mapping to synth/Level"))
	p.awaitStatus("the mapping is gone", func(s control.Status) bool { return len(s.Mappings) == 0 })
}

// An analyser in place of the speakers hears what the user would.
const installEar = `AudioBufferSourceNode.prototype.connect = function () {
	window.ear ??= this.context.createAnalyser();
	return AudioNode.prototype.connect.call(this, ear);
}`

func pianoAndListen(p page) {
	p.press(".piano", "xd")
	p.await("synth/Last key", 76)
	p.await("synth/Held", 0)

	evaluate[chromedp.Void](p, installEar)
	p.click(labelled("Listen"))
	x, y := p.centre(`[data-key="61"]`)
	p.do(chromedp.MouseEvent(chromedp.MousePressed, x, y, chromedp.ButtonLeft))
	p.await("synth/Last key", 61)
	p.until(element(".master .meter") + ".style.getPropertyValue('--level') > 0.5")
	p.until("window.ear && ((heard) => (ear.getFloatTimeDomainData(heard), heard.every((sample) => Math.abs(sample - 0.5) < 1e-4)))(new Float32Array(2048))")
	p.do(chromedp.MouseEvent(chromedp.MouseReleased, 1, 1, chromedp.ButtonLeft))
	p.await("synth/Held", 0)
	p.click(labelled("Listen"))
	p.until("ear.context.state === 'closed'")
}

func editing(p page) {
	p.click("#mixer .panel-head button")
	p.press("dialog input", "bass"+kb.Enter)
	p.click(labelled("Add a plugin to bass"))
	p.press(labelled("Search"), "pane"+kb.Enter)
	p.shows(labelled("Plugin to show")+" :checked", "bass › panel")
	p.until(element("#flow " + labelled("panel")))

	p.click(labelled("Settings of hall"))
	p.click(`dialog [type=checkbox][value="keys"]`)
	p.click("dialog .primary")
	p.shows("dialog .failure", "hall") // a loop
	p.do(chromedp.KeyEvent(kb.Escape))
	p.click(labelled("Settings of bass"))
	p.click(`dialog [type=checkbox][value="hall"]`)
	p.click("dialog .primary")
	p.sliderReads("bass send to hall", "-12.0 dB")

	p.click(labelled("More for panel"))
	p.click("dialog .dialog-body button:last-child")
	p.click("dialog .danger")
	p.awaitStatus("the plugin is gone", func(s control.Status) bool { return len(s.Plugins) == 1 })

	p.click(labelled("Store a new scene"))
	p.press("dialog input", "coda"+kb.Enter)
	p.awaitStatus("the scene is stored", func(s control.Status) bool { return slices.Contains(s.Scenes, "coda") })
}

func reconnectAndToken(p page) {
	address, err := url.Parse(p.HTTP)
	testrig.Must(p.t, err)
	p.Stop(p.t, syscall.SIGKILL)
	p.shows("#notices", "Reconnecting")

	testrig.Must(p.t, os.WriteFile(p.session, []byte("name: encore\ntracks: [{name: a, plugins: [{plugin: absent}]}]"), 0o644))
	p.env, p.token = append(p.env, "DSSIHOST_TOKEN=secret"), "secret"
	p.start("--http", address.Host)
	p.press("dialog input", "guess"+kb.Enter)
	p.shows("dialog", "refused")
	p.press("dialog input", "secret"+kb.Enter)
	p.shows("h1", "encore")
	p.shows("#notices", "absent is missing")
	p.shows(".health", "Faults1")
	p.visit()
	p.press(labelled("a gain"), kb.ArrowDown)
	p.await("a/gain", -0.5)
}

func phone(p page) {
	p.do(chromedp.EmulateViewport(360, 700, chromedp.EmulateMobile, chromedp.EmulateTouch))
	for tab, selector := range map[string]string{"1": labelled("Scene verse"), "2": labelled("master gain"), "3": labelled("Sync"), "4": "#flow .chip"} {
		p.click("#tabs button:nth-child(" + tab + ")")
		p.centre(selector)
		p.centre(".panic")
		expect(p.t, "the page's width", evaluate[int](p, "document.documentElement.scrollWidth"), 360)
	}
	p.click("#tabs button:first-child")
	p.do(chromedp.TapXY(p.centre(labelled("Scene <u>chorus"))))
	p.await("keys/gain", -9)
}

func tabReachesEveryControl(p page) {
	p.centre(labelled("Sync"))
	count := evaluate[int](p, `window.unreached = new Set([...document.querySelectorAll('button, input, select, [role=slider], [role=button], .piano')]
		.filter((each) => each.checkVisibility()));
		addEventListener('focusin', (event) => unreached.delete(event.target));
		unreached.size`)
	const scrollingAreas = 4 // Tab may stop at them too
	p.do(chromedp.KeyEvent(strings.Repeat(kb.Tab, count+scrollingAreas)))
	expect(p.t, "what Tab misses", evaluate[[]string](p, "[...unreached].map((each) => each.outerHTML)"), []string{})
}

func transportAndRecording(p page) {
	p.press(labelled("Tempo"), kb.End+strings.Repeat(kb.Backspace, 3)+"90"+kb.Enter)
	p.click(labelled("Play"))
	p.click(labelled("Record"))
	p.awaitStatus("it plays and records", func(s control.Status) bool {
		return s.Transport.Playing && s.Transport.Tempo == 90 && s.Recording != ""
	})
	p.until(element(labelled("Record")) + ".ariaPressed === 'true'")
	p.click(labelled("Record"))
	p.shows("#toasts", "Recorded to recording-")

	p.call("POST /midi", `{"bytes":[144,60,100]}`, 204)
	p.await("synth/Held", 1)
	p.click(".panic")
	p.await("synth/Held", 0)
}
