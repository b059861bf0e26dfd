package ffi

// Some plugins (swh's mbeq, for one) use what malloc gives them as if it were
// zero. Alone in a new process it is. Among others it is their leavings, and
// comes out as a bang or as NaN.

import (
	"os"
	"strings"
	"sync"
)

var mallopt = sync.OnceValue(func() uintptr { return LibC("mallopt") })

// ZeroAllocations makes glibc's malloc clear what it gives, or stop doing so.
// Meanwhile free overwrites what it takes back, so keep it to a plugin's start.
func ZeroAllocations(on bool) {
	const perturb = -6 // M_PERTURB: malloc fills with the complement of its value
	option, fill := perturb, uintptr(0)
	if on {
		fill = 0xff
	}
	if function := mallopt(); function != 0 {
		Call2(function, uintptr(option), fill)
	}
}

// HeapEnvironment is for a process that will use ZeroAllocations. It turns off
// glibc's per-thread cache, which hands small blocks out as they were.
func HeapEnvironment() []string {
	return []string{"GLIBC_TUNABLES=" + strings.TrimSuffix("glibc.malloc.tcache_count=0:"+os.Getenv("GLIBC_TUNABLES"), ":")}
}
