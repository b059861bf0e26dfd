// Package dssi loads and runs DSSI plugins of API levels 1 and 2, and plain
// LADSPA plugins through the same types, without cgo.
//
// The DSSI RFC sorts a plugin's functions into three classes, named in the
// comments here. Within an instance group, the caller must run at most one
// function of each class at a time, and none beside one of the instantiation
// class. A group is one instance, or all instances of a plugin that is run
// with RunMultiple. Of the methods from package ladspa, Connect and Run are of
// the audio class and the rest of the instantiation class.
package dssi

import (
	"errors"
	"fmt"

	"github.com/ebitengine/purego"

	"dssihost/internal/sys/abi"
	"dssihost/internal/sys/ffi"
	"dssihost/ladspa"
)

// Configure keys with a meaning to the host.
const (
	// ReservedPrefix starts the keys that only the DSSI specification may define.
	ReservedPrefix = "DSSI:"
	// ProjectDirectoryKey tells a plugin the folder that relative paths start from.
	ProjectDirectoryKey = ReservedPrefix + "PROJECT_DIRECTORY"
	// GlobalPrefix starts the keys that go to every instance of a plugin.
	GlobalPrefix = "GLOBAL:"
)

// Features says which optional functions a plugin has. The last three are true
// for the _adding form of a function too.
type Features struct {
	Configure      bool
	Programs       bool
	Run            bool // LADSPA's run
	Synth          bool // run_synth
	MultipleSynths bool // run_multiple_synths
}

// Plugin is one kind of plugin in a loaded library.
type Plugin struct {
	*ladspa.Plugin
	// Level is the DSSI API level, or 0 for a plain LADSPA plugin.
	Level    int
	Features Features

	functions     functions
	receiveHost   uintptr
	setAddingGain func(handle uintptr, gain float32)
}

// Open loads a library and returns its DSSI plugins, then those that it offers
// through LADSPA alone. One whose descriptor is unusable, or whose label is
// taken, is left out; it is an error if none remains.
func Open(path string) ([]*Plugin, error) {
	library, err := ffi.Open(path)
	if err != nil {
		return nil, err
	}
	var found collection
	found.problem = errors.New("it is not a plugin library: it has no " + abi.DSSIEntry + " or " + abi.LADSPAEntry + " function")
	found.walk(library.Symbol(abi.DSSIEntry), readDSSI)
	found.walk(library.Symbol(abi.LADSPAEntry), readLADSPA)
	if len(found.plugins) == 0 {
		return nil, found.problem
	}
	return found.plugins, nil
}

// collection gathers a library's plugins, one for each label.
type collection struct {
	plugins []*Plugin
	problem error // why there may be none
}

func (c *collection) walk(entry uintptr, read func(address uintptr) (*Plugin, error)) {
	if entry == 0 {
		return
	}
	c.problem = errors.New("the library holds no plugin")
	for _, address := range abi.Descriptors(entry) {
		plugin, err := read(address)
		if err != nil {
			c.problem = err
		} else if !c.holds(plugin.Label) {
			c.plugins = append(c.plugins, plugin)
		}
	}
}

func (c *collection) holds(label string) bool {
	for _, plugin := range c.plugins {
		if plugin.Label == label {
			return true
		}
	}
	return false
}

func readLADSPA(address uintptr) (*Plugin, error) {
	return newPlugin(&abi.DSSIDescriptor{LADSPAPlugin: address}, 0)
}

func readDSSI(address uintptr) (*Plugin, error) {
	raw := ffi.At[abi.DSSIDescriptor](address)
	if raw.APIVersion != 2 {
		return newPlugin(raw, 1)
	}
	plugin, err := newPlugin(raw, 2)
	if err == nil {
		plugin.receiveHost = ffi.At[abi.DSSIDescriptor2](address).ReceiveHostDescriptor
	}
	return plugin, err
}

func newPlugin(raw *abi.DSSIDescriptor, level int) (*Plugin, error) {
	inner, err := ladspa.At(raw.LADSPAPlugin)
	if err != nil {
		return nil, err
	}
	base := ffi.At[abi.LADSPADescriptor](raw.LADSPAPlugin)
	p := &Plugin{Plugin: inner, Level: level, functions: chooseFunctions(raw, base)}
	p.Features = Features{
		Configure:      raw.Configure != 0,
		Programs:       raw.GetProgram != 0 || raw.SelectProgram != 0,
		Run:            p.functions.run != 0,
		Synth:          p.functions.runSynth != 0,
		MultipleSynths: p.functions.runMultiple != 0,
	}
	if !p.Features.Run && !p.Features.Synth && !p.Features.MultipleSynths {
		return nil, fmt.Errorf("plugin %q has no run function", p.Label)
	}
	if p.functions.adds && base.SetRunAddingGain != 0 {
		purego.RegisterFunc(&p.setAddingGain, base.SetRunAddingGain)
	}
	return p, nil
}

// Instantiate makes an instance for a sample rate. [instantiation class]
func (p *Plugin) Instantiate(rate int) (Instance, error) {
	inner, err := p.Plugin.Instantiate(rate)
	if err != nil {
		return Instance{}, err
	}
	if p.setAddingGain != nil {
		p.setAddingGain(inner.Handle(), 1)
	}
	return Instance{Instance: inner, functions: p.functions}, nil
}
