package lv2format

// A plugin takes a message, or loads a sound, over the course of some blocks.
// These functions return once it has. Everything here is [control thread].

import (
	"time"
	"unsafe"

	"dssihost/internal/sys/ffi"
	"dssihost/internal/sys/mem"
)

const (
	// quietBlocks with no work show that a plugin has finished: some take a few between the steps of a load.
	quietBlocks = 8
	// maxRounds of work end the wait for one that always has more.
	maxRounds = 500
	// stallTimeout ends the wait for one that the engine does not run.
	stallTimeout = time.Second
)

func (i *instance) Prepare() {
	defer ffi.BorrowStack().Return()
	i.settle(quietBlocks)
	i.prepared = true
	if i.worker.c != nil && !i.offline {
		i.host.RequestThread()
	}
}

func (i *instance) pending() bool {
	return !i.messages.Empty() || i.worker.hasWork() || !i.worker.responses.Empty()
}

// settle waits for so many blocks in which nothing was left to do, and reports whether they came.
func (i *instance) settle(blocks uint32) bool {
	if i.worker.c == nil {
		if !i.pending() {
			return true
		}
		blocks = 1
	}
	step := func() { time.Sleep(time.Millisecond) }
	if i.worksInLine() {
		frames := int(i.settings.blocks.usual)
		samples := mem.Slice[float32](frames * len(i.audio))
		defer mem.FreeSlice(samples)
		defer i.reconnectAudio()
		defer ffi.SetFloatMode(ffi.FloatMode())
		step = func() { i.runSilence(samples, frames) }
	}
	runs, asked, progress := i.runs.Load(), i.worker.asked.Load(), time.Now()
	for quietSince, rounds := runs, 0; runs-quietSince <= blocks; {
		if rounds == maxRounds || time.Since(progress) > stallTimeout {
			return false
		}
		step()
		if now := i.runs.Load(); now != runs || i.worker.hasWork() {
			runs, progress = now, time.Now()
		}
		if now := i.worker.asked.Load(); now != asked {
			asked, quietSince, rounds = now, runs, rounds+1
		} else if i.pending() {
			quietSince = runs
		}
	}
	return true
}

func (i *instance) runSilence(samples []float32, frames int) {
	ffi.FlushToZero()
	clear(samples)
	for place, port := range i.audio {
		i.point(int(port), unsafe.Pointer(&samples[place*frames]))
	}
	i.begin(frames, nil)
	i.finish(frames)
	i.clock.told = false
}

func (i *instance) reconnectAudio() {
	for _, port := range i.audio {
		i.point(int(port), unsafe.Pointer(i.given[port]))
	}
}
