package ffi

// Some plugins (swh's mbeq, for one) use what malloc gives them as if it were
// zero. Alone in a new process it is. Among others it holds their old data, and
// comes out as a bang or as NaN.

import (
	"os"
	"strings"
	"sync"
)

var mallopt = sync.OnceValue(func() uintptr { return LibC("mallopt") })

// zeroing counts the callers that have ZeroAllocations on.
var zeroing struct {
	sync.Mutex
	callers int
}

// ZeroAllocations makes glibc's malloc clear what it gives, or stop doing so.
// Meanwhile free overwrites what it takes back, so keep it to a plugin's start.
func ZeroAllocations(on bool) {
	const perturb = -6 // M_PERTURB: malloc fills with the complement of its value
	function, option, fill := mallopt(), perturb, uintptr(0)
	zeroing.Lock()
	defer zeroing.Unlock()
	if on {
		zeroing.callers++
	} else {
		zeroing.callers--
	}
	if zeroing.callers > 0 {
		fill = 0xff
	}
	if function != 0 {
		Call2(function, uintptr(option), fill)
	}
}

// HeapEnvironment is for a process that will use ZeroAllocations. It turns off
// glibc's per-thread cache, which hands small blocks out as they were.
func HeapEnvironment() []string {
	return []string{"GLIBC_TUNABLES=" + strings.TrimSuffix("glibc.malloc.tcache_count=0:"+os.Getenv("GLIBC_TUNABLES"), ":")}
}
