package orderupto

import (
	"context"
	"errors"
	"math"
	"slices"

	"example.com/stocktake.git/analytic"
	formulas "example.com/stocktake.git/analytic/orderupto"
	"example.com/stocktake.git/internal/montecarlo"
	"example.com/stocktake.git/internal/numeric"
	"example.com/stocktake.git/internal/optimize"
	"example.com/stocktake.git/internal/singlestage"
	"example.com/stocktake.git/sim"
	"example.com/stocktake.git/validation/internal/quantity"
)

// A simulated search tries review intervals within these factors of a typical
// one, and says so if it ends there.
const shortestReview, longestReview = 1.0 / 50, 1000

// policySpace lays the free decisions out as axes. A level is an offset from
// what demand takes, so that it stays near its best as the other decisions move.
type policySpace struct {
	*orderUpTo
	goal  formulas.Goal
	whole bool // demand comes in whole units
	names []string
	axes  []optimize.Axis
}

func (p *orderUpTo) policySpace() *policySpace {
	s := &policySpace{orderUpTo: p, goal: p.goal(), whole: p.input.DemandModel == "poisson" || p.input.DemandModel == "negative-binomial"}
	if p.input.DemandModel == "resample" {
		s.whole = !slices.ContainsFunc(p.input.History, func(x float64) bool { return x != math.Trunc(x) })
	}
	add := func(name string, axis optimize.Axis) { s.names, s.axes = append(s.names, name), append(s.axes, axis) }
	mean, sd := p.system.Demand.Moments()
	lead, leadSD := p.system.LeadTime.Moments()
	prices := p.prices()
	// The economic order interval only says where to start.
	cycle := math.Sqrt(2 * (prices.Order + prices.Setup) / (prices.Holding * mean))
	if !(cycle > 0 && cycle < math.Inf(1)) {
		cycle = max(lead, sd*sd/(mean*mean), numeric.OrZero(s.goal.Level)/mean, 1e-9)
	}
	review := numeric.OrZero(s.goal.Review)
	if s.goal.Review == nil {
		axis := optimize.Axis{Start: cycle, Step: math.Log(1.4), Low: shortestReview * cycle, High: longestReview * cycle, Log: true}
		if _, poisson := p.system.Demand.(sim.Poisson); poisson && leadSD == 0 && p.vendor == nil {
			axis.Low /= 100 // reviews with no customer are skipped, and so cost no time
		}
		if s.goal.FindReorderPoint {
			axis.Start, axis.Step = cycle/4, math.Log(3)
		}
		review = axis.Start
		add("policy.review", axis)
	}
	if s.goal.FindReorderPoint {
		gap := optimize.Axis{Start: max(cycle-review/2, review/2) * mean, Step: math.Log(1.4), Low: mean * review / 100, High: math.Inf(1), Firm: true, Log: true, Whole: s.whole}
		if s.whole {
			gap.Start, gap.Low = math.Ceil(gap.Start), 1
		}
		add("policy.reorder_point", gap)
	}
	offset := func(spread float64) optimize.Axis {
		return optimize.Axis{Step: max(spread, mean*review/4) / 2, Low: math.Inf(-1), High: math.Inf(1), Firm: true, Whole: s.whole}
	}
	if p.vendor != nil && p.c.Scenario.Policy.VendorSafetyFactor == nil {
		axis := offset(sd * math.Sqrt(review))
		axis.Apart, axis.Whole = true, false
		add("policy.vendor_level", axis)
	}
	if s.goal.Level == nil {
		add("policy.level", offset(math.Hypot(sd*math.Sqrt(review+lead), mean*min(leadSD, math.Sqrt(leadSD*review)))))
	}
	return s
}

// systemAt returns the policy at a point, and false if there is none.
func (s *policySpace) systemAt(at []float64) (sim.System, bool) {
	value := func(name string) float64 {
		if axis := slices.Index(s.names, name); axis >= 0 {
			return at[axis]
		}
		return 0
	}
	system := s.withPolicy(formulas.Policy{Review: numeric.OrZero(s.goal.Review) + value("policy.review"), Level: numeric.OrZero(s.goal.Level), ReorderPoint: s.goal.ReorderPoint})
	gap, perReview := value("policy.reorder_point"), s.buyer.Demand.Mean*system.Review
	if s.goal.Level == nil {
		system.Level = s.levelAt(system.Review, gap-min(gap, perReview), value("policy.level"))
	}
	if s.goal.FindReorderPoint {
		system.ReorderPoint = new(system.Level - gap)
	}
	if s.vendor != nil {
		level := max(0, max(perReview, gap)+value("policy.vendor_level"))
		if k := s.c.Scenario.Policy.VendorSafetyFactor; k != nil {
			level = s.vendor.Level(s.buyer.Demand, formulas.Plan{Review: system.Review, SafetyFactor: *k})
		}
		system.Supplier = &sim.Supplier{ProductionRate: s.vendor.ProductionRate, Level: level}
	}
	return system, periodicModel(system).Check() == nil
}

func (s *policySpace) levelAt(review, cycleStock, offset float64) float64 {
	base, least := s.buyer.Level(formulas.Plan{Review: review})+cycleStock, math.Inf(-1)
	// Without a backorder cost, all levels of 0 or less cost the same.
	if s.input.LostSales || s.input.BackorderCost == 0 {
		least = 0
	}
	if point := s.goal.ReorderPoint; point != nil {
		least = max(least, *point)
	}
	if k := s.goal.MinSafetyFactor; k != nil {
		least = max(least, s.buyer.Level(formulas.Plan{Review: review, SafetyFactor: *k}))
	}
	if s.whole {
		base, least = math.Round(base), math.Ceil(least)
	}
	return max(least, base+offset)
}

// checkSearchable refuses the costs under which no policy is best.
func (s *policySpace) checkSearchable() error {
	in, prices, levelFree := s.input, s.prices(), s.goal.Level == nil
	switch {
	case len(s.axes) == 0:
		return &analytic.InputError{Key: "policy.solve", Reason: "there is nothing left to find; leave out review or level, or write reorder_point: best"}
	case levelFree && in.HoldingCost == 0:
		return &analytic.InputError{Key: "buyer.1.holding_cost", Reason: "no optimum exists: with no holding cost, more stock is never dearer"}
	case levelFree && in.ShortageCost == 0 && (in.BackorderCost == 0 || in.LostSales) && s.goal.MinFillRate == 0 && s.goal.MinSafetyFactor == nil:
		return &analytic.InputError{Key: "buyer.1.shortage_cost", Reason: "no optimum exists: shortage is free, so less stock is always cheaper; give shortage_cost, backorder_cost (if demand waits) or policy.min_fill_rate"}
	case levelFree && s.goal.Review == nil && prices.Order+prices.Setup == 0:
		return &analytic.InputError{Key: "buyer.1.order_cost", Reason: "no optimum exists: if orders are free, a shorter review interval is always cheaper; give policy.review"}
	}
	return nil
}

func (p *orderUpTo) searchSimulation(ctx context.Context) error {
	space := p.policySpace()
	if err := space.checkSearchable(); err != nil {
		return err
	}
	problem := optimize.Problem{Axes: space.axes, Cost: p.prices().Cost(), Effort: p.c.Run.SearchEffort(), Starts: p.c.Run.Starts, Model: func(at []float64) montecarlo.Model {
		if system, ok := space.systemAt(at); ok {
			return periodicModel(system)
		}
		return nil
	}}
	if least := space.goal.MinFillRate; least > 0 {
		problem.Targets = []optimize.Target{{Metric: singlestage.FillRate, Least: least}}
	}
	result, err := optimize.Noisy(ctx, problem, p.c.SearchSettings())
	switch {
	case errors.Is(err, optimize.ErrInfeasible):
		return &analytic.InputError{Key: "policy.min_fill_rate", Reason: "no policy that was tried can be shown to reach it; lower it, or leave more to be found"}
	case errors.Is(err, optimize.ErrTooLong):
		return &analytic.InputError{Key: "policy.solve", Reason: "the search is past its limit, because an order cycle or a lead time spans too many reviews; give a longer policy.review"}
	case err != nil:
		return quantity.SimulatorError(ctx, "policy.solve", err)
	}
	best, _ := space.systemAt(result.At)
	p.adopt(best)
	p.addErrors = func() error { return space.addSearchErrors(problem, result) }
	return nil
}

// decisionsAt returns a case that has only the decisions at a point.
func (s *policySpace) decisionsAt(at []float64) *quantity.Case {
	system, _ := s.systemAt(at) // whether it can be run is for the search to find
	other := *s.orderUpTo
	other.c = &quantity.Case{Scenario: s.c.Scenario}
	other.adopt(system)
	other.addPolicy()
	return other.c
}

// addSearchErrors gives each result its spread over the policies that may be best.
func (s *policySpace) addSearchErrors(problem optimize.Problem, result optimize.Result) error {
	c := s.c
	var others []*quantity.Case
	for _, rival := range result.Rivals {
		system, _ := s.systemAt(rival.At)
		other, err := s.resultsUnder(system)
		if err != nil {
			return err
		}
		others = append(others, other)
	}
	objectives := []string{"total.cost"}
	if s.vendor == nil {
		objectives = append(objectives, "buyer.1.cost")
	}
	c.AddSearchErrors(&quantity.SimulatedSearch{Problem: problem, Result: result, PolicyAt: s.decisionsAt}, others, objectives...)
	if s.goal.Level == nil && s.system.Level == 0 && (s.input.LostSales || s.input.BackorderCost == 0) {
		c.Note("Never stocking is best: shortage costs less than any stock that would prevent it. The review interval then means little.")
		return nil
	}
	for _, axis := range slices.Compact(result.Bounded) {
		c.Note("Along %s the cost had not surely risen where the search had to stop, so a policy beyond may be as good or better.", s.names[axis])
	}
	return nil
}
