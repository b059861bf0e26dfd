package dssi

import (
	"os"
	"path/filepath"
	"reflect"
	"slices"
	"strings"
	"testing"
	"unsafe"

	"dssihost/alsaseq"
	"dssihost/internal/sys/abi"
	"dssihost/internal/sys/ffi"
	"dssihost/internal/sys/mem"
	"dssihost/internal/test/testrig"
	"dssihost/transport"
)

const (
	testRate   = 48000
	testFrames = 8

	probeGain, probeCutoff, probeSteps, probeGroup = 1, 3, 4, 9
)

func open(t *testing.T, name string) []*Plugin {
	t.Helper()
	plugins, err := Open(testrig.Plugin(t, name))
	if err != nil {
		t.Fatal(err)
	}
	return plugins
}

// running is an active instance. Each port has a block, whose first sample serves a control.
type running struct {
	Instance
	ports [][]float32
}

func start(t *testing.T, plugin *Plugin) *running {
	t.Helper()
	instance, err := plugin.Instantiate(testRate)
	if err != nil {
		t.Fatal(err)
	}
	r := &running{Instance: instance}
	for number, port := range plugin.Ports {
		block := mem.Slice[float32](testFrames)
		block[0] = port.Default(testRate)
		r.Connect(number, &block[0])
		r.ports = append(r.ports, block)
	}
	r.Activate()
	t.Cleanup(func() {
		r.Deactivate()
		r.Cleanup()
	})
	return r
}

// note returns a full-velocity note over frames on to off.
func note(on, off int) []alsaseq.Event {
	events := make([]alsaseq.Event, 2)
	events[0].SetMIDI([]byte{0x90, 60, 127}, on)
	events[1].SetMIDI([]byte{0x90, 60, 0}, off)
	return events
}

func TestRunSynthPlaysEventsAtTheirFrames(t *testing.T) {
	for name, adds := range map[string]bool{"probe": false, "adding": true} {
		plugin := open(t, name)[0]
		synth := start(t, plugin)
		synth.RunSynth(testFrames, nil) // the probe aborts on a NULL list
		synth.RunSynth(testFrames, note(2, 5))
		if want := []float32{0, 0, 1, 1, 1, 0, 0, 0}; !slices.Equal(synth.ports[0], want) {
			t.Errorf("%s played %v, want %v", name, synth.ports[0], want)
		}
		if want := (Features{Configure: true, Programs: true, Synth: true}); plugin.Features != want || synth.Adds() != adds {
			t.Errorf("%s has %+v, and Adds is %v", name, plugin.Features, synth.Adds())
		}
	}
}

func TestRunMultiplePlaysEachInstanceItsOwnEvents(t *testing.T) {
	for name, adds := range map[string]bool{"multi": false, "multi_adding": true} {
		plugin := open(t, name)[0]
		first, second := start(t, plugin), start(t, plugin)
		first.RunMultiple([]uintptr{first.Handle(), second.Handle()}, testFrames, []*alsaseq.Event{&note(0, 1)[0], &note(6, 7)[0]}, []Count{2, 1})
		if !slices.Equal(first.ports[0], []float32{1, 0, 0, 0, 0, 0, 0, 0}) || !slices.Equal(second.ports[0], []float32{0, 0, 0, 0, 0, 0, 1, 1}) {
			t.Errorf("%s played %v and %v", name, first.ports[0], second.ports[0])
		}
		if second.ports[probeGroup][0] != 2 || plugin.Features.Synth || !plugin.Features.MultipleSynths || first.Adds() != adds {
			t.Errorf("%s has %+v, and Adds is %v", name, plugin.Features, first.Adds())
		}
	}
}

func TestProgramsControllersAndConfigure(t *testing.T) {
	synth := start(t, open(t, "probe")[0])
	if bank, number, name, ok := synth.Program(3); bank != 130 || number != 2 || string(name) != "Eighth" || !ok {
		t.Errorf("the last program is %d/%d %q", bank, number, name)
	}
	if _, _, _, ok := synth.Program(4); ok {
		t.Error("there is a program past the last")
	}
	synth.SelectProgram(130, 2)
	if synth.ports[probeGain][0] != 0.125 {
		t.Errorf("the program set Gain to %v", synth.ports[probeGain][0])
	}
	for port, want := range map[int][2]int{probeGain: {7, -1}, 2: {-1, -1}, probeCutoff: {74, 1069}, probeSteps: {-1, 5}} {
		if cc, nrpn := synth.Controller(port); [2]int{cc, nrpn} != want {
			t.Errorf("port %d asks for CC %d and NRPN %d, want %v", port, cc, nrpn, want)
		}
	}
	reply := synth.Configure(ffi.CString("reply"), ffi.CString("no such file"), []byte("> "))
	if reply = synth.Configure(ffi.CString("level"), ffi.CString("1"), reply); string(reply) != "> no such file" {
		t.Errorf("the reply is %q", reply)
	}
}

func TestNoInstanceMethodAllocates(t *testing.T) {
	synth, group := start(t, open(t, "probe")[0]), start(t, open(t, "multi")[0])
	events, key, reply := note(1, 2), ffi.CString("reply"), make([]byte, 0, 16)
	handles, lists, counts := []uintptr{group.Handle()}, []*alsaseq.Event{&events[0]}, []Count{2}
	allocations := testing.AllocsPerRun(100, func() {
		synth.Connect(0, &synth.ports[0][0])
		synth.Configure(key, key, reply)
		synth.Program(0)
		synth.Controller(probeGain)
		synth.SelectProgram(0, 1)
		synth.RunSynth(testFrames, events)
		synth.Deactivate()
		synth.Activate()
		group.RunMultiple(handles, testFrames, lists, counts)
	})
	if allocations != 0 {
		t.Errorf("%v allocations", allocations)
	}
}

func TestLibraryWithBothEntryPoints(t *testing.T) {
	plugins := open(t, "odd") // reading a level 2 field of its level 1 descriptor would fault
	levels := map[string]int{}
	for _, plugin := range plugins {
		plugin.SetHost(&HostDescriptor{APIVersion: 2})
		levels[plugin.Label] += 10 + plugin.Level
	}
	if want := map[string]int{"both": 11, "plugin_77": 10, "names": 10, "adds": 10, "barren": 10}; !reflect.DeepEqual(levels, want) {
		t.Fatalf("got %v, want %v", levels, want)
	}

	effect := start(t, plugins[0])
	effect.ports[0][3] = 0.5
	effect.SelectProgram(0, 0)
	effect.RunSynth(testFrames, note(0, 1))
	if effect.ports[1][3] != 0.5 || effect.Adds() {
		t.Errorf("a plugin with only run gave %v", effect.ports[1])
	}
	adder := start(t, plugins[3])
	adder.RunSynth(testFrames, nil)
	if adder.ports[1][3] != 1 || !adder.Adds() {
		t.Errorf("a plugin with only run_adding gave %v", adder.ports[1])
	}
}

func TestHostDescriptorLayout(t *testing.T) {
	testrig.CheckLayouts(t, []string{"level2.h"}, testrig.Layout{
		Go: reflect.TypeFor[HostDescriptor](), C: "HostDescriptor",
		Fields: "api_version request_transport request_midi_send midi_send request_thread",
	})
}

// A library takes one host in a process's life, so these outlive a test.
var (
	sharedTransport TransportInfo
	sentMIDI        []byte
)

func TestLevel2PluginsReadTheTransportAndSendMIDI(t *testing.T) {
	log := filepath.Join(t.TempDir(), "log")
	ffi.Call3(ffi.LibC("setenv"), uintptr(unsafe.Pointer(ffi.CString("PROBE_LOG"))), uintptr(unsafe.Pointer(ffi.CString(log))), 1)
	defer ffi.Call1(ffi.LibC("unsetenv"), uintptr(unsafe.Pointer(ffi.CString("PROBE_LOG"))))
	host := &HostDescriptor{
		APIVersion:       2,
		RequestTransport: ffi.NewCallback(func(_, _, _, _ uintptr) uintptr { return uintptr(unsafe.Pointer(&sharedTransport)) }),
		RequestMIDISend:  ffi.NewCallback(func(_, _, _, _ uintptr) uintptr { return 1 }),
		MIDISend: ffi.NewCallback(func(_, event, _, _ uintptr) uintptr {
			sentMIDI = ffi.At[alsaseq.Event](event).AppendMIDI(sentMIDI)
			return 0
		}),
	}
	plugins := open(t, "level2")
	for _, plugin := range plugins {
		plugin.SetHost(host) // the library aborts if it hears twice
	}
	sentMIDI = nil
	sharedTransport.Set(transport.Position{
		State: transport.Rolling, Musical: true, Frame: 96000,
		Tempo: 120, BeatsPerBar: 3, TicksPerBeat: 1920, Bar: 2, Beat: 2, Tick: 0.5, BarStartTick: 5760,
	}, 6000, testRate, false)

	start(t, plugins[0]).RunSynth(testFrames, note(0, 7))
	if !slices.Equal(sentMIDI, []byte{0x90, 60, 127}) {
		t.Errorf("the arpeggiator sent % x", sentMIDI)
	}
	start(t, plugins[1]).RunSynth(testFrames, nil)
	seen, err := os.ReadFile(log)
	if want := "transport 0 8 51 1 120 2 2 0 5760 3 1920 2 2.125"; err != nil || strings.TrimSpace(string(seen)) != want {
		t.Errorf("the plugin saw %q (%v), want %q", seen, err, want)
	}
}

func TestTransportStates(t *testing.T) {
	for _, test := range []struct {
		state        transport.State
		freewheeling bool
		want         int32
		next         float64
	}{
		{transport.Stopped, true, abi.StateStopped, 1},
		{transport.Starting, false, abi.StateOther, 1},
		{transport.Rolling, false, abi.StateRunning, 1.5},
		{transport.Rolling, true, abi.StateFreewheeling, 1.5},
	} {
		var info TransportInfo
		info.Set(transport.Position{State: test.state, Frame: testRate, Tempo: 99}, testRate/2, testRate, test.freewheeling)
		if want := (abi.TransportInfo{Valid: abi.ValidState | abi.ValidTime, State: test.want, CurrentTime: 1, NextTime: test.next}); info.raw != want {
			t.Errorf("%+v: got %+v", test, info.raw)
		}
	}
}
