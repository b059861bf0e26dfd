package testrig

import (
	"os"
	"os/exec"
	"strings"
	"testing"

	"dssihost/internal/sys/child"
)

// Display is an X server with no screen and no window manager.
type Display struct {
	// Env leads programs to it, and keeps GUIs away from the user's settings.
	Env Env
}

// StartDisplay starts a server that lasts as long as the test.
func StartDisplay(t testing.TB) *Display {
	t.Helper()
	server := Start(t, child.Command(Need(t, "Xvfb"), "-displayfd", "1", "-nolisten", "tcp", "-noreset", "-screen", "0", "1024x768x24"))
	Eventually(t, "Xvfb answers", func() bool { return strings.HasSuffix(server.Stdout.String(), "\n") })
	return &Display{Env: Env{"DISPLAY=:" + strings.TrimSpace(server.Stdout.String()), "HOME=" + t.TempDir(), "LC_ALL=C"}}
}

func (d *Display) xdotool(t testing.TB, args ...string) *exec.Cmd {
	t.Helper()
	command := child.Command(Need(t, "xdotool"), args...)
	command.Env = append(os.Environ(), d.Env...)
	return command
}

// Do runs xdotool.
func (d *Display) Do(t testing.TB, args ...string) {
	t.Helper()
	if output, err := d.xdotool(t, args...).CombinedOutput(); err != nil {
		t.Fatalf("xdotool %v: %v\n%s", args, err, output)
	}
}

// AwaitWindow waits until one visible window's title matches a pattern, and returns its id.
func (d *Display) AwaitWindow(t testing.TB, title string) string {
	t.Helper()
	var windows []string
	Eventually(t, "a window is titled "+title, func() bool {
		output, _ := d.xdotool(t, "search", "--onlyvisible", "--name", title).Output()
		windows = strings.Fields(string(output))
		return len(windows) == 1
	})
	return windows[0]
}
