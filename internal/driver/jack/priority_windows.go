package jack

// threadPriority is Windows' time-critical one, which JACK gives its clients, so that the engine's workers get it too.
func threadPriority(uint64) int32 { return 15 }
