package compile

import (
	"slices"

	"dssihost/internal/supervisor/rig"
	"dssihost/session"
)

// Read returns a source's rig and all that is wrong with it, but for missing
// plugins. With problems, the rig is only as much as could be read.
func Read(source *rig.Source) (*rig.Rig, session.Problems, error) {
	read, problems, err := source.Read()
	if err != nil {
		return nil, nil, err
	}
	r := source.Resolve(read)
	found := r.Problems()
	if len(problems) == 0 {
		_, unfit := Compile(r, Options{})
		found = append(found, unfit...)
	}
	return r, slices.Concat(problems, source.Locate(found)), nil
}
