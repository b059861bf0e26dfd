// Package card holds what the drivers that own a sound card share: the float
// buffers of its channels, and the ports that stand for them.
package card

import (
	"fmt"
	"log/slog"
	"slices"
	"strings"
	"sync/atomic"

	"dssihost/internal/driver"
	"dssihost/internal/media/midi"
	"dssihost/internal/sys/mem"
)

// ports is never changed once the audio thread can see it.
type ports struct {
	in, out [][]float32
	folded  bool // the card's only output plays both sides of the master
	doubled bool // a mono master plays on the second output too
}

// The ports of the master's first two channels.
const masterLeft, masterRight = "out_1", "out_2"

// Outputs returns how many of a card's outputs to open, if it has them. A mono master takes two.
func Outputs(wanted driver.Ports) int { return max(len(wanted.Outputs), 2) }

// Channels runs a Processor on a card's channels.
type Channels struct {
	// In and Out hold one period for each of the card's open channels.
	In, Out [][]float32
	// Cycle is for the driver to add the time and the transport to.
	Cycle driver.Cycle

	// The planes go on past the card's last channel, for ports that it lacks.
	inPlanes, outPlanes [][]float32
	wanted              atomic.Pointer[ports]
	inUse               *ports

	name   string
	silent []string // the ports that the card lacks, as last warned of
}

// New prepares a card with so many open channels. Ports beyond them are silent,
// with a warning, so that the rest still plays. A mono card gets a stereo master's average,
// and a mono master plays on both sides unless another port has the second.
func New(name string, period, inputs, outputs int, wanted driver.Ports) *Channels {
	c := &Channels{
		name:      name,
		inPlanes:  newPlanes(max(inputs, len(wanted.Inputs)), period),
		outPlanes: newPlanes(max(outputs, len(wanted.Outputs)), period),
		Cycle:     driver.Cycle{Frames: period, MIDIIn: mem.New[midi.Buffer](), MIDIOut: mem.New[midi.Buffer]()},
	}
	c.In, c.Out = c.inPlanes[:inputs], c.outPlanes[:outputs]
	c.choose(wanted)
	if c.wanted.Load().folded {
		slog.Warn(name + " has one output, so the master plays in mono.")
	}
	return c
}

// WarnIfChanged says so when a card does not take the rate or period that was asked for.
func WarnIfChanged(name string, config driver.Config, got driver.Info) {
	if config.Rate != 0 && config.Rate != got.Rate {
		slog.Warn(fmt.Sprintf("%s cannot run at %d Hz, so it runs at %d Hz.", name, config.Rate, got.Rate))
	}
	if config.Period != 0 && config.Period != got.Period {
		slog.Warn(fmt.Sprintf("%s has no period of %d frames, so it uses %d.", name, config.Period, got.Period))
	}
}

func newPlanes(count, period int) [][]float32 {
	planes := make([][]float32, count)
	for i := range planes {
		planes[i] = mem.Slice[float32](period)
	}
	return planes
}

// SetPorts takes effect at the next cycle. More ports than before may need
// more of the card's channels, and so a fresh Open.
func (c *Channels) SetPorts(wanted driver.Ports) error {
	if len(wanted.Inputs) > len(c.inPlanes) || len(wanted.Outputs) > len(c.outPlanes) {
		return driver.ErrReopen
	}
	c.choose(wanted)
	return nil
}

func (c *Channels) choose(wanted driver.Ports) {
	outputs, heard := wanted.Outputs, len(c.Out)
	chosen := &ports{in: named(c.inPlanes, wanted.Inputs), out: named(c.outPlanes, outputs)}
	chosen.folded = heard == 1 && slices.Index(outputs, masterRight) == 1
	chosen.doubled = heard > 1 && slices.Index(outputs, masterLeft) == 0 && (len(outputs) == 1 || outputs[1] == "")
	c.wanted.Store(chosen)
	if chosen.folded {
		heard++
	}
	c.silent = slices.Concat(
		c.warnOfLack("inputs", len(c.In), wanted.Inputs[min(len(c.In), len(wanted.Inputs)):]),
		c.warnOfLack("outputs", len(c.Out), outputs[min(heard, len(outputs)):]),
	)
}

// warnOfLack returns the ports among the places beyond the card's, and warns if one is new.
func (c *Channels) warnOfLack(side string, has int, beyond []string) []string {
	silent := slices.DeleteFunc(slices.Clone(beyond), func(port string) bool { return port == "" })
	if slices.ContainsFunc(silent, func(port string) bool { return !slices.Contains(c.silent, port) }) {
		slog.Warn(fmt.Sprintf("%s has too few %s (%d), so these ports are silent: %s.", c.name, side, has, strings.Join(silent, ", ")))
	}
	return silent
}

func named(planes [][]float32, names []string) [][]float32 {
	chosen := make([][]float32, len(names))
	for place, name := range names {
		if name != "" {
			chosen[place] = planes[place]
		}
	}
	return chosen
}

// Run fills Out from In. [audio thread]
func (c *Channels) Run(p driver.Processor) {
	if wanted := c.wanted.Load(); wanted != c.inUse {
		c.inUse, c.Cycle.In, c.Cycle.Out = wanted, wanted.in, wanted.out
		for _, plane := range c.Out {
			clear(plane) // or a channel that has lost its port would repeat its last period
		}
	}
	c.Cycle.Dropped = 0
	c.Cycle.MIDIIn.Reset()
	c.Cycle.MIDIOut.Reset()
	p.Process(&c.Cycle)
	if c.inUse.folded {
		for i, right := range c.outPlanes[1] {
			c.Out[0][i] = (c.Out[0][i] + right) / 2
		}
	}
	if c.inUse.doubled {
		copy(c.Out[1], c.Out[0])
	}
	c.Cycle.Position += int64(c.Cycle.Frames)
}

// Free releases the buffers, once no cycle can run.
func (c *Channels) Free() {
	for _, plane := range slices.Concat(c.inPlanes, c.outPlanes) {
		mem.FreeSlice(plane)
	}
	mem.Free(c.Cycle.MIDIIn)
	mem.Free(c.Cycle.MIDIOut)
}
