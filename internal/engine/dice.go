package engine

// In a render, instances that would share C's random generator get one each,
// so that the sound does not depend on which thread draws first.

import (
	"fmt"

	"dssihost/internal/engine/seededrand"
	"dssihost/internal/sys/mem"
)

type gamblers struct {
	calls     map[string]seededrand.Calls // by library
	instances []*instance
}

// note remembers an instance whose library draws random numbers. [control thread]
func (g *gamblers) note(i *instance, path string) {
	if g.calls == nil {
		g.calls = map[string]seededrand.Calls{}
	}
	if _, known := g.calls[path]; !known {
		g.calls[path] = seededrand.Find(path)
	}
	if len(g.calls[path]) > 0 {
		g.instances = append(g.instances, i)
	}
}

// deal leaves a lone instance with C's generator, so that it sounds as in any other host. [control thread]
func (g *gamblers) deal() error {
	if len(g.instances) < 2 {
		return nil
	}
	for path, calls := range g.calls {
		if err := calls.Redirect(); err != nil {
			return fmt.Errorf("cannot give %s a random generator of its own: %w", path, err)
		}
	}
	for place, i := range g.instances {
		i.dice = mem.New[seededrand.Generator]()
		i.dice.Seed(uint64(place+1) << 32) // beyond what srand can ask for
	}
	return nil
}

// takeDice comes before an instance is run. [audio thread]
func (i *instance) takeDice() {
	if i.dice != nil {
		i.dice.Use()
	}
}
