package validation

import (
	"context"
	"fmt"
	"strings"

	"example.com/stocktake.git/scenarios"
	"example.com/stocktake.git/validation/internal/binding"
)

// seekExcuse looks for a reason why a claim that misses may still be right: the
// optimum is not unique, the solver missed it, or the bounds cut it off.
func (e *evaluation) seekExcuse(ctx context.Context, c *claimed) {
	q := &e.Quantities[c.at]
	if !q.Truth().Known || c.against(q).verdict() == Agrees || (c.Approximate && c.Tolerance == nil) {
		return
	}
	betters := (c.value < q.Truth().X) != strings.HasSuffix(q.Name, ".profit")
	standing := binding.Worse
	if c.Relation == "" {
		standing = e.StandingOf(ctx, c.at, c.value)
	}
	switch {
	case standing == binding.Tied:
		c.tied = true
	case standing == binding.Better:
		c.excuse = "it does better than the policy that the search found; narrow the bounds around it"
	case e.Unproven && (e.Searched || e.Ordered) && c.Quantity != e.Objective:
		c.excuse = "the search was only local, so the optimum may lie elsewhere"
	case strings.HasPrefix(c.Quantity, "policy.sequence.") && e.Ordered:
		c.excuse = "several orders may tie; give yours as policy.sequence, and claim its total.cost"
	case e.Unproven && c.Quantity == e.Objective && betters:
		c.excuse = "the search may have missed a policy that is so good; narrow the bounds"
	}
	if !c.tied && e.Widened != nil && e.agreesWith(ctx, c, e.Widened, maxWidenings) {
		c.excuse = "the bounds under policy cut off the optimum, and with wider ones the claim agrees; widen them or, if they are real limits, state them under require"
	}
}

const maxWidenings = 3

// agreesWith tries a claim in a changed scenario and, where the optimum is on a
// bound there, so many times more with wider ones.
func (e *evaluation) agreesWith(ctx context.Context, c *claimed, settings []scenarios.Setting, tries int) bool {
	s, err := e.Scenario.With(settings...)
	if err != nil {
		return false
	}
	other, err := e.evaluateNear(ctx, s)
	if err != nil {
		return false
	}
	there, err := other.evaluateClaim(ctx, c.Claim, c.arithmetic)
	if err == nil && !other.Quantities[there.at].Truth().Known {
		err = other.simulate(ctx, nil, []claimed{there})
	}
	return err == nil && (other.holds(&there) == Agrees || (tries > 1 && other.Widened != nil && other.agreesWith(ctx, c, other.Widened, tries-1)))
}

// context says what else a reader of a refutation should know of the model.
func (e *evaluation) context(ctx context.Context, c *claimed) (findings []string) {
	if e.Bounded != nil && c.excuse == "" {
		findings = append(findings, fmt.Sprintf("The best %s lies on a bound there.", strings.Join(e.Bounded, " and ")))
	}
	for _, v := range e.Variants {
		if e.agreesWith(ctx, c, v.Settings, 1) {
			findings = append(findings, v.Finding)
		}
	}
	return findings
}
