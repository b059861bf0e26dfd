// Package seededrand gives plugins random generators of their own.
//
// C's rand has one state for the whole process. When plugins on several threads
// draw from it, who gets which number depends on timing, and no two renders are
// alike. So a library's calls are led here, and answered from the generator of
// the instance that the calling thread is running.
package seededrand

import "math/rand/v2"

// Generator is one instance's state. It holds no pointer, so it can live outside the Go heap.
type Generator struct{ source rand.PCG }

// Seed starts a sequence, as srand does.
func (g *Generator) Seed(seed uint64) { g.source.Seed(seed, seed) }
