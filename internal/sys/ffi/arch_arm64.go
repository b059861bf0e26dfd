package ffi

// FPCR: flush to zero.
const audioFloatMode = 1 << 24

// Each entry of the callback table is a MOVD and a branch.
const callbackEntrySize = 8
