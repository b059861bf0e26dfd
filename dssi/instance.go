package dssi

import (
	"cmp"
	"unsafe"

	"dssihost/alsaseq"
	"dssihost/internal/sys/abi"
	"dssihost/internal/sys/ffi"
	"dssihost/ladspa"
)

// Count is C's unsigned long: uint64, or uint32 on Windows.
type Count = ffi.ULong

// functions holds a plugin's C functions; 0 is one that it lacks.
type functions struct {
	run, runSynth, runMultiple                       uintptr
	configure, getProgram, selectProgram, controller uintptr
	adds                                             bool
}

func chooseFunctions(raw *abi.DSSIDescriptor, base *abi.LADSPADescriptor) functions {
	f := functions{
		run:           cmp.Or(base.Run, base.RunAdding),
		runSynth:      cmp.Or(raw.RunSynth, raw.RunSynthAdding),
		runMultiple:   cmp.Or(raw.RunMultipleSynths, raw.RunMultipleSynthsAdding),
		configure:     raw.Configure,
		getProgram:    raw.GetProgram,
		selectProgram: raw.SelectProgram,
		controller:    raw.GetMIDIController,
	}
	switch {
	case f.runSynth != 0:
		f.adds = raw.RunSynth == 0
	case f.runMultiple != 0:
		f.adds = raw.RunMultipleSynths == 0
	default:
		f.adds = base.Run == 0
	}
	return f
}

// Instance is a plugin in use. It holds no Go pointer, so it may be copied and
// may live off the Go heap, and none of its methods allocates. A method does
// nothing where the plugin lacks the function.
//
// Run it with RunMultiple if its Features have MultipleSynths and not Synth,
// and otherwise with RunSynth.
type Instance struct {
	ladspa.Instance
	functions functions
}

// noEvents stands in for an empty list, for plugins that look before they count.
var noEvents alsaseq.Event

// RunSynth processes frames samples with events, which are in time order and
// stamped with their frame. A plugin that is no synth is run without them. [audio class]
func (i *Instance) RunSynth(frames int, events []alsaseq.Event) {
	if i.functions.runSynth == 0 {
		i.Run(frames)
		return
	}
	first := &noEvents
	if cap(events) > 0 {
		first = unsafe.SliceData(events)
	}
	ffi.Call4(i.functions.runSynth, i.Handle(), uintptr(frames), uintptr(unsafe.Pointer(first)), uintptr(len(events)))
}

// Run processes frames samples with LADSPA's run, or else its run_adding. [audio class]
func (i *Instance) Run(frames int) {
	if i.functions.run != 0 {
		ffi.Call2(i.functions.run, i.Handle(), uintptr(frames))
	}
}

// RunMultiple processes frames samples of every active instance of the plugin,
// which handles must all name. Instance n gets counts[n] events from events[n]
// on. Which of the instances it is called on makes no difference. [audio class]
func (i *Instance) RunMultiple(handles []uintptr, frames int, events []*alsaseq.Event, counts []Count) {
	if i.functions.runMultiple == 0 || len(handles) == 0 {
		return
	}
	_, _ = events[len(handles)-1], counts[len(handles)-1] // panic here, not in C
	ffi.Call5(i.functions.runMultiple, uintptr(len(handles)), uintptr(unsafe.Pointer(&handles[0])), uintptr(frames),
		uintptr(unsafe.Pointer(&events[0])), uintptr(unsafe.Pointer(&counts[0])))
}

// Adds reports whether running adds to the audio outputs, at a gain of 1, so
// that the caller must clear them first. That is so when the plugin has only
// the _adding form of its run function.
func (i *Instance) Adds() bool { return i.functions.adds }

// Configure passes a key and a value, both ending in NUL, and appends the
// plugin's answer, if any, to reply. An answer is not always a failure. The
// list of programs, and the current one, are void afterwards. [control class]
func (i *Instance) Configure(key, value *byte, reply []byte) []byte {
	if i.functions.configure == 0 {
		return reply
	}
	answer := ffi.Call3(i.functions.configure, i.Handle(), uintptr(unsafe.Pointer(key)), uintptr(unsafe.Pointer(value)))
	if answer != 0 {
		reply = append(reply, ffi.Bytes(answer)...)
		ffi.Free(answer)
	}
	return reply
}

// Program describes the program at an index from 0; ok is false past the last.
// The name is the plugin's own memory, valid until the next Program, Configure
// or Deactivate. [control class]
func (i *Instance) Program(index int) (bank, number int, name []byte, ok bool) {
	if i.functions.getProgram == 0 || index < 0 {
		return 0, 0, nil, false
	}
	address := ffi.Call2(i.functions.getProgram, i.Handle(), uintptr(index))
	if address == 0 {
		return 0, 0, nil, false
	}
	program := ffi.At[abi.Program](address)
	return int(program.Bank), int(program.Program), ffi.Bytes(program.Name), true
}

// SelectProgram takes effect at the start of the next run. The plugin may
// write to its control inputs, so read them again. [audio class]
func (i *Instance) SelectProgram(bank, number int) {
	if i.functions.selectProgram != 0 {
		ffi.Call3(i.functions.selectProgram, i.Handle(), uintptr(bank), uintptr(number))
	}
}

// Controller returns the MIDI controller and the NRPN that the plugin wants
// mapped to a control input, each -1 for none. [control class]
func (i *Instance) Controller(port int) (cc, nrpn int) {
	cc, nrpn = -1, -1
	if i.functions.controller == 0 {
		return cc, nrpn
	}
	answer := int32(ffi.Call2(i.functions.controller, i.Handle(), uintptr(port)))
	if answer == abi.ControllerNone {
		return cc, nrpn
	}
	// Controllers 0 and 32 select banks, and are not a plugin's to ask for.
	if number := int(answer & 0x7f); answer&abi.ControllerCC != 0 && number != 0 && number != 32 {
		cc = number
	}
	if answer&abi.ControllerNRPN != 0 {
		nrpn = int(answer >> 7 & 0x3fff)
	}
	return cc, nrpn
}

// Cleanup frees an instance that is not active. It must not be used again. [instantiation class]
func (i *Instance) Cleanup() {
	i.Instance.Cleanup()
	i.functions = functions{}
}
