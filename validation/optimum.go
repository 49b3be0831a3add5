package validation

// A claim about a solved policy is compared with what the solver found, and a numerical search can miss. So
// three rules stand between a miss and a refutation.
//
//   - The claim is a candidate. If a claimed decision does better than the search, the search starts again
//     from it, and its result is the optimum for every claim.
//   - A claimed decision is refuted only by a witness: a policy that is surely better (quantity.Challenge).
//   - Any other miss has no witness, unless the search has already beaten a claimed objective. It is believed only
//     once a second method has confirmed the search (review.go), and never while that is in doubt.

import (
	"context"
	"slices"
	"strings"

	"example.com/stocktake.git/internal/numeric"
	"example.com/stocktake.git/scenarios"
	"example.com/stocktake.git/validation/internal/quantity"
)

// claimedDecision is what a challenge depends on.
type claimedDecision struct {
	name string
	quantity.Interval
}

// challenge runs a claimed decision, or returns what that gave before.
func (e *evaluation) challenge(ctx context.Context, c *evaluatedClaim) (quantity.Challenge, error) {
	q := &e.Quantities[c.position]
	reach := c.writtenTolerance(q) + c.uncertainty.search + c.uncertainty.coarse + c.uncertainty.cancellation
	key := claimedDecision{q.Name, quantity.Interval{Low: c.value - reach, Value: c.value, High: c.value + reach}}
	result, known := e.challenges[key]
	if !known {
		var err error
		result, err = e.Challenge(ctx, key.name, key.Interval)
		if err != nil || result.Standing == quantity.Untried {
			return result, err
		}
		if e.challenges == nil {
			e.challenges = map[claimedDecision]quantity.Challenge{}
		}
		e.challenges[key] = result
	}
	// A value that is itself uncertain can be refuted over all that it may be, but not confirmed by a part.
	if result.Standing == quantity.Tied && reach > c.writtenTolerance(q) {
		return quantity.Challenge{}, nil
	}
	return result, nil
}

// misses reports a claim whose known truth it does not plainly agree with.
func (e *evaluation) misses(c *evaluatedClaim) bool {
	q := &e.Quantities[c.position]
	judged := !c.anyNumberWillDo() && c.circularity == "" && c.brokenAssumption == ""
	return judged && q.Truth().Known && c.compare(q).verdict() != Agrees
}

// tryClaimedDecisions runs each decision that the scenario claims, and own if it is not nil. If one does better than
// the search, it solves the scenario again from there.
func (e *evaluation) tryClaimedDecisions(ctx context.Context, own *evaluatedClaim) error {
	if !e.Heuristic {
		return nil
	}
	claims := e.claimedDecisions(ctx, own)
	var starts []quantity.Start
	missed := false
	for i := range claims {
		c := &claims[i]
		if !e.misses(c) {
			continue
		}
		missed = true
		result, err := e.challenge(ctx, c)
		if err != nil {
			return err
		}
		if result.Standing == quantity.Better && e.isWithinBounds(c) {
			starts = append(starts, result.Start)
		}
	}
	beaten := starts != nil
	if missed && len(claims) > 1 && !e.Searched {
		// Together they may be better where each alone has led another search astray.
		starts = append(starts, e.StartWith(func(name string) (float64, bool) {
			at := slices.IndexFunc(claims, func(c evaluatedClaim) bool { return c.Quantity == name })
			return claims[max(0, at)].value, at >= 0
		}))
	}
	if starts == nil {
		return nil
	}
	again, err := e.SolveFrom(ctx, starts)
	if err == nil && (beaten || e.isBeatenBy(again)) {
		e.adopt(again)
		e.note("A claimed decision did better than the search, which then went on from it.")
	}
	return ctx.Err()
}

// claimedDecisions evaluates the claims that give a decision a value. One that fails here fails again when it is judged.
func (e *evaluation) claimedDecisions(ctx context.Context, own *evaluatedClaim) (claims []evaluatedClaim) {
	add := func(claim scenarios.Claim, f formulaFunc) {
		if claim.Relation != "" || !e.IsDecision(claim.Quantity) || e.IsRule(claim.Quantity) {
			return
		}
		if c, err := e.claimValue(ctx, claim, f); err == nil && numeric.Finite(c.value) {
			claims = append(claims, c)
		}
	}
	if own != nil {
		add(own.Claim, own.formula)
	}
	for _, claim := range e.Scenario.Claims {
		add(claim, formulaOf(claim))
	}
	return claims
}

func (e *evaluation) isBeatenBy(other *quantity.Case) bool {
	own, rival := e.Named(e.Objective.Quantity), other.Named(e.Objective.Quantity)
	gain := e.Objective.Loss(own.Truth().X, rival.Truth().X)
	return !other.Searched && gain > own.SolverError+rival.SolverError+roundingTolerance(own)
}

// isWithinBounds reports whether a claimed decision lies where its search looked.
func (e *evaluation) isWithinBounds(c *evaluatedClaim) bool {
	sought := e.Sought(c.Quantity)
	tolerance := c.writtenTolerance(&e.Quantities[c.position])
	return sought == nil || (c.value+tolerance >= sought.Low && c.value-tolerance <= sought.High)
}

// Why a miss may be the solver's fault.
const (
	caveatBounds = "the bounds under policy cut off the optimum, and with wider ones the claim agrees; " +
		"widen them or, if they are real limits, state them under require"
	caveatOutside = "it lies outside the bounds under policy, and does better than any policy within them; " +
		"widen them or, if they are real limits, state them under require"
	caveatOrders = "several orders may tie; give yours as policy.sequence, and claim its total.cost"
	caveatTies   = "many policies are equally good, and it may hold for one that was not tried; " +
		"give some of the decisions a value, or narrower bounds"
	caveatLocal = "the search was only local, so the optimum may lie elsewhere"
)

// reviewOptimum runs a claimed decision that misses, and gives any claim a caveat if one applies.
func (e *evaluation) reviewOptimum(ctx context.Context, c *evaluatedClaim) (err error) {
	if c.rule != nil {
		return nil // following it has settled it
	}
	if c.brokenAssumption != "" {
		e.judgeUnderAnAssumedTie(ctx, c)
		return ctx.Err()
	}
	if !e.misses(c) {
		return nil
	}
	if e.restsOnTiedRule(c) {
		c.caveat = caveatTiedRules
		return nil
	}
	if e.isWorthRunning(c) {
		c.challenge, err = e.challenge(ctx, c)
		if err != nil {
			return err
		}
	}
	e.reviewTies(ctx, c)
	if c.challenge.Standing == quantity.Tied || c.caveat != "" {
		return ctx.Err()
	}
	if e.Ordered {
		c.caveat = e.caveatOnOrder(c)
	}
	widest, agrees := e.widenBounds(ctx, c)
	switch {
	case agrees:
		c.caveat = caveatBounds
	case c.challenge.Standing == quantity.Better && !e.isWithinBounds(c):
		return e.challengeBeyondBounds(ctx, c, widest)
	}
	return ctx.Err()
}

// isWorthRunning reports whether a claimed decision that misses is to be run now.
func (e *evaluation) isWorthRunning(c *evaluatedClaim) bool {
	seemsToFail := c.compare(&e.Quantities[c.position]).verdict() == Differs
	switch {
	case c.Relation != "":
		return false
	case e.Searched:
		return seemsToFail || !e.probing // a probe need only refute
	case e.Heuristic && e.rigour() == quick && len(e.SolvedPolicy()) > 1:
		return !seemsToFail // it takes further searches, which a review would repeat
	}
	return true
}

// caveatOnOrder is for a solver that has chosen an order of deliveries.
func (e *evaluation) caveatOnOrder(c *evaluatedClaim) string {
	switch {
	case e.Unproven && !e.objectiveIsWitness(c):
		return caveatLocal
	case strings.HasPrefix(c.Quantity, "policy.sequence."):
		return caveatOrders
	}
	return ""
}

// challengeBeyondBounds looks within the widest bounds for a witness against a claim that lies beyond the given ones.
func (e *evaluation) challengeBeyondBounds(ctx context.Context, c *evaluatedClaim, widest *evaluation) error {
	c.caveat = caveatOutside
	there, err := widest.claimValue(ctx, c.Claim, c.formula)
	if err != nil || widest == e {
		return ctx.Err()
	}
	result, err := widest.challenge(ctx, &there)
	if result.Standing == quantity.Worse {
		c.challenge = result
		c.caveat = ""
	}
	return err
}

// maxWidenings is how often the bounds of a search are moved out. An optimum at infinity is on every bound.
const maxWidenings = 3

// widenBounds widens the bounds of the search for as long as the optimum lies on one, or until the claim agrees.
func (e *evaluation) widenBounds(ctx context.Context, c *evaluatedClaim) (widest *evaluation, agrees bool) {
	widest = e
	for range maxWidenings {
		if widest.Widened == nil {
			break
		}
		wider, verdict := widest.verdictWith(ctx, c, widest.Widened)
		if wider == nil {
			break
		}
		widest = wider
		if verdict == Agrees {
			return widest, true
		}
	}
	return widest, false
}

// verdictWith tries a claim in a changed scenario, and returns that scenario's evaluation too. It returns nil and no
// verdict if the claim cannot be tried there.
func (e *evaluation) verdictWith(
	ctx context.Context, c *evaluatedClaim, settings []scenarios.Setting,
) (*evaluation, Verdict) {
	there, ok := e.claimWith(ctx, c, settings)
	if !ok {
		return nil, ""
	}
	return there.evaluation, there.verdict
}

// variantClaim is a claim as it stands in a changed scenario.
type variantClaim struct {
	*evaluation
	claim   evaluatedClaim
	verdict Verdict
}

func (e *evaluation) claimWith(
	ctx context.Context, c *evaluatedClaim, settings []scenarios.Setting,
) (variantClaim, bool) {
	s, err := e.Scenario.With(settings...)
	if err != nil {
		return variantClaim{}, false
	}
	other, err := e.evaluateVariant(ctx, s, e.rigour())
	if err != nil {
		return variantClaim{}, false
	}
	there, err := other.claimValue(ctx, c.Claim, c.formula)
	if err != nil {
		return variantClaim{}, false
	}
	if other.misses(&there) && there.Relation == "" {
		there.challenge, _ = other.challenge(ctx, &there) // only the context can fail it, and the caller asks that
		other.withdrawFalseTie(ctx, &there)
	}
	if !other.Quantities[there.position].Truth().Known {
		if err := other.simulate(ctx, nil, []evaluatedClaim{there}); err != nil {
			return variantClaim{}, false
		}
	}
	return variantClaim{evaluation: other, claim: there, verdict: other.verdictOnClaim(&there)}, true
}

// readsResult reports a formula that reads something other than inputs, which the policy may therefore move.
func (e *evaluation) readsResult(c *evaluatedClaim) bool {
	return slices.ContainsFunc(c.read, func(path string) bool {
		_, isInput := e.Scenario.Input(path)
		return !isInput
	})
}

// objectiveIsWitness reports a claim on the objective whose verdict no better policy could change. The policy
// that was found already beats the claimed value, and so refutes it or meets its bound.
func (e *evaluation) objectiveIsWitness(c *evaluatedClaim) bool {
	q := &e.Quantities[c.position]
	if q.Name != e.Objective.Quantity || c.hasOtherScenario() || e.readsResult(c) {
		return false
	}
	beaten := e.Objective.Loss(c.value, q.Truth().X) > 0
	return beaten && (c.side != equal || c.compare(q).verdict() == Differs)
}

// restsOnDoubtfulSearch reports a claim whose verdict could change if a search that is in doubt has missed.
func (e *evaluation) restsOnDoubtfulSearch(c *evaluatedClaim) bool {
	_, isInput := e.Scenario.Input(c.Quantity)
	switch {
	case !e.Heuristic || isInput:
		return false
	case c.challenge.Standing == quantity.Worse:
		return c.challenge.Unproven
	}
	return (e.Unproven || c.otherSideUnproven) && !e.objectiveIsWitness(c)
}
