package engineproc

import (
	"fmt"
	"os"
	"runtime"
	"syscall"

	"dssihost/internal/protocol/plan"
	"dssihost/internal/protocol/wire"
	"dssihost/internal/sys/ffi"
)

// cpuLimitSignal is Linux's SIGXCPU: see rt.SignalBeforeTimeLimit.
const cpuLimitSignal = 24

// Death is how an engine ended.
type Death struct {
	// Instance and Function are the call that is to blame, or zero if none is known to be.
	Instance plan.ID
	Function wire.Function
	What     string // such as "crashed (segmentation fault)"
	// Inside is set if code in the process ended it, as opposed to a kill or a stall.
	Inside bool
	Hung   bool // that call took too long
	// Device is the ASIO device whose driver was starting, if one was.
	Device string
}

func causeOfDeath(box *wire.Box, state *os.ProcessState, verdict *Death) Death {
	death := describeEnd(box, state, verdict)
	death.Device = box.Crash.Suspected()
	return death
}

func describeEnd(box *wire.Box, state *os.ProcessState, verdict *Death) Death {
	thread := box.Crash.Thread.Load()
	if runtime.GOOS == "windows" && box.Crash.Signal != uint64(state.ExitCode()) {
		thread = 0 // that fault was handled: see ffi.ReportCrashes
	}
	if thread == 0 && verdict != nil {
		return *verdict
	}
	death := Death{Inside: true}
	status, _ := state.Sys().(syscall.WaitStatus)
	switch {
	case thread != 0 && box.Crash.Signal == 0:
		death.What = "called exit"
	case thread != 0 && runtime.GOOS == "windows":
		death.What = fmt.Sprintf("crashed (%s)", ffi.ExceptionName(box.Crash.Signal))
	case thread != 0 && box.Crash.Signal == cpuLimitSignal:
		death.What, death.Hung = "hung", true
	case thread != 0:
		death.What = fmt.Sprintf("crashed (%v)", syscall.Signal(box.Crash.Signal))
	case status.Signaled() && status.Signal() == syscall.SIGKILL:
		return Death{What: "was killed"}
	case status.Signaled():
		death.What = fmt.Sprintf("crashed (%v)", status.Signal())
	default:
		death.What = fmt.Sprintf("exited (status %d)", state.ExitCode())
	}
	call := culprit(box, thread)
	death.Instance, death.Function = call.Instance(), call.Function()
	if death.Hung && call == 0 {
		return Death{What: "ran longer without a pause than the system lets a real-time thread"}
	}
	return death
}

// culprit returns the call that thread was in. With no thread on record it is
// the only call under way on a lane, or else on an audio thread.
func culprit(box *wire.Box, thread uint64) wire.Call {
	for _, activities := range [][]wire.Activity{box.Lanes[:], box.Audio[:], box.Requested[:]} {
		var calls []wire.Call
		for index := range activities {
			activity := &activities[index]
			if call, owner := activity.Current(), activity.Thread.Load(); call.Function() != wire.Idle && owner != 0 && (thread == 0 || owner == thread) {
				calls = append(calls, call)
			}
		}
		if len(calls) == 1 {
			return calls[0]
		}
	}
	return 0
}
