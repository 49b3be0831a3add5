package validation

// A claim about a solved policy is compared with what the optimiser found. Where it misses, the optimiser may be the
// one at fault: the optimum is not unique, the search was only local, or its bounds cut the optimum off. This file
// looks for such a cause, and prices following a claim that is wrong. It never refutes a claim.

import (
	"context"
	"errors"
	"fmt"
	"math"
	"strings"

	"example.com/stocktake.git/scenarios"
	"example.com/stocktake.git/validation/internal/quantity"
)

// maxWidenings is how often the bounds of a search are moved out. An optimum at infinity is on every bound.
const maxWidenings = 3

// reviewOptimum marks a claim that misses as tied with the optimum, or gives it a caveat, if either applies.
func (e *evaluation) reviewOptimum(ctx context.Context, c *evaluatedClaim) {
	q := &e.Quantities[c.position]
	if !q.Truth().Known || c.anyNumberWillDo() || c.circularity != "" || c.compare(q).verdict() == Agrees {
		return
	}
	claimsBetter := e.Objective.Loss(c.value, q.Truth().X) < 0
	standing := quantity.Worse
	if c.Relation == "" {
		standing = e.StandingOf(ctx, c.position, c.value)
	}
	switch {
	case standing == quantity.Tied:
		c.tied = true
		return
	case standing == quantity.Better:
		c.caveat = "it does better than the policy that the search found; narrow the bounds around it"
	case e.Unproven && (e.Searched || e.Ordered) && c.Quantity != e.Objective.Quantity:
		c.caveat = "the search was only local, so the optimum may lie elsewhere"
	case e.Ordered && strings.HasPrefix(c.Quantity, "policy.sequence."):
		c.caveat = "several orders may tie; give yours as policy.sequence, and claim its total.cost"
	case e.Unproven && c.Quantity == e.Objective.Quantity && claimsBetter:
		c.caveat = "the search may have missed a policy that is so good; narrow the bounds"
	}
	if e.agreesWithWiderBounds(ctx, c) {
		c.caveat = "the bounds under policy cut off the optimum, and with wider ones the claim agrees; " +
			"widen them or, if they are real limits, state them under require"
	}
}

// agreesWithWiderBounds widens the bounds of the search for as long as the optimum lies on one.
func (e *evaluation) agreesWithWiderBounds(ctx context.Context, c *evaluatedClaim) bool {
	current := e
	for range maxWidenings {
		if current.Widened == nil {
			return false
		}
		wider, verdict := current.verdictWith(ctx, c, current.Widened)
		if wider == nil {
			return false
		}
		if verdict == Agrees {
			return true
		}
		current = wider
	}
	return false
}

// verdictWith tries a claim in a changed scenario, and returns that scenario's evaluation too. It returns nil and no
// verdict if the claim cannot be tried there.
func (e *evaluation) verdictWith(
	ctx context.Context, c *evaluatedClaim, settings []scenarios.Setting,
) (*evaluation, Verdict) {
	s, err := e.Scenario.With(settings...)
	if err != nil {
		return nil, ""
	}
	other, err := e.evaluateVariant(ctx, s)
	if err != nil {
		return nil, ""
	}
	there, err := other.claimValue(ctx, c.Claim, c.formula)
	if err != nil {
		return nil, ""
	}
	if !other.Quantities[there.position].Truth().Known {
		if err := other.simulate(ctx, nil, []evaluatedClaim{there}); err != nil {
			return nil, ""
		}
	}
	return other, other.verdictOnClaim(&there)
}

// modelFindings says what else the reader of a refutation should know of the model: that its optimum lies on a bound,
// or that the claim agrees in a near variant of it.
func (e *evaluation) modelFindings(ctx context.Context, c *evaluatedClaim) (findings []string) {
	if e.Bounded != nil && c.caveat == "" {
		findings = append(findings, fmt.Sprintf("The best %s lies on a bound there.", strings.Join(e.Bounded, " and ")))
	}
	for _, variant := range e.Variants {
		if _, verdict := e.verdictWith(ctx, c, variant.Settings); verdict == Agrees {
			findings = append(findings, variant.Finding)
		}
	}
	return findings
}

// regret returns what following a claimed decision loses against the optimum, or nil, and a finding that words it.
func (e *evaluation) regret(ctx context.Context, c *evaluatedClaim) (*float64, string) {
	if !e.Objective.Exists() || e.Searched || c.Relation != "" || !e.IsDecision(c.Quantity) {
		return nil, ""
	}
	followed, err := e.Follow(ctx, c.position, c.value)
	if located, ok := errors.AsType[*scenarios.Error](err); ok {
		return nil, "It cannot be followed: " + located.Reason + "."
	}
	if err != nil {
		return nil, ""
	}
	objective := e.ObjectiveOf(e.Quantities[c.position].Name)
	here, _ := e.Find(ctx, objective.Quantity) // on an error there is no position
	there, _ := followed.Find(ctx, objective.Quantity)
	if here < 0 || there < 0 || isSampled(&followed.Quantities[there]) {
		return nil, ""
	}
	best := e.Quantities[here].Truth().X
	got := followed.Quantities[there].Truth().X
	loss := objective.Loss(got, best)
	percent := 100 * (got - best) / math.Abs(best)
	const format = "Following it makes %s %.7g, against %.7g at the solution (%+.3g%%)."
	return &loss, fmt.Sprintf(format, objective.Quantity, got, best, percent)
}
