package instance

// In a render, instances that would share C's random generator get one each,
// so that the sound does not depend on which thread draws first.

import (
	"fmt"

	"dssihost/internal/engine/seededrand"
	"dssihost/internal/sys/mem"
)

type randUsers struct {
	calls     map[string]seededrand.Calls // by library
	instances []*Instance
}

// note remembers an instance whose library draws random numbers. [control thread]
func (u *randUsers) note(i *Instance, path string) {
	if u.calls == nil {
		u.calls = map[string]seededrand.Calls{}
	}
	if _, known := u.calls[path]; !known {
		u.calls[path] = seededrand.Find(path)
	}
	if len(u.calls[path]) > 0 {
		u.instances = append(u.instances, i)
	}
}

// assignGenerators leaves a lone instance with C's generator, so that it sounds as in any other host. [control thread]
func (u *randUsers) assignGenerators() error {
	if len(u.instances) < 2 {
		return nil
	}
	for path, calls := range u.calls {
		if err := calls.Redirect(); err != nil {
			return fmt.Errorf("cannot give %s a random generator of its own: %w", path, err)
		}
	}
	for place, i := range u.instances {
		i.generator = mem.New[seededrand.Generator]()
		i.generator.Seed(uint64(place+1) << 32) // beyond what srand can ask for
	}
	return nil
}

// useGenerator comes before an instance is run. [audio thread]
func (i *Instance) useGenerator() {
	if i.generator != nil {
		i.generator.Use()
	}
}
