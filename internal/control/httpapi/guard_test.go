package httpapi

import (
	"net/http"
	"net/http/httptest"
	"strings"
	"testing"
)

func FuzzGuard(f *testing.F) {
	f.Add("localhost:7771", "http://localhost:7771", "Bearer secret")
	f.Add("[::1]:7771", "", "bearer  secret")
	f.Add("127.0.0.1", "null", "Bearer secret")
	f.Add("localhost.foreign.example", "http://localhost.foreign.example", "Bearer secret")
	f.Add("localhost", "", "Bearer")
	f.Fuzz(func(t *testing.T, host, origin, authorization string) {
		g := guard{names: []string{"localhost"}, token: "secret"}
		admitted := func(host string) (passed bool) {
			request := httptest.NewRequestWithContext(t.Context(), http.MethodGet, "/metrics", http.NoBody)
			request.Host, request.Header = host, http.Header{"Origin": {origin}, "Authorization": {authorization}}
			g.screen(g.admit(func(http.ResponseWriter, *http.Request) error {
				passed = true
				return nil
			})).ServeHTTP(httptest.NewRecorder(), request)
			return passed
		}
		_, originHost, _ := strings.Cut(origin, "://")
		if admitted(host) && (!strings.Contains(authorization, "secret") || origin != "" && !strings.EqualFold(originHost, host)) {
			t.Errorf("%q from %q with %q was let in", host, origin, authorization)
		}
		if foreign := host + ".foreign.example"; admitted(foreign) {
			t.Errorf("%q was taken for this machine", foreign)
		}
	})
}
