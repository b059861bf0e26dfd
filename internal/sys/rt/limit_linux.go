package rt

import "golang.org/x/sys/unix"

// SignalBeforeTimeLimit matters where real-time threads may run only so long
// without sleeping, as under RTKit. The system kills a process that passes that
// limit, and leaves no trace of the thread. A lower soft limit sends it SIGXCPU first.
func SignalBeforeTimeLimit() {
	var limit unix.Rlimit
	if unix.Getrlimit(unix.RLIMIT_RTTIME, &limit) != nil || limit.Max == unix.RLIM_INFINITY {
		return
	}
	if soft := limit.Max / 10 * 9; limit.Cur > soft {
		limit.Cur = soft
		_ = unix.Setrlimit(unix.RLIMIT_RTTIME, &limit) // lowering a limit cannot be refused
	}
}
