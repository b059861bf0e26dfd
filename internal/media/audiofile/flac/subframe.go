package flac

import (
	"math/bits"
	"slices"
)

// subframe is one channel of a block, on its way through analyze and write.
type subframe struct {
	samples       []int64 // without their wasted bits
	width, wasted int
	constant      bool
	// candidates are the best fixed predictor and the best linear one, if there is one.
	candidates []predictor
	estimate   float64 // bits

	storage [blockSize]int64
}

// subframeCoder holds the memory that subframes are worked on in.
type subframeCoder struct {
	out         bitWriter
	floats      [blockSize]float64
	best, trial *residual
}

func newSubframeCoder() *subframeCoder {
	return &subframeCoder{best: new(residual), trial: new(residual)}
}

// analyze finds the predictors that are worth trying. It may change s.samples.
func (c *subframeCoder) analyze(s *subframe, width int) {
	var used, varying int64
	for _, sample := range s.samples {
		used |= sample
		varying |= sample ^ s.samples[0]
	}
	s.width, s.wasted, s.constant, s.estimate = width, 0, varying == 0, 0
	if s.constant {
		return
	}
	if s.wasted = bits.TrailingZeros64(uint64(used)); s.wasted > 0 {
		s.width -= s.wasted
		for i := range s.samples {
			s.samples[i] >>= s.wasted
		}
	}
	fixed, bitsEach := bestFixed(s.samples)
	s.candidates = append(s.candidates[:0], fixed)
	if linear, linearBits, ok := bestLinear(s.samples, s.width, &c.floats); ok {
		s.candidates, bitsEach = append(s.candidates, linear), min(bitsEach, linearBits)
	}
	s.estimate = min(bitsEach, float64(s.width)) * float64(len(s.samples))
}

// write codes s in the shortest of the ways that analyze found.
func (c *subframeCoder) write(s *subframe) {
	if s.constant {
		c.writeStart(s, constantSubframe, 1)
		return
	}
	var best *predictor
	least := len(s.samples) * s.width
	for index := range s.candidates {
		p := &s.candidates[index]
		if !c.trial.compute(s.samples, p) {
			continue
		}
		if size := p.headerBits(s.width) + c.trial.partition(); size < least {
			best, least, c.best, c.trial = p, size, c.trial, c.best
		}
	}
	switch {
	case best == nil:
		c.writeStart(s, verbatimSubframe, len(s.samples))
		return
	case best.fixed:
		c.writeStart(s, fixedSubframe+best.order, best.order)
	default:
		c.writeStart(s, linearSubframe+best.order-1, best.order)
		c.out.put(weightBits-1, 4)
		c.out.put(uint64(best.shift), 5)
		for _, weight := range slices.Backward(best.weights[maxOrder-best.order:]) {
			c.out.put(uint64(weight), weightBits)
		}
	}
	c.best.write(&c.out)
}

// writeStart ends with so many samples as they are.
func (c *subframeCoder) writeStart(s *subframe, kind, plain int) {
	c.out.put(uint64(kind<<1|min(s.wasted, 1)), 8)
	c.out.put(1, s.wasted)
	for _, sample := range s.samples[:plain] {
		c.out.signed(sample, s.width)
	}
}
