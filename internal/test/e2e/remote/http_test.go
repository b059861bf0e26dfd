//go:build linux

package remote

import (
	"fmt"
	"io"
	"net/http"
	"os"
	"path/filepath"
	"strings"
	"testing"

	"dssihost/internal/control"
	"dssihost/internal/control/httpapi"
	"dssihost/internal/test/testrig"
)

// Each step names its route as the OpenAPI file does, and both bodies are held against that file.
func TestEveryRouteWorksAsDescribed(t *testing.T) {
	r := startRig(t)
	validate := r.validator()
	fill := strings.NewReplacer("{track}", "BASS", "{id}", "low", "{scene}", "big%20end", "{target}", "low/level", "{key}", "echo")
	for _, step := range []struct {
		request, body string
		status        int
		holds         string
	}{
		{"GET /catalog", "", 200, `"plugin":"panel.so:panel"`},
		{"POST /tracks", `{"name":"bass","index":0,"midi":{"channels":[2],"keys":[0,59]}}`, 201, `"channels":[2],"keys":[0,59]`},
		{"PATCH /tracks/{track}", `{"sends":[{"to":"hall","gain":-6}],"midi":{"transpose":-12}}`, 200, `"keys":[0,59],"velocity":[1,127],"transpose":-12`},
		{"GET /tracks", "", 200, `[{"name":"bass"`},
		{"POST /tracks/{track}/move", `{"index":1}`, 204, ""},
		{"GET /tracks", "", 200, `[{"name":"keys"`},
		{"POST /plugins", `{"plugin":"panel","track":"hall","id":"low"}`, 201, `"state":"running"`},
		{"POST /plugins/{id}/move", `{"track":"bass"}`, 204, ""},
		{"GET /tracks/{track}", "", 200, `"sends":[{"to":"hall","gain":-6}],"plugins":["low"]`},
		{"PUT /values/{target}", `{"value":-0.1}`, 200, `"value":-0.1}`},
		{"PUT /plugins/{id}/program", `{"name":"Bright"}`, 204, ""},
		{"POST /plugins/{id}/configure", `{"key":"echo","value":"hello"}`, 200, `"message":"hello","failed":true`},
		{"PUT /plugins/{id}/isolation", `{"isolated":true}`, 204, ""},
		{"POST /plugins/{id}/restart", "", 204, ""},
		{"GET /plugins/{id}", "", 200, `"isolated":true`},
		{"GET /plugins", "", 200, `"program":{"bank":0,"number":3,"name":"Bright"}`},
		{"GET /values/{target}", "", 200, `"value":-0.1}`},
		{"GET /plugins/{id}/gui", "", 200, `"shown":false`},
		{"PUT /scenes/{scene}", "", 204, ""},
		{"GET /scenes", "", 200, `"big end"]`},
		{"POST /scene", `{"scene":"0"}`, 200, `"scene":"verse"`},
		{"GET /scene", "", 200, `"scene":"verse"`},
		{"POST /mappings", `{"kind":"cc","number":74,"to":"low/level","range":[0,0.5]}`, 204, ""},
		{"GET /mappings", "", 200, `"range":[0,0.5]`},
		{"PUT /learn", `{"target":"keys/gain"}`, 204, ""},
		{"GET /status", "", 200, `"learning":"keys/gain"`},
		{"DELETE /learn", "", 204, ""},
		{"POST /midi", `{"bytes":[144,60,100]}`, 204, ""},
		{"POST /panic", "", 204, ""},
		{"PATCH /transport", `{"tempo":90,"seconds":2,"playing":true}`, 204, ""},
		{"GET /transport", "", 200, `"meter":"4/4"`},
		{"GET /meters", "", 200, `"track":"master"`},
		{"POST /recording", `{"path":"take.wav"}`, 201, `take.wav`},
		{"DELETE /recording", "", 204, ""},
		{"POST /save", "", 204, ""},
		{"POST /reload", "", 204, ""},
		{"GET /plugins/{id}", "", 200, `"configure":[{"key":"echo","value":"hello"}]`},
		{"DELETE /plugins/{id}/configure/{key}", "", 204, ""},
		{"GET /plugins/{id}", "", 200, `"configure":[]`},
		{"DELETE /mappings/{target}", "", 204, ""},
		{"DELETE /scenes/{scene}", "", 204, ""},
		{"DELETE /plugins/{id}", "", 204, ""},
		{"DELETE /tracks/{track}", "", 204, ""},
		{"GET /status", "", 200, `"mappings":[],"scenes":["verse","\u003cu\u003echorus"]`},
		{"POST /quit", "", 204, ""},
	} {
		method, route, _ := strings.Cut(step.request, " ")
		operation := "/paths/" + strings.ReplaceAll(httpapi.Prefix+route, "/", "~1") + "/" + strings.ToLower(method)
		const schema = "/content/application~1json/schema"
		if step.body != "" {
			validate(operation+"/requestBody"+schema, step.body)
		}
		reply := r.call(fill.Replace(step.request), step.body, step.status)
		if step.status != http.StatusNoContent {
			validate(fmt.Sprint(operation, "/responses/", step.status, schema), reply)
		}
		if !strings.Contains(reply, step.holds) {
			t.Errorf("%s: no %s in %s", step.request, step.holds, reply)
		}
	}
	expect(t, "the exit code", r.Wait(t), 0)
}

func TestBadRequestsAreExplainedAndChangeNothing(t *testing.T) {
	r := startRig(t, "--osc", "off")
	validate, before := r.validator(), r.status()
	library, outside := testrig.Plugin(t, "panel"), t.TempDir()
	testrig.Must(t, os.Symlink(outside, filepath.Join(filepath.Dir(r.session), "link")))
	testrig.Must(t, os.Symlink(library, filepath.Join(filepath.Dir(r.session), "local.so")))
	for _, c := range []struct {
		request, body string
		status        int
		cause         string
	}{
		{"GET /nothing", "", 404, "no route"},
		{"GET /save", "", 405, "takes POST"},
		{"GET /plugins/absent", "", 404, "absent"},
		{"GET /tracks/absent", "", 404, "keys, hall, master"},
		{"GET /events?meters=maybe", "", 400, "maybe"},
		{"PUT /values/synth/Levvel", `{"value":1}`, 404, "Levvel"},
		{"PUT /values/synth/Level", `{"value":"loud"}`, 400, "must be a number"},
		{"PUT /values/synth/Level", `{"value":"NaN"}`, 400, ""},
		{"PUT /values/keys/pan", `{"value":"inf"}`, 400, ""},
		{"PUT /values/synth/Level", `{"value":true}`, 400, "value"},
		{"PUT /values/synth/Level", `{"value":null}`, 400, "a number or a string"},
		{"PUT /values/synth/Held", `{"value":"1"}`, 404, "output"},
		{"POST /plugins", `{"track":"hall","plugin":"http://example.org/absent"}`, 404, "not installed"},
		{"POST /plugins/synth/presets", `{"name":"mine"}`, 400, "LV2"},
		{"PUT /values/synth/Level", `{}`, 400, "value"},
		{"PUT /values/synth/Level", `{"value":1e300}`, 400, ""},
		{"POST /panic", `{"hard":true}`, 400, "hard"},
		{"POST /midi", `{"bytes":[144,60,256]}`, 400, "256"},
		{"POST /midi", `{"bytes":[144,60]}`, 400, "MIDI"},
		{"POST /tracks", `{"name":"KEYS"}`, 400, "KEYS"},
		{"POST /tracks", `{"name":"x","midi":{"channels":[17]}}`, 400, "17"},
		{"PATCH /tracks/keys", `{"midi":{"keys":[90,200]}}`, 400, "key"},
		{"PATCH /tracks/hall", `{"to":"keys"}`, 400, "hall"},
		{"DELETE /tracks/master", "", 400, "master"},
		{"PUT /plugins/synth/program", `{"name":"Plain","number":0}`, 400, "name"},
		{"PUT /plugins/synth/program", `{"name":"Dull"}`, 404, "Dull"},
		{"PUT /plugins/synth/gui", `{"shown":true}`, 409, "--osc off"},
		{"POST /scene", `{"scene":"coda"}`, 404, "coda"},
		{"POST /mappings", `{"kind":"cc","number":300,"to":"keys/gain"}`, 400, "300"},
		{"PATCH /transport", `{"tempo":-1}`, 400, "tempo"},
		{"POST /panel", "", 409, ""},
		{"POST /plugins/synth/configure", `{"key":"DSSI:PROJECT_DIRECTORY","value":"x"}`, 403, "folder"},
		{"POST /plugins/synth/configure", `{"key":"k","value":"` + strings.Repeat("x", 4<<20) + `"}`, 413, "4 MiB"},
		{"POST /plugins", `{"track":"hall","plugin":"` + library + `"}`, 403, "is a path"},
		{"POST /plugins", `{"track":"hall","plugin":"./local.so:panel"}`, 403, "is a path"},
		{"POST /plugins", `{"track":"hall","plugin":"local.so"}`, 404, "installed"},
		{"POST /recording", `{"path":"../take.wav"}`, 403, "outside"},
		{"POST /recording", `{"path":"link/take.wav"}`, 403, "outside"},
		{"POST /recording", `{"path":"` + outside + `/take.wav"}`, 403, "outside"},
		{"POST /recording", `{"path":"show.yaml"}`, 409, "exists"},
	} {
		t.Run(c.request, func(t *testing.T) {
			step := *r
			step.t = t
			reply := step.call(c.request, c.body, c.status)
			validate("/components/schemas/Failure", reply)
			if !strings.Contains(parse[httpapi.Failure](&step, reply).Error, c.cause) {
				t.Errorf("no %q in %s", c.cause, reply)
			}
		})
	}
	after := r.status()
	expect(t, "the tracks", after.Tracks, before.Tracks)
	expect(t, "the controls", after.Plugins[0].Controls, before.Plugins[0].Controls)
	expect(t, "unsaved", after.Unsaved, false)
	if written, _ := os.ReadDir(outside); len(written) > 0 {
		t.Errorf("%s was written outside the session's folder", written[0].Name())
	}
}

func TestAnyPortNameCanBeAddressed(t *testing.T) {
	r := startRig(t)
	for _, port := range get[control.Plugin](r, "/plugins/synth").Ports {
		if !port.Output {
			r.set("synth/"+port.Key, float64(port.Max))
			expect(t, port.Name, r.value(fmt.Sprint("synth/", port.Number)), float64(port.Max))
		}
	}
}

func TestForeignPagesAreRefused(t *testing.T) {
	r := startRig(t)
	r.call("PUT /values/keys/mute", `{"value":1}`, 403, "Origin", "http://foreign.example")
	r.call("PUT /values/keys/mute", `{"value":1}`, 403, "Host", "foreign.example")
	expect(t, "keys/mute", r.value("keys/mute"), 0)
	for _, route := range []string{"/", "/metrics"} {
		expect(t, route, r.open("GET", route, "", "Host", "foreign.example").StatusCode, 403)
	}
}

func TestOtherAddressesNeedAToken(t *testing.T) {
	env := newEnv(t)
	if result := env.Run(t, "run", "panel", "--driver", "null", "--osc", "off", "--http", "0.0.0.0:0"); result.Code != 2 || !strings.Contains(result.Stderr, "token") {
		t.Errorf("with no token: %+v", result)
	}
	r := startRigIn(t, append(env, "DSSIHOST_TOKEN=secret"), "--http", "0.0.0.0:0")
	for _, route := range []string{"/metrics", httpapi.Prefix + "/status", httpapi.Prefix + "/events", httpapi.Prefix + "/audio"} {
		for token, want := range map[string]int{"": 401, "guess": 401, "secret": 200} {
			r.token = token
			expect(t, route+" with "+token, r.open("GET", route, "").StatusCode, want)
		}
	}
}

func TestMetricsCountAnEngineRestart(t *testing.T) {
	r := startRig(t)
	engine, err := os.FindProcess(r.status().Engine.PID)
	testrig.Must(t, err)
	testrig.Must(t, engine.Kill())
	testrig.Eventually(t, "the restart is counted", func() bool {
		text, err := io.ReadAll(r.open("GET", "/metrics", "").Body)
		testrig.Must(t, err)
		return strings.Contains(string(text), "\ndssihost_engine_restarts_total 1\n") &&
			strings.Contains(string(text), `dssihost_plugin_running{id="synth",plugin="panel.so:panel"} 1`)
	})
}
