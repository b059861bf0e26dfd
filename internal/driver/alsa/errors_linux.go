package alsa

import (
	"cmp"
	"errors"
	"fmt"
	"io/fs"
	"regexp"
	"slices"
	"syscall"

	"dssihost/internal/driver"
)

var (
	errNotOpened  = errors.New("it does not open")
	errNoFormat   = errors.New("it takes no sample format that dssihost has; try its plughw: name")
	errOnlyIEC958 = errors.New("it takes only IEC958 frames")
)

func isAbsent(err error) bool {
	errno, _ := errors.AsType[syscall.Errno](err)
	return slices.Contains([]syscall.Errno{
		syscall.ENOENT, syscall.ENODEV, syscall.ENXIO, syscall.EBADFD, syscall.EIO, syscall.ECONNREFUSED, syscall.EHOSTDOWN,
	}, errno)
}

// isUndefined reports whether ALSA's configuration leads nowhere. It says the same of
// a direction that an asym device lacks, and of front:CARD=USB while that card is away.
func isUndefined(err error) bool {
	return errors.Is(err, errNotOpened) && errors.Is(err, syscall.EINVAL)
}

// explain marks what may pass by itself, which is all but settings that the device
// refuses. A card that is being plugged in can fail in any way for a moment.
func (d *device) explain(err error) error {
	errno, fromSystem := errors.AsType[syscall.Errno](err)
	var reason string
	switch {
	case errors.Is(err, errOnlyIEC958):
		return fmt.Errorf("cannot use the %s: %w; use default:CARD=%s, which makes them (sysdefault:CARD=%[3]s if a sound server is installed)",
			d.title(), err, cardOf(d.name))
	case isAbsent(err):
		reason = "it is not plugged in, or `dssihost devices` has no such name"
	case isUndefined(err):
		reason = "it is not plugged in, has no outputs, or `dssihost devices` has no such name"
	case !fromSystem, errno == syscall.EINVAL:
		return fmt.Errorf("cannot use the %s: %w", d.title(), err)
	case errno == syscall.EBUSY, errno == syscall.EAGAIN:
		reason = "another program is using it"
	case errors.Is(err, fs.ErrPermission):
		reason = "this user may not open it; join the audio group"
	case errno == syscall.EPIPE:
		reason = "it breaks off whenever it is started"
	case errno == syscall.ETIMEDOUT:
		return fmt.Errorf("the %s is %w: it does not answer (%w)", d.title(), driver.ErrUnavailable, errno)
	default:
		reason = err.Error()
	}
	return fmt.Errorf("the %s is %w: %s", d.title(), driver.ErrUnavailable, reason)
}

var cardInName = regexp.MustCompile(`CARD=["']?([\w-]+)|hw:([\w-]+)(?:$|[,"'])`)

// cardOf finds the card in a name such as hw:1,0 or plughw:CARD=USB,DEV=0.
func cardOf(device string) string {
	if match := cardInName.FindStringSubmatch(device); match != nil {
		return cmp.Or(match[1], match[2])
	}
	return "NAME"
}

func (d *device) explainLoss(errno syscall.Errno) error {
	switch {
	case errno == syscall.ETIMEDOUT && d.in != nil && d.stalled == d.in:
		return fmt.Errorf("the %s has stopped sending samples", d.title())
	case errno == syscall.ETIMEDOUT:
		return fmt.Errorf("the %s has stopped taking samples", d.title())
	case errno == syscall.EPIPE:
		return fmt.Errorf("the %s no longer plays with a period of %d frames", d.title(), d.info.Period)
	case isAbsent(errno):
		return fmt.Errorf("the %s has gone", d.title())
	}
	return fmt.Errorf("the %s has failed: %w", d.title(), errno)
}
