package faults

import (
	"fmt"
	"net/http"
	"strings"
	"testing"
	"time"

	"dssihost/internal/control"
	"dssihost/internal/test/testrig"
)

const floodSession = `tracks:
  - {name: left, pan: -1, plugins: [{plugin: $source, controls: {Level: 0.25}}]}
  - {name: near, pan: 1, plugins: [{id: near, plugin: $probe}]}
  - {name: far, pan: 1, plugins: [{id: far, plugin: $probe, isolate: true}]}
`

const offsetPort = 6

func TestAnOSCFloodLeavesTheLastValueAndNoNote(t *testing.T) {
	t.Parallel()
	s := startShow(t, nil, onNull(testrig.WriteSession(t, floodSession))...)
	client := testrig.DialOSC(t, s.OSC)
	take := s.record(t, func() {
		for n := range 2000 {
			for _, id := range []string{"near", "far"} {
				client.Note(t, id, byte(n%128), 100)
				client.Send(t, "/dssi/"+id+"/control", offsetPort, float32(n+49)/8192)
				client.Note(t, id, byte(n%128), 0)
			}
			if n%20 == 0 {
				time.Sleep(5 * time.Millisecond)
				s.awaitRead(t, n) // what overflows the socket is the system's loss
			}
		}
	})
	wantOnly(t, "the other track", take[0], goodLevel)
	s.awaitLevels(t, goodLevel, 0.5)
	s.wantUndisturbed(t)
}

func (s show) awaitRead(t *testing.T, n int) {
	t.Helper()
	testrig.Eventually(t, "the messages are read", func() bool { return s.Plugin(t, "far").Controls["Offset"] == float32(n+49)/8192 })
}

func (s show) wantUndisturbed(t *testing.T) {
	t.Helper()
	if engine := s.Status(t).Engine; engine.Restarts != 0 || engine.GCCycles != 0 {
		t.Errorf("the engine had %d restarts and %d collections", engine.Restarts, engine.GCCycles)
	}
}

func TestAMIDIStormLeavesTheLastValueAndNoNote(t *testing.T) {
	t.Parallel()
	const period = 1024
	server := testrig.StartJACK(t, testrig.JACKOptions{Sync: true, Period: period})
	s := startShow(t, server.Env, "--driver", "jack", testrig.WriteSession(t, floodSession))
	probe := server.StartProbe(t, 2)
	probe.Attach(t, "dssihost")
	// More events in each block than a plugin is given, and the note-offs last.
	script := testrig.Script{Frames: 24 * period}
	for block := range 20 {
		add := func(frame int, message ...byte) {
			script.MIDI = append(script.MIDI, testrig.Message{Frame: block*period + frame, Data: message})
		}
		for n := range 700 {
			channel, key := byte((n/128+block)%16), byte(n%128)
			add(n/2, 0x90|channel, key, 1)
			add(n, 0xb0, 20, key)
			add(period-1, 0x80|channel, key, 0)
		}
		add(period-1, 0xb0, 20, 127)
	}
	wantOnly(t, "the other track", probe.Play(t, script).Audio[0], goodLevel)
	s.awaitLevels(t, goodLevel, 2)
	if s.Plugin(t, "near").Controls["Offset"] != 1 || s.Plugin(t, "far").Controls["Offset"] != 1 {
		t.Error("the state does not hold the last value")
	}
	if s.Status(t).DroppedEvents == 0 {
		t.Error("no event is counted as dropped")
	}
	s.wantUndisturbed(t)
}

func TestWhatIsPastALimitIsRefused(t *testing.T) {
	t.Parallel()
	aliases := "a0: &a0 [x, x, x, x, x, x, x, x]\n"
	for level := 1; level < 12; level++ {
		aliases += fmt.Sprintf("a%d: &a%[1]d [%s]\n", level, strings.Repeat(fmt.Sprintf("*a%d,", level-1), 8))
	}
	for limit, text := range map[string]string{
		"16 M":    "tracks: []\n#" + strings.Repeat("x", 16<<20),
		"32":      "tracks: " + strings.Repeat("[", 100) + strings.Repeat("]", 100),
		"aliases": aliases + "tracks: *a11\n",
		"1024":    "tracks:\n" + strings.Repeat("  - {}\n", 1025),
		"4096":    "tracks:\n  - plugins:\n" + strings.Repeat("    - {plugin: $source}\n", 4097),
	} {
		result := testrig.Run(t, "run", "--driver", "null", "--osc", "off", "--http", "off", testrig.WriteSession(t, text))
		if _, said, _ := strings.Cut(result.Stderr, "rig.yaml"); result.Code != 1 || !strings.Contains(said, limit) {
			t.Errorf("past the limit on %s it ended with %d: %.300s", limit, result.Code, result.Stderr)
		}
	}
	s := startShow(t, nil, onNull(twoTracks(t, ""))...)
	value := strings.Repeat("x", 1<<20)
	for key := range 9 {
		want := http.StatusOK
		if key >= 7 {
			want = http.StatusUnprocessableEntity
		}
		if code, answer := s.configure(t, "bad", fmt.Sprint(key), value); code != want {
			t.Errorf("megabyte %d of configure data got %d %s", key+1, code, answer)
		}
	}
}

func TestARigOf160TracksPlaysAndRecovers(t *testing.T) {
	t.Parallel()
	s := startShow(t, nil, onNull(testrig.WriteSession(t, "tracks:\n"+
		strings.Repeat("  - {pan: -1, plugins: [{plugin: $probe, controls: {Offset: 0.00390625}}, {plugin: amp.so:amp_mono}]}\n", 159)+
		"  - {pan: 1, plugins: [{plugin: $source}, {id: bad, plugin: $faulty, controls: {Fault: 1}}]}\n"))...)
	s.awaitLevels(t, 159.0/256, 1)
	s.wantUndisturbed(t)
	s.fuse.Light(t)
	s.AwaitPlugin(t, "bad", control.PluginRunning, 1)
	s.awaitLevels(t, 159.0/256, 1)
	for _, pid := range append(s.Children(), s.Command.Process.Pid) {
		if megabytes := testrig.ProcNumber(pid, "VmHWM") >> 10; megabytes > 200 {
			t.Errorf("a process took %d MB", megabytes)
		}
	}
}
