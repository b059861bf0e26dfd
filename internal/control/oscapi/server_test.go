package oscapi

import (
	"errors"
	"regexp"
	"runtime"
	"strings"
	"testing"

	"dssihost/internal/test/testrig"
	"dssihost/internal/text/usage"
)

func TestAddressesAreOnLoopbackUnlessAHostIsGiven(t *testing.T) {
	for _, address := range []string{"0", ":0", "127.0.0.1:0", "localhost:0", "osc.udp://127.0.0.1:0/", "osc.udp://:0"} {
		server, err := Listen(address, true)
		if err != nil {
			t.Fatalf("%s: %v", address, err)
		}
		if !regexp.MustCompile(`^osc\.udp://127\.0\.0\.1:[1-9]\d*/$`).MatchString(server.URL()) || !server.conn.Addr().Addr().IsLoopback() {
			t.Errorf("%s gives %s", address, server.URL())
		}
		server.Close()
	}
	for _, address := range []string{"", "localhost", "65536", "-1", "a:b:c", "osc.tcp://127.0.0.1:0/"} {
		if _, err := Listen(address, false); !errors.As(err, new(usage.Error)) {
			t.Errorf("%q gives %v, not a usage error", address, err)
		}
	}
}

func TestATakenAddressMovesOnlyIfItIsTheDefault(t *testing.T) {
	first, _ := serve(t, newHost(), Options{})
	if _, err := Listen(first.URL(), true); err == nil || !strings.Contains(err.Error(), "--osc") {
		t.Errorf("an explicit address gives %v", err)
	}
	second, err := Listen(first.URL(), false)
	if err != nil || second.URL() == first.URL() {
		t.Fatalf("a default address gives %v", err)
	}
	second.Close()
}

func TestCloseTellsSubscribersToQuitAndLeavesNoGoroutine(t *testing.T) {
	before := runtime.NumGoroutine()
	server, client := serve(t, newHost(synth("a")), Options{})
	client.Update(t, "a")
	server.Close()
	client.Await(t, "/a/quit")
	client.Close()
	testrig.Eventually(t, "all goroutines have ended", func() bool { return runtime.NumGoroutine() <= before })
}
