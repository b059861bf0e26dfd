package ffi

// GuardFFTW does nothing here, where each plugin brings its own FFTW.
func GuardFFTW(string) {}
