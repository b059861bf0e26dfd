package ffi

// MXCSR: flush to zero, denormals are zero, all exceptions masked.
const audioFloatMode = 0x9fc0

// Each entry of the callback table is one CALL.
const callbackEntrySize = 5
