package doctor

import (
	"errors"
	"fmt"
	"os"
	"os/exec"
	"runtime"
	"strings"

	"golang.org/x/sys/unix"

	"dssihost/alsaseq"
	"dssihost/internal/driver"
	"dssihost/internal/driver/alsa"
	"dssihost/internal/sys/rt"
)

const (
	cardCheck = "ALSA"
	cardFix   = "see `dssihost devices` for what audio.device can name; to use a card, join the audio group " +
		"(sudo usermod -aG audio $USER) and log in again"
	pluginFix = "install some (sudo apt install hexter swh-plugins), or name their folders in DSSI_PATH, LADSPA_PATH and LV2_PATH"

	// highestPriority is that of the MIDI thread, the highest that the daemon asks for.
	highestPriority = 75
)

func jackFix() string {
	if _, err := exec.LookPath("pw-jack"); err == nil {
		return "with PipeWire, put pw-jack before the command; else start a server: jackd -R -d alsa"
	}
	if _, err := exec.LookPath("jackd"); err == nil {
		return "start a server (jackd -R -d alsa), or name a running one in JACK_DEFAULT_SERVER"
	}
	return "install JACK (sudo apt install jackd2), or pipewire-jack where PipeWire runs"
}

func describeCard(jackRuns bool) (string, error) {
	if jackRuns { // the server may well hold the card
		return "not tried, as JACK carries the audio", nil
	}
	card, err := alsa.Open(driver.Config{})
	if err != nil {
		return "", err
	}
	defer card.Close()
	return card.Describe(), nil
}

func checkSystem() []finding {
	var memory unix.Rlimit
	_ = unix.Getrlimit(unix.RLIMIT_MEMLOCK, &memory) // a failure reads as a limit of 0
	findings := []finding{
		probe("ALSA MIDI", "load the sequencer (sudo modprobe snd-seq) and join the audio group; JACK MIDI works without it", describeSequencer),
		judgeRealTime(tryRealTime()),
		judgeMemoryLock(memory.Cur),
	}
	if governor, err := os.ReadFile("/sys/devices/system/cpu/cpu0/cpufreq/scaling_governor"); err == nil {
		findings = append(findings, judgeGovernor(strings.TrimSpace(string(governor))))
	}
	return findings
}

func describeSequencer() (string, error) {
	client, err := alsaseq.Open("dssihost-doctor")
	if err != nil {
		return "", err
	}
	client.Close()
	return "the sequencer answers", nil
}

// tryRealTime asks the kernel, because a limit alone does not show a cgroup's refusal or a capability.
func tryRealTime() (limit uint64, err error) {
	var allowed unix.Rlimit
	_ = unix.Getrlimit(unix.RLIMIT_RTPRIO, &allowed) // a failure reads as a limit of 0
	runtime.LockOSThread()
	defer runtime.UnlockOSThread()
	before, err := unix.SchedGetAttr(0, 0)
	if err == nil {
		err = rt.SetPriority(highestPriority)
	}
	if err == nil {
		before.Flags |= unix.SCHED_FLAG_RESET_ON_FORK // only root may clear it
		err = unix.SchedSetAttr(0, before, 0)
	}
	return allowed.Cur, err
}

func limitFix(line, setting string) string {
	return fmt.Sprintf("put %q in /etc/security/limits.d/audio.conf, join the audio group and log in again; in a systemd unit, set %s", line, setting)
}

func judgeRealTime(limit uint64, err error) finding {
	const check = "real-time"
	switch {
	case err == nil:
		return finding{check, fine, fmt.Sprintf("priority %d is allowed", highestPriority), ""}
	case limit >= highestPriority || !errors.Is(err, unix.EPERM):
		return finding{check, warning, fmt.Sprintf("the limit allows priority %d, but the kernel refuses it: %v", highestPriority, err),
			"give this container or control group a real-time budget (cpu.rt_runtime_us), or run outside it"}
	}
	return finding{check, warning, fmt.Sprintf("the priority limit is %d, and %d is wanted; a busy machine will cause dropouts", limit, highestPriority),
		limitFix("@audio - rtprio 95", "LimitRTPRIO=95")}
}

func judgeMemoryLock(limit uint64) finding {
	const check = "memory lock"
	if limit == unix.RLIM_INFINITY {
		return finding{check, fine, "unlimited", ""}
	}
	return finding{check, warning, fmt.Sprintf("the limit is %d KiB, so plugins' memory may be paged out", limit>>10),
		limitFix("@audio - memlock unlimited", "LimitMEMLOCK=infinity")}
}

func judgeGovernor(governor string) finding {
	const check = "CPU speed"
	if governor == "performance" {
		return finding{check, fine, "the governor is performance", ""}
	}
	return finding{check, warning, fmt.Sprintf("the governor is %s, which may be too slow to speed up for short periods", governor),
		"sudo cpupower frequency-set -g performance"}
}
