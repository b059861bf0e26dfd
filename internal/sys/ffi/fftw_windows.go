package ffi

// These do nothing here, where each plugin brings its own FFTW.

// MakeFFTWRepeat is for a render.
func MakeFFTWRepeat() {}

// GuardFFTW is for a library that has just been opened.
func GuardFFTW(string) {}
