package httpapi

import (
	"errors"
	"net/http"
	"net/http/httptest"
	"os"
	"strings"
	"testing"

	"dssihost/internal/text/usage"
)

func listen(t *testing.T, address string, explicit bool, token string) *Server {
	t.Helper()
	server, err := Listen(address, explicit, token)
	if err != nil {
		t.Fatal(err)
	}
	t.Cleanup(func() { server.Close() })
	return server
}

func TestAPortAloneMeansLoopback(t *testing.T) {
	for _, address := range []string{"0", ":0", "127.0.0.1:0"} {
		if bound := listen(t, address, true, "").listener.Addr().String(); !strings.HasPrefix(bound, "127.0.0.1:") {
			t.Errorf("%s bound %s", address, bound)
		}
	}
}

func TestATakenPort(t *testing.T) {
	first := listen(t, "0", true, "")
	taken := first.listener.Addr().String()
	if moved := listen(t, taken, false, ""); moved.URL() == first.URL() {
		t.Error("the default did not move")
	}
	if _, err := Listen(taken, true, ""); err == nil || !strings.Contains(err.Error(), taken) {
		t.Errorf("an explicit address gave %v", err)
	}
}

func TestWrongAddressesAndTokensAreUsageErrors(t *testing.T) {
	for _, c := range [][2]string{{"", ""}, {"http", ""}, {"65536", ""}, {"-1", ""}, {"a:b:c", ""}, {"0.0.0.0:0", ""}, {"[::]:0", ""}, {"0", "two words"}} {
		if _, err := Listen(c[0], true, c[1]); !errors.As(err, new(usage.Error)) {
			t.Errorf("Listen(%q) with the token %q gave %v", c[0], c[1], err)
		}
	}
}

func TestGuard(t *testing.T) {
	t.Setenv(hostsVariable, "Rack.example, other.example")
	machine, _ := os.Hostname()
	short, _, _ := strings.Cut(machine, ".")
	local, remote := newGuard("127.0.0.1", false, ""), newGuard("0.0.0.0", true, "secret")
	const bearer = "Authorization: Bearer secret"
	for _, c := range []struct {
		guard        guard
		host, header string
		want         int
	}{
		{local, "127.0.0.1:7771", "", 200},
		{local, "LOCALHOST.:9000", "", 200},
		{local, "[::1]:7771", "", 200},
		{local, "rack.example", "Origin: https://rack.example", 200},
		{local, "localhost:7771", "Origin: http://localhost:7771", 200},
		{local, "localhost:7771", "Origin: http://localhost:8080", 403},
		{local, "localhost:7771", "Origin: null", 403},
		{local, "localhost:7771", "Sec-Fetch-Site: cross-site", 403},
		{local, "localhost.foreign.example", "", 403},
		{local, "127.0.0.1.foreign.example", "", 403},
		{local, "192.0.2.1", "", 403},
		{local, "", "", 403},
		{remote, "192.0.2.1:7771", bearer, 200},
		{remote, short + ".local:7771", bearer, 200},
		{remote, short + ".foreign.example", bearer, 403},
		{remote, "127.0.0.1:7771", "", 401},
		{remote, "127.0.0.1:7771", bearer + "s", 401},
		{remote, "127.0.0.1:7771", "Authorization: Basic secret", 401},
	} {
		request, response := httptest.NewRequest(http.MethodGet, "/", nil), httptest.NewRecorder()
		request.Host = c.host
		if name, value, ok := strings.Cut(c.header, ": "); ok {
			request.Header.Set(name, value)
		}
		c.guard.screen(c.guard.admit(func(http.ResponseWriter, *http.Request) error { return nil })).ServeHTTP(response, request)
		if response.Code != c.want {
			t.Errorf("Host %q with %q: got %d, want %d", c.host, c.header, response.Code, c.want)
		}
	}
}
