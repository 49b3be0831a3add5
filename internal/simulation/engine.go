// Package simulation says what the simulator of users' models can be asked, and how to
// read its answers. It holds no simulator: that is under sim, and package sim/custom
// carries it, sealed, as an [Engine].
package simulation

import (
	"context"
	"errors"
	"math"

	"example.com/stocktake.git/internal/montecarlo"
)

// Engine runs one model. Each method takes the values of the model's Fixed slots, and
// its answer depends on its arguments alone: evaluating a policy changes nothing. It may
// be used from several goroutines.
//
// A model that cannot be run, or a policy that is infeasible, gives a *description.Fault.
type Engine interface {
	// Evaluate finds a policy's totals without sampling. They are those of the repeating
	// cycles or of the whole run, or, if the model draws, their mean by quadrature. It
	// reuses the outcome's slices, and sets Runs and Steps even if it fails.
	Evaluate(ctx context.Context, values []float64, options Options, into *Outcome) error
	// SolveChain finds a policy's totals in a mean step of its Markov chain, and the best rule if the model has choices.
	// The other methods make those choices by that rule. If it cannot, the error is an *[Obstacle].
	SolveChain(ctx context.Context, values []float64, options Options, into *Outcome) error
	// Sampler makes a pilot run of a model that draws. Unless the options are CostOnly
	// or Transient, it refuses a model with no steady state.
	Sampler(ctx context.Context, values []float64, options Options) (Sampler, error)
	// CheckRenews runs some cycles, and reports one that starts unlike the others.
	CheckRenews(ctx context.Context, values []float64, options Options) error
	// Doubts runs a policy again, and returns the signs of a slip in the model.
	Doubts(ctx context.Context, about Inquiry) ([]Doubt, error)
	// Measures returns the model's results, as ratios of totals.
	Measures() *Measures
}

// ErrNotIntegrable says that only sampling can give a model's results.
var ErrNotIntegrable = errors.New(
	"a cycle makes too many draws, or has too many kinks, or ends with a random wait pending")

// Options say how one run goes.
type Options struct {
	// FullLimits allows the longest runs before a model is called endless. A search,
	// which meets many hopeless policies, does without.
	FullLimits bool
	// CostOnly leaves out what a search does not read: the words of a fault, the states'
	// peaks between events, and the check for a steady state.
	CostOnly bool
	// Transient asks about one stretch of time, and not about the long run.
	Transient bool
	// Rerun has a result that rests on the integrator found again with other steps.
	Rerun bool
	// KeepStates has a chain keep even the states that only their own means need.
	KeepStates bool
	// MostRuns, unless 0, lowers the limit on the work of building a chain.
	MostRuns int
}

// Outcome is what a model does over its repeating cycles, or up to its end.
type Outcome struct {
	Totals      []float64 // as the model's [Layout] places them
	Least, Peak []float64 // of each state
	// Error is that of a total, relative to its size.
	Error float64
	// Errors, unless nil, bound each total's further error in its own unit.
	Errors []float64
	// Chain is nil unless the model was solved as one.
	Chain *Chain
	// Reruns are the same outcome with other steps, which show any further error.
	Reruns []Outcome
	// Piece differs between runs that took other branches, or fired other numbers of
	// events. While it stays the same, the totals are smooth in the values.
	Piece uint64
	// Transient is the number of cycles before those measured, and Period how many those are.
	Transient, Period int
	// Doubts are those that the run itself has raised.
	Doubts []Doubt
	// Fired says whether each event ever did.
	Fired []bool
	// Runs counts the runs, or the single cycles, that were simulated, and Steps their steps.
	Runs, Steps int

	// The rest are set only by a quadrature or a chain.

	// Variances has each total's variance from cycle to cycle, or within a step of a chain.
	Variances []float64
	// RoughExtremes reports that Least and Peak were too costly to get right.
	RoughExtremes bool
	// Carried marks the states whose own results depend on the cycle before.
	Carried []bool
	// Draws is the most that one cycle drew.
	Draws int
}

// Extent is how far a state has been from 0.
func (o *Outcome) Extent(state int) float64 { return max(o.Peak[state], -o.Least[state]) }

// rerunSafety makes a bound of the largest distance to a few reruns.
const rerunSafety = 10

// ErrorOf bounds the error of a result, which has a size and is read from an outcome.
func (o *Outcome) ErrorOf(size float64, result func(*Outcome) float64) float64 {
	distance := 0.0
	for i := range o.Reruns {
		distance = max(distance, math.Abs(result(&o.Reruns[i])-result(o)))
	}
	return max(o.Error*size, rerunSafety*distance)
}

// ErrorOfMetric bounds the error of a ratio of the totals, but for what reruns show.
func (o *Outcome) ErrorOfMetric(m montecarlo.Metric) float64 {
	return o.Error*GrossValue(m, o.Totals) + o.chainError(m)
}

func (o *Outcome) chainError(m montecarlo.Metric) (sum float64) {
	if o.Errors == nil {
		return 0
	}
	for _, term := range m.Amount {
		sum += o.Errors[term.Total]
	}
	return (sum + math.Abs(m.Of(o.Totals))*m.Per.In(o.Errors)) / m.Per.In(o.Totals)
}

// Sampler is one policy of a random model, ready to be replicated. Under until, its unit
// of time is one run.
type Sampler struct {
	montecarlo.Model
	// Pilot holds the totals of the pilot run, and Extents how large each state was in it.
	Pilot   montecarlo.Totals
	Extents []float64
	// Doubts are those that the pilot has raised.
	Doubts []Doubt
}
