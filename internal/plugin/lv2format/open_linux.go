package lv2format

import (
	"fmt"
	"slices"
	"strings"
	"sync"
	"unsafe"

	"github.com/ebitengine/purego"

	"dssihost/internal/plugin"
	"dssihost/internal/plugin/lv2format/lilv"
	"dssihost/internal/plugin/lv2format/state"
	"dssihost/internal/sys/ffi"
)

// Format implements plugin.Format.
type Format struct {
	lock    sync.Mutex                 // never held while a plugin's code runs
	bundles map[string][]*loadedPlugin // those of each that have been opened
}

// New returns a format with no bundle open.
func New() *Format { return &Format{bundles: map[string][]*loadedPlugin{}} }

// Name implements plugin.Format.
func (*Format) Name() string { return kindLV2 }

// descriptor is an LV2_Descriptor.
type descriptor struct {
	uri, instantiate, connectPort, activate, run, deactivate, cleanup, extensionData uintptr
}

// libraryDescriptor is an LV2_Lib_Descriptor.
type libraryDescriptor struct{ handle, _, _, getPlugin uintptr }

// loadedPlugin implements plugin.Plugin.
type loadedPlugin struct {
	*description
	c            *descriptor
	instantiate  func(c *descriptor, rate float64, bundle *byte, features *uintptr) uintptr
	unlockFLTK   uintptr // or 0
	bundlePath   *byte
	defaultState state.Properties
	log          logger
}

// Open implements plugin.Format.
func (f *Format) Open(bundle, uri []byte) (plugin.Plugin, error) {
	f.lock.Lock()
	opened := f.bundles[string(bundle)]
	f.lock.Unlock()
	for _, p := range opened {
		if p.Label == string(uri) {
			return p, nil
		}
	}
	p, err := openPlugin(string(bundle), string(uri))
	if err != nil {
		return nil, err
	}
	f.lock.Lock()
	defer f.lock.Unlock()
	f.bundles[p.bundle] = append(opened, p)
	return p, nil
}

func openPlugin(bundle, uri string) (*loadedPlugin, error) {
	if err := startHosting(); err != nil {
		return nil, err
	}
	w, err := lilv.NewWorld()
	if err != nil {
		return nil, err
	}
	defer w.Close()
	w.LoadBundle(bundle)
	all := w.Plugins()
	index := slices.IndexFunc(all, func(found lilv.Plugin) bool { return found.Node().Text() == uri })
	if index < 0 {
		return nil, fmt.Errorf("%s no longer holds the plugin %s", bundle, uri)
	}
	p := &loadedPlugin{bundlePath: ffi.CString(bundle + "/")}
	if p.description, err = describe(w, all[index], bundle); err != nil {
		return nil, err
	}
	if err := p.checkNeeds(); err != nil {
		return nil, err
	}
	if p.hasDefaultState {
		readState(w.StateOf(all[index].Node(), uridMap()), &p.defaultState)
	}
	p.log = logger{vprintf: callbacks.vprintf, name: p.Name}
	return p, p.loadCode()
}

func (d *description) checkNeeds() error {
	if unmet := slices.DeleteFunc(slices.Clone(d.required), isMet); len(unmet) > 0 {
		slices.Sort(unmet)
		return fmt.Errorf("it needs a feature that dssihost lacks: %s; use another plugin", strings.Join(unmet, " and "))
	}
	for _, port := range d.events {
		if port.unknownType != "" && !port.optional {
			return fmt.Errorf("its port %q has a type that dssihost lacks: %s; use another plugin", d.Ports[port.index].Name, port.unknownType)
		}
	}
	return nil
}

func (p *loadedPlugin) loadCode() error {
	library, err := ffi.Open(p.binary)
	const fftw = "libfftw3f.so.3"
	if err != nil && strings.Contains(err.Error(), "undefined symbol: fftwf_") && ffi.OpenForAll(fftw) { // swh's do not link it
		ffi.GuardFFTW(fftw)
		library, err = ffi.Open(p.binary)
	}
	if err != nil {
		return err
	}
	ffi.GuardFFTW(p.binary)
	p.unlockFLTK = library.Symbol(fltkUnlock)
	at := p.descriptorsOf(library)
	for index := range uintptr(plugin.MaxPrograms) {
		p.c = ffi.At[descriptor](at(index))
		if p.c == nil {
			break
		}
		if ffi.String(p.c.uri) == p.Label && p.c.instantiate != 0 && p.c.connectPort != 0 && p.c.run != 0 {
			purego.RegisterFunc(&p.instantiate, p.c.instantiate) // it takes a double
			return nil
		}
	}
	return fmt.Errorf("%s has no code for %s, though its bundle says so; the package is faulty, so try another version", p.binary, p.Label)
}

func (p *loadedPlugin) descriptorsOf(library ffi.Library) func(index uintptr) uintptr {
	if function := library.Symbol("lv2_descriptor"); function != 0 {
		return func(index uintptr) uintptr { return ffi.Call1(function, index) }
	}
	if function := library.Symbol("lv2_lib_descriptor"); function != 0 {
		if whole := ffi.At[libraryDescriptor](ffi.Call2(function, uintptr(unsafe.Pointer(p.bundlePath)), uintptr(unsafe.Pointer(&noFeatures)))); whole != nil {
			return func(index uintptr) uintptr { return ffi.Call2(whole.getPlugin, whole.handle, index) }
		}
	}
	return func(uintptr) uintptr { return 0 }
}

// extension returns an interface of the plugin's, or 0.
func (p *loadedPlugin) extension(uri string) uintptr {
	if p.c.extensionData == 0 {
		return 0
	}
	return ffi.Call1(p.c.extensionData, cURI(uri))
}

func (p *loadedPlugin) PortCount() int { return len(p.Ports) }

func (p *loadedPlugin) Code() string { return p.binary }

// No LV2 plugin runs as a group.
func (*loadedPlugin) ReserveGroup(int)         {}
func (*loadedPlugin) RunGroup([]plugin.Member) {}
