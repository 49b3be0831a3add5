package validation

// A claim on a decision that is chosen anew in each state is a rule. It is judged by following it: the model is solved
// under the rule, and its objective is held against that of the best rule. So two rules agree if they differ only in
// states that are never reached, or between choices that are equally good.

import (
	"context"
	"errors"
	"fmt"
	"math"
	"slices"

	"example.com/stocktake.git/internal/simulation"
	"example.com/stocktake.git/scenarios"
	"example.com/stocktake.git/validation/internal/quantity"
)

// RuleRow is what the best rule chooses in one state.
type RuleRow struct {
	Scenario string `json:"scenario"`
	State    Point  `json:"state"`
	Choice   Point  `json:"choice"`
	// Share is that of all the choices which are made in this state.
	Share float64 `json:"share"`
}

func pointOf(values []simulation.Named) Point {
	point := make(Point, len(values))
	for i, v := range values {
		point[i] = scenarios.Set(v.Path, v.Value+0) // adding 0 turns −0 into 0
	}
	return point
}

// ruleRows lists the likeliest states first.
func (e *evaluation) ruleRows() (rows []RuleRow) {
	if e.Rule == nil {
		return nil
	}
	for _, r := range e.Rule.Rows {
		row := RuleRow{Scenario: e.Scenario.Name, State: pointOf(r.State), Choice: pointOf(r.Choice), Share: r.Share}
		rows = append(rows, row)
	}
	return rows
}

const (
	caveatRuleOutside = "it goes outside the bounds under policy, and does better than any rule within them; " +
		"widen them or, if they are real limits, state them under require"
	caveatRuleMissed = "it does better than the best rule that was found, so that search has missed some states; " +
		"give bounds that leave the model fewer"
	caveatTiedRules = "several rules are equally good, and it may hold for another of them"
)

// followRule is claimValue for a rule.
func (e *evaluation) followRule(ctx context.Context, claim scenarios.Claim, f formulaFunc) (evaluatedClaim, error) {
	c := evaluatedClaim{Claim: claim, formula: f, position: e.Position(e.Objective.Quantity), value: math.NaN()}
	if claim.Relation != "" {
		return c, e.errorAt(claim.Line, claim.Quantity+" is a rule, and has no one value; claim a formula of the states "+
			"for it, or make this claim of "+e.Objective.Quantity)
	}
	var err error
	c.rule = new(quantity.FollowedRule)
	c.brokenAssumption, err = e.brokenAssumption(ctx, &c)
	if err != nil || c.brokenAssumption != "" {
		return c, err
	}
	*c.rule, err = e.Rule.Follow(ctx, claim.Quantity, e.ruleFormula(ctx, &c))
	if err != nil {
		return c, err
	}
	if c.rule.IsUnknown {
		c.caveat = "following it, " + c.rule.Refusal
	}
	if !c.rule.Objective.Known {
		return c, nil
	}
	q := &e.Quantities[c.position]
	c.value = c.rule.Objective.X
	c.Value = nil // its digits say nothing of the objective
	bound := quantity.Quantity{Simulated: c.rule.Objective, SolverError: c.rule.Error, Scale: q.Scale}
	bound.ClassifyError()
	c.uncertainty = uncertainty{solver: bound.SolverError, coarse: bound.CoarseError}
	if e.Objective.Loss(c.value, q.Truth().X) < 0 && c.compare(q).verdict() == Differs {
		c.caveat = caveatRuleMissed
		if c.rule.LeavesBounds {
			c.caveat = caveatRuleOutside
		}
	}
	return c, nil
}

// ruleFormula records the inputs and results that the claim's formula reads.
func (e *evaluation) ruleFormula(ctx context.Context, c *evaluatedClaim) quantity.RuleFormula {
	if c.formula == nil {
		return func(quantity.StateLookup) (float64, error) { return *c.Value, nil }
	}
	value := e.lookupFor(ctx, c)
	return func(state quantity.StateLookup) (float64, error) {
		x, _, err := c.formula(e.Scenario, func(path string) (float64, error) {
			if x, isState := state(path); isState {
				return x, nil
			}
			if !slices.Contains(c.read, path) {
				c.read = append(c.read, path)
			}
			return value(path)
		})
		if _, located := errors.AsType[*scenarios.Error](err); err != nil && !located && ctx.Err() == nil {
			err = e.errorAt(c.Line, err.Error())
		}
		return x, err
	}
}

// restsOnTiedRule reports a claim on a result that an equally good rule may not share.
func (e *evaluation) restsOnTiedRule(c *evaluatedClaim) bool {
	name := e.Quantities[c.position].Name
	_, isInput := e.Scenario.Input(name)
	return e.Rule != nil && e.Rule.HasTies && name != e.Objective.Quantity && !isInput && !e.IsDecision(name)
}

func describeRefusedRule(rule *quantity.FollowedRule) string {
	if rule.IsUnknown {
		return "It is not refuted, since what it costs is unknown: " + rule.Refusal + "."
	}
	return "It cannot be followed: " + rule.Refusal + "."
}

// describeRule adds to a row what following its rule costs and, if that is more than the best, where it goes wrong.
func (e *evaluation) describeRule(c *evaluatedClaim, row *Row) {
	q := &e.Quantities[c.position]
	best := q.Truth().X
	loss := e.Objective.Loss(c.value, best)
	if math.Abs(loss) <= roundingTolerance(q)+truthError(q)+c.rule.Error {
		const format = "Following it makes %s %.7g, and no rule within the bounds does better."
		row.addFinding(fmt.Sprintf(format, q.Name, c.value))
		return
	}
	const format = "Following it makes %s %.7g, against %.7g under the best rule (%+.3g%%)."
	row.addFinding(fmt.Sprintf(format, q.Name, c.value, best, 100*(c.value-best)/math.Abs(best)))
	row.Regret = &loss
	mistake := c.rule.Mistake
	if mistake == nil || loss < 0 {
		return
	}
	sentence := fmt.Sprintf("With %s it chooses %s, and %s is better",
		simulation.Word(mistake.State), simulation.Word(mistake.Chosen), simulation.Word(mistake.Better))
	if mistake.Loss > 0 && !math.IsInf(mistake.Loss, 1) {
		sentence += fmt.Sprintf(" by %.4g each time", mistake.Loss)
	}
	row.addFinding(sentence + ".")
	if e.verdictOnClaim(c) == Differs {
		row.Witness = pointOf(slices.Concat(mistake.State, mistake.Better))
	}
}
