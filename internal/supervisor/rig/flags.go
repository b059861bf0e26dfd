package rig

import (
	"dssihost/internal/protocol/wire"
	"dssihost/internal/text/usage"
	"dssihost/session"
)

// CheckFlags holds --rate and --period to a session's limits. Zero is a flag that was not given.
func CheckFlags(rate, period, threads int) error {
	if threads < 0 || threads > wire.MaxThreads {
		return usage.Errorf("--threads is from 1 to %d, not %d", wire.MaxThreads, threads)
	}
	flagged := session.New()
	flagged.Audio.Rate, flagged.Audio.Period = rate, period
	if problems := flagged.Check(); len(problems) > 0 {
		return usage.Errorf("%v", problems)
	}
	return nil
}
