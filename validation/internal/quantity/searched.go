package quantity

import (
	"context"
	"math"
	"slices"

	"example.com/stocktake.git/internal/optimize"
	"example.com/stocktake.git/scenarios"
)

// SimulatedSearch is how a case's policy was found, where only the simulation could tell.
type SimulatedSearch struct {
	optimize.Problem
	Result optimize.Result
	// PolicyAt returns a case that has only the decisions at a point.
	PolicyAt func(at []float64) *Case
}

// AddSearchErrors reports a search by simulation. It gives each result its spread over
// the policies that may be best, whose exact values the rivals hold. The objectives are the
// names under which the cost appears.
func (c *Case) AddSearchErrors(search *SimulatedSearch, rivals []*Case, objectives ...string) {
	result := &search.Result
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
	c.search = search
	c.Searched = true
	c.Heuristic = true
	c.AddExact(Headline, "optimum.gap", result.Gap)
	size := max(math.Abs(result.Sample.Estimate(search.Cost).Value), math.SmallestNonzeroFloat64)
	c.Note("solve: best has minimised the simulated cost, and confirmed it on fresh random numbers. "+
		"With 95%% confidence, no other policy tried saves more than optimum.gap, %.3g (%.2g%%).",
		result.Gap, 100*result.Gap/size)
	if result.Unproven {
		c.Unproven = true
		c.Note("Fresh random numbers kept finding a better policy, so there may be another.")
	}
}

// contest is [Case.Challenge] under sampling. Under a target for service, a policy that just misses it
// would always be cheaper, so there a claim is only held against the spread of the search.
func (c *Case) contest(ctx context.Context, name string, claim Interval) (Challenge, error) {
	search := c.search
	decision := func(at []float64) float64 {
		if q := search.PolicyAt(at).Named(name); q != nil {
			return q.Exact.X
		}
		return math.NaN()
	}
	found := decision(search.Result.At)
	if search.Targets != nil || math.IsNaN(found) || (c.Sought(name) == nil && c.hasSought()) {
		return Challenge{}, nil
	}
	if wholes, ok := claim.wholes(); ok && found == math.Trunc(found) {
		claim = wholes
	}
	contested, err := optimize.Contest(ctx, search.Problem, c.SearchSettings(), search.Result,
		optimize.Claim{Of: decision, Value: claim.nearest(found)})
	if err != nil {
		return Challenge{Standing: Undecided}, ctx.Err()
	}
	objective := func(candidate optimize.Candidate) Value {
		if candidate.Sample == nil {
			return Value{}
		}
		return Known(c.Objective.Loss(candidate.Sample.Estimate(search.Cost).Value, 0))
	}
	result := Challenge{
		Standing:  Undecided,
		Claimed:   objective(contested.Claimed),
		Rival:     objective(contested.Rival),
		Witness:   c.solvedPolicyIn(search.PolicyAt(contested.Rival.At)),
		Saving:    contested.Saving.Value,
		HalfWidth: contested.Saving.HalfWidth,
		Zone:      contested.Zone,
		Start:     contested.Claimed.At,
	}
	switch {
	case !result.Claimed.Known && c.Sought(name) == nil:
		return Challenge{}, nil // it follows from the search's decisions, and none of their values gives it
	case !result.Claimed.Known:
		result.Standing = Worse
		result.Refusal = "no policy with that value can be run"
	case contested.Standing == optimize.Falls:
		result.Standing = Worse
	case contested.BeatsSearch:
		result.Standing = Better
	case contested.Standing == optimize.Stands:
		result.Standing = Tied
	}
	return result, nil
}

// hasSought reports whether the search's decisions are marked as such.
func (c *Case) hasSought() bool {
	return slices.ContainsFunc(c.decisions, func(d Decision) bool { return d.Sought != nil })
}

// solvedPolicyIn is [Case.SolvedPolicy] with the values of another case.
func (c *Case) solvedPolicyIn(other *Case) (policy []scenarios.Setting) {
	for _, own := range c.SolvedPolicy() {
		if q := other.Named(own.Key); q != nil {
			policy = append(policy, scenarios.Set(own.Key, q.Exact.X))
		}
	}
	return policy
}
