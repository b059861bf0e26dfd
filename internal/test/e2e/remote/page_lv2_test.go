//go:build linux

package remote

import (
	"fmt"
	"os"
	"path/filepath"
	"strings"
	"testing"

	"github.com/chromedp/chromedp"
	"github.com/chromedp/chromedp/kb"

	"dssihost/internal/control"
	"dssihost/internal/test/testrig"
)

const (
	mostControls = "http://lsp-plug.in/plugins/lv2/sc_mb_dyna_processor_lr"
	manyPresets  = 1209 // as ZynAddSubFX's bundles have; it opens a network port, so another plugin gets them
)

func TestPageWithLV2(t *testing.T) {
	browser := openBrowser(t)
	lv2 := newLV2(t, "calf.lv2", "mda.lv2", "lsp-plugins.lv2")
	lv2.Install(t, writePresets(t))
	for _, part := range []struct {
		name, plugin string
		test         func(page)
	}{
		{"menus and units", calfDelay, menusAndUnits},
		{"an effect that takes MIDI", calfReverb, effectIsNoInstrument},
		{"trigger and meter", "urn:dssihost:probe:controls", triggerAndMeter},
		{"groups", "http://drobilla.net/plugins/mda/JX10", groupsFold},
		{"parameters", memoryProbe, parameters},
		{"presets", mdaPiano, presets},
		{"a thousand controls", mostControls, aThousandControls},
		{"browser", "panel", pluginBrowser},
	} {
		t.Run(part.name, func(t *testing.T) {
			p := page{rig: startLV2(t, lv2, fmt.Sprintf("{id: it, plugin: %q}", part.plugin)), browser: browser}
			p.visit()
			p.centre(labelled("More for it"))
			part.test(p)
			expect(t, "controls with no name", p.unnamedControls(), []string{})
			p.do(chromedp.EmulateViewport(360, 700, chromedp.EmulateMobile, chromedp.EmulateTouch))
			p.click("#tabs button:nth-child(3)")
			p.centre(".plugin-head")
			expect(t, "the panel fits a phone", evaluate[bool](p, "((it) => it.scrollWidth <= it.clientWidth && it.clientWidth < 360)("+element(".plugin-body")+")"), true)
			expect(t, "a preset's name is cramped", evaluate[bool](p, element(labelled("Preset"))+"?.clientWidth < 250"), false)
		})
	}
}

// writePresets returns a bundle of presets for the piano. Each has a hardness of its number over 2048.
func writePresets(t *testing.T) string {
	t.Helper()
	var turtle strings.Builder
	turtle.WriteString(`@prefix lv2: <http://lv2plug.in/ns/lv2core#> .
@prefix pset: <http://lv2plug.in/ns/ext/presets#> .
@prefix rdfs: <http://www.w3.org/2000/01/rdf-schema#> .
`)
	for number := range manyPresets {
		fmt.Fprintf(&turtle, `<urn:dssihost:sound:%d> a pset:Preset ; lv2:appliesTo <%s> ; rdfs:label "<u>Sound %04[1]d" ;
	lv2:port [ lv2:symbol "hardness" ; pset:value %.11[3]f ] .
`, number, mdaPiano, float64(number)/2048)
	}
	bundle := filepath.Join(t.TempDir(), "sounds.lv2")
	testrig.Must(t, os.Mkdir(bundle, 0o755))
	testrig.Must(t, os.WriteFile(filepath.Join(bundle, "manifest.ttl"), []byte(turtle.String()), 0o644))
	return bundle
}

func (p page) count(selector string) int {
	p.t.Helper()
	return evaluate[int](p, fmt.Sprintf("document.querySelectorAll(%q).length", selector))
}

func menusAndUnits(p page) {
	p.shows(labelled("Medium")+" :checked", "Tape")
	p.press(labelled("Medium"), kb.ArrowDown)
	p.await("it/medium", 2)
	p.set("it/mix_mode", 3)
	p.shows(labelled("Mix mode")+" :checked", "R then L")
	p.set("it/mix_mode", 7)
	p.shows(labelled("Mix mode")+" :checked", "7")
	p.sliderReads("Frequency", "2 Hz")
	p.press(labelled("Input Gain"), kb.Home+strings.Repeat(kb.PageUp, 5))
	p.await("it/level_in", 1) // half way from 1/64 to 64, by ratio

	p.call("PATCH /transport", `{"tempo":90}`, 204)
	p.shows(".port:has(.automatic)", "Host BPM")
	expect(p.t, "ways to set the host's tempo", p.count(`[data-target="it/bpm_host"]`), 0)

	p.click(labelled("Learn"))
	p.shows("#notices", "pick a control")
	p.press(labelled("Medium"), kb.ArrowUp+kb.Enter)
	p.shows("#notices", "it/medium")
	expect(p.t, "the menu that was only picked", p.value("it/medium"), 2)
	p.call("POST /midi", `{"bytes":[176,21,0]}`, 204)
	p.shows(".port:has("+labelled("Medium")+")", "CC 21")
}

func effectIsNoInstrument(p page) {
	const signs = `button.notes, option[value^="/"]`
	p.shows(".strip-name small", "no input")
	expect(p.t, "signs of an instrument", p.count(signs), 0)
	p.call("POST /plugins", `{"track":"keys","plugin":"`+mdaPiano+`","index":0}`, 201)
	p.shows(".strip-name small", "all channels")
	p.shows(`option[value^="/"]`, "EPiano")
	expect(p.t, "signs of the piano", p.count(signs), 2)
}

func triggerAndMeter(p page) {
	for _, times := range []string{"1", "2"} {
		p.click("button" + labelled("fire"))
		p.until(element("[role=meter]"+labelled("fired")) + "?.ariaValueNow === '" + times + "'")
	}
}

func groupsFold(p page) {
	group := labelled("Amp Envelope")
	p.press(group+" "+labelled("ENV Att"), kb.End)
	p.await("it/env_att", 1)
	p.press(group+" .fold", kb.Enter)
	p.until("!" + element(labelled("ENV Att")))
	p.press(labelled("Find a control"), "amp att")
	p.sliderReads("ENV Att", "1")
	p.do(chromedp.KeyEvent(kb.Escape))
	p.until(element(group+" .fold") + "?.ariaExpanded === 'false'")
}

func parameters(p page) {
	field := func(name string) string { return fmt.Sprintf(`[title="%s#%s"] + *`, memoryProbe, name) }
	testrig.Must(p.t, os.WriteFile(filepath.Join(filepath.Dir(p.session), "nine.txt"), []byte("9"), 0o644))
	p.press(field("sample"), "<u>absent.txt"+kb.Enter)
	p.shows(labelled("Parameters")+" .failure:not([hidden])", "<u>absent.txt")
	evaluate[chromedp.Void](p, element(field("sample"))+".select()")
	p.press(field("sample"), "nine.txt"+kb.Enter)
	p.await("it/sample", 9)
	p.until("!" + element(".failure:not([hidden])"))
	p.press(field("bool"), kb.ArrowDown)
	p.await("it/bool", 1)

	p.call("POST /plugins/it/configure", `{"key":"Count","value":"5"}`, 200)
	p.until(element(field("int")) + ".value === '5'")
	expect(p.t, "parameters shown as plain keys too", p.count(`[aria-label^="Remove "]`), 0)
	p.press(field("int"), kb.ArrowUp)
	p.await("it/int", 6)
	p.click(labelled("Unset Count"))
	p.await("it/int", 1)
	p.until(element(field("int")) + ".value === ''")
}

func presets(p page) {
	p.shows(labelled("Preset")+" :checked", "No preset")
	p.click(labelled("Find a preset"))
	p.shows("dialog [role=status]", fmt.Sprintf("of %d presets", len(p.Plugin(p.t, "it").Programs)))
	p.press(labelled("Search"), "1200 sound")
	p.shows("dialog [role=status]", "1 of")
	expect(p.t, "elements made from names", p.count("u"), 0)
	p.do(chromedp.KeyEvent(kb.Enter))
	p.await("it/hardness", 1200.0/2048)
	p.shows(labelled("Preset")+" :checked", "<u>Sound 1200")
	// All three come before the daemon can answer the first.
	evaluate[chromedp.Void](p, "for (let i = 0; i < 3; i++) "+element(labelled("Next preset"))+".click()")
	p.await("it/hardness", 1203.0/2048)

	p.set("it/hardness", 0.125)
	p.click(labelled("Save as preset"))
	p.press("dialog input", " "+kb.Enter)
	p.shows("dialog .failure", "name")
	p.press("dialog input", "Mine"+kb.Enter)
	p.shows(labelled("Preset"), "Mine")
	p.set("it/hardness", 1)
	p.click(labelled("Find a preset"))
	p.press(labelled("Search"), "mine"+kb.Enter)
	p.await("it/hardness", 0.125)
}

func aThousandControls(p page) {
	expect(p.t, "its controls", len(p.Plugin(p.t, "it").Controls), 1005)
	if rows := p.count(".port"); rows > 250 {
		p.t.Errorf("%d rows are built before any scrolling", rows)
	}
	p.press(labelled("Input gain, as a number"), "-20"+kb.Enter)
	p.await("it/g_in", 0.1)
	p.sliderReads("Input gain", "-20.0 dB")

	last := labelled("Hue  7 Right")
	p.until("(" + element(labelled("Controls")+" .port:last-child") + ".scrollIntoView(), " + element(last) + ")")
	p.set("it/hue_7r", 0.25)
	p.sliderReads("Hue  7 Right", "0.25")
	p.centre(last)
	fold := element(labelled("Controls") + " .fold")
	p.until("((box) => document.elementFromPoint(box.x + 50, box.y + box.height / 2)?.closest('.fold'))(" + fold + ".getBoundingClientRect())")
	p.click(labelled("Outputs") + " .fold")
	p.until(element(labelled("Outputs") + " [role=meter]"))

	p.press(labelled("Find a control"), "hue 7 right")
	p.shows(".groups [role=status]", "1 of 1074")
	p.press(last, kb.End)
	p.await("it/hue_7r", 1)
}

func pluginBrowser(p page) {
	p.click(labelled("Add a plugin to keys"))
	p.press(labelled("Kind"), kb.ArrowDown)
	p.press(labelled("Search"), "calf")
	p.shows("dialog [role=status]", "4 of")
	p.press(labelled("Kind"), kb.ArrowDown)
	p.press(labelled("Search"), " lv2 reverb")
	p.shows(".result", "Calf Reverb")
	p.shows(".result .result-facts", "ReverbLV2")
	p.press(labelled("Format"), kb.ArrowDown)
	p.until("!" + element(".result"))
	p.do(chromedp.KeyEvent(kb.Escape))

	// This URI is the start of another.
	const uri = "http://calf.sourceforge.net/plugins/Filter"
	p.click(labelled("Add a plugin to keys"))
	p.press(labelled("Search"), uri+kb.Enter)
	p.awaitStatus("it is added", func(s control.Status) bool { return len(s.Plugins) == 2 && s.Plugins[1].Plugin == uri })
	p.shows("#plugin h3", "Calf Filter")
}
