package optimize

// A cost may be rougher than it says, as where its formula subtracts nearly equal numbers. The lowest
// probe is then only the luckiest, and every bound on its error is too tight. The roughness is measured
// as by Moré and Wild (2011): over steps so short that a smooth cost is a parabola, the third
// differences are noise alone.

import (
	"math"
	"math/rand/v2"
	"slices"
)

const (
	// noiseStep, of the scale, changes the low digits of every intermediate result. Its cube is far
	// below a cost's rounding.
	noiseStep = 1e-7
	// noisePoints give nine third differences. They are spaced unevenly, since rounding errors are
	// periodic and could keep step with them.
	noisePoints, noiseJitter = 12, 0.8
	// noiseSafety makes a bound of the least error that would explain those differences.
	noiseSafety = 5
	// maxNoise, relative to the cost, is the most that is put down to rounding, and not to a jump.
	maxNoise = 1e-8
	// minNoiseExcess is the factor by which noise must exceed the stated error to be heeded.
	minNoiseExcess = 2
)

// noiseAlong measures the noise in the costs at a few steps from a point. It fails if they are
// not all on one piece.
func noiseAlong(cost func(steps float64) Value) (noise float64, ok bool) {
	var places [noisePoints]float64
	var values [noisePoints]Value
	random := rand.New(rand.NewPCG(1, 4)) //nolint:gosec // a fixed design, not a secret
	for k := range values {
		places[k] = float64(k+1) + noiseJitter*random.Float64()
		values[k] = cost(places[k])
		if !values[k].feasible() || values[k].Piece != values[0].Piece {
			return 0, false
		}
	}
	const window = 4
	for first := 0; first+window <= noisePoints; first++ {
		var difference, weights float64
		for k := first; k < first+window; k++ {
			weight := 1.0
			for j := first; j < first+window; j++ {
				if j != k {
					weight /= places[k] - places[j]
				}
			}
			difference += weight * (values[k].Cost - values[first].Cost)
			weights += math.Abs(weight)
		}
		noise = max(noise, noiseSafety*math.Abs(difference)/weights)
	}
	return noise, noise <= maxNoise*math.Abs(values[0].Cost)
}

// raiseErrorsToNoise measures the noise beside o, and reports whether it exceeds the error that the
// cost states. It is then the error of every later cost.
func (s *searcher) raiseErrorsToNoise(o Optimum, axes []int) bool {
	reals := slices.DeleteFunc(slices.Clone(axes), func(i int) bool { return s.decisions[i].Whole })
	if len(reals) == 0 {
		return false
	}
	for _, direction := range []float64{1, -1} {
		stated := 0.0
		noise, ok := noiseAlong(func(steps float64) Value {
			copy(s.at, o.At)
			for _, i := range reals {
				d := s.decisions[i]
				x := o.At[i] + direction*steps*noiseStep*d.scale(o.At[i])
				if x != d.clamp(x) {
					return infeasible
				}
				s.at[i] = x
			}
			v := s.evaluate()
			stated = max(stated, v.uncertainty())
			return v
		})
		if !ok {
			continue
		}
		if noise <= minNoiseExcess*stated {
			return false
		}
		s.noise = noise
		s.incumbent.Error = max(s.incumbent.Error, noise)
		return true
	}
	return false
}

// roughStep, of the scale, is long enough to show a curvature through any noise that leaves a
// minimum to be found.
const roughStep = 0.02

// NewtonStep returns the move from x to where the slope of a cost is 0, and a bound on that move's
// error. So the slope at x is surely not 0 if the move exceeds the bound. It fails unless the cost is
// smooth and clearly convex at x.
func (d Decision) NewtonStep(x float64, cost func(x float64) Value) (move, bound float64, ok bool) {
	h := min(roughStep*d.scale(x), x-d.Low, d.High-x)
	centre := cost(x)
	if !(h > 0) || !centre.feasible() {
		return 0, 0, false
	}
	rise := cost(x+h).Cost + cost(x-h).Cost - 2*centre.Cost
	if !(rise > minConvexity*centre.uncertainty()) || math.IsInf(rise, 1) {
		return 0, 0, false
	}
	noise, ok := noiseAlong(func(steps float64) Value { return cost(x + steps*noiseStep*d.scale(x)) })
	if !ok {
		return 0, 0, false
	}
	centre.Error = max(centre.Error, noise)
	found, ok := d.differentiate(x, centre, rise/(h*h), func(x float64) float64 { return cost(x).Cost })
	if !ok {
		return 0, 0, false
	}
	move, bound = found.newtonStep()
	return move, bound, true
}
