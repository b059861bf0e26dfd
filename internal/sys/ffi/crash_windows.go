package ffi

// Read and set by the assembly.
var (
	terminateProcess uintptr
	exceptionHandler uintptr
	faultWatcher     uintptr
	abortHandler     uintptr
	exitHandler      uintptr
)

const abortSignal = 22

// ReportCrashes makes an exception that nobody handles, an abort or a call of
// exit in C fill in record and end the process at once, with no Go traceback.
//
// Every hardware fault fills in record too, because Wine asks no filter on a
// thread that Go made. Such a fault may yet be handled, so the record holds
// only if its Signal is the process's exit code.
func ReportCrashes(record *Crash) {
	kernel, _ := Open("kernel32.dll")
	crashRecord, terminateProcess = record, kernel.Symbol("TerminateProcess")
	Call1(kernel.Symbol("SetUnhandledExceptionFilter"), exceptionHandler)
	Call2(kernel.Symbol("AddVectoredExceptionHandler"), 1, faultWatcher)
	// A plugin links either C library, and each keeps handlers of its own.
	for name, atExit := range map[string]string{"msvcrt.dll": "_onexit", "ucrtbase.dll": "_crt_atexit"} {
		if library, err := Open(name); err == nil {
			Call2(library.Symbol("signal"), abortSignal, abortHandler)
			Call1(library.Symbol(atExit), exitHandler)
		}
	}
}
