package rt

// SignalBeforeTimeLimit does nothing here: Windows has no such limit.
func SignalBeforeTimeLimit() {}
