package host

import "dssihost/internal/protocol/plan"

// idPool hands out IDs from 1. It reuses them at once, so the engine's tables stay small.
type idPool struct {
	last plan.ID
	free []plan.ID
}

func (p *idPool) take() plan.ID {
	if count := len(p.free); count > 0 {
		id := p.free[count-1]
		p.free = p.free[:count-1]
		return id
	}
	p.last++
	return p.last
}

func (p *idPool) release(ids ...plan.ID) { p.free = append(p.free, ids...) }

// keep returns an ID for each key, the old one where there is one.
func keep[K comparable](pool *idPool, old map[K]plan.ID, keys []K) map[K]plan.ID {
	ids := make(map[K]plan.ID, len(keys))
	for _, key := range keys {
		if ids[key] = old[key]; ids[key] == 0 {
			ids[key] = pool.take()
		}
	}
	return ids
}

// drop releases the IDs that keep did not carry over.
func drop[K comparable](pool *idPool, old, kept map[K]plan.ID) {
	for key, id := range old {
		if kept[key] == 0 {
			pool.release(id)
		}
	}
}
