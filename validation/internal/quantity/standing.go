package quantity

import (
	"context"
	"math"
	"slices"

	"example.com/stocktake.git/internal/montecarlo"
	"example.com/stocktake.git/internal/optimize"
)

// Standing is how another value of a decision fares against the solver's.
type Standing uint8

// The standings.
const (
	Worse Standing = iota // or it cannot be told
	Tied
	Better
)

const (
	// tieTolerance is the share of the objective within which two policies cost the same.
	tieTolerance = 1e-12
	// leastGain is the share that a better policy must gain: the accuracy of a run.
	leastGain = 1e-9
	// farDecision is the relative distance at which a smooth optimum's cost has surely risen.
	farDecision = 0.01
)

// StandingOf tries another value of a decision that solve: best found. Near a real
// optimum all values cost almost the same, so only a far one can tie.
func (c *Case) StandingOf(ctx context.Context, at int, value float64) Standing {
	q := c.Quantities[at]
	if c.Scenario.Policy.Solve != "best" || c.Searched || !c.Objective.Exists() || !c.IsDecision(q.Name) {
		return Worse
	}
	whole := q.Exact.X == math.Trunc(q.Exact.X) && value == math.Trunc(value)
	_, given := c.Scenario.Input(q.Name)
	if given || (!whole && !c.wasSoughtAt(q.Name, value)) {
		return Worse
	}
	other, err := c.Follow(ctx, at, value)
	if err != nil {
		return Worse
	}
	own, rival := c.Named(c.Objective.Quantity), other.Named(c.Objective.Quantity)
	if !rival.Exact.Known && rival.Metric != nil {
		return Worse
	}
	loss := c.Objective.Loss(rival.Truth().X, own.Truth().X)
	size := math.Abs(own.Truth().X)
	isFar := math.Abs(value-q.Exact.X) > farDecision*max(math.Abs(q.Exact.X), q.Scale)
	switch {
	case math.Abs(loss) <= tieTolerance*size && (whole || isFar):
		return Tied
	case -loss > leastGain*size+own.SolverError+rival.SolverError && c.wasSoughtAt(q.Name, value):
		return Better
	}
	return Worse
}

// wasSoughtAt reports whether a value lies where a numerical search looked for a decision.
func (c *Case) wasSoughtAt(name string, value float64) bool {
	at := c.decisionOf(name)
	if at < 0 || c.decisions[at].Sought == nil {
		return false
	}
	sought := c.decisions[at].Sought
	return value >= sought.Low && value <= sought.High && (!sought.Whole || value == math.Trunc(value))
}

// AddSearchErrors reports a search by simulation. It gives each result its spread over
// the policies that may be best, whose exact values the rivals hold. The objectives are the
// names under which the cost appears.
func (c *Case) AddSearchErrors(result *optimize.Result, rivals []*Case, cost montecarlo.Metric, objectives ...string) {
	for i := range c.Quantities {
		switch q := &c.Quantities[i]; {
		case slices.Contains(objectives, q.Name):
			q.SearchError = result.Gap
		case q.Metric != nil && !q.Exact.Known:
			q.SearchError = result.Spread(*q.Metric)
		default:
			for _, rival := range rivals {
				q.SearchError = max(q.SearchError, q.DistanceIn(rival))
			}
		}
	}
	c.Searched = true
	c.AddExact(Headline, "optimum.gap", result.Gap)
	size := max(math.Abs(result.Sample.Estimate(cost).Value), math.SmallestNonzeroFloat64)
	c.Note("solve: best has minimised the simulated cost, and confirmed it on fresh random numbers. "+
		"With 95%% confidence, no other policy tried saves more than optimum.gap, %.3g (%.2g%%).",
		result.Gap, 100*result.Gap/size)
}
