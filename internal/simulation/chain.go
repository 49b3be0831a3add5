package simulation

import (
	"cmp"
	"context"
	"fmt"
	"strings"

	"example.com/stocktake.git/internal/markov"
)

// Obstacle says why a model was not solved as a Markov chain.
type Obstacle struct {
	Kind ObstacleKind
	// Reason is a clause, such as "its states are not countable".
	Reason string
	// Doubt is one that the chain has raised on the way, or nil.
	Doubt *Doubt
	// LossSoFar is the mean loss of a chain that drifts, over the part that was explored.
	LossSoFar float64
	// LosesWithoutEnd reports a run that may never end, and then goes on costing.
	LosesWithoutEnd bool
}

func (o *Obstacle) Error() string { return o.Reason }

// LeavesUnknown reports a limit of the method. Otherwise the policy has no single long-run cost.
func (o *Obstacle) LeavesUnknown() bool { return o.Kind == NotCountable || o.Kind == TooLarge }

// ObstacleKind tells what would stop any policy from what stops only this one.
type ObstacleKind uint8

// The kinds.
const (
	NotCountable ObstacleKind = iota
	TooLarge
	Drifts
	// NoSingleAverage is a chain whose long run depends on chance, or in which an event stops for good.
	NoSingleAverage
)

// Chain is what is known of a model that has been solved as one.
type Chain struct {
	States int
	// IsCut reports that further states were left out, and counted in the errors.
	IsCut bool
	// Period is the time after whose multiples alone a state can return, or 0 if that is a single round of events.
	Period float64
	// Rare has the part of each total that comes from states which a short run may not see.
	Rare []float64
	// Rule is nil unless the model has choices.
	Rule *Rule
}

// Rule is the best choice in each state.
type Rule struct {
	// Rows has the states in which the rule chooses, the likeliest first.
	Rows []RuleRow
	// Loss holds the least that any rule can lose.
	Loss markov.Interval
	// IsExhaustive reports that every state which any rule can reach was explored.
	IsExhaustive bool
	// HasTies reports that another choice is as good in some state that matters.
	HasTies bool
	// These name the decisions whose upper bound, or lower one, is chosen in a state that matters.
	OnUpperBound, OnLowerBound []string
	// Follow solves the model with one decision made by a formula, and any others at their best.
	Follow func(context.Context, GivenRule) (Followed, error)
}

// RuleRow is a state, and what is chosen there.
type RuleRow struct {
	State, Choice []Named
	// Share is that of the choices which are made in this state.
	Share float64
}

// Named is a value, with the path of what has it.
type Named struct {
	Path  string
	Value float64
}

// Name is the path as a sentence has it: a state or a decision goes by its bare name.
func (n Named) Name() string {
	return strings.TrimPrefix(strings.TrimPrefix(n.Path, "state."), "policy.")
}

// GivenRule chooses one decision.
type GivenRule struct {
	Slot int
	// Reads are the slots that Choose may read.
	Reads  []int
	Choose func(slots []float64) (float64, error)
}

// Followed is the outcome of a given rule.
type Followed struct {
	Outcome
	// Mistake is the choice by which it loses most against the best rule, or nil if none was found.
	Mistake *Mistake
	// LeavesBounds reports that it chooses beyond them somewhere.
	LeavesBounds bool
}

// Mistake is a state in which a rule chooses wrongly.
type Mistake struct {
	State, Chosen, Better []Named
	// Loss is what that one choice costs, if the best rule is followed afterwards. It is 0 for one beyond the bounds.
	Loss float64
}

// Word lists values for a sentence.
func Word(values []Named) string {
	words := make([]string, len(values))
	for i, v := range values {
		words[i] = fmt.Sprintf("%s = %.7g", v.Name(), v.Value+0)
	}
	return cmp.Or(strings.Join(words, ", "), "no state to tell apart")
}
