package state

import (
	"os"
	"path/filepath"
	"strings"
	"syscall"
	"testing"

	"dssihost/internal/test/testrig"
)

func TestThePluginGetsItsStateBackInOrderAfterAKill(t *testing.T) {
	f := newFiles(t)
	var everyByte []byte
	for b := 1; b < 256; b++ {
		everyByte = append(everyByte, byte(b))
	}
	values := [][2]string{{"bytes", string(everyByte)}, {"yaml", " # [a: 'b'\r\n\t\"007\" "}, {"empty", ""}, {"no", "null"}, {"level", "0.50"}}
	d := f.start()
	client := testrig.DialOSC(t, d.OSC)
	client.Send(t, "/dssi/p/configure", "level", "3")
	want := "1 configure DSSI:PROJECT_DIRECTORY=" + f.folder + "\n"
	for _, value := range values {
		client.Send(t, "/dssi/p/configure", value[0], value[1])
		want += "1 configure " + value[0] + "=" + value[1] + "\n"
	}
	client.Send(t, "/dssi/p/program", 0, 5)
	client.Send(t, "/dssi/p/set", "Gain", 0.75)
	client.Send(t, "/track/keys/gain", -12.5)
	awaitText(t, f.state, "-12.5")

	for _, from := range []string{"the state", "the session"} {
		d.Stop(t, syscall.SIGKILL)
		log := filepath.Join(t.TempDir(), "log")
		d = f.start("PROBE_LOG=" + log)
		if _, after, found := strings.Cut(read(log), want); !found || !strings.Contains(after, "1 program 0 0 5\n") {
			t.Errorf("from %s the plugin was given:\n%q", from, read(log))
		}
		if gain := d.PortValue(t, "p", "Gain"); gain != 0.75 {
			t.Errorf("from %s the control is %v", from, gain)
		}
		expectGain(t, d, -12.5)
		d.Do(t, "POST", "save", "")
		testrig.Must(t, os.RemoveAll(f.state))
	}
}

func TestARealSynthSoundsTheSameAfterAKill(t *testing.T) {
	t.Parallel()
	rig := func(settings string) string {
		return testrig.WriteFile(t, "rig.yaml", "tracks: [{name: t, plugins: [{id: sf, plugin: fluidsynth-dssi"+settings+"}]}]")
	}
	const font = "/usr/share/sounds/sf2/TimGM6mb.sf2"
	changed, written := rig(""), rig(", configure: {load: "+font+"}, program: 19")
	state := strings.TrimSuffix(changed, "yaml") + "state.yaml"
	d := testrig.StartDaemon(t, changed, "--driver", "null")
	d.Do(t, "POST", "plugins/sf/configure", `{"key": "load", "value": "`+font+`"}`)
	testrig.DialOSC(t, d.OSC).Send(t, "/host/midi", 0xc0, 19)
	awaitText(t, state, "19")
	for range 2 { // a start must not lose anything either
		d.Stop(t, syscall.SIGKILL)
		d = testrig.StartDaemon(t, changed, "--driver", "null")
	}
	if program := d.Plugin(t, "sf").Program; program == nil || program.Number != 19 {
		t.Errorf("the program is %v", program)
	}
	song := testrig.WriteMIDI(t, testrig.MIDITrack{}.Note(0, 200, 1, 60, 100))
	got, want := testrig.Render(t, changed, "--midi", song, "--tail", "0"), testrig.Render(t, written, "--midi", song, "--tail", "0")
	testrig.SameAudio(t, got, want, 0)
	if got.Peak() < 0.001 {
		t.Error("both are silent")
	}
}

func TestSignalsSaveAndLeaveNoProcess(t *testing.T) {
	f := newFiles(t)
	f.edit("id: p", "id: p\n        isolate: true")
	text := read(f.session)
	for gain, signal := range []syscall.Signal{syscall.SIGINT, syscall.SIGTERM} {
		d := f.start()
		children := d.Children()
		d.Set(t, "keys/gain", float64(gain))
		if code := d.Stop(t, signal); code != 0 || len(children) < 2 {
			t.Errorf("%v: exit code %d, with the children %v", signal, code, children)
		}
		for _, pid := range children {
			if testrig.ProcNumber(pid, "VmRSS") != 0 {
				t.Errorf("%v left process %d", signal, pid)
			}
		}
		d = f.start()
		expectGain(t, d, float64(gain))
		d.Stop(t, signal)
	}
	if left, _ := os.ReadDir(f.folder); len(left) != 2 || read(f.session) != text {
		t.Errorf("the folder holds %v, and the session:\n%s", left, read(f.session))
	}
}

func TestAnEditOfTheFileWinsOverTheState(t *testing.T) {
	f := newFiles(t)
	d := f.start()
	d.Set(t, "keys/gain", -20)
	d.Set(t, "p/Offset", 0.5)
	d.Stop(t, syscall.SIGTERM)
	f.edit("-6 dB", "-3")
	d = f.start()
	expectGain(t, d, -3)
	if d.PortValue(t, "p", "Offset") != 0.5 {
		t.Error("the other change is lost")
	}
	d.Stop(t, syscall.SIGTERM)
	f.edit("gain: -3", "gain: -6")
	expectGain(t, f.start(), -6) // what was overruled stays so
}

func TestSaveKeepsCommentsAndLayout(t *testing.T) {
	f := newFiles(t)
	want := strings.NewReplacer("-6 dB", "-9 dB", "offset: 0}", "offset: 0.1}").Replace(read(f.session))
	d := f.start()
	d.Set(t, "keys/gain", -9)
	d.Set(t, "p/Offset", 0.1)
	d.Do(t, "POST", "save", "")
	if got := read(f.session); got != want || d.Status(t).Unsaved {
		t.Errorf("the file is:\n%s\nwant:\n%s", got, want)
	}
}

func TestADamagedStateIsSetAside(t *testing.T) {
	f := newFiles(t)
	const damage = "tracks: [\x00\x00"
	testrig.Must(t, os.WriteFile(f.state, []byte(damage), 0o644))
	d := f.start()
	d.Set(t, "keys/gain", -17)
	awaitText(t, f.state, "-17")
	aside, _ := filepath.Glob(f.state + ".damaged-*")
	if len(aside) != 1 || read(aside[0]) != damage || !strings.Contains(d.Stderr.String(), aside[0]) {
		t.Errorf("it was kept as %v", aside)
	}
}

func TestTwoDaemonsCannotShareAState(t *testing.T) {
	f := newFiles(t)
	f.start()
	if result := testrig.Run(t, "run", f.session, "--driver", "null", "--osc", "off", "--http", "off"); result.Code != 1 || !strings.Contains(result.Stderr, "--no-state") {
		t.Errorf("%+v", result)
	}
	d := testrig.StartDaemon(t, f.session, "--driver", "null", "--no-state")
	d.Set(t, "keys/gain", -1)
	d.Stop(t, syscall.SIGTERM)
	if read(f.state) != "" {
		t.Error("--no-state wrote one")
	}
}
