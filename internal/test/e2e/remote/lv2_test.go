//go:build linux

package remote

import (
	"net/url"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"dssihost/internal/control"
	"dssihost/internal/control/httpapi"
	"dssihost/internal/test/testrig"
)

const (
	calfReverb  = "http://calf.sourceforge.net/plugins/Reverb"
	calfDelay   = "http://calf.sourceforge.net/plugins/VintageDelay"
	mdaPiano    = "http://drobilla.net/plugins/mda/EPiano"
	memoryProbe = "urn:dssihost:probe:memory"
)

// newLV2 finds the panel plugin, the LV2 probes, and Debian's bundles of the given names.
func newLV2(t *testing.T, bundles ...string) testrig.LV2 {
	t.Helper()
	lv2 := testrig.NewLV2(t, append(bundles, testrig.LV2Bundle(t, "probes"))...)
	lv2.Env = append(lv2.Env, newEnv(t)...)
	return lv2
}

// startLV2 plays plugins, given as in a session, on the track keys.
func startLV2(t *testing.T, lv2 testrig.LV2, plugins string) *rig {
	t.Helper()
	r := &rig{t: t, env: lv2.Env, session: testrig.WriteFile(t, "show.yaml", "tracks: [{name: keys, plugins: ["+plugins+"]}]\n")}
	r.start()
	return r
}

func TestLV2OverHTTP(t *testing.T) {
	lv2 := newLV2(t, "calf.lv2")
	r := startLV2(t, lv2, "{id: memory, plugin: '"+memoryProbe+"'}")
	validate := r.validator()

	installed := get[[]httpapi.Installed](r, "/catalog")
	reverb := httpapi.Installed{Plugin: calfReverb, Name: "Calf Reverb", Maker: "Calf Studio Gear", Kind: "lv2", Class: "Reverb", Synth: true, AudioInputs: 2, AudioOutputs: 2}
	expect(t, "the catalog's reverb", slices.DeleteFunc(installed, func(each httpapi.Installed) bool { return each.Plugin != calfReverb }), []httpapi.Installed{reverb})
	added := parse[control.Plugin](r, r.call("POST /plugins", `{"track":"keys","plugin":"`+calfReverb+`"}`, 201))
	expect(t, "the default id", added.ID, "Reverb")
	expect(t, "it takes MIDI and is no instrument", added.Synth && !added.Instrument, true)
	r.call("POST /plugins", `{"track":"keys","id":"delay","plugin":"`+calfDelay+`"}`, 201)

	stateKey := url.PathEscape(memoryProbe + "#int")
	for _, step := range []struct {
		request, body string
		status        int
		holds         string
	}{
		{"PUT /values/reverb/decay_time", `{"value":3}`, 200, `"value":3}`},
		{"PUT /values/reverb/predelay", `{"value":"0.25 s"}`, 200, `"value":250}`},
		{"PUT /values/reverb/room_size", `{"value":"large/smooth"}`, 200, `"value":4}`},
		{"PUT /values/reverb/room_size", `{"value":"Huge"}`, 400, "Tunnel-like"},
		{"PUT /values/delay/bpm_host", `{"value":90}`, 404, "tempo"},
		{"POST /plugins/memory/configure", `{"key":"` + memoryProbe + `#int","value":"7"}`, 200, `"failed":false`},
		{"GET /plugins/memory", "", 200, `"label":"Count","type":"integer","set_as":"` + memoryProbe + `#int"`},
		{"POST /plugins/memory/presets", `{"name":" "}`, 400, "name"},
	} {
		if reply := r.call(step.request, step.body, step.status); !strings.Contains(reply, step.holds) {
			t.Errorf("%s %s: no %s in %s", step.request, step.body, step.holds, reply)
		}
	}
	r.await("memory/int", 7)
	validate("/components/schemas/Status", r.call("GET /status", "", 200))

	saved := r.call("POST /plugins/memory/presets", `{"name":"Seven"}`, 201)
	validate("/components/schemas/SavedPreset", saved)
	expect(t, "the preset's folder", filepath.Dir(parse[httpapi.SavedPreset](r, saved).Path), filepath.Join(lv2.Home, ".lv2"))
	r.call("DELETE /plugins/memory/configure/"+stateKey, "", 204)
	r.await("memory/int", 1)
	r.call("PUT /plugins/memory/program", `{"name":"Seven"}`, 204)
	r.await("memory/int", 7)
}

func TestLV2WithCtl(t *testing.T) {
	r := startLV2(t, newLV2(t, "calf.lv2"), "{id: memory, plugin: '"+memoryProbe+"'}")
	testrig.Must(t, os.WriteFile(filepath.Join(filepath.Dir(r.session), "nine.txt"), []byte("9"), 0o644))
	for _, step := range [][2]string{
		{"plugins installed", "Calf Reverb"},
		{"plugins add keys " + calfReverb, "Reverb\n"},
		{"set reverb/predelay 0.1 s --json", `"value": 100`},
		{"set reverb/Room_size tunnel-like", ""},
		{"get reverb", "100 ms"},
		{"get reverb", "3 (Tunnel-like)  0=Small, 1=Medium, 2=Large,"},
		{"get reverb", "room_size"},
		{"preset reverb", "Large Empty Hall"},
		{"configure memory Sample_file nine.txt", ""},
		{"configure memory sample", "nine.txt\n"},
		{"configure memory " + memoryProbe + "#float 0.5", ""},
		{"get memory", "Sample file  path     nine.txt"},
		{"preset memory --save Nine_lives", ".lv2\n"},
		{"configure memory sample --remove", ""},
		{"configure memory " + memoryProbe + "#float --remove", ""},
	} {
		ctl(t, r.env, step[0], 0, step[1])
	}
	r.await("memory/sample", 2)
	ctl(t, r.env, "preset memory nine_lives", 0, "")
	r.await("memory/sample", 9)

	ctl(t, r.env, "set reverb/Room_size huge", 2, `"Small", "Medium"`)
	ctl(t, r.env, "set reverb/predelay 3Hz", 2, "write it in ms")
	ctl(t, r.env, "configure memory Count many", 1, "many")
	ctl(t, r.env, "preset memory --save Nine lives", 2, "quotes")
	for typed, want := range map[string]string{"set reverb/room_size t": "Tunnel-like\n", "configure memory do": "double\n"} {
		offered := r.env.Run(t, append([]string{"__complete", "ctl"}, strings.Fields(typed)...)...).Stdout
		expect(t, typed, offered, want+":4\n")
	}
}
