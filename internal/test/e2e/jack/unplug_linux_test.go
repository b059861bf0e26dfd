package jack

import (
	"strings"
	"syscall"
	"testing"

	"dssihost/internal/test/testrig"
)

const oneSynth = `{tracks: [{plugins: [{id: synth, plugin: $probe}]}], connect: []}`

func plugIn(t *testing.T, server *testrig.JACK, key string, more ...string) *testrig.Process {
	t.Helper()
	program := testrig.CompileC(t, "testdata/keyboard.c", "-ljack")
	return testrig.Start(t, server.Command(t, program, append([]string{"keys" + key, "dssihost:midi_in", key}, more...)...))
}

func TestAKeyboardThatGoesTakesOnlyItsOwnNotesAndPedal(t *testing.T) {
	t.Parallel()
	server, log := testrig.StartJACK(t, testrig.JACKOptions{Period: 256, Sync: true}), testrig.NewProbeLog(t)
	daemon := start(t, append(log.Env(), server.Env...), oneSynth)
	expectLetGo := func(want string) {
		t.Helper()
		heard := func() (got []string) {
			for _, line := range log.Lines(t, "off", "cc") {
				if words := strings.Fields(line); words[5] == "0" {
					got = append(got, words[1]+" "+words[3]+"/"+words[4])
				}
			}
			return got
		}
		testrig.Eventually(t, "it has let go of "+want, func() bool { return strings.Join(heard(), ", ") == want })
	}
	var keyboards []*testrig.Process
	for index, args := range [][]string{{"48"}, {"49"}, {"50", "sensing"}, {"51"}} {
		keyboards = append(keyboards, plugIn(t, server, args[0], args[1:]...))
		daemon.AwaitPort(t, "synth", "Notes", float32(index+1))
	}

	keyboards[1].Signal(syscall.SIGTERM)
	expectLetGo("off 1/49, cc 1/64")
	keyboards[2].Signal(syscall.SIGUSR1)
	expectLetGo("off 1/49, cc 1/64, off 2/50, cc 2/64")
	server.Run(t, "jack_disconnect", "keys48:out", "dssihost:midi_in")
	expectLetGo("off 1/49, cc 1/64, off 2/50, cc 2/64, off 0/48, cc 0/64")
	daemon.AwaitPort(t, "synth", "Notes", 1)
}

func TestOnPipeWireAKeyboardThatGoesLeavesNoNote(t *testing.T) {
	t.Parallel()
	server := testrig.ReservePipeWire(t)
	server.StartPipeWire(t)
	daemon := start(t, server.Env, oneSynth)
	keyboard := plugIn(t, server, "48")
	server.AwaitPeers(t, "dssihost:midi_in", "keys48:out")
	testrig.Eventually(t, "its note sounds", func() bool {
		keyboard.Signal(syscall.SIGUSR2) // PipeWire drops what is sent while a link is being made
		return daemon.PortValue(t, "synth", "Notes") > 0
	})
	keyboard.Signal(syscall.SIGKILL)
	daemon.AwaitPort(t, "synth", "Notes", 0)
}
