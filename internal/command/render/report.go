package render

import (
	"fmt"
	"io"
	"math"
	"os"
	"sync"
	"time"

	"github.com/schollz/progressbar/v3"

	"dssihost/internal/media/audiofile"
	"dssihost/internal/text/terminal"
)

const progressInterval = 100 * time.Millisecond

// showProgress draws a bar on a terminal until stop is called. total may be audiofile.UnknownLength.
func showProgress(done func() int64, total int64, rate int) (stop func()) {
	if !isTerminal(os.Stderr) {
		return func() {}
	}
	steps := total + 1 // the bar stays up through the tail
	if total == audiofile.UnknownLength {
		steps = -1
	}
	bar := progressbar.NewOptions64(steps, progressbar.OptionSetWriter(os.Stderr),
		progressbar.OptionSetSpinnerChangeInterval(0), progressbar.OptionSetWidth(30))
	stopping := make(chan struct{})
	var drawing sync.WaitGroup
	drawing.Go(func() {
		// A bar that cannot be drawn is no reason to fail.
		for tick := time.Tick(progressInterval); ; {
			select {
			case <-stopping:
				_ = bar.Clear()
				return
			case <-tick:
				frames := done()
				_ = bar.Set64(min(frames, max(total, 0)))
				bar.Describe("rendering " + clock(frames, rate))
			}
		}
	})
	return func() {
		close(stopping)
		drawing.Wait()
	}
}

// summarize prints a line for each file, and the speed.
func summarize(to io.Writer, all outputs, took time.Duration) {
	for _, o := range all {
		fmt.Fprintf(to, "%s: length %s (%s), %s, %d Hz, %s, %s, %s\n", o.name(), clock(o.frames, o.spec.Rate),
			terminal.Plural(o.frames, "frame"), terminal.Plural(o.spec.Channels, "channel"), o.spec.Rate, o.spec.Format, o.peakText(), o.clippedText())
	}
	seconds := float64(all[0].frames) / float64(all[0].spec.Rate)
	fmt.Fprintf(to, "rendered in %.2f s, speed %.1fx real time\n", took.Seconds(), seconds/took.Seconds())
}

func (o *output) peakText() string {
	if o.peak == 0 {
		return "peak -inf dBFS (silent)"
	}
	return fmt.Sprintf("peak %+.1f dBFS", 20*math.Log10(float64(o.peak)))
}

func (o *output) clippedText() string {
	if o.overs > 0 && o.spec.Format.IsFloat() {
		return terminal.Plural(o.overs, "sample") + " above full scale (kept, but clipped when played)"
	}
	return terminal.Plural(o.overs, "sample") + " clipped"
}

// clock gives a length as [h:]m:ss.mmm.
func clock(frames int64, rate int) string {
	ms := (frames*1000 + int64(rate)/2) / int64(rate)
	minutes := fmt.Sprint(ms / 60000)
	if hours := ms / 3600000; hours > 0 {
		minutes = fmt.Sprintf("%d:%02d", hours, ms/60000%60)
	}
	return fmt.Sprintf("%s:%02d.%03d", minutes, ms/1000%60, ms%1000)
}
