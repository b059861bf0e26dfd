package ffi

// ZeroAllocations does nothing: the C runtime here has no such setting.
func ZeroAllocations(bool) {}

// HeapEnvironment is empty, as ZeroAllocations needs nothing.
func HeapEnvironment() []string { return nil }
