package osc

import (
	"fmt"
	"os"
	"path/filepath"
	"strings"
	"syscall"
	"testing"

	"dssihost/internal/control"
	"dssihost/internal/sys/child"
	"dssihost/internal/test/testrig"
	"dssihost/osc"
)

// panelSession has two instances of the panel synth, a and b, on one track each.
func panelSession(t *testing.T) string {
	t.Helper()
	return testrig.WriteFile(t, "rig.yaml", fmt.Sprintf(`tracks:
  - {name: keys, sends: {hall: -20}, plugins: [{id: a, plugin: %q, configure: {z: "1", y: "2"}, program: 3}]}
  - {name: pad, midi: {channel: 2}, plugins: [{id: b, plugin: %[1]q}]}
  - {name: hall}
scenes:
  - {name: soft, plugins: {a: {controls: {Level: 0.125}}}}
`, testrig.Plugin(t, "panel")))
}

// The ports of the panel synth.
const (
	levelPort   = 1
	wavePort    = 4
	lastKeyPort = 9
)

func startPanels(t *testing.T) (daemon *testrig.Daemon, client *testrig.OSCClient, session string) {
	t.Helper()
	session = panelSession(t)
	daemon = testrig.StartDaemon(t, "--driver", "null", session)
	return daemon, testrig.DialOSC(t, daemon.OSC), session
}

func awaitStatus(t *testing.T, daemon *testrig.Daemon, what string, holds func(control.Status) bool) {
	t.Helper()
	testrig.Eventually(t, what, func() bool { return holds(daemon.Status(t)) })
}

func awaitValue(t *testing.T, daemon *testrig.Daemon, id, port string, value float32) {
	t.Helper()
	testrig.Eventually(t, fmt.Sprint(port, " is ", value), func() bool { return daemon.Plugin(t, id).Controls[port] == value })
}

func awaitText(t *testing.T, output *testrig.Output, text string) {
	t.Helper()
	testrig.Eventually(t, "it prints "+text, func() bool { return strings.Contains(output.String(), text) })
}

func awaitFile(t *testing.T, path, text string) {
	t.Helper()
	testrig.Eventually(t, filepath.Base(path)+" holds "+text, func() bool {
		content, _ := os.ReadFile(path)
		return strings.Contains(string(content), text)
	})
}

func runTool(t *testing.T, tool string, args ...string) {
	t.Helper()
	if output, err := child.Command(testrig.Need(t, tool), args...).CombinedOutput(); err != nil {
		t.Fatalf("%s %v: %v\n%s", tool, args, err, output)
	}
}

func killEngine(t *testing.T, daemon *testrig.Daemon) {
	t.Helper()
	engine := daemon.Status(t).Engine.PID
	if engine <= 0 || syscall.Kill(engine, syscall.SIGKILL) != nil {
		t.Fatalf("cannot kill the engine %d", engine)
	}
	awaitStatus(t, daemon, "a new engine plays", func(s control.Status) bool {
		return s.Engine.PID != engine && s.Waiting == "" && s.Plugins[0].State == control.PluginRunning
	})
}

func paths(messages []osc.Message) (paths []string) {
	for _, message := range messages {
		paths = append(paths, message.Path)
	}
	return paths
}
