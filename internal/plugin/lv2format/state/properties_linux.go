package state

import (
	"iter"
	"slices"

	"dssihost/internal/plugin/lv2format/atom"
)

// Properties is values by key, in the order in which they came.
type Properties struct {
	keys []uint32
	// starts holds, by key, one more than the place of its atom in atoms.
	starts []int
	atoms  []byte
}

// Len counts the keys.
func (p *Properties) Len() int { return len(p.keys) }

// Reset empties it, and keeps its memory.
func (p *Properties) Reset() {
	for _, key := range p.keys {
		p.starts[key] = 0
	}
	p.keys, p.atoms = p.keys[:0], p.atoms[:0]
}

// Set copies a value in.
func (p *Properties) Set(key uint32, value atom.Value) {
	if missing := int(key) + 1 - len(p.starts); missing > 0 {
		p.starts = slices.Grow(p.starts, missing)[:key+1]
	}
	if p.starts[key] == 0 {
		p.keys = append(p.keys, key)
	}
	p.starts[key] = len(p.atoms) + 1
	p.atoms = atom.Append(p.atoms, value)
}

// Get returns a value that is valid until the next Set.
func (p *Properties) Get(key uint32) (value atom.Value, exists bool) {
	if int(key) >= len(p.starts) || p.starts[key] == 0 {
		return value, false
	}
	value, _, exists = atom.Cut(p.atoms[p.starts[key]-1:])
	return value, exists
}

// All yields each key and its value.
func (p *Properties) All() iter.Seq2[uint32, atom.Value] {
	return func(yield func(uint32, atom.Value) bool) {
		for _, key := range p.keys {
			if value, _ := p.Get(key); !yield(key, value) {
				return
			}
		}
	}
}
