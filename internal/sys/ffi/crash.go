package ffi

import (
	"strings"
	"sync/atomic"
)

// Crash is what a dying process leaves in memory that its parent shares.
type Crash struct {
	Thread atomic.Uint64 // 0 until it has died
	Signal uint64        // or a Windows exception code; 0 for a call of C's exit
	// suspect has room for any registry key's name, and keeps what follows it on its cache line.
	suspect [1024]byte
}

// crashRecord is set by ReportCrashes, and read by the assembly.
var crashRecord *Crash

// Suspect names what is to blame if the process dies or hangs before acquit is called.
func Suspect(name string) (acquit func()) {
	if crashRecord == nil {
		return func() {}
	}
	copy(crashRecord.suspect[:], name)
	return func() { clear(crashRecord.suspect[:]) }
}

// Suspected returns the name that Suspect was given, if any, once the process has ended.
func (c *Crash) Suspected() string { return strings.TrimRight(string(c.suspect[:]), "\x00") }
