package validation

// Where several policies are equally good, a claim agrees if it holds for any of them. So a claim that misses is tried
// at each tie that the search has kept and, on a plateau, between two at which it misses in opposite directions. It is
// refuted only if those stand for all the ties.

import (
	"cmp"
	"context"
	"math"
	"slices"

	"example.com/stocktake.git/scenarios"
	"example.com/stocktake.git/validation/internal/quantity"
)

// reviewTies revises the standing of a claim that misses, or gives it a caveat.
func (e *evaluation) reviewTies(ctx context.Context, c *evaluatedClaim) {
	if c.hasOtherScenario() || e.Searched || e.objectiveIsWitness(c) {
		return
	}
	if e.withdrawFalseTie(ctx, c) && e.Ties == nil && e.readsResult(c) {
		c.caveat = caveatTies // the search has met none of them
	}
	// Running a claimed decision settles it, unless its formula would give another value under another policy.
	runningSettles := c.Relation == "" && e.Sought(c.Quantity) != nil && !e.readsResult(c)
	standing := c.challenge.Standing
	if standing == quantity.Tied || standing == quantity.Better || (runningSettles && standing != quantity.Untried) {
		return
	}
	ties, complete := e.claimAtTies(ctx, c)
	onPlateau := slices.ContainsFunc(ties, variantClaim.onPlateau)
	if onPlateau && !slices.ContainsFunc(ties, variantClaim.agrees) && !missesAlike(ties) {
		ties = append(ties, e.claimAtPlateauEnds(ctx, c)...)
	}
	switch {
	case len(ties) == 0:
	case slices.ContainsFunc(ties, variantClaim.agrees), onPlateau && e.holdsBetween(ctx, c, ties):
		c.challenge = quantity.Challenge{Standing: quantity.Tied}
	case complete && !slices.ContainsFunc(ties, variantClaim.leavesDoubt):
		c.uncertainty.separateTies = true
	case complete, runningSettles, e.isProvisional(c), onPlateau && e.missesWholePlateau(ties):
	case e.verdictOnClaim(c) == Differs && !missesAlike(ties):
		c.caveat = caveatTies
	}
}

// withdrawFalseTie is for a claimed decision that does as well as the solver's. The policy that follows it may break an
// assumption, or give the formula another value, and the claim then counts as untried.
func (e *evaluation) withdrawFalseTie(ctx context.Context, c *evaluatedClaim) (withdrawn bool) {
	isSolversOwn := c.challenge.BySlope && e.Ties == nil // only placed more finely
	if c.challenge.Standing != quantity.Tied || e.Searched || e.Sought(c.Quantity) == nil || isSolversOwn {
		return false
	}
	x := c.value
	if e.IsCount(c.Quantity) {
		x = math.Round(x)
	}
	there, ok := e.claimWith(ctx, c, []scenarios.Setting{scenarios.Set(c.Quantity, x)})
	withdrawn = there.claim.brokenAssumption != "" || (e.readsResult(c) && (!ok || !there.agrees()))
	if withdrawn {
		c.challenge = quantity.Challenge{}
	}
	return withdrawn
}

// claimAtTies tries a claim at the ties, up to the first at which it agrees. complete reports that there are no others.
func (e *evaluation) claimAtTies(ctx context.Context, c *evaluatedClaim) (ties []variantClaim, complete bool) {
	for _, bounds := range e.Ties {
		there, ok := e.claimWith(ctx, c, bounds)
		if !ok {
			continue
		}
		ties = append(ties, there)
		if there.agrees() {
			break
		}
	}
	return ties, len(ties) == len(e.Ties) && !e.MoreTies
}

func (v variantClaim) agrees() bool { return v.verdict == Agrees }

// leavesDoubt is false at an isolated optimum where the claim fails or is not made.
func (v variantClaim) leavesDoubt() bool {
	return v.onPlateau() || (v.verdict != Differs && v.claim.brokenAssumption == "")
}

func (v variantClaim) onPlateau() bool {
	return slices.ContainsFunc(v.SolvedDecisions(), func(name string) bool { return v.Named(name).CoarseError > 0 })
}

func (v variantClaim) miss() float64 { return v.claim.value - v.Quantities[v.claim.position].Truth().X }

func compareMisses(a, b variantClaim) int { return cmp.Compare(a.miss(), b.miss()) }

// missesWholePlateau reports a claim that is further from every tie than they are from each other or, with one
// decision, that comes nearest at an end of the plateau, which that decision's error covers. Neither says anything of
// the whole values that were not tried, so it is false if any decision is whole.
func (e *evaluation) missesWholePlateau(ties []variantClaim) bool {
	if slices.ContainsFunc(e.SolvedPolicy(), func(s scenarios.Setting) bool { return e.IsCount(s.Key) }) {
		return false
	}
	low, high := slices.MinFunc(ties, compareMisses).miss(), slices.MaxFunc(ties, compareMisses).miss()
	if max(low, -high) > high-low {
		return true
	}
	policy := e.SolvedPolicy()
	if len(policy) > 1 || low*high <= 0 {
		return false
	}
	byDecision := func(a, b variantClaim) int {
		return cmp.Compare(a.Named(policy[0].Key).Exact.X, b.Named(policy[0].Key).Exact.X)
	}
	first, last := slices.MinFunc(ties, byDecision), slices.MaxFunc(ties, byDecision)
	return min(math.Abs(first.miss()), math.Abs(last.miss())) <= min(math.Abs(low), math.Abs(high))
}

// missesAlike reports that the choice among the ties makes no difference to the claim.
func missesAlike(ties []variantClaim) bool {
	return !slices.ContainsFunc(ties, func(v variantClaim) bool {
		q := &v.Quantities[v.claim.position]
		margin := v.claim.writtenTolerance(q) + q.SolverError + v.claim.coarseError(q)
		return !(math.Abs(v.miss()-ties[0].miss()) <= 2*margin)
	})
}

// maxPlateauSteps is enough for its bisections alone to reach the tolerance of an exact value.
const maxPlateauSteps = 64

// holdsBetween looks for a root of the claim's miss on a plateau. It fixes the real decision in which two ties differ
// most, by false position and bisection in turn, and has the others found again.
func (e *evaluation) holdsBetween(ctx context.Context, c *evaluatedClaim, ties []variantClaim) bool {
	under, over := slices.MinFunc(ties, compareMisses), slices.MaxFunc(ties, compareMisses)
	decision := e.furthestApart(under, over)
	if decision == "" || !(under.miss() < 0 && over.miss() > 0) {
		return false
	}
	for step := range maxPlateauSteps {
		share := 0.5
		if step%2 == 0 {
			share = under.miss() / (under.miss() - over.miss())
		}
		from, to := under.Named(decision).Exact.X, over.Named(decision).Exact.X
		there, ok := e.claimWith(ctx, c, []scenarios.Setting{scenarios.Set(decision, from+share*(to-from))})
		switch {
		case !ok || !e.costsTheSame(there.Case) || math.IsNaN(there.miss()):
			return false
		case there.agrees():
			return true
		case there.miss() < 0:
			under = there
		default:
			over = there
		}
	}
	return false
}

// plateauEndBisections place a plateau's end to a thousandth of the decision's error.
const plateauEndBisections = 10

// claimAtPlateauEnds tries a claim near both ends of the plateau, along the real decision that is least well placed.
// The ties that the search has kept are only the first that it met.
func (e *evaluation) claimAtPlateauEnds(ctx context.Context, c *evaluatedClaim) (ends []variantClaim) {
	looseness := func(s scenarios.Setting) float64 {
		sought := e.Sought(s.Key)
		return cmp.Or(e.Named(s.Key).CoarseError, math.NaN()) / (sought.High - sought.Low) // NaN is the least
	}
	decision := slices.MaxFunc(e.SolvedPolicy(), func(a, b scenarios.Setting) int {
		return cmp.Compare(looseness(a), looseness(b))
	}).Key
	own, reach := e.Named(decision).Exact.X, e.Named(decision).CoarseError
	if reach == 0 {
		return nil
	}
	sought := e.Sought(decision)
	for _, beyond := range []float64{max(own-reach, sought.Low), min(own+reach, sought.High)} {
		inside := own
		for range plateauEndBisections {
			middle := (inside + beyond) / 2
			there, ok := e.claimWith(ctx, c, []scenarios.Setting{scenarios.Set(decision, middle)})
			if ok && e.costsTheSame(there.Case) {
				inside = middle
				ends = append(ends, there)
			} else {
				beyond = middle
			}
		}
	}
	return ends
}

// furthestApart returns the real decision in which two policies differ by the largest share of its bounds, or "".
func (e *evaluation) furthestApart(a, b variantClaim) (decision string) {
	largest := 0.0
	for _, setting := range e.SolvedPolicy() {
		sought := e.Sought(setting.Key)
		share := a.Named(setting.Key).DistanceIn(b.Case) / (sought.High - sought.Low)
		if !sought.Whole && share > largest {
			decision, largest = setting.Key, share
		}
	}
	return decision
}

// sameCostTolerance, relative, is the rounding of an objective beyond its stated error.
const sameCostTolerance = 1e-12

func (e *evaluation) costsTheSame(other *quantity.Case) bool {
	own, there := e.Named(e.Objective.Quantity), other.Named(e.Objective.Quantity)
	best := own.Truth().X
	return math.Abs(there.Truth().X-best) <= own.SolverError+there.SolverError+sameCostTolerance*math.Abs(best)
}

// judgeUnderAnAssumedTie is for a claim whose assumption the solver's policy breaks. If an equally good one meets it,
// the claim takes its value and its standing from there.
func (e *evaluation) judgeUnderAnAssumedTie(ctx context.Context, c *evaluatedClaim) {
	if c.hasOtherScenario() || e.Searched {
		return
	}
	ties, complete := e.claimAtTies(ctx, c)
	at := slices.IndexFunc(ties, variantClaim.agrees)
	challenge := quantity.Challenge{Standing: quantity.Tied}
	if at < 0 {
		at = slices.IndexFunc(ties, func(v variantClaim) bool { return v.claim.challenge.Standing == quantity.Worse })
		if at < 0 || !complete || slices.ContainsFunc(ties, variantClaim.leavesDoubt) {
			return
		}
		challenge = ties[at].claim.challenge
	}
	position := c.position
	*c = ties[at].claim
	c.position = position
	c.challenge = challenge
}
