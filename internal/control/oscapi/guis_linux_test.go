package oscapi

import (
	"errors"
	"fmt"
	"os"
	"path/filepath"
	"strings"
	"syscall"
	"testing"

	"dssihost/internal/control"
	"dssihost/internal/test/testrig"
)

// guiLog is the file that testdata/gui.c writes.
type guiLog string

func synthWithGUI(t *testing.T, mode string) (control.Plugin, guiLog) {
	t.Helper()
	plugin, log := synth("a"), filepath.Join(t.TempDir(), "log")
	plugin.GUIPath = testrig.CompileC(t, "testdata/gui.c", "-llo")
	t.Setenv("GUI_LOG", log)
	t.Setenv("GUI_MODE", mode)
	t.Setenv("DISPLAY", "")
	t.Setenv("WAYLAND_DISPLAY", "")
	return plugin, guiLog(log)
}

func (l guiLog) text() string {
	text, _ := os.ReadFile(string(l))
	return string(text)
}

func (l guiLog) await(t *testing.T, text string, count int) {
	t.Helper()
	testrig.Eventually(t, "the GUI logs "+text, func() bool { return strings.Count(l.text(), text) == count })
}

// pid is that of the GUI that started last.
func (l guiLog) pid(t *testing.T) (pid int) {
	t.Helper()
	text := l.text()
	if _, err := fmt.Sscanf(text[strings.LastIndex(text, "pid "):], "pid %d", &pid); err != nil {
		t.Fatal(err)
	}
	return pid
}

// reaped is false for a zombie too.
func reaped(pid int) bool { return errors.Is(syscall.Kill(pid, 0), syscall.ESRCH) }

func mustShow(t *testing.T, server *Server, show bool) {
	t.Helper()
	if err := server.Show("A", show); err != nil || server.Shown("A") != show {
		t.Fatalf("Show(%v) gives %v, and Shown %v", show, err, server.Shown("A"))
	}
}

func TestAGUIIsStartedRaisedAndQuit(t *testing.T) {
	plugin, gui := synthWithGUI(t, "")
	server, client := serve(t, newHost(plugin), Options{})
	client.Send(t, "/dssi/a/gui", 1)
	gui.await(t, "/gui/show", 1)
	gui.await(t, "|"+server.URL()+"dssi/a|synth.so|synth|a\n", 1)
	mustShow(t, server, true)
	gui.await(t, "/gui/show", 2)
	mustShow(t, server, false)
	gui.await(t, "/gui/quit", 1)
	testrig.Eventually(t, "it is reaped", func() bool { return reaped(gui.pid(t)) })
	gui.await(t, "pid ", 1)
}

func TestACrashedGUIIsReapedLoggedAndOpensAgain(t *testing.T) {
	log := captureLog(t)
	plugin, gui := synthWithGUI(t, "")
	server, _ := serve(t, newHost(plugin), Options{})
	mustShow(t, server, true)
	gui.await(t, "/gui/show", 1)
	pid := gui.pid(t)
	_ = syscall.Kill(pid, syscall.SIGKILL)
	awaitLog(t, log, "The GUI of a ended: signal: killed")
	if !reaped(pid) || server.Shown("a") || subscriberCount(server) != 0 {
		t.Error("something of the GUI is left")
	}
	mustShow(t, server, true)
	gui.await(t, "/gui/show", 2)
}

func TestAGUIThatEndsLeavesNoNoteBehind(t *testing.T) {
	captureLog(t)
	plugin, gui := synthWithGUI(t, "playing")
	host := newHost(plugin)
	server, _ := serve(t, host, Options{})
	mustShow(t, server, true)
	host.await(t, `midi "a" 903c64`)
	_ = syscall.Kill(gui.pid(t), syscall.SIGKILL)
	host.await(t, `midi "a" 803c00`)
}

func TestAGUIThatCannotStartIsAnError(t *testing.T) {
	captureLog(t)
	plugin, _ := synthWithGUI(t, "broken")
	missing := synth("b")
	missing.GUIPath = filepath.Join(t.TempDir(), "gone_gtk")
	server, _ := serve(t, newHost(plugin, missing, synth("c")), Options{})
	for id, want := range map[string]string{"a": "exit status 3; there is no display", "b": "gone_gtk", "c": "has no GUI", "d": "no plugin"} {
		if err := server.Show(id, true); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("%s gives %v", id, err)
		}
	}
	if err := server.Show("c", true); !errors.Is(err, control.ErrNotFound) || !strings.HasPrefix(err.Error(), "c (") {
		t.Errorf("a plugin with no GUI gives %v", err)
	}
}

func TestCloseEndsAGUIThatWillNotListen(t *testing.T) {
	plugin, gui := synthWithGUI(t, "deaf")
	server, _ := serve(t, newHost(plugin), Options{AllGUIs: true})
	gui.await(t, "/gui/show", 1)
	server.Close()
	if !reaped(gui.pid(t)) {
		t.Error("the GUI is left")
	}
}

func TestAnotherClientIsNotTakenForAGUIThatIsStarting(t *testing.T) {
	plugin, gui := synthWithGUI(t, "shy")
	host := newHost(plugin)
	server, client := serve(t, host, Options{AllGUIs: true})
	gui.await(t, "pid ", 1)
	client.Update(t, "a")
	_ = syscall.Kill(gui.pid(t), syscall.SIGUSR1)
	gui.await(t, "/gui/show", 1)
	mustShow(t, server, false)
	gui.await(t, "/gui/quit", 1)
	expect(t, heardSoFar(t, host, client, "a"))
}

func TestTheSessionsWishOpensAGUIOnce(t *testing.T) {
	plugin, gui := synthWithGUI(t, "")
	plugin.GUI, plugin.State = true, control.PluginLoading
	host := newHost(plugin)
	server, client := serve(t, host, Options{})
	if server.Shown("a") {
		t.Error("the GUI opened before its plugin had loaded")
	}
	client.Update(t, "a")
	// Each step has a new rate too, by which the client can tell that it was seen.
	step := func(state control.PluginState, wish bool) {
		for range 2 {
			rate := host.Status().Rate + 1
			host.change(control.Change{Kind: control.ChangeRig}, func(status *control.Status) {
				status.Rate, status.Plugins[0].State, status.Plugins[0].GUI = rate, state, wish
			})
			client.Await(t, "/a/sample-rate", rate)
		}
	}
	for i, want := range []struct {
		state       control.PluginState
		wish, shown bool
		thenClose   bool
	}{
		{control.PluginRunning, true, true, false},
		{control.PluginLoading, true, true, false}, // the engine restarts
		{control.PluginRunning, true, true, true},
		{control.PluginRunning, true, false, false},
		{control.PluginRunning, false, false, false},
		{control.PluginRunning, true, true, false},
		{control.PluginRunning, false, false, false},
	} {
		step(want.state, want.wish)
		if server.Shown("a") != want.shown {
			t.Fatalf("at step %d Shown is %v", i, !want.shown)
		}
		if want.thenClose {
			gui.await(t, "/gui/show", 1)
			gui.await(t, "pid ", 1)
			mustShow(t, server, false)
		}
	}
}
