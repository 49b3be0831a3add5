package optimize

// The last step of the line search: how far the true minimum may be from the lowest probe.
//
// Comparing costs places a smooth minimum only to the square root of their uncertainty.
// So there one Newton step is taken on accurate derivatives (differences.go), and their
// errors give the bound. Anywhere else, the bound reaches past every probe that may cost as
// little, to a point on each side that surely costs more. The inner decisions are solved
// again at both ends of the bound, and their errors take in how far they move.

import "math"

const (
	// decisionRounding is the relative error of a decision that is right to its last digit or two.
	decisionRounding = 4e-16
	// innerRounding is the least relative error of an inner decision. It stands for the
	// movement across a bound too narrow to be worth solving at its ends.
	innerRounding = 1e-11
	// minResolvedOffset, of the scale, is how far beyond the tied probes such an end must be.
	minResolvedOffset = 1e-12
	// An end lies across a jump if it is within maxJumpOffset, of the scale, and costs over
	// minJumpHeight uncertainties more. Its inner decisions belong to a policy that has lost.
	maxJumpOffset, minJumpHeight = 1e-7, 1e4
	// maxSolvedTies is how many tied values of a whole decision are solved precisely, besides
	// the last. The two ends stand for the rest of a long run.
	maxSolvedTies = 4

	// minBoundOffset, of the scale, is where the search for a costlier point starts at the
	// nearest. It limits the doublings, and is far within the accuracy that is asked.
	minBoundOffset = 1e-10
	// minTightenedWidth, of the scale, is the bound that is wide enough to be worth tightening.
	minTightenedWidth = 1e-6

	// curvatureRise, in uncertainties, is the rise that gives a rough second derivative.
	curvatureRise = 1e3
)

// tighteningShares divide the last doubling of a bound, from a half to 1, into about equal ratios.
var tighteningShares = [...]float64{0.6, 0.72, 0.85}

// ties are the probes that may cost as little as the lowest.
type ties struct {
	first, last float64 // the span of them all, with the lowest
	others      []probe // without the lowest; listed only for a nested profile
}

func (p *profile) tiesWith(best probe) ties {
	t := ties{first: best.x, last: best.x}
	for _, q := range p.probes {
		if !q.mayMatch(best.Value) {
			continue
		}
		t.first = min(t.first, q.x)
		t.last = max(t.last, q.x)
		if p.nested() && q.x != best.x {
			t.others = append(t.others, q)
		}
	}
	return t
}

// boundErrors turns the lowest probe into an optimum with errors.
func (p *profile) boundErrors(best probe) Optimum {
	tied := p.tiesWith(best)
	if p.Whole {
		o := p.solveAt(best)
		for i, q := range tied.others {
			if i < maxSolvedTies || i == len(tied.others)-1 {
				p.s.widenErrors(&o, p.solveAt(q), p.innerAxes)
			}
		}
		return o
	}

	var low, high float64
	polished, errorBound, smooth := p.polish(best, max(best.x-tied.first, tied.last-best.x))
	if smooth {
		best = polished
		tied = ties{first: best.x, last: best.x}
		low = best.x - errorBound
		high = best.x + errorBound
	} else {
		p.s.sawRoughness = true
		low = p.costlierPoint(best, tied.first, left)
		high = p.costlierPoint(best, tied.last, right)
	}
	o := p.solveAt(best)
	o.Errors[p.axis] = max(best.x-low, high-best.x) + decisionRounding*math.Abs(best.x)
	if !p.nested() {
		return o
	}

	// The inner decisions are as uncertain as this one makes them.
	for _, q := range tied.others {
		p.s.widenErrors(&o, *q.inner, p.innerAxes)
	}
	for _, end := range []float64{low, high} {
		offset := max(tied.first-end, end-tied.last) / p.scale(end)
		if offset <= minResolvedOffset {
			continue
		}
		p.s.at[p.axis] = p.clamp(end)
		other := p.solveInner(p.innerAxes, withErrors)
		acrossJump := offset < maxJumpOffset && other.Cost > best.Cost+minJumpHeight*best.uncertainty()
		if other.feasible() && !acrossJump {
			p.s.widenErrors(&o, other, p.innerAxes)
		}
	}
	for _, i := range p.innerAxes {
		if !p.s.decisions[i].Whole {
			o.Errors[i] += innerRounding * math.Abs(o.At[i])
		}
	}
	return o
}

// solveAt returns the whole point of a probe, with the errors of the inner axes.
func (p *profile) solveAt(q probe) Optimum {
	if !p.nested() {
		return p.optimumAt(q)
	}
	p.s.at[p.axis] = q.x
	if p.hint != nil {
		copy(p.hint, q.inner.At)
	}
	o := p.solveInner(p.innerAxes, withErrors)
	if !o.feasible() {
		o = *q.inner
		p.s.markUnproven(&o, p.innerAxes)
	}
	return o
}

// costlierPoint returns a point that surely costs more than best, on the given side of the
// probe at x and close to it. It returns x if that is a bound.
func (p *profile) costlierPoint(best probe, x float64, side int) float64 {
	i, _ := p.find(x)
	if !p.has(i + side) {
		return x
	}
	costlier := p.probes[i+side]
	width := math.Abs(costlier.x - x)
	// A convex cost lies below its chord, so it cannot clear the two uncertainties any sooner.
	nearest := max(width*2*best.uncertainty()/(costlier.Cost-best.Cost), minBoundOffset*p.scale(x))
	for offset := 2 * nearest; offset < width; offset *= 2 {
		q := p.measure(x + float64(side)*offset)
		if !q.mayMatch(best.Value) {
			costlier = q
			width = offset
			break
		}
	}
	if width > minTightenedWidth*p.scale(x) {
		for _, share := range tighteningShares {
			q := p.measure(x + float64(side)*share*width)
			if !q.mayMatch(best.Value) {
				return q.x
			}
		}
	}
	return costlier.x
}

// polish takes a Newton step from a smooth minimum, and bounds the error that is left. It
// fails where the cost is not smooth, or where the farthest tie, at tieDistance, lies beyond
// the points from which the derivatives come.
func (p *profile) polish(best probe, tieDistance float64) (polished probe, errorBound float64, ok bool) {
	roughSecond, ok := p.roughSecondDerivative(best)
	if !ok {
		return best, 0, false
	}
	d, ok := p.differentiate(best.x, best.Value, roughSecond, func(x float64) float64 { return p.measure(x).Cost })
	if !ok || tieDistance > stencilRadius*d.step {
		return best, 0, false
	}
	p.s.sawRoughness = p.s.sawRoughness || d.shortened
	move, errorBound := d.newtonStep()
	// If the cost rises by two uncertainties within the bound, comparing costs does better.
	if math.Abs(move) > d.step || errorBound*errorBound*d.second > 4*best.uncertainty() {
		return best, 0, false
	}
	polished = p.measure(best.x + move)
	// The stencil's even steps may have kept pace with the rounding, and this one has not.
	unforeseen := math.Abs(polished.Cost - best.Cost - d.first*move/2)
	p.s.sawRoughness = p.s.sawRoughness || unforeseen > clearMargin*best.uncertainty()
	return polished, errorBound, polished.mayMatch(best.Value)
}

// roughSecondDerivative takes best for the vertex of a parabola through the nearest probe
// that is clearly higher, on each side, and returns the lesser result. It fails at a bound.
func (p *profile) roughSecondDerivative(best probe) (float64, bool) {
	i, _ := p.find(best.x)
	if !p.has(i-1) || !p.has(i+1) {
		return 0, false
	}
	clearlyHigher := best.Cost + curvatureRise*best.uncertainty()
	second := math.Inf(1)
	for _, side := range []int{left, right} {
		j := i + side
		for p.has(j+side) && p.costAt(j) < clearlyHigher {
			j += side
		}
		second = min(second, 2*(p.costAt(j)-best.Cost)/square(p.probes[j].x-best.x))
	}
	return second, true
}
