package oscapi

import (
	"slices"
	"testing"

	"dssihost/internal/test/testrig"
	"dssihost/osc"
)

func TestSubscribersAreLimitedAndDeadOnesMakeRoom(t *testing.T) {
	log := captureLog(t)
	server, late := serve(t, newHost(synth("a"), synth("b")), Options{})
	var clients []*testrig.OSCClient
	for range maxSubscribersOfPlugin {
		clients = append(clients, testrig.DialOSC(t, server.URL()))
		clients[len(clients)-1].Update(t, "a")
	}
	late.Send(t, "/dssi/a/update", late.URL()+"/a")
	awaitLog(t, log, "there is room for 32 subscribers")
	late.Update(t, "b")

	clients[0].Close()
	testrig.Eventually(t, "the late client is answered", func() bool {
		late.Send(t, "/dssi/a/update", late.URL()+"/a")
		return slices.ContainsFunc(late.Heard(), func(m osc.Message) bool { return m.Path == "/a/show" })
	})
	late.Send(t, "/dssi/a/control", 0, 1)
	for _, client := range clients[1:] {
		expect(t, client.Await(t, "/a/control"), message("/a/control", 0, 1.0))
	}
}

func TestASubscriberWhosePortIsClosedIsDropped(t *testing.T) {
	server, sender := serve(t, newHost(synth("a")), Options{})
	gone := testrig.DialOSC(t, server.URL())
	gone.Update(t, "a")
	gone.Close()
	testrig.Eventually(t, "it is dropped", func() bool {
		sender.Send(t, "/dssi/a/control", 0, 1)
		return subscriberCount(server) == 0
	})
}
