package orderupto

// solve: best minimises the buyer's exact cost where a formula covers it, and otherwise searches the simulation
// (search.go). Either way the policy is then restated in the paper's terms, and each result gets the error that the
// solver has left in it.

import (
	"context"
	"errors"
	"math"

	"example.com/stocktake.git/analytic"
	formulas "example.com/stocktake.git/analytic/orderupto"
	"example.com/stocktake.git/sim"
	"example.com/stocktake.git/validation/internal/quantity"
)

func (p *orderUpTo) goal() formulas.Goal {
	s := p.c.Scenario
	return formulas.Goal{
		Review:           s.Policy.Review,
		Level:            s.Policy.Level,
		ReorderPoint:     s.Policy.ReorderPoint,
		FindReorderPoint: s.Goal.FindReorderPoint,
		MinFillRate:      s.Goal.MinFillRate,
		MinSafetyFactor:  s.Policy.MinSafetyFactor,
	}
}

// solveBest minimises the exact cost if there is one, and otherwise the simulated.
func (p *orderUpTo) solveBest(ctx context.Context) error {
	p.c.Objective = quantity.Everyone.LeastCost()
	if p.vendor != nil || !p.mayBeExact() {
		return p.searchSimulation(ctx)
	}
	best, err := formulas.Best(ctx, p.buyer, p.goal())
	if errors.Is(err, formulas.ErrNoFormula) {
		return p.searchSimulation(ctx)
	}
	if err != nil {
		return err
	}
	p.adopt(p.withPolicy(best.Policy))
	p.c.Note("solve: best has minimised the exact cost.")
	p.noteContinuous(best, "policy.review")
	p.addErrors = func() error { return p.addSolverErrors(best) }
	return nil
}

func (p *orderUpTo) noteContinuous(best formulas.Solution, name string) {
	if best.Continuous {
		p.c.Note("The cost falls for as long as the review interval shrinks, "+
			"since a review that orders nothing is free. %s is short enough to stand for continuous review.", name)
	}
}

func (p *orderUpTo) withPolicy(policy formulas.Policy) sim.System {
	s := p.system
	s.Review = policy.Review
	s.Level = policy.Level
	s.ReorderPoint = policy.ReorderPoint
	return s
}

// adopt takes a system's policy, and restates it in the paper's terms.
func (p *orderUpTo) adopt(s sim.System) {
	p.system = s
	p.plan = formulas.Plan{Review: s.Review}
	p.hasFactor = p.spread() > 0
	p.plan.SafetyFactor = safetyFactor(s.Level, p.buyer.Level(p.plan), p.spread())
	if s.Supplier != nil {
		mean, sd := s.Demand.Moments()
		factor := safetyFactor(s.Supplier.Level, mean*s.Review, sd*math.Sqrt(s.Review))
		p.vendorPlan = formulas.Plan{Review: s.Review, SafetyFactor: factor}
	}
}

// safetyFactor returns by how many spreads a level exceeds the mean demand, or 0 if there is no spread.
func safetyFactor(level, mean, spread float64) float64 {
	if spread == 0 {
		return 0
	}
	return (level - mean) / spread
}

// under returns a copy that has a system's policy, and no results yet.
func (p *orderUpTo) under(s sim.System) *orderUpTo {
	other := *p
	other.c = &quantity.Case{Scenario: p.c.Scenario}
	other.adopt(s)
	return &other
}

// resultsUnder returns the case as it would be under another policy.
func (p *orderUpTo) resultsUnder(s sim.System) (*quantity.Case, error) {
	other := p.under(s)
	return other.c, other.addResults()
}

// addSolverErrors carries the errors of the decisions into every result. Each decision is moved by half its error
// to either side, and the smaller change counts twice, since one side may lie beyond a jump, which is no error.
func (p *orderUpTo) addSolverErrors(best formulas.Solution) error {
	for _, step := range []formulas.Policy{{Review: best.ReviewError / 2}, {Level: best.LevelError / 2}} {
		if step == (formulas.Policy{}) {
			continue
		}
		sides, err := p.resultsAround(step)
		if err != nil {
			return err
		}
		if len(sides) == 0 {
			continue
		}
		for i := range p.c.Quantities {
			q := &p.c.Quantities[i]
			q.SolverError += 2 * min(q.DistanceIn(sides[0]), q.DistanceIn(sides[len(sides)-1]))
		}
	}
	return nil
}

// resultsAround returns the cases a step above and below the policy, without any that the model refuses.
func (p *orderUpTo) resultsAround(step formulas.Policy) (sides []*quantity.Case, err error) {
	for _, sign := range []float64{1, -1} {
		s := p.system
		s.Review += sign * step.Review
		s.Level += sign * step.Level
		side, err := p.resultsUnder(s)
		if quantity.IsRefusal(err) {
			continue
		}
		if err != nil {
			return nil, err
		}
		sides = append(sides, side)
	}
	return sides, nil
}

// addExactOptimum sets the exact cost's optimum beside a policy that was solved on the paper's costs.
func (p *orderUpTo) addExactOptimum(ctx context.Context) error {
	c := p.c
	solve := c.Scenario.Policy.Solve
	ownCost := c.Named("buyer.1.cost").Exact
	if !ownCost.Known || solve == "vendor" || solve == "best" {
		return nil
	}
	goal := p.goal()
	if solve != "buyer" {
		goal.Review = &p.system.Review // the buyer does not choose it alone
	}
	best, err := formulas.Best(ctx, p.buyer, goal)
	var outcome formulas.Outcome
	if err == nil {
		outcome, err = formulas.Evaluate(p.buyer, best.Policy)
	}
	if refusal, ok := errors.AsType[*analytic.InputError](err); ok {
		c.Note("There is no exact_optimum: %s.", refusal.Reason)
		return nil
	}
	if errors.Is(err, formulas.ErrNoFormula) {
		c.Note("There is no exact_optimum, because its sums would be too long. solve: best searches the simulation.")
		return nil
	}
	if err != nil {
		return err
	}
	addDecision := func(name string, x, solverError float64) {
		c.Add(quantity.Quantity{Name: name, Exact: quantity.Known(x), SolverError: solverError})
	}
	addDecision("exact_optimum.review", best.Review, best.ReviewError)
	addDecision("exact_optimum.level", best.Level, best.LevelError)
	c.AddExact(quantity.Detail, "exact_optimum.cost", outcome.Cost())
	c.AddExact(quantity.Detail, "exact_optimum.saving", ownCost.X-outcome.Cost())
	c.Note("solve: %s minimises the paper's approximate cost. "+
		"exact_optimum.… minimises the buyer's exact cost, as solve: best does.", solve)
	p.noteContinuous(best, "exact_optimum.review")
	return nil
}
