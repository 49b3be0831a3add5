package quantity

import (
	"context"
	"slices"

	"example.com/stocktake.git/internal/simulation"
)

// Rule is the best way to make the decisions that are chosen anew in each state.
type Rule struct {
	// Decisions are their paths.
	Decisions []string
	Rows      []simulation.RuleRow
	// HasTies reports that other rules are as good, and may differ in every result but the objective.
	HasTies bool
	// Follow makes one of the decisions by a formula, and any others at their best.
	Follow func(ctx context.Context, decision string, formula RuleFormula) (FollowedRule, error)
}

// StateLookup gives the value of a state, by its path. It fails for a path that is none.
type StateLookup func(path string) (x float64, isState bool)

// RuleFormula gives a decision its value in a state.
type RuleFormula func(state StateLookup) (float64, error)

// FollowedRule is what comes of a claimed rule.
type FollowedRule struct {
	// Objective is not known if the rule has no long run, or cannot be run. Refusal then says why.
	Objective Value
	Error     float64
	Refusal   string
	// IsUnknown reports that the refusal shows a limit of the method, and no fault of the rule.
	IsUnknown bool
	Mistake   *simulation.Mistake
	// LeavesBounds reports that it chooses beyond them somewhere.
	LeavesBounds bool
}

// IsRule reports whether a path is that of a decision which a rule makes.
func (c *Case) IsRule(path string) bool {
	return c.Rule != nil && slices.Contains(c.Rule.Decisions, path)
}
