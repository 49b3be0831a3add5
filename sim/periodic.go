package sim

import (
	"math"
	"math/rand/v2"
	"slices"

	"gonum.org/v1/gonum/stat"

	"example.com/stocktake.git/internal/numeric"
	"example.com/stocktake.git/internal/random"
	"example.com/stocktake.git/internal/sealed"
	"example.com/stocktake.git/sim/internal/demand"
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
	sealedHistory // the same history, for the other simulators
	history       demand.History
	sampling      Sampling
	mean, sd      float64
}

type sealedHistory = sealed.Value[demand.History]

// FromHistory returns demand drawn from a history of at least two periods,
// none negative. Resample takes block periods in a row; the others ignore it.
func FromHistory(history []float64, sampling Sampling, block int) Periodic {
	if len(history) < 2 || slices.ContainsFunc(history, func(x float64) bool { return !numeric.NonNegative(x) }) {
		return Periodic{}
	}
	past := demand.History{Periods: slices.Clone(history), Resampled: sampling == Resample, Block: block}
	p := Periodic{sealedHistory: sealed.New(past), history: past, sampling: sampling}
	p.mean, p.sd = stat.MeanStdDev(history, nil)
	// A variance that exceeds the mean only by rounding leaves no room for a mixture.
	const rounding = 1e-9
	if sampling == FitPoisson || (sampling == FitNegativeBinomial && p.sd*p.sd <= p.mean*(1+rounding)) {
		p.sampling = FitPoisson
		p.sd = math.Sqrt(p.mean)
	}
	return p
}

// Moments returns the mean and the standard deviation of one period's demand.
func (p Periodic) Moments() (mean, sd float64) { return p.mean, p.sd }
func (p Periodic) draws(float64) float64       { return 1 }

func (p Periodic) valid() bool {
	h := p.history
	return len(h.Periods) > 0 && p.sampling <= FitNegativeBinomial && (!h.Resampled || h.Block >= 1)
}

func (p Periodic) start(s random.Streams, _, _ float64) flow {
	return &periods{stream: demand.ByPeriod(p.Draws(s.Open(random.Demand)))}
}

// rhythm is the number of periods after which the draws start afresh.
func (p Periodic) rhythm() float64 {
	switch p.sampling {
	case Resample:
		return float64(p.history.Block)
	case InOrder:
		return float64(len(p.history.Periods))
	}
	return 1
}

// independentOver reports whether one review's demand says nothing of the next's.
func (p Periodic) independentOver(review float64) bool {
	return p.sampling != InOrder && math.Mod(review, p.rhythm()) == 0
}

// Draws returns a source of each period's demand in turn.
func (p Periodic) Draws(rng *rand.Rand) func() float64 {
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
	return p.history.Draws(rng)
}

// periods is demand that flows evenly within each period, so trapezoids are exact.
type periods struct {
	stream demand.Piecewise
	clock  float64
}

func (p *periods) serve(net, _, to float64) (demanded float64, swept areas) {
	// Whole periods must take exactly their quantity, whatever the review interval.
	to = numeric.SnapToWhole(to)
	for p.clock < to {
		until := p.stream.PieceEnd(p.clock)
		if to < until {
			until = to
		}
		taken := p.stream.Advance(p.clock, until)
		piece := trapezoid(net-demanded, net-demanded-taken, until-p.clock)
		swept = areas{swept.onHand + piece.onHand, swept.backlog + piece.backlog, swept.ready + piece.ready}
		demanded += taken
		p.clock = until
	}
	return demanded, swept
}
