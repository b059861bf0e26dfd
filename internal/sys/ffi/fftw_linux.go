package ffi

import "github.com/ebitengine/purego"

var fftwRepeats bool

// MakeFFTWRepeat is for a render, before it opens plugins. FFTW picks its algorithms
// by timing them, and they round differently. Given no time, it picks by rule.
func MakeFFTWRepeat() { fftwRepeats = true }

// GuardFFTW is for a library that has just been opened. If it uses FFTW, whose
// planner all libraries share, that is made safe to call from several threads.
func GuardFFTW(path string) {
	library, err := Open(path)
	if err != nil {
		return
	}
	for _, fftw := range [...]struct{ prefix, threads string }{{"fftwf", "libfftw3f_threads.so.3"}, {"fftw", "libfftw3_threads.so.3"}} {
		if library.Symbol(fftw.prefix+"_execute") == 0 {
			continue
		}
		if function := library.Symbol(fftw.prefix + "_set_timelimit"); function != 0 && fftwRepeats {
			var setTimeLimit func(seconds float64)
			purego.RegisterFunc(&setTimeLimit, function)
			setTimeLimit(0)
		}
		threads, err := Open(fftw.threads)
		if err != nil {
			continue
		}
		if guard := threads.Symbol(fftw.prefix + "_make_planner_thread_safe"); guard != 0 {
			Call0(guard)
		}
	}
}
