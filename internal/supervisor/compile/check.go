package compile

import (
	"slices"

	"dssihost/internal/supervisor/rig"
	"dssihost/session"
)

// Read returns a loader's rig and all that is wrong with it, but for missing
// plugins. With problems, the rig is only as much as could be read.
func Read(loader *rig.Loader) (*rig.Rig, session.Problems, error) {
	read, problems, err := loader.Read()
	if err != nil {
		return nil, nil, err
	}
	r := loader.Resolve(read)
	found := r.Problems()
	if len(problems) == 0 {
		_, unfit := Compile(r, Options{})
		found = append(found, unfit...)
	}
	return r, slices.Concat(problems, loader.Locate(found)), nil
}

// ReadPlayable returns a session that has no problem but missing plugins.
func ReadPlayable(loader *rig.Loader) (*rig.Rig, error) {
	r, problems, err := Read(loader)
	if err == nil && len(problems) > 0 {
		err = append(problems, loader.Locate(r.Missing())...)
	}
	return r, err
}
