package wire

// SameState answers a KindSaveState in place of the state that the last one gave.
const SameState = "="
