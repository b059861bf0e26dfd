package flac

import (
	"math"
	"math/bits"
	"slices"
)

const (
	partitionBits    = 3 // a whole block's residual is coded in eight parts
	maxRiceParameter = 30
)

// subframeCoder writes one channel of a block.
type subframeCoder struct {
	out    bitWriter
	folded [blockSize]uint64
}

// write may change samples.
func (c *subframeCoder) write(samples []int64, width int) {
	var used, varying int64
	for _, sample := range samples {
		used |= sample
		varying |= sample ^ samples[0]
	}
	if varying == 0 {
		c.out.put(constantSubframe<<1, 8)
		c.out.signed(samples[0], width)
		return
	}
	wasted := bits.TrailingZeros64(uint64(used))
	if wasted > 0 {
		width -= wasted
		for i := range samples {
			samples[i] >>= wasted
		}
	}
	order, cost := bestOrder(samples)
	if riceParameter(2*cost, len(samples))+2 >= width || !c.fold(samples, order) {
		c.writeStart(verbatimSubframe, wasted, samples, width)
		return
	}
	c.writeStart(fixedSubframe+order, wasted, samples[:order], width)
	c.writeResidual(len(samples), order)
}

func (c *subframeCoder) writeStart(kind, wasted int, plain []int64, width int) {
	c.out.put(uint64(kind<<1|min(wasted, 1)), 8)
	c.out.put(1, wasted)
	for _, sample := range plain {
		c.out.signed(sample, width)
	}
}

// fold stores the predictor's errors with the sign in the lowest bit. It
// reports whether all fit the 32 bits that the format allows.
func (c *subframeCoder) fold(samples []int64, order int) bool {
	var w [4]int64
	copy(w[4-order:], fixedPredictors[order])
	var s0, s1, s2, s3 int64
	var greatest uint64
	for i, sample := range samples {
		miss := sample - w[0]*s0 - w[1]*s1 - w[2]*s2 - w[3]*s3
		s0, s1, s2, s3 = s1, s2, s3, sample
		c.folded[i] = uint64(miss<<1 ^ miss>>63)
		greatest = max(greatest, c.folded[i])
	}
	return greatest < math.MaxUint32
}

func (c *subframeCoder) writeResidual(size, order int) {
	split := 0
	if size == blockSize {
		split = partitionBits
	}
	const fiveBitParameters = 1
	c.out.put(uint64(fiveBitParameters<<4|split), 6)
	for length, start := size>>split, 0; start < size; start += length {
		part := c.folded[max(start, order) : start+length]
		var sum uint64
		for _, value := range part {
			sum += value
		}
		parameter := riceParameter(sum, len(part))
		c.out.put(uint64(parameter), 5)
		c.out.rice(part, parameter)
	}
}

func riceParameter(sum uint64, count int) int {
	return min(bits.Len64(sum/uint64(count)/2), maxRiceParameter)
}

// bestOrder returns the fixed predictor with the least total error, and that error.
func bestOrder(samples []int64) (order int, cost uint64) {
	var costs [len(fixedPredictors)]uint64
	var last0, last1, last2, last3 int64
	for i, d0 := range samples {
		d1 := d0 - last0
		d2 := d1 - last1
		d3 := d2 - last2
		if i >= len(costs)-1 {
			costs[0] += magnitude(d0)
			costs[1] += magnitude(d1)
			costs[2] += magnitude(d2)
			costs[3] += magnitude(d3)
			costs[4] += magnitude(d3 - last3)
		}
		last0, last1, last2, last3 = d0, d1, d2, d3
	}
	cost = slices.Min(costs[:])
	return slices.Index(costs[:], cost), cost
}

// roughCost estimates the bits that a sample takes, from every fourth second difference.
func roughCost(samples []int64) float64 {
	var sum uint64
	for i := 2; i < len(samples); i += 4 {
		sum += magnitude(samples[i] - 2*samples[i-1] + samples[i-2])
	}
	return math.Log2(float64(sum + 1))
}

func magnitude(value int64) uint64 { return uint64(max(value, -value)) }
