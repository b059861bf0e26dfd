package daemon

import (
	"context"
	"strings"
	"sync/atomic"
	"time"

	systemd "github.com/coreos/go-systemd/v22/daemon"

	"dssihost/internal/control"
)

// service tells systemd how a host is doing. Without systemd it tells nobody.
type service struct {
	control.Host
	isReady atomic.Bool
}

// notify has nobody to tell of a failure.
func notify(lines ...string) { _, _ = systemd.SdNotify(false, strings.Join(lines, "\n")) }

func (s *service) ready() {
	s.isReady.Store(true)
	notify(systemd.SdNotifyReady)
}

func (*service) stopping() { notify(systemd.SdNotifyStopping) }

// Reload is silent before the first sound, since a reload ends with word that the daemon is ready.
func (s *service) Reload() error {
	if s.isReady.Load() {
		notify(systemd.SdNotifyReloading, systemd.SdNotifyMonotonicUsec())
		defer notify(systemd.SdNotifyReady)
	}
	return s.Host.Reload()
}

// report keeps the line in `systemctl status` current, and feeds the watchdog.
// It reads the status each time, so a supervisor that is stuck goes unfed.
func (s *service) report(ctx context.Context) {
	if spoken, _ := systemd.SdNotify(false, "STATUS=starting"); !spoken {
		return
	}
	changes, cancel := wakeOn(s, control.ChangeStatus)
	defer cancel()
	var feeding <-chan time.Time
	if timeout, _ := systemd.SdWatchdogEnabled(false); timeout > 0 {
		feeding = time.Tick(timeout / 4)
	}
	for {
		notify(systemd.SdNotifyWatchdog, "STATUS="+summarize(s.Status()))
		select {
		case <-ctx.Done():
			return
		case <-changes:
		case <-feeding:
		}
	}
}

func summarize(status control.Status) string {
	text := "playing on " + status.Device
	if status.Waiting != "" {
		text = "waiting: " + status.Waiting
	}
	return strings.ReplaceAll(strings.Join(append([]string{text}, status.Problems...), "; "), "\n", " ")
}
