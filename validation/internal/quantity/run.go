package quantity

import (
	"cmp"
	"math"

	"example.com/stocktake.git/internal/montecarlo"
	"example.com/stocktake.git/internal/numeric"
)

// Run says how a case is simulated.
type Run struct {
	montecarlo.Settings
	// Precision is the relative half-width that was asked for, or 0.
	Precision float64
	// Trial marks one of many cases, which gives up early on a model that will not end.
	Trial bool
	// SecondOpinion has a numerical search confirmed by another method.
	SecondOpinion bool
	// Starts are policies that such a search must try.
	Starts []Start
	Memo   *Memo
	// Approach limits the methods for a random model.
	Approach Approach
	// Rebound marks a case that was made from another, whose chain a plain run has already confirmed.
	Rebound bool
	// MostWork, unless 0, is the [Case.Work] past which a chain is given up.
	MostWork int
}

// Approach says whether a random model may be solved as a Markov chain, or sampled.
type Approach uint8

// The approaches.
const (
	ChainOrSample Approach = iota
	OnlySample
	// OnlyChain is for one of more cases than could be sampled. Where there is no chain, the case is unfinished.
	OnlyChain
)

// The values of [Case.Method].
const (
	Quadrature = "quadrature"
	Markov     = "markov"
	MonteCarlo = "monte-carlo"
)

// Start is a policy, in the terms of the search that finds a case's.
type Start = []float64

// DefaultPrecision is the relative half-width that a run reaches unasked.
const DefaultPrecision = 0.0025

// SearchEffort scales a search's work to the precision, as a half-width shrinks with the
// root of the work.
func (r Run) SearchEffort() float64 {
	const least, most = 0.05, 100 // still enough to find a valley; some minutes
	return numeric.Clamp(math.Pow(DefaultPrecision/cmp.Or(r.Precision, DefaultPrecision), 2), least, most)
}

// SearchSettings leave the run lengths to a search, unless they are part of the question.
func (c *Case) SearchSettings() montecarlo.Settings {
	settings := c.Run.Settings
	if !c.Transient() {
		settings.Horizon = 0
		settings.Warmup = nil
	}
	return settings
}

// Transient reports whether the scenario asks about one stretch of time, and
// not about the long run.
func (c *Case) Transient() bool { return c.Scenario.Horizon != nil && c.Scenario.Warmup != nil }
