//go:build linux

package main

import (
	"fmt"
	"io"
	"net"
	"os"
	"path/filepath"
	"runtime"
	"slices"
	"strconv"
	"strings"
	"time"

	"dssihost/osc"
)

const (
	chainLength   = 64
	isolatedCount = 8
	// ampID is the LADSPA SDK's amp_mono. CMT has a plugin of the same label.
	ampID = "1048"

	floodBurst    = 100
	floodInterval = 5 * time.Millisecond
)

var chainCase = benchCase{
	name: "chain", work: "64 amp_mono in series, 128 frames, with a busy loop on every core and 20,000 OSC messages a second",
	period: shortPeriod, measures: []string{"median cycle, µs", "99.9th percentile, µs", "audio thread's sleeps a cycle"},
	enter: func(l *lab) ([]contender, error) {
		amp, err := findLADSPA("amp.so")
		ecasound := slices.Concat([]string{"-q", "-C", "-G:jack,host,notransport", fmt.Sprintf("-f:f32_le,1,%d", rate), "-i", "jack", "-o", "jack"},
			slices.Repeat([]string{"-eli:" + ampID + ",1"}, chainLength))
		return []contender{
			{"dssihost", func() ([]float64, error) {
				h, err := l.startSession("host", ampChain(chainLength, false))
				if err != nil {
					return nil, err
				}
				return l.underStress(h)
			}, nil},
			{"a bare C client", l.stressPeer(l.path("chain"), "host", amp, strconv.Itoa(chainLength)), []target{atMost(1.15), atMost(1.25)}},
			{"ecasound", l.stressPeer("ecasound", ecasound...), nil},
		}, err
	},
}

func findLADSPA(file string) (string, error) {
	for _, folder := range filepath.SplitList(ladspaPath) {
		path := filepath.Join(folder, file)
		if _, err := os.Stat(path); err == nil {
			return path, nil
		}
	}
	return "", fmt.Errorf("%s is not on LADSPA_PATH; install ladspa-sdk", file)
}

func ampChain(count int, isolate bool) string {
	var session strings.Builder
	session.WriteString("audio: {channels: 1}\ntracks:\n  - name: chain\n    input: [1]\n    plugins:\n")
	for i := range count {
		fmt.Fprintf(&session, "      - {id: amp%d, plugin: \"amp.so:amp_mono\", isolate: %t}\n", i, isolate)
	}
	return session.String()
}

// stressPeer times a program that takes no OSC. The flood goes to a socket of
// our own, so that it costs the machine the same to send.
func (l *lab) stressPeer(program string, args ...string) func() ([]float64, error) {
	return func() ([]float64, error) {
		sink, err := net.ListenUDP("udp4", &net.UDPAddr{IP: net.IPv4(127, 0, 0, 1)})
		if err != nil {
			return nil, err
		}
		defer sink.Close()
		go io.Copy(io.Discard, sink) //nolint:errcheck // it ends when the sink closes
		p, err := l.start(nil, program, args...)
		if err != nil {
			return nil, err
		}
		return l.underStress(&host{process: p, client: "host", port: sink.LocalAddr().(*net.UDPAddr).Port})
	}
}

func (l *lab) underStress(h *host) ([]float64, error) {
	if err := l.settle(h.client); err != nil {
		return nil, err
	}
	thread, err := h.audioThread()
	if err != nil {
		return nil, err
	}
	for range runtime.NumCPU() {
		if _, err := l.start(nil, "sh", "-c", "while :; do :; done"); err != nil {
			return nil, err
		}
	}
	socket, err := dialOSC(h.port)
	if err != nil {
		return nil, err
	}
	defer socket.Close()
	go flood(socket)
	t, err := l.probe(2*l.duration, thread, h.client)
	return []float64{t.median, t.p999, t.sleeps}, err
}

// flood moves the chain's gains until the socket closes. It keeps to the clock, and so catches up after a delay.
func flood(socket *net.UDPConn) {
	for due, sent := time.Now(), 0; ; due = due.Add(floodInterval) {
		time.Sleep(time.Until(due))
		for range floodBurst {
			sent++
			if send(socket, fmt.Sprintf("/dssi/amp%d/control", sent%chainLength), osc.Int32(0), osc.Float32(1-float32(sent%99)/1e4)) != nil {
				return
			}
		}
	}
}

var isolateCase = benchCase{
	name: "isolate", work: "8 amp_mono in series at 128 frames, each in a process of its own, less the same without isolation",
	period: shortPeriod, measures: []string{"median cycle a plugin, µs", "resident a plugin, MB"},
	enter: func(l *lab) ([]contender, error) {
		cost := func(isolate bool) (microseconds, megabytes float64, err error) {
			defer l.stopSince(l.mark())
			h, err := l.startSession("host", ampChain(isolatedCount, isolate))
			if err != nil {
				return 0, 0, err
			}
			t, err := l.probe(l.duration/4, "-", h.client)
			return t.median / isolatedCount, h.residentMegabytes() / isolatedCount, err
		}
		return []contender{{name: "dssihost", run: func() ([]float64, error) {
			plainTime, plainMemory, err := cost(false)
			if err != nil {
				return nil, err
			}
			isolatedTime, isolatedMemory, err := cost(true)
			return []float64{isolatedTime - plainTime, isolatedMemory - plainMemory}, err
		}}}, nil
	},
}
