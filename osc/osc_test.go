package osc_test

import (
	"bytes"
	"errors"
	"strings"
	"testing"
	"time"

	"github.com/google/go-cmp/cmp"

	"dssihost/osc"
)

var sample = osc.NewMessage("/sample", osc.Int32(-2), osc.Int64(-1<<40), osc.Float32(0.5), osc.Float64(1e300),
	osc.String("four"), osc.Symbol(""), osc.Blob("a\x00b\x00c"), osc.Char('x'), osc.MIDI{0, 0x90, 60, 100},
	osc.Time(3<<32|4), osc.Bool(true), osc.Bool(false), osc.Nil{}, osc.Infinitum{})

var nestedSample = osc.Bundle{Time: osc.Immediately, Packets: []osc.Packet{
	osc.Bundle{Time: 3<<32 | 4, Packets: []osc.Packet{sample}},
	osc.NewMessage("/end"),
}}

const bundleHead = "#bundle\x00\x00\x00\x00\x00\x00\x00\x00\x01"

var malformed = map[string]string{
	"":                                        "empty",
	"/a\x00":                                  "multiple of 4",
	"abc\x00":                                 "neither",
	"/abc":                                    "no end",
	"/a\x00\x00i\x00\x00\x00":                 "comma",
	"/a\x00\x00,i\x00\x00":                    "too soon",
	"/a\x00\x00,m\x00\x00":                    "too soon",
	"/a\x00\x00,d\x00\x001234":                "too soon",
	"/a\x00\x00,s\x00\x00text":                "no end",
	"/a\x00\x00,b\x00\x00\xff\xff\xff\xff":    "too soon",
	"/a\x00\x00,Q\x00\x00":                    "unknown",
	"/a\x00\x00,\x00\x00\x00more":             "follow",
	"#bundle\x001234":                         "too soon",
	bundleHead + "\x00\x00\x00\x00":           "empty",
	bundleHead + "\xff\xff\xff\xfc":           "too soon",
	bundleHead + "\x00\x00\x00\x03/a\x00\x00": "multiple of 4",
}

func encode(t testing.TB, packet osc.Packet) []byte {
	t.Helper()
	data, err := osc.Encode(packet)
	if err != nil {
		t.Fatal(err)
	}
	return data
}

func TestMalformedPacketsNameTheirFault(t *testing.T) {
	for data, want := range malformed {
		packet, err := osc.Decode([]byte(data))
		if packet != nil || !errors.Is(err, osc.ErrMalformed) || !strings.Contains(err.Error(), want) {
			t.Errorf("%q gave %v, %v; want an error with %q", data, packet, err, want)
		}
	}
}

func TestTypeTagsMayBeLeftOut(t *testing.T) {
	packet, err := osc.Decode([]byte("/go\x00"))
	if err != nil || !cmp.Equal(packet, osc.NewMessage("/go")) {
		t.Fatalf("got %v, %v", packet, err)
	}
}

func TestEncodeRefusesWhatCannotBeRead(t *testing.T) {
	for _, packet := range []osc.Packet{
		nil, osc.NewMessage("bare"), osc.NewMessage("/a\x00"), osc.NewMessage("/a", osc.String("a\x00b")),
		osc.NewMessage("/a", osc.Blob{}, nil), osc.NewMessage("/a", new(osc.Int32)), osc.Bundle{Packets: []osc.Packet{nil}},
	} {
		if data, err := osc.Encode(packet); err == nil {
			t.Errorf("%v became %q", packet, data)
		}
	}
}

func TestNestingIsLimited(t *testing.T) {
	var packet osc.Packet = osc.NewMessage("/a")
	for range osc.MaxDepth {
		packet = osc.Bundle{Packets: []osc.Packet{packet}}
	}
	data := encode(t, packet)
	if _, err := osc.Decode(data); err != nil {
		t.Error(err)
	}
	if _, err := osc.Encode(osc.Bundle{Packets: []osc.Packet{packet}}); err == nil {
		t.Error("one level more was encoded")
	}
	deeper := append(append([]byte(bundleHead), 0, 0, byte(len(data)>>8), byte(len(data))), data...)
	if _, err := osc.Decode(deeper); err == nil || !strings.Contains(err.Error(), "nest") {
		t.Errorf("one level more gave %v", err)
	}
}

func TestMessagesComeInOrderWithTheirTimes(t *testing.T) {
	var paths []string
	var times []osc.Time
	for at, message := range osc.Messages(nestedSample) {
		paths, times = append(paths, message.Path), append(times, at)
	}
	if !cmp.Equal(paths, []string{"/sample", "/end"}) || !cmp.Equal(times, []osc.Time{3<<32 | 4, osc.Immediately}) {
		t.Errorf("got %v at %v", paths, times)
	}
}

func TestTime(t *testing.T) {
	if got := osc.TimeOf(time.Unix(0, 5e8)); got != 2208988800<<32|1<<31 {
		t.Errorf("half a second into 1970 is %#x", got)
	}
	before := time.Date(2036, 2, 7, 6, 0, 0, 0, time.UTC)
	const gap = time.Hour + 250*time.Millisecond
	early, late := osc.TimeOf(before), osc.TimeOf(before.Add(gap))
	if late > early || late.Sub(early) != gap || early.Sub(late) != -gap {
		t.Errorf("across the wrap: %v and %v", late.Sub(early), early.Sub(late))
	}
}

func TestParseURL(t *testing.T) {
	for text, want := range map[string]osc.URL{
		"osc.udp://box:9000/dssi/a b%20": {Host: "box", Port: 9000, Path: "/dssi/a b%20"},
		"osc.udp://box:9000//dssi":       {Host: "box", Port: 9000, Path: "//dssi"},
		"osc.udp://[::1]:1/":             {Host: "::1", Port: 1, Path: "/"},
		"osc.udp://:65535":               {Port: 65535},
	} {
		if got, err := osc.ParseURL(text); err != nil || got != want || got.String() != text {
			t.Errorf("%s gave %#v, %v", text, got, err)
		}
	}
	for _, text := range []string{"", "box:1", "osc.tcp://box:1/", "osc.udp://box/", "osc.udp://box:65536/", "osc.udp://box:-1"} {
		if got, err := osc.ParseURL(text); err == nil {
			t.Errorf("%q gave %v", text, got)
		}
	}
}

func FuzzDecode(f *testing.F) {
	f.Add(encode(f, nestedSample))
	for data := range malformed {
		f.Add([]byte(data))
	}
	f.Fuzz(func(t *testing.T, data []byte) {
		packet, err := osc.Decode(data)
		if err != nil {
			return
		}
		first := encode(t, packet)
		again, err := osc.Decode(first)
		if err != nil || !bytes.Equal(encode(t, again), first) {
			t.Fatalf("%q did not survive: %v", first, err)
		}
	})
}

func FuzzParseURL(f *testing.F) {
	f.Add("osc.udp://[::1]:9000/a")
	f.Add("osc://box:1")
	f.Fuzz(func(t *testing.T, text string) {
		url, err := osc.ParseURL(text)
		if err != nil {
			return
		}
		if again, err := osc.ParseURL(url.String()); err != nil || again != url {
			t.Fatalf("%#v came back as %#v, %v", url, again, err)
		}
	})
}
