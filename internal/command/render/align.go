package render

import (
	"dssihost/internal/driver/file"
	"dssihost/internal/media/audiofile"
)

// aligner takes the engine's latency out of its output. When the latency grows
// it drops frames, and when it shrinks it adds silence, so what follows is in time.
type aligner struct {
	next    writeFunc
	period  int
	latency int
	dropped int
	window  [][]float32
}

func newAligner(channels, period int, next writeFunc) *aligner {
	return &aligner{next: next, period: period, window: make([][]float32, channels)}
}

func (a *aligner) toDrop() int64 { return int64(a.latency - a.dropped) }

// take goes by periods, so that the result does not depend on how they were cut into cycles.
func (a *aligner) take(output file.Output) error {
	latencies := output.Latencies[:output.Frames/a.period]
	for first, last := 0, 0; first < len(latencies); first = last {
		for last < len(latencies) && latencies[last] == latencies[first] {
			last++
		}
		a.latency = max(int(latencies[first]), 0)
		if err := a.takeSteady(output.Channels, first*a.period, last*a.period); err != nil {
			return err
		}
	}
	return nil
}

func (a *aligner) takeSteady(channels [][]float32, from, to int) error {
	if gap := a.dropped - a.latency; gap > 0 {
		a.dropped = a.latency
		clear(a.window)
		if err := a.next(a.window, gap); err != nil {
			return err
		}
	}
	drop := min(a.latency-a.dropped, to-from)
	a.dropped += drop
	return a.next(audiofile.Window(a.window, channels, from+drop, to), to-from-drop)
}
