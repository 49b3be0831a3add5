package sim

import (
	"math"
	"math/rand/v2"

	"example.com/stocktake.git/internal/numeric"
)

// Normal demand is Brownian motion with drift. It can run backwards.
type Normal struct{ Mean, SD float64 }

// Moments returns the mean and the standard deviation over one unit of time.
func (n Normal) Moments() (mean, sd float64) { return n.Mean, n.SD }
func (n Normal) valid() bool                 { return numeric.Positive(n.Mean) && numeric.NonNegative(n.SD) }
func (n Normal) draws() float64              { return 0 }

func (n Normal) start(s streams, step float64) flow {
	if n.SD == 0 {
		return steady(n.Mean)
	}
	rng := s.open(forDemand)
	return &continuous{s.open(forQuadrature), step, func(duration float64) float64 {
		return n.Mean*duration + n.SD*math.Sqrt(duration)*rng.NormFloat64()
	}}
}

// Gamma is, as a [Demand], a gamma process, which never runs backwards; as a
// [LeadTime], a gamma distribution.
type Gamma struct{ Mean, SD float64 }

// Moments returns the mean and the standard deviation.
func (g Gamma) Moments() (mean, sd float64) { return g.Mean, g.SD }
func (g Gamma) valid() bool                 { return Normal(g).valid() }
func (g Gamma) draws() float64              { return 0 }

func (g Gamma) start(s streams, step float64) flow {
	if g.SD == 0 {
		return steady(g.Mean)
	}
	rng, scale := s.open(forDemand), g.SD*g.SD/g.Mean
	shape := g.Mean / scale
	return &continuous{s.open(forQuadrature), step, func(duration float64) float64 {
		return scale * drawGamma(rng, shape*duration)
	}}
}

// steady is demand at a constant rate.
type steady float64

func (rate steady) serve(net, from, to float64) (float64, areas) {
	demand := float64(rate) * (to - from)
	return demand, trapezoid(net, net-demand, to-from)
}

// continuous is a process with independent increments, drawn exactly at the
// points of a grid.
type continuous struct {
	offsets   *rand.Rand
	step      float64
	increment func(duration float64) float64
}

// serve reads the stock on an even grid with a random offset. Every instant is
// then as likely to be read as any other, so the integrals have no bias at any
// step: their error is noise, which the confidence interval includes.
func (c *continuous) serve(net, from, to float64) (demand float64, swept areas) {
	points := math.Ceil((to - from) / c.step * (1 - 1e-9))
	step := (to - from) / points
	lead := step * c.offsets.Float64()
	var twiceNetArea float64
	level, gap := net, lead
	for range int(points) {
		demand += c.increment(gap)
		twiceNetArea += (level + net - demand) * gap
		level, gap = net-demand, step
		swept = swept.held(level, step)
	}
	demand += c.increment(step - lead)
	twiceNetArea += (level + net - demand) * (step - lead)

	// Trapezoids give the net area with far less noise, so only the side that
	// the stock did not start on is left to the readings.
	if net > 0 {
		swept.onHand = twiceNetArea/2 + swept.backlog
	} else {
		swept.backlog = swept.onHand - twiceNetArea/2
	}
	return demand, swept
}
