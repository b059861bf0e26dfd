package oscapi

import (
	"math"
	"net"
	"net/netip"
	"slices"
	"strings"
	"testing"
	"time"

	"dssihost/internal/test/testrig"
	"dssihost/osc"
)

var message = testrig.OSCMessage

var commands = []struct {
	message osc.Message
	want    string
}{
	{message("/dssi/a/control", 1, 0.25), "control a 1 0.25"},
	{message("/dssi/A/control", 1.0, 3), "control A 1 3"},
	{message("/dssi/a/control", osc.Int64(1), osc.Float64(0.5)), "control a 1 0.5"},
	{message("/dssi/lib/synth/chan00/control", 0, 1), "control a 0 1"},
	{message("/dssi/a/set", "Level", 2), "set a/Level 2"},
	{message("/dssi/a/set", osc.Symbol("mix"), 20), "control a 1 20"},
	{message("/dssi/a/set/lfo_rate", 2), "set a/lfo_rate 2"},
	{message("/dssi/a/set/mix", 30), "control a 1 30"},
	{message("/dssi/a/remove"), "remove a"},
	{message("/dssi/a/program", 1, 2), "program a 1 2"},
	{message("/dssi/a/program", osc.Float64(7)), "program a 0 7"},
	{message("/dssi/a/program", "Bright"), "program a 0 0 Bright"},
	{message("/dssi/a/preset/save", "Mine"), "save preset a Mine"},
	{message("/dssi/a/unconfigure", "k"), "unconfigure a k"},
	{message("/dssi/a/configure", "k", "\xff v"), "configure a k \xff v"},
	{message("/dssi/a/midi", osc.MIDI{9, 0x90, 60, 100}), `midi "a" 903c64`},
	{message("/dssi/a/midi", osc.MIDI{0, 0xd0, 5, 0xff}), `midi "a" d005`},
	{message("/dssi/a/midi", osc.Blob{0xf0, 1, 0xf7}), `midi "a" f001f7`},
	{message("/dssi/a/bypass", osc.Bool(true)), "set a/bypass 1"},
	{message("/dssi/a/mix", 0.5), "set a/mix 0.5"},
	{message("/track/lead 1/gain", -6), "set lead 1/gain -6"},
	{message("/track/master/gain", math.Inf(-1)), "set master/gain -144"},
	{message("/track/t/pan", -0.3), "set t/pan -0.3"},
	{message("/track/t/mute", 1.0), "set t/mute 1"},
	{message("/track/t/play", osc.Bool(false)), "set t/play 0"},
	{message("/track/t/send", "hall", -12), "set t/send/hall -12"},
	{message("/transport/play"), "play"},
	{message("/transport/stop", 1.0), "stop"},
	{message("/transport/locate", osc.Float64(3600.0001)), "locate 3600.0001"},
	{message("/transport/tempo", 90), "tempo 90"},
	{message("/host/set", "t/gain", -3), "set t/gain -3"},
	{message("/host/midi", 0xb0, 7, 100), `midi "" b00764`},
	{message("/host/panic"), "panic"},
	{message("/host/scene", "verse"), "scene verse"},
	{message("/host/scene", 2.0), "scene 2"},
	{message("/host/scene/next"), "scene next"},
	{message("/host/scene/previous", 1), "scene previous"},
	{message("/host/scene/capture", "solo"), "capture solo"},
	{message("/host/learn", "a/Level"), "learn a/Level"},
	{message("/host/learn"), "learn"},
	{message("/host/unmap", "a/Level"), "unmap a/Level"},
	{message("/host/record"), "record"},
	{message("/host/record", "take 1.wav"), "record take 1.wav"},
	{message("/host/record/stop"), "stop recording"},
	{message("/host/save"), "save"},
	{message("/host/reload"), "reload"},
	{message("/host/quit"), "quit"},
}

func TestEachPathIsOneCommand(t *testing.T) {
	host := newHost(synth("a"))
	_, client := serve(t, host, Options{Aliases: map[string]Alias{"a": {Path: "/dssi/lib/synth/chan00"}}})
	for _, command := range commands {
		client.SendPacket(t, command.message)
		if calls := host.await(t, command.want); len(calls) != 1 {
			t.Errorf("%v makes %q", command.message, calls)
		}
	}
}

func TestBadMessagesChangeNothingAndNameTheCause(t *testing.T) {
	log := captureLog(t)
	host := newHost(synth("a"))
	server, client := serve(t, host, Options{})
	for _, bad := range []struct {
		message osc.Message
		want    string
	}{
		{message("/dssi/a/control", 0, math.NaN()), "NaN is no finite"},
		{message("/dssi/a/control", 0, osc.Float64(1e300)), "1e+300 is no finite"},
		{message("/track/t/gain", math.Inf(1)), "+Inf is no finite"},
		{message("/dssi/a/bypass", math.NaN()), "NaN is no finite"},
		{message("/dssi/a/control", 0.5, 1), "0.5 is no whole number"},
		{message("/dssi/a/control", math.NaN(), 1), "NaN is no whole number"},
		{message("/dssi/a/control", osc.Int64(1<<32), 1), "is no whole number"},
		{message("/dssi/a/program", -1, 0), "-1 is no whole number"},
		{message("/dssi/a/program", ""), "it takes a bank and a number"},
		{message("/dssi/a/control", 9, 1), "a has no port 9"},
		{message("/dssi/b/control", 0, 1), "no plugin is called"},
		{message("/dssi/a/control", 0), "it takes a port's number and a value"},
		{message("/dssi/a/control", 0, 1, 2), "iii"},
		{message("/dssi/a/contorl", 0, 1), "did you mean control?"},
		{message("/dssi/a/set/Level"), "it takes a number"},
		{message("/track/t/add", "../synth.so"), "only installed plugins"},
		{message("/host/safe"), "did you mean /host/save?"},
		{message("/dssi//midi", 0x90, 60, 100), "no such method"},
		{message("/track/t/send/gain", 0), "no such method"},
		{message("/"), "no such method"},
		{message("/dssi/a/midi", osc.MIDI{0, 60, 100, 0}), "not one whole MIDI message"},
		{message("/dssi/a/midi", osc.MIDI{0, 0xf0, 1, 2}), "not one whole MIDI message"},
		{message("/dssi/a/midi", osc.Blob{0xf0, 1}), "not one whole MIDI message"},
		{message("/host/midi", 0x90, 60, 256), "256 is no whole number"},
		{message("/host/record", "../take.wav"), "only in the session's folder"},
		{message("/host/record", "linked/take.wav"), "only in the session's folder"},
		{message("/dssi/a/update", "nonsense"), "not of the form"},
		{message("/dssi/a/update", "osc.udp://127.0.0.1:0/"), "port 0"},
		{message("/dssi/a/update", server.PluginURL("a")), "the daemon's own"},
		{message("/dssi/a/gui", 1), "has no GUI"},
	} {
		server.complaints.flush()
		start := len(log.String())
		client.SendPacket(t, bad.message)
		testrig.Eventually(t, bad.message.Path+" is logged", func() bool { return len(log.String()) > start })
		if line := log.String()[start:]; !strings.Contains(line, bad.want) {
			t.Errorf("%v logs %s", bad.message, line)
		}
	}
	client.Send(t, "/host/scene/next", 0) // a button coming up
	client.Send(t, "/host/quit")
	if calls := host.await(t, "quit"); len(calls) != 1 {
		t.Errorf("the host got %q", calls)
	}
}

func TestAFloodOfFaultsIsAFewLines(t *testing.T) {
	log := captureLog(t)
	host := newHost()
	server, client := serve(t, host, Options{})
	raw, err := net.Dial("udp", server.conn.Addr().String())
	if err != nil {
		t.Fatal(err)
	}
	defer raw.Close()
	for i := range 100 {
		_, _ = raw.Write([]byte("junk"))
		client.Send(t, "/\x1b[2J"+strings.Repeat("x", 10*i))
	}
	client.Send(t, "/transport/play")
	host.await(t, "play")
	server.Close()
	text := log.String()
	if strings.Count(text, "\n") != complaintsInPeriod+1 || strings.Count(text, "malformed") != 1 || !strings.Contains(text, "not logged: 190.") {
		t.Errorf("the log is\n%s", text)
	}
}

func TestASlowCommandHoldsUpOnlySlowOnes(t *testing.T) {
	log := captureLog(t)
	host := newHost(synth("a"))
	host.reloaded = make(chan struct{})
	_, client := serve(t, host, Options{})
	for _, path := range []string{"/host/reload", "/host/save", "/host/quit"} {
		client.Send(t, path)
	}
	for range maxSlowCommands {
		client.Send(t, "/host/record/stop")
	}
	client.Send(t, "/dssi/a/control", 0, 1)
	if calls := host.await(t, "control a 0 1"); len(calls) != 1 {
		t.Errorf("during a reload the host got %q", calls)
	}
	awaitLog(t, log, "slow commands are waiting")
	close(host.reloaded)
	if calls := host.await(t, "quit"); !slices.Equal(calls, []string{"reload", "save", "quit"}) {
		t.Errorf("after it the host got %q", calls)
	}
}

func bundle(after time.Duration, packets ...osc.Packet) osc.Bundle {
	return osc.Bundle{Time: osc.TimeOf(time.Now().Add(after)), Packets: packets}
}

func TestBundlesKeepTheirOrderAndTheirTime(t *testing.T) {
	log := captureLog(t)
	host := newHost()
	server, client := serve(t, host, Options{})
	tempo := func(value int) osc.Packet { return message("/transport/tempo", value) }
	start := time.Now()
	client.SendPacket(t, bundle(-time.Hour,
		bundle(time.Hour, tempo(9)),
		bundle(300*time.Millisecond, tempo(4), tempo(5)),
		bundle(200*time.Millisecond, tempo(3)),
		tempo(1), osc.Bundle{Packets: []osc.Packet{tempo(2)}}))
	if calls := host.await(t, "tempo 5"); !slices.Equal(calls, []string{"tempo 1", "tempo 2", "tempo 3", "tempo 4", "tempo 5"}) {
		t.Errorf("the host got %q", calls)
	}
	if early := 300*time.Millisecond - time.Since(start); early > 0 {
		t.Errorf("a bundle took effect %v early", early)
	}
	awaitLog(t, log, "check the sender's clock")

	client.SendPacket(t, bundle(time.Minute, tempo(6)))
	client.Send(t, "/host/panic")
	host.await(t, "panic")
	server.Close()
	if left := len(server.schedule.waiting); left != 0 {
		t.Errorf("%d messages still wait after a panic", left)
	}
}

func TestTheScheduleIsLimited(t *testing.T) {
	var s schedule
	now, count := osc.TimeOf(time.Now()), 0
	for count < 20000 && s.add(now+1<<32, now, message("/dssi/a/control", 1, 1), netip.AddrPort{}) == nil {
		count++
	}
	if count < 10000 || count == 20000 {
		t.Errorf("it takes %d messages", count)
	}
}

// FuzzMethods holds that no packet panics, or hands the host a number that is not finite.
func FuzzMethods(f *testing.F) {
	for _, command := range commands {
		data, _ := osc.Encode(command.message)
		f.Add(data)
	}
	captureLog(f)
	f.Fuzz(func(t *testing.T, data []byte) {
		packet, err := osc.Decode(data)
		if err != nil {
			return
		}
		host := newHost(synth("a"))
		server, client := serve(t, host, Options{})
		for _, message := range osc.Messages(packet) {
			// These two would send to a port that is not the test's, and race the dispatcher.
			if !strings.HasSuffix(message.Path, "/update") && message.Path != "/host/panic" {
				server.handle(message, netip.AddrPort{})
			}
		}
		client.Close()
		for _, call := range host.noted() {
			words := strings.Fields(call)
			if slices.Contains([]string{"control", "set", "tempo", "locate"}, words[0]) &&
				slices.Contains([]string{"NaN", "+Inf", "-Inf"}, words[len(words)-1]) {
				t.Errorf("the host got %q", call)
			}
		}
	})
}
