package oscapi

import (
	"fmt"
	"strings"
	"testing"

	"github.com/google/go-cmp/cmp"

	"dssihost/internal/control"
	"dssihost/internal/test/testrig"
	"dssihost/osc"
)

func expect(t *testing.T, got []osc.Message, want ...osc.Message) {
	t.Helper()
	if diff := cmp.Diff(want, got); diff != "" {
		t.Errorf("(-want +heard)\n%s", diff)
	}
}

// heardSoFar returns what a subscriber of a plugin has been sent since its last Await.
func heardSoFar(t *testing.T, host *fakeHost, client *testrig.OSCClient, id string) []osc.Message {
	t.Helper()
	host.change(control.Change{Kind: control.ChangeConfigure, Plugin: id, Key: "end"}, nil)
	heard := client.Await(t, "/"+id+"/configure", "end")
	return append([]osc.Message(nil), heard[:len(heard)-1]...)
}

func subscriberCount(server *Server) int {
	server.lock.Lock()
	defer server.lock.Unlock()
	return server.subscribers.count
}

func TestUpdateAnswersInTheOrderOfTheRFC(t *testing.T) {
	server, client := serve(t, newHost(synth("a")), Options{})
	for range 2 {
		expect(t, client.Update(t, "a"),
			message("/a/sample-rate", 48000),
			message("/a/configure", "DSSI:PROJECT_DIRECTORY", "/songs"),
			message("/a/configure", "b", "2"), message("/a/configure", "a", "1"),
			message("/a/program", 1, 2),
			message("/a/control", 0, 0.5), message("/a/control", 1, 50.0),
			message("/a/show"))
	}
	if count := subscriberCount(server); count != 1 {
		t.Errorf("one client counts as %d", count)
	}
}

func TestAnswersGoToTheSourceAddressAtThePortAndPathOfTheURL(t *testing.T) {
	host := newHost(synth("a"))
	server, sender := serve(t, host, Options{})
	listener := testrig.DialOSC(t, server.URL())
	sender.Send(t, "/dssi/A/update", strings.Replace(listener.URL(), "127.0.0.1", "no-such-name.invalid", 1)+"/a/")
	listener.Await(t, "/a/show")
	sender.Send(t, "/dssi/a/control", 0, 1)
	host.await(t, "control a 0 1")
	expect(t, heardSoFar(t, host, listener, "a"))
	expect(t, sender.Heard())
}

func TestChangesReachAllButTheirSender(t *testing.T) {
	host := newHost(synth("a"), synth("b"))
	server, sender := serve(t, host, Options{})
	other, neighbour := testrig.DialOSC(t, server.URL()), testrig.DialOSC(t, server.URL())
	sender.Update(t, "a")
	other.Update(t, "a")
	neighbour.Update(t, "b")
	sender.Send(t, "/dssi/A/control", 0, 1)
	sender.Send(t, "/dssi/a/program", 3, 4)
	sender.Send(t, "/dssi/a/configure", "k", "v")
	sender.Send(t, "/dssi/a/configure", "GLOBAL:k", "v")
	host.await(t, "configure a GLOBAL:k v")
	host.change(control.Change{Kind: control.ChangeControl, Origin: 1, ByProgram: true, Plugin: "a", Port: 1, Value: 7}, nil)
	host.change(control.Change{Kind: control.ChangeOutput, Plugin: "a", Port: 5, Value: 8}, nil)

	expect(t, heardSoFar(t, host, sender, "a"), message("/a/control", 1, 7.0), message("/a/control", 5, 8.0))
	expect(t, heardSoFar(t, host, other, "a"), message("/a/control", 0, 1.0), message("/a/program", 3, 4),
		message("/a/configure", "k", "v"), message("/a/configure", "GLOBAL:k", "v"),
		message("/a/control", 1, 7.0), message("/a/control", 5, 8.0))
	expect(t, heardSoFar(t, host, neighbour, "b"), message("/b/configure", "GLOBAL:k", "v"))
}

func TestAConfigureValueMayFillADatagram(t *testing.T) {
	log, host := captureLog(t), newHost(synth("a"))
	server, sender := serve(t, host, Options{})
	other := testrig.DialOSC(t, server.URL())
	other.Update(t, "a")
	value := strings.Repeat("x", osc.MaxSize-40)
	sender.Send(t, "/dssi/a/configure", "k", value)
	other.Await(t, "/a/configure", "k", value)

	host.change(control.Change{Kind: control.ChangeConfigure, Plugin: "a", Key: "k", Text: value + value}, nil)
	expect(t, heardSoFar(t, host, other, "a"))
	awaitLog(t, log, "does not fit in a datagram")
}

func TestAFloodKeepsItsOrderAndEveryLastValue(t *testing.T) {
	const rounds, inRound = 100, 100
	host := newHost(synth("a"))
	server, sender := serve(t, host, Options{})
	listener := testrig.DialOSC(t, server.URL())
	listener.Update(t, "a")
	for round := range rounds { // in rounds, so that the smallest socket buffer will do
		var want []string
		for i := round * inRound; i < (round+1)*inRound; i++ {
			sender.Send(t, "/dssi/a/control", i%2, i)
			want = append(want, fmt.Sprint("control a ", i%2, " ", i))
		}
		if diff := cmp.Diff(want, host.await(t, want[inRound-1])); diff != "" {
			t.Fatal(diff)
		}
	}
	heard := heardSoFar(t, host, listener, "a")
	last := map[osc.Argument]osc.Argument{}
	for _, message := range heard {
		last[message.Args[0]] = message.Args[1]
	}
	if last[osc.Int32(0)] != osc.Float32(rounds*inRound-2) || last[osc.Int32(1)] != osc.Float32(rounds*inRound-1) || len(heard) > rounds*inRound/2 {
		t.Errorf("%d messages end in %v", len(heard), last)
	}
}

func TestSubscribersHearOfLoadingANewRateAndRemoval(t *testing.T) {
	loading := synth("a")
	loading.State = control.PluginLoading
	host := newHost(loading)
	host.status.Rate = 0
	server, client := serve(t, host, Options{})
	if first := client.Update(t, "a")[0]; first.Path != "/a/configure" {
		t.Errorf("with no rate yet the answer starts with %v", first)
	}
	host.change(control.Change{Kind: control.ChangePlugin}, func(status *control.Status) {
		status.Rate, status.Plugins[0].State, status.Plugins[0].Ports[1].Value = 44100, control.PluginRunning, 9
	})
	client.Await(t, "/a/sample-rate", 44100)
	client.Await(t, "/a/control", 1, 9.0)

	host.change(control.Change{Kind: control.ChangeStatus}, func(status *control.Status) { status.Rate = 96000 })
	expect(t, client.Await(t, "/a/sample-rate"), message("/a/sample-rate", 96000))

	host.change(control.Change{Kind: control.ChangeRig}, func(status *control.Status) { status.Plugins[0].Plugin = "other.so:other" })
	expect(t, client.Await(t, "/a/quit"), message("/a/quit"))
	if count := subscriberCount(server); count != 0 {
		t.Errorf("%d subscribers are left", count)
	}
}

func TestExitingEndsASubscription(t *testing.T) {
	exited := make(chan string)
	server, client := serve(t, newHost(synth("a")), Options{Exiting: func(id string) { exited <- id }})
	stays := testrig.DialOSC(t, server.URL())
	client.Update(t, "a")
	stays.Update(t, "a")
	client.Send(t, "/dssi/A/exiting")
	if id := <-exited; id != "a" || subscriberCount(server) != 1 {
		t.Errorf("%q exited, and %d subscribers are left", id, subscriberCount(server))
	}
	client.Send(t, "/dssi/a/control", 0, 1)
	stays.Await(t, "/a/control", 0, 1.0)
}
