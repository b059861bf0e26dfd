//go:build linux

package main

import (
	"errors"
	"fmt"
	"net"
	"os"
	"strconv"
	"strings"
	"time"

	"dssihost/internal/media/midi"
	"dssihost/osc"
)

// A synth is a plugin, named by the parts of the OSC path that the peers give it.
type synth struct{ file, label string }

var (
	whySynth = synth{"whysynth", "WhySynth"}
	xsynth   = synth{"xsynth-dssi", "Xsynth"}
)

func (s synth) String() string { return s.file + ".so:" + s.label }

// A host is a running JACK client.
type host struct {
	*process
	client string
	port   int      // for OSC, on the loopback address
	synths []string // their OSC paths
}

// A starter starts a host with count copies of a synth.
type starter func(client string, s synth, count int) (*host, error)

// The most instances that one process of each peer takes.
const (
	jackDSSIHostLimit = 16
	ghostessLimit     = 32
)

func (l *lab) startHost(client string, env []string, program string, args ...string) (*host, error) {
	p, err := l.start(env, program, args...)
	if err != nil {
		return nil, err
	}
	port, err := l.await(p, `osc\.udp://\S+:(\d+)/`)
	if err != nil {
		return nil, err
	}
	h := &host{process: p, client: client}
	h.port, err = strconv.Atoi(port)
	return h, err
}

// startSession starts dssihost with the YAML of a session, less its connections.
func (l *lab) startSession(client, session string, flags ...string) (*host, error) {
	path, err := l.write("session.yaml", session+"connect: []\n")
	if err != nil {
		return nil, err
	}
	args := []string{"run", path, "--driver", "jack", "--name", client, "--no-state", "--osc", "127.0.0.1:0", "--http", "127.0.0.1:0"}
	return l.startHost(client, nil, l.binary, append(args, flags...)...)
}

// synthTracks returns a session with a track for each copy of a synth, on channels 1 to 16 in turn.
func synthTracks(s synth, count int) string {
	var session strings.Builder
	session.WriteString("tracks:\n")
	for i := range count {
		fmt.Fprintf(&session, "  - {name: t%d, midi: {channel: %d}, gain: -24, plugins: [{id: s%d, plugin: %q, program: 0}]}\n", i, i%midi.ChannelCount+1, i, s)
	}
	return session.String()
}

func (l *lab) dssihost(flags ...string) starter {
	return func(client string, s synth, count int) (*host, error) {
		h, err := l.startSession(client, synthTracks(s, count), flags...)
		return h.withSynths("/dssi/s%d", count), err
	}
}

func (l *lab) jackDSSIHost(client string, s synth, count int) (*host, error) {
	// Without stdbuf its OSC address would wait in a buffer.
	h, err := l.startHost(client, l.preload(), "stdbuf", "-oL", "jack-dssi-host", "-v", "-a", "-n", "-c", client, strconv.Itoa(-count), s.String())
	return h.withSynths("/dssi/"+s.file+"/"+s.label+"/chan%02d", count), err
}

// ghostess starts the X server that this peer cannot do without.
func (l *lab) ghostess() (starter, error) {
	server, err := l.start(nil, "Xvfb", "-displayfd", "1", "-nolisten", "tcp")
	if err != nil {
		return nil, err
	}
	display, err := l.await(server, `(?m)^(\d+)\n`)
	return func(client string, s synth, count int) (*host, error) {
		const reportOSC = "-1"
		h, err := l.startHost(client, append(l.preload(), "DISPLAY=:"+display),
			"stdbuf", "-oL", "ghostess", "-debug", reportOSC, "-noauto", "-hostname", client, strconv.Itoa(-count), s.String())
		return h.withSynths("/dssi/"+s.file+"/"+s.label+"/inst%02d", count), err
	}, err
}

func (l *lab) preload() []string {
	if l.noSeq == "" {
		return nil
	}
	return []string{"LD_PRELOAD=" + l.noSeq + " " + os.Getenv("LD_PRELOAD")}
}

func (h *host) withSynths(pathFormat string, count int) *host {
	for i := 0; h != nil && i < count; i++ {
		h.synths = append(h.synths, fmt.Sprintf(pathFormat, i))
	}
	return h
}

func dialOSC(port int) (*net.UDPConn, error) {
	return net.DialUDP("udp4", nil, &net.UDPAddr{IP: net.IPv4(127, 0, 0, 1), Port: port})
}

func send(socket *net.UDPConn, address string, args ...osc.Argument) error {
	packet, err := osc.Encode(osc.NewMessage(address, args...))
	if err == nil {
		_, err = socket.Write(packet)
	}
	return err
}

// hold starts notes on each synth, slowly enough for no socket to overflow.
func (h *host) hold(notes int) error {
	socket, err := dialOSC(h.port)
	if err != nil {
		return err
	}
	defer socket.Close()
	for _, path := range h.synths {
		for note := range notes {
			if err := send(socket, path+"/midi", osc.MIDI([4]byte{0, midi.NoteOn, byte(48 + 3*note), 100})); err != nil {
				return err
			}
		}
		time.Sleep(2 * time.Millisecond)
	}
	return nil
}

// A timing is what the probe saw. Times are microseconds into the cycle.
type timing struct {
	cycles                          int
	median, p95, p999, peak, sleeps float64
}

// probe times the cycles of some JACK clients, and counts the sleeps of the thread with that status file, or "-".
func (l *lab) probe(duration time.Duration, status string, clients ...string) (t timing, err error) {
	output, err := l.run(l.path("probe"), append([]string{"cycles", fmt.Sprint(duration.Seconds()), status}, clients...)...)
	if err != nil {
		return t, err
	}
	lines := strings.Split(strings.TrimSpace(output), "\n") // libjack may have printed before
	_, err = fmt.Sscan(lines[len(lines)-1], &t.cycles, &t.median, &t.p95, &t.p999, &t.peak, &t.sleeps)
	return t, err
}

// settle waits until JACK clients run. A peer prints its address before it is ready for notes.
func (l *lab) settle(clients ...string) error {
	_, err := l.run(l.path("probe"), append([]string{"await"}, clients...)...)
	return err
}

// A load is synths that hold notes, spread evenly over as few processes as will take them.
type load struct {
	synth                    synth
	count, perProcess, notes int
}

// play times a load, and leaves its hosts running.
func (l *lab) play(start starter, work load, duration time.Duration) (timing, []*host, error) {
	var hosts []*host
	var clients []string
	processes := (work.count + work.perProcess - 1) / work.perProcess
	for i := range processes {
		h, err := start(fmt.Sprintf("host%d", i), work.synth, (work.count+i)/processes)
		if err != nil {
			return timing{}, nil, err
		}
		hosts, clients = append(hosts, h), append(clients, h.client)
	}
	if err := l.settle(clients...); err != nil {
		return timing{}, nil, err
	}
	for _, h := range hosts {
		if err := h.hold(work.notes); err != nil {
			return timing{}, nil, err
		}
	}
	t, err := l.probe(duration, "-", clients...)
	if err == nil && t.peak == 0 {
		err = errors.New("the held notes made no sound")
	}
	return t, hosts, err
}
