//go:build linux

package remote

import (
	"bytes"
	"encoding/json"
	"io"
	"net/http"
	"net/url"
	"strconv"
	"strings"

	"github.com/santhosh-tekuri/jsonschema/v6"

	"dssihost/internal/control/httpapi"
	"dssihost/internal/test/testrig"
)

// open sends a request to the rig's daemon. Headers are names and values in turn.
func (r *rig) open(method, route, body string, headers ...string) *http.Response {
	r.t.Helper()
	request, err := http.NewRequestWithContext(r.t.Context(), method, strings.TrimSuffix(r.HTTP, "/")+route, strings.NewReader(body))
	testrig.Must(r.t, err)
	if r.token != "" {
		request.Header.Set("Authorization", "Bearer "+r.token)
	}
	for i := 0; i < len(headers); i += 2 {
		request.Header.Set(headers[i], headers[i+1])
	}
	request.Host = request.Header.Get("Host")
	response, err := (&http.Client{Timeout: testrig.Timeout}).Do(request)
	testrig.Must(r.t, err)
	r.t.Cleanup(func() { response.Body.Close() })
	return response
}

// call sends "METHOD /route", checks the reply's status, and returns its body.
func (r *rig) call(request, body string, want int, headers ...string) string {
	r.t.Helper()
	method, route, _ := strings.Cut(request, " ")
	response := r.open(method, httpapi.Prefix+route, body, headers...)
	reply, err := io.ReadAll(response.Body)
	testrig.Must(r.t, err)
	if response.StatusCode != want {
		r.t.Fatalf("%s %.80s: got %d %s, want %d", request, body, response.StatusCode, reply, want)
	}
	return string(reply)
}

func parse[T any](r *rig, text string) (value T) {
	r.t.Helper()
	if err := json.Unmarshal([]byte(text), &value); err != nil {
		r.t.Fatalf("%v in %q", err, text)
	}
	return value
}

func get[T any](r *rig, route string) T {
	r.t.Helper()
	return parse[T](r, r.call("GET "+route, "", http.StatusOK))
}

func (r *rig) value(target string) float64 {
	r.t.Helper()
	return get[httpapi.Value](r, "/values/"+url.PathEscape(target)).Value
}

func (r *rig) set(target string, value float64) {
	r.t.Helper()
	r.call("PUT /values/"+url.PathEscape(target), `{"value":`+strconv.FormatFloat(value, 'g', -1, 64)+`}`, http.StatusOK)
}

// validator returns a check of JSON against the schema at a pointer into the daemon's own OpenAPI file.
func (r *rig) validator() func(pointer, text string) {
	r.t.Helper()
	document, err := jsonschema.UnmarshalJSON(bytes.NewBufferString(r.call("GET /openapi.json", "", http.StatusOK)))
	testrig.Must(r.t, err)
	compiler := jsonschema.NewCompiler()
	testrig.Must(r.t, compiler.AddResource("mem:///openapi.json", document))
	return func(pointer, text string) {
		r.t.Helper()
		schema, err := compiler.Compile("mem:///openapi.json#" + pointer)
		testrig.Must(r.t, err)
		if err := schema.Validate(parse[any](r, text)); err != nil {
			r.t.Errorf("%s: %v", pointer, err)
		}
	}
}
