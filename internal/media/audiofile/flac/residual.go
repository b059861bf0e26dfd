package flac

import (
	"math"
	"math/bits"
	"slices"
)

const (
	maxSplit         = 6 // a residual is coded in at most 1<<maxSplit parts
	maxRiceParameter = 30
	// maxShortParameter is the greatest that can be stated in four bits, not five.
	maxShortParameter = 14
)

// residual is what a predictor misses by, and how that is to be coded.
type residual struct {
	size, order int
	// folded has the sign in the lowest bit. Its first order values are 0, and are not coded.
	folded     [blockSize]uint64
	split      int
	parameters [1 << maxSplit]int
}

// compute reports whether all the errors fit the 32 bits that the format allows.
func (r *residual) compute(samples []int64, p *predictor) bool {
	r.size, r.order = len(samples), p.order
	folded, w, shift := r.folded[:len(samples)], &p.weights, p.shift&63
	clear(folded[:p.order])
	var greatest uint64
	for i := p.order; i < min(maxOrder, len(samples)); i++ {
		var guess int64
		for j, weight := range w[maxOrder-p.order:] {
			guess += weight * samples[i-p.order+j]
		}
		folded[i] = fold(samples[i] - guess>>shift)
		greatest = max(greatest, folded[i])
	}
	for i := maxOrder; i < len(samples); i++ {
		x := (*[maxOrder + 1]int64)(samples[i-maxOrder : i+1])
		guess := w[4]*x[4] + w[5]*x[5] + w[6]*x[6] + w[7]*x[7]
		if p.order > 4 {
			guess += w[0]*x[0] + w[1]*x[1] + w[2]*x[2] + w[3]*x[3]
		}
		folded[i] = fold(x[maxOrder] - guess>>shift)
		greatest = max(greatest, folded[i])
	}
	return greatest < math.MaxUint32
}

func fold(miss int64) uint64 { return uint64(miss<<1 ^ miss>>63) }

// partition chooses the number of parts and the Rice parameter of each. It returns about the bits that they take.
func (r *residual) partition() (least int) {
	finest := min(bits.TrailingZeros(uint(r.size)), maxSplit)
	for finest > 0 && r.size>>finest <= r.order {
		finest--
	}
	var sums [1 << maxSplit]uint64
	for part := range 1 << finest {
		var sum uint64
		for _, value := range r.folded[part*(r.size>>finest):][:r.size>>finest] {
			sum += value
		}
		sums[part] = sum
	}
	least = math.MaxInt
	for split := finest; split >= 0; split-- {
		var parameters [1 << maxSplit]int
		total := 6
		for part, sum := range sums[:1<<split] {
			var size int
			parameters[part], size = riceParameter(sum, len(r.part(split, part)))
			total += size
		}
		if total += parameterBits(parameters[:1<<split]) << split; total <= least {
			least, r.split, r.parameters = total, split, parameters
		}
		for part := range 1 << split / 2 {
			sums[part] = sums[2*part] + sums[2*part+1]
		}
	}
	return least
}

func (r *residual) part(split, number int) []uint64 {
	length := r.size >> split
	return r.folded[max(number*length, r.order) : (number+1)*length]
}

// riceParameter returns the best one for so many values with a sum, and about the bits that they then take.
func riceParameter(sum uint64, count int) (parameter, size int) {
	sizeWith := func(parameter int) int {
		// The bits that a shift drops average half of what they can hold.
		dropped := count * (1<<parameter - 1) / 2
		return count*(parameter+1) + max(int(sum)-dropped, 0)>>parameter
	}
	parameter = min(bits.Len64(sum/uint64(count)), maxRiceParameter)
	for parameter > 0 && sizeWith(parameter-1) <= sizeWith(parameter) {
		parameter--
	}
	return parameter, sizeWith(parameter)
}

func parameterBits(parameters []int) int {
	if slices.Max(parameters) > maxShortParameter {
		return 5
	}
	return 4
}

func (r *residual) write(out *bitWriter) {
	parameters := r.parameters[:1<<r.split]
	width := parameterBits(parameters)
	out.put(uint64((width-4)<<4|r.split), 6)
	for number, parameter := range parameters {
		out.put(uint64(parameter), width)
		out.rice(r.part(r.split, number), parameter)
	}
}
