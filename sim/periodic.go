package sim

import (
	"math"
	"math/rand/v2"
	"slices"

	"gonum.org/v1/gonum/stat"

	"example.com/stocktake.git/internal/numeric"
	"example.com/stocktake.git/internal/random"
)

// Sampling says how [Periodic] demand is drawn from a history.
type Sampling uint8

// The ways to draw from a history. The fitted ones match its mean and, where
// the family allows, its variance.
const (
	Resample Sampling = iota // blocks of periods, from random starts, wrapping round
	InOrder                  // the history as it happened, then again
	FitNormal
	FitGamma
	FitPoisson
	FitNegativeBinomial // Poisson if the variance does not exceed the mean
)

// Periodic demand is one quantity for each unit of time, which flows out
// evenly over that period. Build it with [FromHistory].
type Periodic struct {
	history  []float64
	sampling Sampling
	block    int
	mean, sd float64
}

// FromHistory returns demand drawn from a history of at least two periods,
// none negative. Resample takes block periods in a row; the others ignore it.
func FromHistory(history []float64, sampling Sampling, block int) Periodic {
	p := Periodic{history: slices.Clone(history), sampling: sampling, block: block}
	if len(history) < 2 || slices.ContainsFunc(history, func(x float64) bool { return !numeric.NonNegative(x) }) {
		return Periodic{}
	}
	p.mean, p.sd = stat.MeanStdDev(history, nil)
	if sampling == FitPoisson || (sampling == FitNegativeBinomial && p.sd*p.sd <= p.mean*(1+1e-9)) {
		p.sampling, p.sd = FitPoisson, math.Sqrt(p.mean)
	}
	return p
}

// Moments returns the mean and the standard deviation of one period's demand.
func (p Periodic) Moments() (mean, sd float64) { return p.mean, p.sd }
func (p Periodic) draws(float64) float64       { return 1 }

func (p Periodic) valid() bool {
	return len(p.history) > 0 && p.sampling <= FitNegativeBinomial && (p.sampling != Resample || p.block >= 1)
}

func (p Periodic) start(s random.Streams, _, _ float64) flow {
	return &periods{next: p.Draws(s.Open(random.Demand))}
}

// rhythm is the number of periods after which the draws start afresh.
func (p Periodic) rhythm() float64 {
	switch p.sampling {
	case Resample:
		return float64(p.block)
	case InOrder:
		return float64(len(p.history))
	}
	return 1
}

// independentOver reports whether one review's demand says nothing of the next's.
func (p Periodic) independentOver(review float64) bool {
	return p.sampling != InOrder && math.Mod(review, p.rhythm()) == 0
}

// Draws returns a source of each period's demand in turn.
func (p Periodic) Draws(rng *rand.Rand) func() float64 {
	history := p.history
	switch p.sampling {
	case FitNormal:
		return func() float64 { return p.mean + p.sd*rng.NormFloat64() }
	case FitGamma:
		return Gamma{p.mean, p.sd}.sampler(rng)
	case FitPoisson:
		return func() float64 { return random.Poisson(rng, p.mean) }
	case FitNegativeBinomial:
		rate := Gamma{p.mean, math.Sqrt(p.sd*p.sd - p.mean)}.sampler(rng)
		return func() float64 { return random.Poisson(rng, rate()) }
	}
	at, left, random, block := -1, 0, p.sampling == Resample, p.block
	return func() float64 {
		if at++; at == len(history) {
			at = 0
		}
		if random && left == 0 {
			at, left = rng.IntN(len(history)), block
		}
		left--
		return history[at]
	}
}

type periods struct {
	next      func() float64
	rate      float64 // of the current period
	clock     float64
	periodEnd float64
}

func (p *periods) serve(net, _, to float64) (demand float64, swept areas) {
	// Whole periods must take exactly their quantity, whatever the review interval.
	to = numeric.SnapToWhole(to)
	for p.clock < to {
		if p.clock == p.periodEnd {
			p.rate = p.next()
			p.periodEnd++
		}
		until := p.periodEnd
		if to < until {
			until = to
		}
		taken := p.rate * (until - p.clock)
		piece := trapezoid(net-demand, net-demand-taken, until-p.clock)
		swept = areas{swept.onHand + piece.onHand, swept.backlog + piece.backlog, swept.ready + piece.ready}
		demand += taken
		p.clock = until
	}
	return demand, swept
}
