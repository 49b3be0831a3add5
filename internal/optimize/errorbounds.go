package optimize

import "math"

// pinpoint turns the lowest probe into an optimum with errors.
func (p *profile) pinpoint(best probe) Optimum {
	first, last := best.x, best.x
	var tied []probe
	for _, q := range p.probes {
		if q.ties(best.Value) {
			first, last = min(first, q.x), max(last, q.x)
			if q.rest != nil && q.x != best.x {
				tied = append(tied, q)
			}
		}
	}
	if p.Whole {
		o := p.solveAt(best)
		// The two ends stand for the rest of a long run of ties.
		for i, q := range tied {
			if i < 4 || i == len(tied)-1 {
				p.s.cover(&o, p.solveAt(q), p.rest)
			}
		}
		return o
	}
	var low, high float64
	polished, off, smooth := p.polish(best, max(best.x-first, last-best.x))
	if smooth {
		best, low, high, tied = polished, polished.x-off, polished.x+off, nil
		first, last = best.x, best.x
	} else {
		low, high = p.rim(best, first, -1), p.rim(best, last, 1)
	}
	o := p.solveAt(best)
	o.Errors[p.axis] = max(best.x-low, high-best.x) + 4e-16*math.Abs(best.x)
	if len(p.rest) == 0 {
		return o
	}
	// The other decisions are as uncertain as this one makes them.
	for _, q := range tied {
		p.s.cover(&o, *q.rest, p.rest)
	}
	for _, x := range []float64{low, high} {
		gap := max(first-x, x-last) / p.scale(x)
		if gap <= 1e-12 {
			continue
		}
		p.s.at[p.axis] = p.clamp(x)
		other := p.inner(p.rest, true)
		if acrossJump := gap < 1e-7 && other.Cost > best.Cost+1e4*best.noise(); other.feasible() && !acrossJump {
			p.s.cover(&o, other, p.rest)
		}
	}
	for _, i := range p.rest {
		if !p.s.decisions[i].Whole {
			o.Errors[i] += 1e-11 * math.Abs(o.At[i])
		}
	}
	return o
}

// solveAt finds the other axes precisely at a probe.
func (p *profile) solveAt(q probe) Optimum {
	if q.rest == nil {
		return p.optimum(q)
	}
	p.s.at[p.axis] = q.x
	if p.guide != nil {
		copy(p.guide.At, q.rest.At)
	}
	o := p.inner(p.rest, true)
	if !o.feasible() {
		o = *q.rest
		p.s.doubt(&o, p.rest)
	}
	return o
}

// rim returns a point beyond x, on the given side, that surely costs more than best,
// or else the bound.
func (p *profile) rim(best probe, x float64, side int) float64 {
	i, _ := p.find(x)
	if i+side < 0 || i+side >= len(p.probes) {
		return x
	}
	beyond := p.probes[i+side]
	width := math.Abs(beyond.x - x)
	// No convex cost leaves the noise sooner than its chord does.
	gap := max(width*2*best.noise()/(beyond.Cost-best.Cost), 1e-10*p.scale(x))
	for gap *= 2; gap < width; gap *= 2 {
		if q := p.measure(x + float64(side)*gap); !q.ties(best.Value) {
			beyond, width = q, gap
		}
	}
	if width > 1e-6*p.scale(x) { // wide enough to be worth tightening
		for _, share := range []float64{0.6, 0.72, 0.85} {
			if q := p.measure(x + float64(side)*share*width); !q.ties(best.Value) {
				return q.x
			}
		}
	}
	return beyond.x
}

// polish takes a Newton step from a smooth minimum, and bounds the error that is
// left. It fails where the cost is not smooth, or ties as far away as spread with a
// point that its differences do not reach.
func (p *profile) polish(best probe, spread float64) (polished probe, off float64, ok bool) {
	i, _ := p.find(best.x)
	above := best.Cost + 1e3*best.noise()
	l, r := i-1, i+1
	for l > 0 && p.costAt(l) < above {
		l--
	}
	for r < len(p.probes)-1 && p.costAt(r) < above {
		r++
	}
	if l < 0 || r >= len(p.probes) {
		return best, 0, false
	}
	bend := math.Inf(1)
	for _, j := range []int{l, r} {
		gap := p.probes[j].x - best.x
		bend = min(bend, 2*(p.costAt(j)-best.Cost)/(gap*gap))
	}
	d, ok := p.differentiate(best.x, best.Value, bend, func(x float64) float64 { return p.measure(x).Cost })
	if !ok || spread > 3*d.step {
		return best, 0, false
	}
	move := -d.slope / d.bend
	off = 1.2*d.slopeError/d.bend + math.Abs(move)*d.bendError(move)
	if math.Abs(move) > d.step || off*off*d.bend > 4*best.noise() { // comparing costs does better
		return best, 0, false
	}
	polished = p.measure(best.x + move)
	return polished, off, polished.ties(best.Value)
}

// derivatives are those of the cost along one axis, from seven points a step apart.
type derivatives struct {
	slope, slopeError, bend, twist, step float64
}

// bendError bounds the relative error of bend, over a move.
func (d derivatives) bendError(move float64) float64 {
	return (4*d.slopeError/d.step + math.Abs(d.twist*move)) / d.bend
}

// differentiate measures the derivatives at x, given a rough second derivative. It
// fails unless the cost is smooth and clearly convex there.
func (d Decision) differentiate(x float64, centre Value, bend float64, cost func(float64) float64) (derivatives, bool) {
	scale, noise := d.scale(x), centre.noise()
	// This step balances the noise against the fifth derivative of a power of x.
	h := scale * min(max(math.Pow(noise/(30*bend*scale*scale), 0.2), 2e-4), 0.1)
	h = min(h, (x-d.Low)/3.001, (d.High-x)/3.001)
	for try := 0; try < 4 && h > 1e-9*scale; try, h = try+1, h/5 {
		h = (x + h) - x
		var odd, even [4]float64
		for k := 3; k > 0 && even[3] < math.Inf(1); k-- {
			up, down := cost(x+float64(k)*h)-centre.Cost, cost(x-float64(k)*h)-centre.Cost
			odd[k], even[k] = (up-down)/2, up+down
		}
		// The fifth and sixth differences expose truncation, kinks and unstated noise.
		rough := math.Abs(odd[3]-4*odd[2]+5*odd[1]) + math.Abs(even[3]-6*even[2]+15*even[1])
		floor := noise + 1e-15*math.Abs(even[3])*(1+math.Abs(x)/h)
		second := (270*even[1] - 27*even[2] + 2*even[3]) / 180
		if !(rough <= 64*floor) {
			continue
		}
		if second < 20*(floor+rough/4) || math.Abs(second-even[1]) > second/10 {
			break
		}
		return derivatives{
			slope:      (45*odd[1] - 9*odd[2] + odd[3]) / (30 * h),
			slopeError: (2*floor + rough/2) / h,
			bend:       second / (h * h),
			twist:      (odd[2] - 2*odd[1]) / (h * h * h),
			step:       h,
		}, true
	}
	return derivatives{}, false
}
