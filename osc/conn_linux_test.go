package osc_test

import (
	"errors"
	"net"
	"net/netip"
	"strings"
	"testing"
	"time"

	"github.com/google/go-cmp/cmp"

	"dssihost/internal/sys/child"
	"dssihost/internal/test/testrig"
	"dssihost/osc"
)

func listen(t *testing.T, address string) *osc.Conn {
	t.Helper()
	conn, err := osc.Listen(address)
	if err != nil {
		t.Fatal(err)
	}
	giveUp := time.AfterFunc(testrig.Timeout, func() { conn.Close() })
	t.Cleanup(func() { giveUp.Stop(); conn.Close() })
	return conn
}

func expect(t *testing.T, conn *osc.Conn, want osc.Packet) {
	t.Helper()
	got, err := conn.Receive()
	if err != nil {
		t.Fatal(err)
	}
	if diff := cmp.Diff(want, got.Packet); diff != "" {
		t.Fatal(diff)
	}
}

func TestLibloReadsAndWritesTheSame(t *testing.T) {
	peer := testrig.Start(t, child.Command(testrig.CompileC(t, "testdata/peer.c", "-llo")))
	testrig.Eventually(t, "the peer prints its port", func() bool { return strings.HasSuffix(peer.Stdout.String(), "\n") })
	address := netip.MustParseAddrPort("127.0.0.1:" + strings.TrimSpace(peer.Stdout.String()))
	conn := listen(t, "localhost:0")
	exchange := func(sent, want osc.Packet) {
		t.Helper()
		if err := conn.Send(address, sent); err != nil {
			t.Fatal(err)
		}
		expect(t, conn, want)
	}
	exchange(sample, nestedSample)
	exchange(nestedSample, nestedSample)
	for _, size := range []int{0, 1, 2, 3, 4, 65491} { // the last fills a datagram
		message := osc.NewMessage("/echo", osc.String(strings.Repeat("\xe9", size)))
		exchange(message, message)
	}
	if err := conn.Send(address, osc.NewMessage("/echo", osc.String(strings.Repeat("x", 65492)))); err == nil {
		t.Error("more than a datagram was sent")
	}
}

func TestAMalformedDatagramLeavesTheConnGood(t *testing.T) {
	conn := listen(t, "127.0.0.1:0")
	raw, err := net.Dial("udp", conn.Addr().String())
	if err != nil {
		t.Fatal(err)
	}
	defer raw.Close()
	for _, data := range [][]byte{[]byte("junk"), encode(t, sample)} {
		if _, err := raw.Write(data); err != nil {
			t.Fatal(err)
		}
	}
	if got, err := conn.Receive(); !errors.Is(err, osc.ErrMalformed) || got.From.String() != raw.LocalAddr().String() {
		t.Fatalf("got %v, %v", got, err)
	}
	expect(t, conn, sample)
}

func TestADeadPeerIsReportedAndCostsTheOthersNothing(t *testing.T) {
	conn, alive, dead := listen(t, "127.0.0.1:0"), listen(t, "127.0.0.1:0"), listen(t, "127.0.0.1:0")
	gone := dead.Addr()
	dead.Close()
	testrig.Eventually(t, "the dead peer is noticed", func() bool {
		err := conn.Send(gone, sample)
		if err := conn.Send(alive.Addr(), sample); err != nil {
			t.Fatal(err)
		}
		expect(t, alive, sample)
		return errors.Is(err, osc.ErrUnreachable)
	})
	_ = conn.Send(gone, sample) // leaves a bounce for Receive to meet
	if err := alive.Send(conn.Addr(), sample); err != nil {
		t.Fatal(err)
	}
	expect(t, conn, sample)
}
