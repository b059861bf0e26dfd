package testrig

import (
	"bufio"
	"bytes"
	"cmp"
	"encoding/binary"
	"fmt"
	"io"
	"os/exec"
	"path/filepath"
	"slices"
	"strconv"
	"strings"
	"testing"
	"time"
)

// Probe is a C JACK client that plays on probe-out:out_N and probe-out:midi_out,
// and records probe-in:in_N and probe-in:midi_in on the same frame count. It is
// exact on a server with Sync set. A server has at most one.
type Probe struct {
	server   *JACK
	channels int
	command  *exec.Cmd
	orders   io.WriteCloser
	answers  *bufio.Reader
	log      Output
	length   time.Duration
}

// Message is one message at a frame of a Script or a Recording.
type Message struct {
	Frame int
	Data  []byte
}

// Script is what a Probe plays. Past its end, and between scripts, it is silent.
type Script struct {
	Frames int // how long to play and record; 0 is two minutes at 48000 Hz
	Loop   int // if not 0, Audio and MIDI start over every Loop frames
	Audio  [][]float32
	MIDI   []Message
}

// Recording is what came back during a Script.
type Recording struct {
	Audio [][]float32
	MIDI  []Message
	// Missed counts frames, left silent, of cycles that never reached the probe.
	Missed int
}

// StartProbe starts a Probe with that many audio ports each way.
func (j *JACK) StartProbe(t testing.TB, channels int) *Probe {
	t.Helper()
	program := CompileC(t, filepath.Join(Root(), "internal", "test", "testrig", "probe", "probe.c"), "-ljack")
	p := &Probe{server: j, channels: channels, command: j.Command(t, program, strconv.Itoa(channels))}
	p.command.Stderr = &p.log
	orders, err := p.command.StdinPipe()
	p.check(t, err)
	answers, err := p.command.StdoutPipe()
	p.check(t, err)
	p.orders, p.answers = orders, bufio.NewReader(answers)
	defer takeTurn(t, "probe")()
	p.check(t, p.command.Start())
	t.Cleanup(p.Close)
	p.read(t, new(byte))
	return p
}

// Close ends the probe, as the end of the test does.
func (p *Probe) Close() {
	p.orders.Close()
	defer p.killAfter(Timeout).Stop()
	_ = p.command.Wait() // it fails when the server went first
}

func (p *Probe) killAfter(limit time.Duration) *time.Timer {
	return time.AfterFunc(limit, func() { _ = p.command.Process.Kill() })
}

// Attach connects the probe to those of a client's in_N, out_N, midi_in and midi_out that exist.
func (p *Probe) Attach(t testing.TB, client string) {
	t.Helper()
	ports := p.server.Ports(t)
	suffixes := []string{"midi_%s"}
	for channel := range p.channels {
		suffixes = append(suffixes, fmt.Sprintf("%%s_%d", channel+1))
	}
	for _, suffix := range suffixes {
		in, out := fmt.Sprintf(suffix, "in"), fmt.Sprintf(suffix, "out")
		if slices.Contains(ports, client+":"+in) {
			p.server.Connect(t, "probe-out:"+out, client+":"+in)
		}
		if slices.Contains(ports, client+":"+out) {
			p.server.Connect(t, client+":"+out, "probe-in:"+in)
		}
	}
}

// Play runs a script to its end.
func (p *Probe) Play(t testing.TB, script Script) Recording {
	t.Helper()
	p.Begin(t, script)
	return p.Wait(t)
}

// Begin starts a script and returns once it plays. Wait or Stop must follow.
func (p *Probe) Begin(t testing.TB, script Script) {
	t.Helper()
	var events bytes.Buffer
	for _, event := range slices.SortedStableFunc(slices.Values(script.MIDI), func(a, b Message) int { return a.Frame - b.Frame }) {
		p.write(t, &events, []uint32{uint32(event.Frame), uint32(len(event.Data))}, event.Data)
	}
	longest := 0
	for _, channel := range script.Audio {
		longest = max(longest, len(channel))
	}
	samples := make([]float32, p.channels*longest)
	for channel, audio := range script.Audio {
		copy(samples[channel*longest:], audio)
	}
	frames := cmp.Or(script.Frames, 120*48000)
	p.length = time.Duration(frames) * time.Second / 44100
	p.write(t, p.orders, []uint32{uint32(frames), uint32(script.Loop), uint32(longest), uint32(events.Len())}, samples, events.Bytes())
	p.read(t, new(byte))
}

// Wait returns the recording once the script has ended.
func (p *Probe) Wait(t testing.TB) Recording {
	t.Helper()
	return p.finish(t, 'w')
}

// Stop ends the script now, and returns the recording so far.
func (p *Probe) Stop(t testing.TB) Recording {
	t.Helper()
	return p.finish(t, 's')
}

func (p *Probe) finish(t testing.TB, order byte) Recording {
	t.Helper()
	p.write(t, p.orders, order)
	var result struct{ Frames, Missed, MIDIBytes uint32 }
	p.read(t, &result)
	recording := Recording{Missed: int(result.Missed)}
	for range p.channels {
		samples := make([]float32, result.Frames)
		p.read(t, samples)
		recording.Audio = append(recording.Audio, samples)
	}
	events := make([]byte, result.MIDIBytes)
	p.read(t, events)
	for len(events) > 0 {
		end := 8 + binary.NativeEndian.Uint32(events[4:])
		recording.MIDI = append(recording.MIDI, Message{int(binary.NativeEndian.Uint32(events)), events[8:end]})
		events = events[end:]
	}
	return recording
}

func (p *Probe) write(t testing.TB, to io.Writer, values ...any) {
	t.Helper()
	for _, value := range values {
		p.check(t, binary.Write(to, binary.NativeEndian, value))
	}
}

func (p *Probe) read(t testing.TB, into any) {
	t.Helper()
	defer p.killAfter(Timeout + p.length).Stop()
	p.check(t, binary.Read(p.answers, binary.NativeEndian, into))
}

func (p *Probe) check(t testing.TB, err error) {
	t.Helper()
	if err != nil {
		t.Fatalf("the probe failed: %v\n%s", err, p.log.String())
	}
}

// Ports lists the server's ports.
func (j *JACK) Ports(t testing.TB) []string {
	t.Helper()
	return strings.Split(strings.TrimSpace(j.Run(t, "jack_lsp")), "\n")
}

// Peers lists, sorted, the ports that one is connected to.
func (j *JACK) Peers(t testing.TB, port string) []string {
	t.Helper()
	var peers []string
	current := ""
	for line := range strings.Lines(j.Run(t, "jack_lsp", "-c")) {
		if !strings.HasPrefix(line, " ") {
			current = strings.TrimSpace(line)
		} else if current == port {
			peers = append(peers, strings.TrimSpace(line))
		}
	}
	slices.Sort(peers)
	return peers
}

// AwaitPeers waits until a port is connected to just these, given in sorted order.
func (j *JACK) AwaitPeers(t testing.TB, port string, peers ...string) {
	t.Helper()
	Eventually(t, fmt.Sprintf("%s is connected to just %q", port, peers), func() bool { return slices.Equal(j.Peers(t, port), peers) })
}

// Connect joins two ports, as a user would by hand, and waits until it holds.
func (j *JACK) Connect(t testing.TB, from, to string) {
	t.Helper()
	Eventually(t, from+" is connected to "+to, func() bool {
		_, _ = j.try(t, "jack_connect", from, to) // it fails when they are connected already
		return slices.Contains(j.Peers(t, from), to)
	})
}
