package osc

import (
	"math"
	"os"
	"slices"
	"strings"
	"syscall"
	"testing"
	"time"

	"github.com/google/go-cmp/cmp"

	"dssihost/internal/test/testrig"
	"dssihost/osc"
)

func TestEveryClientButTheSenderHearsAChange(t *testing.T) {
	t.Parallel()
	daemon, sender, _ := startPanels(t)
	other, neighbour := testrig.DialOSC(t, daemon.OSC), testrig.DialOSC(t, daemon.OSC)
	sender.Update(t, "a")
	other.Update(t, "a")
	neighbour.Update(t, "b")

	sender.Send(t, "/dssi/a/control", levelPort, 0.25)
	sender.Send(t, "/dssi/a/configure", "GLOBAL:voices", "8")
	sender.Send(t, "/dssi/a/program", 1, 2)
	other.Await(t, "/a/control", levelPort, 0.25)
	other.Await(t, "/a/configure", "GLOBAL:voices", "8")
	other.Await(t, "/a/program", 1, 2)
	neighbour.Await(t, "/b/configure", "GLOBAL:voices", "8")
	if heard := sender.Await(t, "/a/control", wavePort, 2.0); len(heard) != 1 {
		t.Errorf("the sender hears %v", heard)
	}

	sender.Send(t, "/host/midi", 0xb0, 32, 0)
	sender.Send(t, "/host/midi", 0xc0, 3)
	for _, client := range []*testrig.OSCClient{sender, other} {
		client.Await(t, "/a/program", 0, 3)
		client.Await(t, "/a/control", wavePort, 3.0)
	}
	sender.Send(t, "/host/scene", "soft")
	sender.Await(t, "/a/control", levelPort, 0.125)

	daemon.Stop(t, syscall.SIGTERM)
	sender.Await(t, "/a/quit")
	neighbour.Await(t, "/b/quit")
}

func TestBadValuesChangeNothing(t *testing.T) {
	t.Parallel()
	daemon, client, _ := startPanels(t)
	before := client.Update(t, "a")
	client.Send(t, "/dssi/a/control", levelPort, math.NaN())
	for _, port := range []int{0, lastKeyPort, 10} { // audio, an output, and none
		client.Send(t, "/dssi/a/control", port, 1.0)
	}
	client.Send(t, "/dssi/a/set", "Loudness", 1.0)
	client.Send(t, "/dssi/a/configure", "DSSI:PROJECT_DIRECTORY", "/elsewhere")
	client.Send(t, "/dssi/a/configure", "", "no key")
	client.Send(t, "/dssi/a/program", "No such program")
	client.Send(t, "/track/keys/pan", 2.0)
	if diff := cmp.Diff(before, client.Update(t, "a")); diff != "" || daemon.Status(t).Unsaved {
		t.Errorf("the rig has changed: %s", diff)
	}
	testrig.Eventually(t, "each is logged", func() bool { return strings.Count(daemon.Stderr.String(), "Ignored the OSC message") == 9 })
}

func TestSubscribersStayThroughRestartsAndReloads(t *testing.T) {
	t.Parallel()
	daemon, client, session := startPanels(t)
	client.Update(t, "b")
	client.Update(t, "a")
	killEngine(t, daemon)
	client.Note(t, "a", 70, 100)
	client.Await(t, "/a/control", lastKeyPort, 70.0)

	text, err := os.ReadFile(session)
	if err != nil {
		t.Fatal(err)
	}
	edited := strings.NewReplacer(`y: "2"}, program: 3`, `y: "9"}, program: 0, controls: {Level: 1}`, "id: b", "id: c").Replace(string(text))
	if err := os.WriteFile(session, []byte(edited), 0o644); err != nil {
		t.Fatal(err)
	}
	client.Send(t, "/host/reload")
	for _, want := range []osc.Message{
		testrig.OSCMessage("/a/configure", "y", "9"), testrig.OSCMessage("/a/control", wavePort, 0.0),
		testrig.OSCMessage("/a/control", levelPort, 1.0), testrig.OSCMessage("/b/quit"),
	} {
		testrig.Eventually(t, "the client hears "+want.Path, func() bool {
			since := client.Heard()
			since = since[slices.Index(paths(since), "/a/show"):]
			return slices.ContainsFunc(since, func(heard osc.Message) bool { return cmp.Equal(heard, want) })
		})
	}
	if slices.Contains(paths(client.Heard()), "/a/quit") {
		t.Error("the plugin that stayed lost its subscriber")
	}
}

func TestTenThousandMessagesASecondLoseNoLastValue(t *testing.T) {
	t.Parallel()
	const total, inBurst = 20000, 100
	daemon, sender, _ := startPanels(t)
	listener := testrig.DialOSC(t, daemon.OSC)
	listener.Update(t, "a")
	tick := time.NewTicker(inBurst * time.Second / 10000)
	defer tick.Stop()
	for i := 1; i <= total; i++ {
		switch i % 10 {
		case 1:
			sender.Note(t, "a", byte(i/10%100), 100)
		case 9:
			sender.Note(t, "a", byte(i/10%100), 0)
		default:
			sender.Send(t, "/dssi/a/control", levelPort, float32(i)/total)
		}
		if i%inBurst == 0 {
			<-tick.C
		}
	}
	listener.Await(t, "/a/control", levelPort, 1.0)
	awaitValue(t, daemon, "a", "Level", 1)
	testrig.Eventually(t, "the last note has come and gone", func() bool {
		return daemon.PortValue(t, "a", "Last key") == 99 && held(daemon.Plugin(t, "a")) == 0
	})
	if engine := daemon.Status(t).Engine; engine.Restarts != 0 || engine.GCCycles != 0 {
		t.Errorf("the engine is %+v", engine)
	}
}

func TestAClientCanAttachWhileTheDaemonWaitsForJACK(t *testing.T) {
	t.Parallel()
	jack := testrig.ReserveJACK(t)
	free := testrig.ListenOSC(t)
	free.Close()
	jack.Env.LaunchDaemon(t, "--driver", "jack", "--osc", free.URL(), panelSession(t))
	client := testrig.DialOSC(t, free.URL())
	testrig.Eventually(t, "the daemon answers", func() bool {
		client.Send(t, "/dssi/a/update", client.URL()+"/a")
		return slices.Contains(paths(client.Heard()), "/a/show")
	})
	jack.Start(t, testrig.JACKOptions{Rate: 44100})
	client.Await(t, "/a/sample-rate", 44100)
	client.Await(t, "/a/control", wavePort, 3.0)
}
