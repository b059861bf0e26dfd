// Package idpool hands out the IDs by which an engine knows what outlives a plan.
package idpool

import "dssihost/internal/protocol/plan"

// Pool counts from 1. It reuses IDs at once, so the engine's tables stay small.
type Pool struct {
	last plan.ID
	free []plan.ID
}

// Take returns an ID that is not in use.
func (p *Pool) Take() plan.ID {
	if count := len(p.free); count > 0 {
		id := p.free[count-1]
		p.free = p.free[:count-1]
		return id
	}
	p.last++
	return p.last
}

// Release undoes Take.
func (p *Pool) Release(ids ...plan.ID) { p.free = append(p.free, ids...) }

// Highest is the highest ID that has ever been taken.
func (p *Pool) Highest() plan.ID { return p.last }

// Keep returns an ID for each key, the old one where there is one.
func Keep[K comparable](pool *Pool, old map[K]plan.ID, keys []K) map[K]plan.ID {
	ids := make(map[K]plan.ID, len(keys))
	for _, key := range keys {
		ids[key] = old[key]
		if ids[key] == 0 {
			ids[key] = pool.Take()
		}
	}
	return ids
}

// Drop releases the IDs that Keep did not carry over.
func Drop[K comparable](pool *Pool, old, kept map[K]plan.ID) {
	for key, id := range old {
		if kept[key] == 0 {
			pool.Release(id)
		}
	}
}
