package custom

import (
	"context"
	"errors"
	"math"
	"slices"

	"example.com/stocktake.git/internal/description"
	"example.com/stocktake.git/internal/optimize"
	"example.com/stocktake.git/internal/simulation"
)

// searchObjective is the cost as one search sees it. It keeps what the search cannot be told of
// the policies that gave no cost, and ends a search that is to no purpose.
type searchObjective struct {
	*exactMethod
	ctx     context.Context
	abandon context.CancelCauseFunc
	outcome simulation.Outcome

	calls   int
	failed  failedPolicy
	unknown unknownPolicies
	fading  fadingPolicies
}

// failedPolicy is an example of the policies that a search could not run.
type failedPolicy struct {
	at []float64
	// unexpected reports that it broke no requirement, and lies on no bound.
	unexpected bool
}

var errMostlyUnknown = errors.New("most policies cannot be followed to their end")

// A search ends once it has spent maxUnknownSteps, a second or two, on policies that it could not
// finish, if those are over mostlyUnknown of all that it has tried.
const maxUnknownSteps, mostlyUnknown = 1e7, 0.8

func (s *searchObjective) cost(policy []float64) optimize.Value {
	s.calls++
	o := &s.outcome
	err := s.evaluate(s.ctx, policy, simulation.Options{CostOnly: true}, o)
	if err != nil {
		s.noteFailure(policy, err)
		return optimize.Value{Cost: math.Inf(1), Work: o.Steps}
	}
	if s.fading.add(policy, o) {
		s.abandon(errFaded)
	}
	if s.chain != nil && s.findsOnlyWholes() {
		o.Piece = 0 // each step of a count changes a chain's states, and tells of no jump
	}
	return optimize.Value{
		Cost:  s.measures.Loss.Of(o.Totals),
		Error: s.costError(o),
		Piece: o.Piece,
		Work:  o.Steps,
	}
}

// costlySteps take about a millisecond.
const costlySteps = 10_000

// isCostly tries the middle of the bounds. A policy that fails there says nothing of the others, which are then taken
// to be.
func (s *searchObjective) isCostly() bool {
	middle := make([]float64, len(s.free))
	for i, t := range s.free {
		middle[i] = (t.Low + t.High) / 2
		if t.Whole {
			middle[i] = math.Round(middle[i])
		}
	}
	v := s.cost(middle)
	return v.Work > costlySteps || math.IsInf(v.Cost, 1)
}

func (s *searchObjective) noteFailure(policy []float64, err error) {
	fault, isFault := errors.AsType[*description.Fault](s.asFault(err))
	if !isFault {
		s.abandon(err)
		return
	}
	unexpected := fault.Unfinished || (!fault.Infeasible && s.isInside(policy))
	isFirstUnknown := fault.Unfinished && s.unknown.count == 0
	if s.failed.at == nil || isFirstUnknown || (unexpected && !s.failed.unexpected) {
		s.failed = failedPolicy{at: slices.Clone(policy), unexpected: unexpected}
	}
	if !fault.Unfinished {
		return
	}
	s.unknown.add(policy, s.outcome.Steps)
	if s.unknown.steps > maxUnknownSteps && float64(s.unknown.count) > mostlyUnknown*float64(s.calls) {
		s.abandon(errMostlyUnknown)
	}
}

// isInside reports whether no real decision lies on a bound.
func (m *model) isInside(policy []float64) bool {
	for i, t := range m.free {
		if !t.Whole && (policy[i] == t.Low || policy[i] == t.High) {
			return false
		}
	}
	return true
}

func (m *model) findsOnlyWholes() bool {
	return !slices.ContainsFunc(m.free, func(t description.Term) bool { return !t.Whole })
}
