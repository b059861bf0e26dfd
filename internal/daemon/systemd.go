package daemon

// Each of these does nothing unless systemd has started the daemon, and has nobody to tell of a failure.

import (
	"context"
	"strings"
	"time"

	systemd "github.com/coreos/go-systemd/v22/daemon"

	"dssihost/internal/control"
)

func notify(state string) { _, _ = systemd.SdNotify(false, state) }

func notifyReady() { notify(systemd.SdNotifyReady) }

func notifyStopping() { notify(systemd.SdNotifyStopping) }

// feedWatchdog reads the status each time, so a supervisor that is stuck goes unfed.
func feedWatchdog(ctx context.Context, h control.Host) {
	timeout, _ := systemd.SdWatchdogEnabled(false)
	if timeout <= 0 {
		return
	}
	for {
		status := h.Status()
		text := "playing on " + status.Device
		if status.Waiting != "" {
			text = "waiting: " + status.Waiting
		}
		notify(systemd.SdNotifyWatchdog + "\nSTATUS=" + strings.ReplaceAll(text, "\n", " "))
		select {
		case <-ctx.Done():
			return
		case <-time.After(timeout / 4):
		}
	}
}
