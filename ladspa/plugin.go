package ladspa

import (
	"errors"
	"fmt"
	"unsafe"

	"dssihost/internal/sys/abi"
	"dssihost/internal/sys/ffi"
)

// Plugin is one kind of plugin in a loaded library.
type Plugin struct {
	Descriptor
	address uintptr
}

// Open loads a library and returns its plugins. One whose descriptor is
// unusable, or whose label is taken, is left out; it is an error if none remains.
func Open(path string) ([]*Plugin, error) {
	library, err := ffi.Open(path)
	if err != nil {
		return nil, err
	}
	entry := library.Symbol(abi.LADSPAEntry)
	if entry == 0 {
		return nil, errors.New("it is not a plugin library: it has no " + abi.LADSPAEntry + " function")
	}
	var plugins []*Plugin
	problem := errors.New("the library holds no plugin")
	labels := map[string]bool{}
	for _, address := range abi.Descriptors(entry) {
		plugin, err := At(address)
		if err != nil {
			problem = err
		} else if !labels[plugin.Label] {
			labels[plugin.Label] = true
			plugins = append(plugins, plugin)
		}
	}
	if len(plugins) == 0 {
		return nil, problem
	}
	return plugins, nil
}

// At reads the LADSPA_Descriptor at an address, for APIs that wrap one.
func At(address uintptr) (*Plugin, error) {
	if address == 0 {
		return nil, errors.New("the LADSPA descriptor is NULL")
	}
	descriptor, err := readDescriptor(ffi.At[abi.LADSPADescriptor](address))
	if err != nil {
		return nil, err
	}
	return &Plugin{Descriptor: descriptor, address: address}, nil
}

// Instantiate makes an instance for a sample rate. Connect every port, and set
// the control inputs, before Activate: some plugins read them there.
func (p *Plugin) Instantiate(rate int) (Instance, error) {
	if rate <= 0 {
		return Instance{}, fmt.Errorf("plugin %q cannot run at %d Hz", p.Label, rate)
	}
	raw := ffi.At[abi.LADSPADescriptor](p.address)
	handle := ffi.Call2(raw.Instantiate, p.address, uintptr(rate))
	if handle == 0 {
		return Instance{}, fmt.Errorf("plugin %q refused to start at %d Hz: instantiate returned NULL", p.Label, rate)
	}
	return Instance{
		handle:     handle,
		run:        raw.Run,
		connect:    raw.ConnectPort,
		activate:   raw.Activate,
		deactivate: raw.Deactivate,
		cleanup:    raw.Cleanup,
	}, nil
}

// Instance is a plugin in use. It holds no Go pointer, so it may be copied and
// may live off the Go heap, and none of its methods allocates. Call one at a time.
type Instance struct {
	handle                                      uintptr
	run, connect, activate, deactivate, cleanup uintptr
}

// Handle returns the LADSPA_Handle, by which a plugin names the instance to its host.
func (i *Instance) Handle() uintptr { return i.handle }

// Connect tells the plugin where a port's value or samples are. The plugin
// keeps the address, which the collector cannot see: keep data alive until
// the port is connected elsewhere or Cleanup returns. [audio thread]
func (i *Instance) Connect(port int, data *float32) {
	ffi.Call3(i.connect, i.handle, uintptr(port), uintptr(unsafe.Pointer(data)))
}

// Activate readies the instance to run, and makes it forget earlier sound.
func (i *Instance) Activate() { i.callIfPresent(i.activate) }

// CanActivate reports whether the plugin has an activate function. If not, only
// a new instance is sure to have forgotten earlier sound.
func (i *Instance) CanActivate() bool { return i.activate != 0 }

// Run processes frames samples of every audio port. It does nothing for a
// plugin with no run function, as some DSSI synths are. [audio thread]
func (i *Instance) Run(frames int) {
	if i.run != 0 {
		ffi.Call2(i.run, i.handle, uintptr(frames))
	}
}

// Deactivate undoes Activate.
func (i *Instance) Deactivate() { i.callIfPresent(i.deactivate) }

// Cleanup frees an instance that is not active. It must not be used again.
func (i *Instance) Cleanup() {
	i.callIfPresent(i.cleanup)
	*i = Instance{}
}

func (i *Instance) callIfPresent(function uintptr) {
	if function != 0 {
		ffi.Call1(function, i.handle)
	}
}
