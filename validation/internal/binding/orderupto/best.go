package orderupto

import (
	"context"
	"errors"
	"math"

	"example.com/stocktake.git/analytic"
	formulas "example.com/stocktake.git/analytic/orderupto"
	"example.com/stocktake.git/internal/singlestage"
	"example.com/stocktake.git/sim"
	"example.com/stocktake.git/validation/internal/quantity"
)

func (p *orderUpTo) goal() formulas.Goal {
	s := p.c.Scenario
	return formulas.Goal{
		Review: s.Policy.Review, Level: s.Policy.Level, ReorderPoint: s.Policy.ReorderPoint,
		FindReorderPoint: s.Goal.FindReorderPoint, MinFillRate: s.Goal.MinFillRate, MinSafetyFactor: s.Policy.MinSafetyFactor,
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
	} else if err != nil {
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
		p.c.Note("The cost falls for as long as the review interval shrinks, since a review that orders nothing is free. %s is short enough to stand for continuous review.", name)
	}
}

func (p *orderUpTo) withPolicy(policy formulas.Policy) sim.System {
	s := p.system
	s.Review, s.Level, s.ReorderPoint = policy.Review, policy.Level, policy.ReorderPoint
	return s
}

// adopt takes a system's policy, and restates it in the paper's terms.
func (p *orderUpTo) adopt(s sim.System) {
	factor := func(level, mean, spread float64) float64 {
		if spread == 0 {
			return 0
		}
		return (level - mean) / spread
	}
	p.system, p.plan = s, formulas.Plan{Review: s.Review}
	p.hasFactor = p.spread() > 0
	p.plan.SafetyFactor = factor(s.Level, p.buyer.Level(p.plan), p.spread())
	if s.Supplier != nil {
		mean, sd := s.Demand.Moments()
		p.vendorPlan = formulas.Plan{Review: s.Review, SafetyFactor: factor(s.Supplier.Level, mean*s.Review, sd*math.Sqrt(s.Review))}
	}
}

// resultsUnder returns the case as it would be under another policy.
func (p *orderUpTo) resultsUnder(s sim.System) (*quantity.Case, error) {
	other := *p
	other.c = &quantity.Case{Scenario: p.c.Scenario}
	other.adopt(s)
	return other.c, other.addResults()
}

// addSolverErrors carries the errors of the decisions into every result.
func (p *orderUpTo) addSolverErrors(best formulas.Solution) error {
	for _, step := range []formulas.Policy{{Review: best.ReviewError / 2}, {Level: best.LevelError / 2}} {
		if step == (formulas.Policy{}) {
			continue
		}
		var sides []*quantity.Case
		for _, sign := range []float64{1, -1} {
			s := p.system
			s.Review, s.Level = s.Review+sign*step.Review, s.Level+sign*step.Level
			if side, err := p.resultsUnder(s); err == nil {
				sides = append(sides, side)
			} else if !quantity.IsRefusal(err) {
				return err
			}
		}
		for i := 0; sides != nil && i < len(p.c.Quantities); i++ {
			// One side may lie beyond a jump, which is no error.
			q := &p.c.Quantities[i]
			q.SolverError += 2 * min(q.DistanceIn(sides[0]), q.DistanceIn(sides[len(sides)-1]))
		}
	}
	return nil
}

// addExactOptimum sets the exact cost's optimum beside a policy that was solved
// on the paper's costs.
func (p *orderUpTo) addExactOptimum(ctx context.Context) error {
	c, solve, goal := p.c, p.c.Scenario.Policy.Solve, p.goal()
	now := c.Named("buyer.1.cost").Exact
	if !now.Known || solve == "vendor" || solve == "best" {
		return nil
	}
	if solve != "buyer" {
		goal.Review = &p.system.Review
	}
	best, err := formulas.Best(ctx, p.buyer, goal)
	var o formulas.Outcome
	if err == nil {
		o, err = formulas.Evaluate(p.buyer, best.Policy)
	}
	if refusal, ok := errors.AsType[*analytic.InputError](err); ok {
		c.Note("There is no exact_optimum: %s.", refusal.Reason)
		return nil
	} else if errors.Is(err, formulas.ErrNoFormula) {
		c.Note("There is no exact_optimum, because its sums would be too long. solve: best searches the simulation.")
		return nil
	} else if err != nil {
		return err
	}
	c.Add(quantity.Quantity{Name: "exact_optimum.review", Exact: quantity.Known(best.Review), SolverError: best.ReviewError})
	c.Add(quantity.Quantity{Name: "exact_optimum.level", Exact: quantity.Known(best.Level), SolverError: best.LevelError})
	c.AddExact(quantity.Detail, "exact_optimum.cost", o.Cost())
	c.AddExact(quantity.Detail, "exact_optimum.saving", now.X-o.Cost())
	c.Note("solve: %s minimises the paper's approximate cost. exact_optimum.… minimises the buyer's exact cost, as solve: best does.", solve)
	p.noteContinuous(best, "exact_optimum.review")
	return nil
}

func (p *orderUpTo) buyerPrices() singlestage.Prices {
	in := p.input
	return singlestage.Prices{Order: in.OrderCost, Holding: in.HoldingCost, Shortage: in.ShortageCost, Backorder: in.BackorderCost, Unit: in.UnitCost, PeriodEnd: in.PeriodEnd}
}

// prices are all the parties' together.
func (p *orderUpTo) prices() singlestage.Prices {
	prices := p.buyerPrices()
	if v := p.vendor; v != nil {
		prices.Setup, prices.SupplierHolding, prices.Outsourcing = v.SetupCost, v.HoldingCost, v.ShortageCost
	}
	return prices
}
