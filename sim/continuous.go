package sim

import (
	"math/rand/v2"

	"example.com/stocktake.git/internal/numeric"
	"example.com/stocktake.git/internal/random"
	"example.com/stocktake.git/sim/internal/demand"
)

// Normal demand is Brownian motion with drift. It can run backwards.
type Normal struct{ Mean, SD float64 }

// Moments returns the mean and the standard deviation over one unit of time.
func (n Normal) Moments() (mean, sd float64) { return n.Mean, n.SD }
func (n Normal) valid() bool                 { return numeric.Positive(n.Mean) && numeric.NonNegative(n.SD) }
func (n Normal) draws(float64) float64       { return 0 }

func (n Normal) start(s random.Streams, _, step float64) flow {
	if n.SD == 0 {
		return steady(n.Mean)
	}
	return newContinuous(s, n.Mean, step, demand.NewBrownian(s.Open(random.Demand), n.Mean, n.SD))
}

// Gamma is, as a [Demand], a gamma process, which never runs backwards; as a
// [LeadTime], a gamma distribution.
type Gamma struct{ Mean, SD float64 }

// Moments returns the mean and the standard deviation.
func (g Gamma) Moments() (mean, sd float64) { return g.Mean, g.SD }
func (g Gamma) valid() bool                 { return Normal(g).valid() }
func (g Gamma) draws(float64) float64       { return 0 }

func (g Gamma) start(s random.Streams, _, step float64) flow {
	if g.SD == 0 {
		return steady(g.Mean)
	}
	scale := g.SD * g.SD / g.Mean
	return newContinuous(s, g.Mean, step, demand.NewGamma(s.Open(random.Demand), g.Mean/scale, scale))
}

// steady is demand at a constant rate.
type steady float64

func (rate steady) serve(net, from, to float64) (float64, areas) {
	demanded := float64(rate) * (to - from)
	return demanded, trapezoid(net, net-demanded, to-from)
}

// continuous is a process with independent increments, drawn exactly at the
// points of a grid.
type continuous struct {
	offsets *rand.PCG
	mean    float64 // demand in a unit of time
	density float64 // grid points in a unit of time
	process demand.Increments

	durations, increments []float64
}

func newContinuous(s random.Streams, mean, step float64, process demand.Increments) *continuous {
	// A stretch of a whole number of steps must not gain a point by rounding.
	const justBelowOne = 1 - 1e-9
	return &continuous{offsets: s.Source(random.Quadrature), mean: mean, density: justBelowOne / step, process: process}
}

// serve reads the stock on an even grid with a random offset. Every instant is
// then as likely to be read as any other, so the integrals have no bias at any
// step: their error is noise, which the confidence interval includes.
func (c *continuous) serve(net, from, to float64) (demanded float64, swept areas) {
	offset := float64(int64(c.offsets.Uint64()>>11)) * 0x1p-53
	points := int((to-from)*c.density) + 1
	if points >= len(c.durations) {
		// The spare room keeps two workers' buffers off one cache line.
		c.durations, c.increments = make([]float64, points+1, points+16), make([]float64, points+1, points+16)
	}
	step := (to - from) / float64(points)
	durations, increments := c.durations[:points+1], c.increments[:points+1]
	for i := range durations {
		durations[i] = step
	}
	durations[0], durations[points] = step*offset, step-step*offset
	c.process.Fill(increments, durations)

	var twiceNetArea float64
	for i, increment := range increments {
		twiceNetArea += (2*(net-demanded) - increment) * durations[i]
		demanded += increment
		if i < points {
			swept = swept.held(net-demanded, step)
		}
	}

	// Trapezoids give the net area with far less noise, so only the side that
	// is likely to be the smaller is left to the readings.
	if net > c.mean*(to-from)/2 {
		swept.onHand = twiceNetArea/2 + swept.backlog
	} else {
		swept.backlog = swept.onHand - twiceNetArea/2
	}
	return demanded, swept
}
