package host

import (
	"slices"

	"dssihost/internal/supervisor/slots"
)

// arrivals are the edits that the engine has not followed yet. The old plan
// plays on until the plugins of one of them have loaded. The plan that follows
// is the newest, and a plugin that is still loading by then joins it when it can.
type arrivals []arrival

type arrival struct {
	loading []*slots.Slot
	// replaces is set if the edit also takes out plugins, which are to play until then.
	replaces bool
}

func (all *arrivals) add(adoption slots.Adoption) {
	next := arrival{loading: adoption.Fresh, replaces: adoption.Removes}
	if len(adoption.Fresh) == 0 { // such an edit, as when an editor saves twice, is not worth a gap in the sound
		next.replaces = false
		for _, earlier := range *all {
			if earlier.replaces {
				next.loading = append(next.loading, earlier.loading...)
			}
		}
	}
	*all = append(*all, next)
}

func (all arrivals) anyLoaded() bool {
	return len(all) == 0 || slices.ContainsFunc(all, func(a arrival) bool { return !slices.ContainsFunc(a.loading, (*slots.Slot).Loading) })
}
