package flac

// A linear predictor is fitted by least squares. Its weights are stored in few
// bits, and for a clean tone their rounding costs more than all else, so the fit
// is made with rounded weights from the start.

import "math"

// covariance[i][j] sums the products of the samples i and j places before each.
type covariance [maxOrder + 1][maxOrder + 1]float64

func covarianceOf(samples []int64, floats *[blockSize]float64) (c covariance) {
	x := floats[:len(samples)]
	for i, sample := range samples {
		x[i] = float64(sample)
	}
	// Written out, so that the sums stay in registers.
	var r0, r1, r2, r3, r4, r5, r6, r7, r8 float64
	for i := maxOrder; i < len(x); i++ {
		w := (*[maxOrder + 1]float64)(x[i-maxOrder : i+1])
		r0 += w[8] * w[8]
		r1 += w[8] * w[7]
		r2 += w[8] * w[6]
		r3 += w[8] * w[5]
		r4 += w[8] * w[4]
		r5 += w[8] * w[3]
		r6 += w[8] * w[2]
		r7 += w[8] * w[1]
		r8 += w[8] * w[0]
	}
	c[0] = [...]float64{r0, r1, r2, r3, r4, r5, r6, r7, r8}
	// A step down a diagonal sums the same products, but for one at each end.
	for i := 1; i <= maxOrder; i++ {
		for j := i; j <= maxOrder; j++ {
			c[i][j] = c[i-1][j-1] + (x[maxOrder-i]*x[maxOrder-j] - x[len(x)-i]*x[len(x)-j])
		}
	}
	return c
}

// leastSquares is a covariance after Gaussian elimination. With weights w, newest
// sample first, the errors' energy is rest[len(w)] plus, for each k,
// scale[k] * (w[k] + the sum over later j of coupling[k][j]*w[j] - goal[k])².
type leastSquares struct {
	coupling    [maxOrder][maxOrder]float64
	scale, goal [maxOrder]float64
	rest        [maxOrder + 1]float64
}

func (c *covariance) eliminate() (f leastSquares) {
	// This much noise is assumed, as the sums are no more exact than that.
	noise := (c[0][0] + c[maxOrder][maxOrder]) / (1 << 46)
	f.rest[0] = c[0][0] + noise
	for k := range maxOrder {
		f.scale[k], f.goal[k] = c[k+1][k+1]+noise, c[0][k+1]
		copy(f.coupling[k][k+1:], c[k+1][k+2:])
		for earlier := range k {
			share := f.coupling[earlier][k] * f.scale[earlier]
			f.scale[k] -= share * f.coupling[earlier][k]
			f.goal[k] -= share * f.goal[earlier]
			for j := k + 1; j < maxOrder; j++ {
				f.coupling[k][j] -= share * f.coupling[earlier][j]
			}
		}
		f.scale[k] = max(f.scale[k], noise)
		f.goal[k] /= f.scale[k]
		for j := k + 1; j < maxOrder; j++ {
			f.coupling[k][j] /= f.scale[k]
		}
		f.rest[k+1] = max(f.rest[k]-f.scale[k]*f.goal[k]*f.goal[k], 0)
	}
	return f
}

// solve rounds each weight to a step, oldest first, and lets the newer ones make
// up for that. The oldest is moved by so many steps more.
func (f *leastSquares) solve(order int, step, nudge float64) (weights [maxOrder]float64, greatest, energy float64) {
	energy = f.rest[order]
	for k := order - 1; k >= 0; k-- {
		ideal := f.goal[k]
		for j := k + 1; j < order; j++ {
			ideal -= f.coupling[k][j] * weights[j]
		}
		weights[k], nudge = (math.RoundToEven(ideal/step)+nudge)*step, 0
		greatest = max(greatest, math.Abs(weights[k]))
		energy += f.scale[k] * (weights[k] - ideal) * (weights[k] - ideal)
	}
	return weights, greatest, energy
}

// round returns the best predictor of an order that the format can hold. If there is none, the energy is infinite.
func (f *leastSquares) round(order int) (p predictor, least float64) {
	const limit, maxNudge = 1 << (weightBits - 1), 8
	_, greatest, _ := f.solve(order, 1.0/(1<<maxShift), 0)
	_, exponent := math.Frexp(greatest)
	p.order, p.shift, least = order, min(max(weightBits-1-exponent, 0), maxShift), math.Inf(1)
	step := math.Ldexp(1, -p.shift)
	// Other roundings are tried while that adds much to the errors.
	for try := 0; try <= 2*maxNudge && least > 1.1*f.rest[order]; try++ {
		nudge := (try + 1) / 2 * (try%2*2 - 1) // 0, 1, -1, 2…
		if weights, greatest, energy := f.solve(order, step, float64(nudge)); energy < least && greatest < limit*step {
			least = energy
			for k, weight := range weights {
				p.weights[maxOrder-1-k] = int64(weight / step)
			}
		}
	}
	return p, least
}

// bestLinear returns the predictor of the order that promises the fewest bits.
func bestLinear(samples []int64, width int, floats *[blockSize]float64) (best predictor, bitsEach float64, ok bool) {
	if len(samples) <= 2*maxOrder {
		return best, 0, false
	}
	c, count := covarianceOf(samples, floats), float64(len(samples))
	fit := c.eliminate()
	bitsEach = math.Inf(1)
	for order := 1; order <= maxOrder; order++ {
		const meanOverRMS = 0.75 // between that of a normal and of a Laplace distribution
		p, energy := fit.round(order)
		if estimate := codedBitsEach(meanOverRMS*math.Sqrt(energy/count)) + float64(p.headerBits(width))/count; estimate < bitsEach {
			best, bitsEach = p, estimate
		}
	}
	return best, bitsEach, best.order > 0
}
