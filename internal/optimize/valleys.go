package optimize

// The rough pass of [Noisy], which looks for every valley that may hold the least cost. It has two
// methods, which fail in different ways. A scan from the first guess goes far along the first axis, but
// moves the others only downhill. A random sample covers all the axes, and a short search then starts
// from each good point that lies far from any better one. The (s, S) policy needs the second: along S it
// has a valley for an order in every period, another for one in every second period, and so on.

import (
	"math"
	"math/rand/v2"
	"slices"
)

const (
	// maxBasins is how many valleys of the rough pass are looked at again.
	maxBasins = 4
	// The random sample has so many points for each axis, and gives so many starts for each.
	strewnPerAxis, startsPerAxis = 64, 3
	// strewnReplications are as few as can be, since each has a warm-up and no interval is wanted.
	strewnReplications = 2
	// maxStrewnAxes is the most axes that such a sample can cover.
	maxStrewnAxes = 4
	// strewnSteps is how far it reaches from the first guess, unless the axis is Strewn.
	strewnSteps = 8
	// sameValleySteps is how near two rough results must be, along every axis, to count as one.
	sameValleySteps = 0.5
)

// shortSteps lead down the nearest valley only.
var shortSteps = stepRules{
	outer: stepRule{first: 0.5, finest: 0.5, patience: 1},
	inner: stepRule{first: 0.25, finest: 0.125, patience: 1},
}

// findValleys returns a point in each of the deepest valleys, the best first. There is always one.
func (p pass) findValleys() []point {
	start := make([]float64, len(p.Axes))
	for i, a := range p.Axes {
		start[i] = a.Start
	}
	wide := p.search(roughSteps, asEstimated)
	found := localMinima(wide.line(start, 0), 0)
	if len(p.Axes) <= maxStrewnAxes {
		few := p
		few.replications = strewnReplications
		short := few.search(shortSteps, asEstimated)
		for _, from := range p.strewnStarts(short) {
			at := short.best(from.at, 0).at
			found = append(found, point{at, wide.score(at)})
		}
	}
	slices.SortStableFunc(found, comparePoints)

	valleys := found[:1:1]
	for _, candidate := range found[1:] {
		isKnown := slices.ContainsFunc(valleys, func(v point) bool { return p.sameValley(v, candidate) })
		if len(valleys) < maxBasins && candidate.score != unusable && !isKnown {
			valleys = append(valleys, candidate)
		}
	}
	return valleys
}

// sameValley reports whether a point is close to a better one, or the cost halfway between is no higher.
func (p pass) sameValley(better, other point) bool {
	if p.stepsApart(better.at, other.at) <= sameValleySteps {
		return true
	}
	halfway := p.search(shortSteps, asEstimated).score(p.between(better.at, other.at, 0.5))
	return !other.beats(halfway)
}

// stepsApart is the distance between two points along the axis on which it is greatest.
func (p Problem) stepsApart(a, b []float64) (steps float64) {
	for i, axis := range p.Axes {
		steps = max(steps, math.Abs(axis.stepsBetween(a[i], b[i])))
	}
	return steps
}

// between returns the point a share of the way from one to another.
func (p Problem) between(from, to []float64, share float64) []float64 {
	at := slices.Clone(from)
	for i, a := range p.Axes {
		if from[i] != to[i] {
			at[i] = a.move(from[i], share*a.stepsBetween(from[i], to[i]))
		}
	}
	return at
}

// strewnStarts returns the points of a random sample that are most likely to lie in valleys of their own.
func (p pass) strewnStarts(search directSearch) []point {
	random := rand.New(rand.NewPCG(1, 5)) //nolint:gosec // a fixed design, not a secret
	count := strewnPerAxis * len(p.Axes)
	// A Latin hypercube: along each axis, every one of count equal parts has a point.
	parts := make([][]int, len(p.Axes))
	for i := range parts {
		parts[i] = random.Perm(count)
	}
	var sample []point
	for k := range count {
		at := make([]float64, len(p.Axes))
		for i, a := range p.Axes {
			at[i] = a.atShare((float64(parts[i][k]) + random.Float64()) / float64(count))
		}
		if score := search.score(at); score != unusable {
			sample = append(sample, point{at, score})
		}
	}
	slices.SortStableFunc(sample, comparePoints)

	return mostIsolated(sample[:(len(sample)+2)/3], startsPerAxis*len(p.Axes), func(a, b point) float64 {
		return p.stepsApart(a.at, b.at)
	})
}

// atShare returns the value a share of the way through what a random sample covers.
func (a Axis) atShare(share float64) float64 {
	first := a.stepsBetween(a.Start, a.Low)
	last := a.stepsBetween(a.Start, a.High)
	if !a.Strewn {
		first, last = max(first, -strewnSteps), min(last, strewnSteps)
	}
	steps := first + share*(last-first)
	if a.Whole && math.Abs(a.stepsBetween(a.Start, a.move(a.Start, steps))) > 2*math.Abs(steps) {
		return a.Start // which is nearer than the least move
	}
	return a.move(a.Start, steps)
}
