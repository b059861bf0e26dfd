package ffi

// FloatMode returns this thread's floating-point control register.
func FloatMode() uint64

// SetFloatMode sets what FloatMode returns.
func SetFloatMode(mode uint64)

// FlushToZero makes this thread treat denormal numbers, which are slow, as
// zero. It also undoes any other mode that a plugin has set. [audio thread]
func FlushToZero() { SetFloatMode(audioFloatMode) }
