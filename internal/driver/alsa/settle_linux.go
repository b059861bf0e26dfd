package alsa

// What a device says it can do is not proof: a sound server accepts any period,
// and then takes more at once than the buffer holds. So settings are tried out.

import (
	"cmp"
	"fmt"
	"log/slog"
	"syscall"
	"time"

	"dssihost/internal/driver"
	"dssihost/internal/driver/card"
	"dssihost/internal/sys/asound"
	"dssihost/internal/sys/ffi"
)

const (
	// nodeGrace lets a card that is being plugged in get its capture node too.
	nodeGrace = 200 * time.Millisecond
	// longestTrial keeps long periods, which leave room enough, from delaying the sound.
	longestTrial = 100 * time.Millisecond
	// periodGrowth makes the next period longer than the queue that was too short.
	periodGrowth = periods + 1
)

// settle leaves the device prepared with settings that have played.
func (d *device) settle(config driver.Config) error {
	for tooShort := 0; ; d.closeStreams() {
		if err := d.prepare(config); err != nil {
			return err
		}
		switch errno := d.tryOut(); {
		case errno == 0:
			return nil
		case errno == syscall.EPIPE && d.info.Period > tooShort:
			tooShort = d.info.Period
			config.Period = min(periodGrowth*tooShort, driver.MaxPeriod)
		case errno == syscall.ETIMEDOUT && d.in != nil && d.stalled == d.in:
			slog.Warn("The " + d.title() + " sends no samples from its inputs, so it plays without them.")
			config.Ports.Inputs = nil
		default:
			return errno
		}
	}
}

func (d *device) prepare(config driver.Config) (err error) {
	w := wish{channels: card.Outputs(config.Ports), rate: cmp.Or(config.Rate, defaultRate), period: config.Period, exactRate: config.Rate != 0}
	if d.out, err = openStream(d.name, playback, w); err != nil {
		return err
	}
	period := d.out.period
	if period > driver.MaxPeriod || d.out.buffer < 2*period {
		return fmt.Errorf("it offers a period of %d frames in a buffer of %d; two periods of at most %d are needed", period, d.out.buffer, driver.MaxPeriod)
	}
	d.info = driver.Info{Rate: d.out.rate, Period: period}
	d.queued = periods * period
	if inputs := len(config.Ports.Inputs); inputs > 0 {
		if err := d.prepareCapture(inputs); err != nil {
			return fmt.Errorf("capture: %w", err)
		}
	}
	d.queued = min(d.queued, d.out.buffer)
	d.info.OutputLatency = d.queued - period
	d.out.allocate(period)
	// A mixed device may have a far larger buffer than was asked for; only a part is filled.
	return d.out.wakeAt(d.out.buffer - d.queued + period)
}

// prepareCapture leaves d.in nil if the device only plays.
func (d *device) prepareCapture(channels int) (err error) {
	// Asked for one channel, a sound server mixes all of its inputs into it.
	w := wish{channels: max(channels, 2), rate: d.info.Rate, period: d.info.Period, exactRate: true}
	if d.in, err = openStream(d.name, capture, w); isAbsent(err) {
		time.Sleep(nodeGrace)
		d.in, err = openStream(d.name, capture, w)
	}
	switch {
	case isAbsent(err), isUndefined(err):
		return nil
	case err != nil:
		return err
	case d.in.rate != w.rate:
		return fmt.Errorf("it plays at %d Hz but records at %d Hz; set a rate that it has for both, or use its plughw: name", w.rate, d.in.rate)
	}
	d.in.allocate(w.period)
	d.info.InputLatency = w.period
	d.queued += max(0, d.in.period-w.period) // capture comes in larger lumps
	d.linked = asound.Errno(ffi.Call2(lib.link, d.out.handle, d.in.handle)) == 0
	return d.in.wakeAt(w.period)
}

// tryOut plays a moment of silence, at the audio thread's priority.
func (d *device) tryOut() syscall.Errno {
	result := make(chan syscall.Errno)
	go func() {
		takePriority()
		errno := d.playSilence()
		for starts := 1; needsRestart(errno) && starts < maxFalseStarts; starts++ {
			errno = d.playSilence()
		}
		d.stop()
		result <- errno
	}()
	return <-result
}

func (d *device) playSilence() syscall.Errno {
	errno := d.restart()
	for cycles := 0; errno == 0 && cycles < steadyCycles && d.duration(cycles*d.info.Period, 1) < int64(longestTrial); cycles++ {
		if errno = d.awaitCycle(); errno == 0 {
			errno = d.moveAll(d.out, d.info.Period)
		}
	}
	return errno
}
