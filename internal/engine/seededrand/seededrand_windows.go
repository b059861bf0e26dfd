package seededrand

// Calls are the places where a library calls C's generator.
type Calls []struct{}

// Find finds none: Windows keeps rand's state for each thread, and its calls are left alone.
func Find(string) Calls { return nil }

// Redirect has nothing to do.
func (Calls) Redirect() error { return nil }

// Use has nothing to do.
func (*Generator) Use() {}
