package release

import (
	"regexp"
	"slices"
	"strings"
	"testing"

	"dssihost/internal/test/testrig"
)

var printedURL = regexp.MustCompile(`OSC URL is:\n(osc\.udp://[^/]+/)`)

// startDropIn returns once the drop-in plays, with a client of its OSC port.
func startDropIn(t *testing.T, env testrig.Env, args ...string) (*testrig.Process, *testrig.OSCClient) {
	t.Helper()
	host := testrig.Start(t, env.Command(t, append([]string{dropIn}, args...)...))
	awaitPrinted(t, host, "host: Ready\n")
	url := printedURL.FindStringSubmatch(host.Stdout.String())
	if url == nil {
		t.Fatalf("it printed no OSC URL:\n%s", host.Stdout.String())
	}
	return host, testrig.DialOSC(t, url[1])
}

func awaitPrinted(t *testing.T, host *testrig.Process, text string) {
	t.Helper()
	testrig.Eventually(t, "it prints "+text, func() bool { return strings.Contains(host.Stdout.String(), text) })
}

// The drop-in reads its own command line, so its help proves nothing of what it takes.
func TestTheDropInObeysItsFlags(t *testing.T) {
	t.Parallel()
	jack, display, project := testrig.StartJACK(t, testrig.JACKOptions{Period: 2048}), testrig.StartDisplay(t), t.TempDir()
	env := slices.Concat(jack.Env, display.Env)
	flagged, client := startDropIn(t, env, "-v", "-a", "-n", "-p", project, "-c", "held", "-2", "hexter.so:hexter")

	// With no flags, outputs are connected and a GUI opens.
	plain, _ := startDropIn(t, env, "-v", "hexter.so")
	awaitPrinted(t, plain, "/dssi/hexter/hexter/chan00/update")
	testrig.Eventually(t, "an output is connected", func() bool {
		return strings.Contains(jack.Run(t, "jack_lsp", "-c", "system:playback"), "out_1")
	})

	if ports := jack.Run(t, "jack_lsp", "-c", "held:out"); ports != "held:out_0\nheld:out_1\n" {
		t.Errorf("-a -c held -2 gave the ports and connections:\n%s", ports)
	}
	client.Send(t, "/dssi/hexter/hexter/chan01/update", client.URL()+"/gui")
	client.Await(t, "/gui/configure", "DSSI:PROJECT_DIRECTORY", project)
	awaitPrinted(t, flagged, "/dssi/hexter/hexter/chan01/update")
	if strings.Contains(flagged.Stdout.String(), "chan00/update") {
		t.Error("a GUI opened in spite of -n")
	}

	client.Send(t, "/dssi/hexter/hexter/chan00/exiting")
	client.Send(t, "/dssi/hexter/hexter/chan01/exiting")
	if code := flagged.Wait(t); code != 0 {
		t.Errorf("it ended with code %d after its last GUI", code)
	}
	if help := testrig.Run(t, dropIn, "-h"); help.Code != 0 || !strings.Contains(help.Stdout, "LIBRARY") {
		t.Errorf("-h gave %+v", help)
	}
}
