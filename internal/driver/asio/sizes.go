package asio

import "dssihost/internal/driver"

// bufferSizes is what a driver offers. A granularity of -1 doubles from least,
// one above 0 adds to it, and 0 leaves only the preferred size.
type bufferSizes struct{ least, most, preferred, granularity int32 }

// choose returns the offered size that is nearest to wanted, and of two the
// larger, which is the safer. Wanting 0 asks for the preferred one.
func (s bufferSizes) choose(wanted int) int {
	best := int(s.preferred)
	if wanted == 0 {
		wanted = min(best, driver.MaxPeriod)
	}
	if s.granularity == 0 || s.least < 1 {
		return best
	}
	for size := int(s.least); size <= min(int(s.most), driver.MaxPeriod); size = s.after(size) {
		miss, bestMiss := max(size-wanted, wanted-size), max(best-wanted, wanted-best)
		if miss < bestMiss || miss == bestMiss && size > best || best > driver.MaxPeriod {
			best = size
		}
	}
	return best
}

func (s bufferSizes) after(size int) int {
	if s.granularity < 0 {
		return 2 * size
	}
	return size + int(s.granularity)
}
