package demand

// A gamma process rises only by jumps, so it passes a distance with an overshoot. Given
// its rise over an interval, the share that falls in the first part has a beta
// distribution: that is the gamma bridge. The first passage is bracketed by steps forward
// and then found by bisection on the bridge, which also gives the path before it.

import (
	"math"
	"math/rand/v2"

	"example.com/stocktake.git/internal/random"
)

// bisections places a first passage to within about a ten-millionth of its bracket.
const bisections = 23

// Gamma is a gamma process. It never runs backwards.
type Gamma struct {
	rng          *rand.Rand
	shape, scale float64 // of a unit of time
	passage      float64 // the time of the first passage, or +Inf
	beforeJump   float64 // the demand until just before then
	jump         float64 // the demand at that instant
}

// NewGamma takes the shape and the scale of the demand over a unit of time.
func NewGamma(rng *rand.Rand, shape, scale float64) *Gamma {
	return &Gamma{rng: rng, shape: shape, scale: scale, passage: math.Inf(1)}
}

// increment draws the demand over a duration.
func (g *Gamma) increment(duration float64) float64 {
	return g.scale * random.Gamma(g.rng, g.shape*duration)
}

// Fill is part of [Increments].
func (g *Gamma) Fill(demands, durations []float64) {
	for i, duration := range durations {
		demands[i] = g.increment(duration)
	}
}

// FirstPassage is part of [Stream].
func (g *Gamma) FirstPassage(now, distance float64) float64 {
	if math.IsInf(distance, 1) {
		g.passage = math.Inf(1)
		return g.passage
	}
	// The bracket runs from start for a width. The demand before it is below the
	// distance, and with that within it reaches the distance. The first width is the
	// mean time to the distance, or to one typical jump if that is longer.
	start := now
	width := max(distance/g.scale, 1) / g.shape
	before := 0.0
	within := g.increment(width)
	for before+within < distance {
		start += width
		before += within
		within = g.increment(width)
	}
	for range bisections {
		width /= 2
		firstHalf := within * random.Beta(g.rng, g.shape*width, g.shape*width)
		if before+firstHalf >= distance {
			within = firstHalf
		} else {
			start += width
			before += firstHalf
			within -= firstHalf
		}
	}
	g.passage = start + width/2
	g.beforeJump = before
	g.jump = within
	return g.passage
}

// Advance is part of [Stream].
func (g *Gamma) Advance(from, to float64) (demand float64) {
	switch {
	case to >= g.passage:
		demand = g.beforeJump + g.jump
		g.beforeJump, g.jump = 0, 0
	case to <= from:
	case math.IsInf(g.passage, 1):
		demand = g.increment(to - from)
	default:
		demand = g.beforeJump * random.Beta(g.rng, g.shape*(to-from), g.shape*(g.passage-to))
		g.beforeJump -= demand
	}
	return demand
}
