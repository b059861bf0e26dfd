package jack

// threadPriority is 0: Windows has no SCHED_FIFO priorities.
func threadPriority() int { return 0 }
