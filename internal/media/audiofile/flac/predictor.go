package flac

import "math"

const (
	maxOrder   = 8
	weightBits = 15
	maxShift   = 15
)

// predictor guesses a sample from those before it.
type predictor struct {
	fixed   bool
	order   int
	shift   int
	weights [maxOrder]int64 // oldest sample first, so a lower order starts with zeros
}

// headerBits is what a subframe spends before its residual.
func (p *predictor) headerBits(width int) int {
	if p.fixed {
		return p.order * width
	}
	return p.order*(width+weightBits) + 4 + 5
}

// codedBitsEach estimates what a residual takes for each sample, from its mean magnitude.
func codedBitsEach(mean float64) float64 { return math.Log2(2 + 2*math.E*mean) }

// bestFixed returns the fixed predictor with the least total error.
func bestFixed(samples []int64) (p predictor, bitsEach float64) {
	var sum0, sum1, sum2, sum3, sum4 uint64
	var last0, last1, last2, last3 int64
	for i, d0 := range samples {
		d1 := d0 - last0
		d2 := d1 - last1
		d3 := d2 - last2
		if i >= len(fixedPredictors)-1 {
			sum0 += magnitude(d0)
			sum1 += magnitude(d1)
			sum2 += magnitude(d2)
			sum3 += magnitude(d3)
			sum4 += magnitude(d3 - last3)
		}
		last0, last1, last2, last3 = d0, d1, d2, d3
	}
	least := sum0
	for order, sum := range [...]uint64{sum0, sum1, sum2, sum3, sum4} {
		if sum < least {
			p.order, least = order, sum
		}
	}
	p.fixed = true
	copy(p.weights[maxOrder-p.order:], fixedPredictors[p.order])
	return p, codedBitsEach(float64(least) / float64(len(samples)))
}

func magnitude(value int64) uint64 { return uint64((value ^ value>>63) - value>>63) }
