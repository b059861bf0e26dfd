package oscapi

import (
	"errors"
	"fmt"
	"net/netip"
	"slices"
	"sort"
	"time"

	"dssihost/osc"
)

const (
	maxAhead        = 10 * time.Minute
	maxScheduleLoad = 8 << 20 // about 10,000 small messages
)

// schedule holds the messages of bundles whose time lies ahead.
type schedule struct {
	waiting []scheduled // by time, then by arrival
	load    int
}

type scheduled struct {
	at      osc.Time
	message osc.Message
	from    netip.AddrPort
}

func (s *schedule) add(at, now osc.Time, message osc.Message, from netip.AddrPort) error {
	if ahead := at.Sub(now); ahead > maxAhead {
		return fmt.Errorf("its bundle is for more than %.0f minutes from now; check the sender's clock", maxAhead.Minutes())
	}
	if s.load+weight(message) > maxScheduleLoad {
		return errors.New("too many messages wait for their time; send them later")
	}
	s.load += weight(message)
	place := sort.Search(len(s.waiting), func(i int) bool { return s.waiting[i].at.Sub(at) > 0 })
	s.waiting = slices.Insert(s.waiting, place, scheduled{at, message, from})
	return nil
}

func (s *schedule) untilFirst() time.Duration { return s.waiting[0].at.Sub(osc.TimeOf(time.Now())) }

// alarm yields when the first message is due, and never if there is none.
func (s *schedule) alarm() <-chan time.Time {
	if len(s.waiting) == 0 {
		return nil
	}
	return time.After(s.untilFirst())
}

func (s *schedule) takeDue() (first scheduled, found bool) {
	if len(s.waiting) == 0 || s.untilFirst() > 0 {
		return first, false
	}
	first, s.waiting[0] = s.waiting[0], scheduled{}
	s.waiting = s.waiting[1:]
	s.load -= weight(first.message)
	return first, true
}

// weight is about what a message takes up in a socket's buffer, where Linux
// charges each datagram for its own bookkeeping too.
func weight(message osc.Message) int {
	const perDatagram, perArgument = 768, 16
	total := perDatagram + len(message.Path) + perArgument*len(message.Args)
	for _, arg := range message.Args {
		switch arg := arg.(type) {
		case osc.String:
			total += len(arg)
		case osc.Symbol:
			total += len(arg)
		case osc.Blob:
			total += len(arg)
		}
	}
	return total
}
