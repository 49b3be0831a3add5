package validation

import (
	"context"
	"math"

	"example.com/stocktake.git/scenarios"
	"example.com/stocktake.git/validation/internal/quantity"
)

// evaluatedClaim is what a claim says in one scenario.
type evaluatedClaim struct {
	scenarios.Claim
	formula  formulaFunc // nil if the claim is a plain number
	position int         // of its quantity, in the evaluation's Quantities
	// value is what the quantity is said to be or, in a condition, the other side.
	value       float64
	uncertainty uncertainty
	side        side
	read        []string // the paths that its formula read, or a trend's input

	// movedTo is a trend's input on the other side. stepFromRange reports that the step came from the input's range.
	movedTo       float64
	stepFromRange bool

	// otherSideUnproven reports that the search in the other scenario of a condition may have missed.
	otherSideUnproven bool

	// challenge is the outcome of running a claimed decision that misses the solver's.
	challenge quantity.Challenge
	// caveat says why the solver, and not the claim, may be to blame for a miss.
	caveat string
	// brokenAssumption is one that does not hold here, so that nothing is claimed.
	brokenAssumption string
	// circularity says why the formula's reading its own quantity leaves the claim undecided, if it does.
	circularity string
	// rule is nil unless the claim is one on a rule. The position and the value are then those of the objective.
	rule *quantity.FollowedRule
}

// evaluateClaim works out what a claim says here, and whether a miss may be the optimiser's fault.
func (e *evaluation) evaluateClaim(ctx context.Context, claim scenarios.Claim, f formulaFunc) (evaluatedClaim, error) {
	c, err := e.claimValue(ctx, claim, f)
	if err != nil {
		return c, err
	}
	if e.Quantities[c.position].Void == "" {
		err = e.reviewOptimum(ctx, &c)
	}
	return c, err
}

// claimValue gives a claim its value, in the way that its form asks for.
func (e *evaluation) claimValue(ctx context.Context, claim scenarios.Claim, f formulaFunc) (evaluatedClaim, error) {
	if e.IsRule(claim.Quantity) {
		return e.followRule(ctx, claim, f)
	}
	position, err := e.locate(ctx, claim.Quantity, claim.Line)
	if err != nil {
		return evaluatedClaim{}, err
	}
	c := evaluatedClaim{Claim: claim, formula: f, position: position, side: sideOf(claim.Relation)}
	c.brokenAssumption, err = e.brokenAssumption(ctx, &c)
	if err != nil {
		return c, err
	}
	switch {
	case f == nil:
		c.value = *claim.Value
	case c.brokenAssumption != "":
		c.value = math.NaN()
	case claim.Input != "":
		err = e.evaluateTrend(ctx, &c)
	case claim.Relation != "" && claim.Formula == "":
		err = e.evaluateOtherCase(ctx, &c)
	default:
		err = e.evaluateFormula(ctx, &c)
	}
	return c, err
}

// judge returns a claim's row. Any claim but a plain number is tried across the ranges too.
func (e *evaluation) judge(ctx context.Context, c *evaluatedClaim) (Row, error) {
	if c.formula != nil {
		return newSearch(ctx, e, c).judge(ctx)
	}
	verdict := e.verdictOnClaim(c)
	row := e.claimRow(ctx, c, verdicts{onClaim: verdict})
	if verdict == Differs {
		row.Trace = e.shortTrace(ctx)
	}
	return row, nil
}
