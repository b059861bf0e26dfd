package oscapi

import (
	"fmt"
	"log/slog"
	"slices"
	"strings"
	"sync"
	"testing"

	"dssihost/internal/control"
	"dssihost/internal/plugin/catalog"
	"dssihost/internal/test/testrig"
	"dssihost/session"
)

// fakeHost notes its commands, and notifies with its lock held, as the real one does.
type fakeHost struct {
	control.Host // what OSC has no use for

	lock     sync.Mutex
	status   control.Status
	calls    []string
	listener func(control.Change)
	reloaded chan struct{} // if set, Reload waits for it
}

func synth(id string) control.Plugin {
	return control.Plugin{
		ID: id, Plugin: "synth.so:synth", Path: "/plugins/synth.so", Label: "synth", State: control.PluginRunning,
		Configurable: true, Configure: []control.Setting{{Key: "b", Value: "2"}, {Key: "a", Value: "1"}},
		Program: &control.Program{Bank: 1, Number: 2},
		Ports:   []control.Port{{Number: 0, Name: "Level", Key: "Level", Value: 0.5}, {Number: 1, Name: "Mix", Key: "Mix", Value: 50}},
	}
}

func newHost(plugins ...control.Plugin) *fakeHost {
	return &fakeHost{status: control.Status{Rate: 48000, Folder: "/songs", Plugins: plugins}}
}

// change edits the status and announces it.
func (h *fakeHost) change(change control.Change, edit func(*control.Status)) {
	h.lock.Lock()
	defer h.lock.Unlock()
	if edit != nil {
		edit(&h.status)
	}
	if h.listener != nil {
		h.listener(change)
	}
}

func (h *fakeHost) Subscribe(notify func(control.Change)) func() {
	h.lock.Lock()
	defer h.lock.Unlock()
	h.listener = notify
	return func() { h.Subscribe(nil) }
}

func (h *fakeHost) Status() control.Status {
	h.lock.Lock()
	defer h.lock.Unlock()
	status := h.status
	status.Plugins = slices.Clone(status.Plugins)
	for i := range status.Plugins {
		status.Plugins[i].Ports = slices.Clone(status.Plugins[i].Ports)
	}
	return status
}

func (h *fakeHost) Plugin(id string) (control.Plugin, error) {
	for _, plugin := range h.Status().Plugins {
		if strings.EqualFold(plugin.ID, id) {
			return plugin, nil
		}
	}
	return control.Plugin{}, fmt.Errorf("no plugin is called %q: %w", id, control.ErrNotFound)
}

func (h *fakeHost) note(call ...any) error {
	h.lock.Lock()
	defer h.lock.Unlock()
	h.calls = append(h.calls, strings.TrimSpace(fmt.Sprintln(call...)))
	return nil
}

func (h *fakeHost) noted() []string {
	h.lock.Lock()
	defer h.lock.Unlock()
	return slices.Clone(h.calls)
}

// await returns the commands up to one, and forgets them.
func (h *fakeHost) await(t *testing.T, call string) (calls []string) {
	t.Helper()
	testrig.Eventually(t, "the host gets "+call, func() bool {
		h.lock.Lock()
		defer h.lock.Unlock()
		count := slices.Index(h.calls, call) + 1
		calls, h.calls = h.calls[:count:count], h.calls[count:]
		return count > 0
	})
	return calls
}

func (h *fakeHost) SetControl(from control.Origin, id string, port int, value float32) error {
	plugin, err := h.Plugin(id)
	if err != nil {
		return err
	}
	if port >= len(plugin.Ports) {
		return fmt.Errorf("%s has no port %d", id, port)
	}
	h.change(control.Change{Kind: control.ChangeControl, Origin: from, Plugin: plugin.ID, Port: port, Value: float64(value)},
		func(status *control.Status) {
			place := slices.IndexFunc(status.Plugins, func(p control.Plugin) bool { return p.ID == plugin.ID })
			status.Plugins[place].Ports[port].Value = value
		})
	return h.note("control", id, port, value)
}

func (h *fakeHost) SelectProgram(from control.Origin, id string, program session.Program) error {
	h.change(control.Change{Kind: control.ChangeProgram, Origin: from, Plugin: id, Bank: program.Bank, Number: program.Number}, nil)
	return h.note("program", id, program.Bank, program.Number, program.Name)
}

func (h *fakeHost) Configure(from control.Origin, id, key, value string) (<-chan control.Configured, error) {
	for _, plugin := range h.Status().Plugins {
		if plugin.ID == id || strings.HasPrefix(key, "GLOBAL:") {
			h.change(control.Change{Kind: control.ChangeConfigure, Origin: from, Plugin: plugin.ID, Key: key, Text: value}, nil)
		}
	}
	return nil, h.note("configure", id, key, value)
}

func (h *fakeHost) RemoveKey(id, key string) error { return h.note("unconfigure", id, key) }

func (h *fakeHost) RemovePlugin(id string) error { return h.note("remove", id) }

func (h *fakeHost) SavePreset(id, name string) (string, error) {
	return "", h.note("save preset", id, name)
}

func (h *fakeHost) Reload() error {
	if h.reloaded != nil {
		<-h.reloaded
	}
	return h.note("reload")
}

func (h *fakeHost) Set(_ control.Origin, target string, value float64) error {
	return h.note("set", target, value)
}

func (h *fakeHost) SendMIDI(id string, message []byte) error {
	return h.note("midi", fmt.Sprintf("%q %x", id, message))
}

func (h *fakeHost) Panic()                             { _ = h.note("panic") }
func (h *fakeHost) Quit()                              { _ = h.note("quit") }
func (h *fakeHost) Save() error                        { return h.note("save") }
func (h *fakeHost) Play() error                        { return h.note("play") }
func (h *fakeHost) Stop() error                        { return h.note("stop") }
func (h *fakeHost) Locate(seconds float64) error       { return h.note("locate", seconds) }
func (h *fakeHost) SetTempo(tempo float64) error       { return h.note("tempo", tempo) }
func (h *fakeHost) SelectScene(scene string) error     { return h.note("scene", scene) }
func (h *fakeHost) CaptureScene(name string) error     { return h.note("capture", name) }
func (h *fakeHost) Learn(target string) error          { return h.note("learn", target) }
func (h *fakeHost) Unmap(target string) error          { return h.note("unmap", target) }
func (h *fakeHost) Record(path string) (string, error) { return path, h.note("record", path) }
func (h *fakeHost) StopRecording() error               { return h.note("stop recording") }

// serve starts a server, and returns it with a client.
func serve(t *testing.T, host *fakeHost, options Options) (*Server, *testrig.OSCClient) {
	t.Helper()
	server, err := Listen("0", true)
	if err != nil {
		t.Fatal(err)
	}
	t.Cleanup(server.Close)
	options.Catalog = new(catalog.Catalog)
	server.Serve(host, options)
	return server, testrig.DialOSC(t, server.URL())
}

func captureLog(t testing.TB) *testrig.Output {
	var log testrig.Output
	before := slog.Default()
	slog.SetDefault(slog.New(slog.NewTextHandler(&log, nil)))
	t.Cleanup(func() { slog.SetDefault(before) })
	return &log
}

func awaitLog(t *testing.T, log *testrig.Output, text string) {
	t.Helper()
	testrig.Eventually(t, "the log holds "+text, func() bool { return strings.Contains(log.String(), text) })
}
