package orderupto

// Where no formula gives the cost, optimize.Noisy searches the simulation. Each open decision is an axis. The review
// interval, and the gap from the reorder point to the level, move by factors from the economic order interval. A level
// is an offset from the mean demand that it must cover, so that it stays near its best as the other decisions move.
// No result is taken from those starting formulas.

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

// These say where the search starts, and how it moves. Their sizes are a matter of judgement.
const (
	// The search tries review intervals within these factors of a typical one, and says so if it ends there.
	shortestReview = 1.0 / 50
	longestReview  = 1000
	// sparseReviewDivisor lets it go that much shorter where reviews with no customer are skipped, and cost no time.
	sparseReviewDivisor = 100
	// minCycle keeps the typical interval above 0 where nothing else gives a time.
	minCycle = 1e-9
	// cycleFactor is the first move of a decision that sets the order cycle. The cost is flat near the best cycle, so
	// noise would hide a small one.
	cycleFactor = 1.4
	// With a reorder point, the gap sets the order cycle, and the review interval matters less. So the search starts
	// with reviewsPerCycle reviews in each cycle, and moves the interval by the larger reviewFactor.
	reviewsPerCycle = 4
	reviewFactor    = 3
	// The least gap is the demand between two reviews over gapDivisor. Nearly every review then orders.
	gapDivisor = 100
	// Steady demand has no spread to step by. So a spread counts as no less than the demand between two reviews over
	// maxSpreadsInReview.
	maxSpreadsInReview = 4
)

// policySpace lays the open decisions out as axes.
type policySpace struct {
	*orderUpTo
	goal  formulas.Goal
	whole bool // demand comes in whole units
	names []string
	axes  []optimize.Axis
}

func (p *orderUpTo) policySpace() *policySpace {
	s := &policySpace{orderUpTo: p, goal: p.goal(), whole: p.hasWholeDemand()}
	add := func(name string, axis optimize.Axis) {
		s.names = append(s.names, name)
		s.axes = append(s.axes, axis)
	}
	cycle := s.typicalCycle()
	review := numeric.OrZero(s.goal.Review)
	if s.goal.Review == nil {
		axis := s.reviewAxis(cycle)
		review = axis.Start
		add("policy.review", axis)
	}
	if s.goal.FindReorderPoint {
		add("policy.reorder_point", s.gapAxis(cycle, review))
	}
	mean, sd := p.system.Demand.Moments()
	if p.vendor != nil && p.c.Scenario.Policy.VendorSafetyFactor == nil {
		axis := offsetAxis(sd*math.Sqrt(review), mean*review)
		axis.Apart = true
		add("policy.vendor_level", axis)
	}
	if s.goal.Level == nil {
		lead, leadSD := p.system.LeadTime.Moments()
		demandSpread := sd * math.Sqrt(review+lead)
		// Where several orders are under way at once, their delays partly cancel.
		leadSpread := mean * min(leadSD, math.Sqrt(leadSD*review))
		axis := offsetAxis(math.Hypot(demandSpread, leadSpread), mean*review)
		axis.Whole = s.whole
		add("policy.level", axis)
	}
	return s
}

func (p *orderUpTo) hasWholeDemand() bool {
	switch p.input.DemandModel {
	case "poisson", "negative-binomial":
		return true
	case "resample":
		return !slices.ContainsFunc(p.input.History, func(x float64) bool { return x != math.Trunc(x) })
	}
	return false
}

// typicalCycle is the economic order interval. Where there is none, it is the longest of the lead time, the time in
// which demand's mean reaches its spread, and the time that a given level lasts.
func (s *policySpace) typicalCycle() float64 {
	mean, sd := s.system.Demand.Moments()
	prices := s.prices()
	cycle := math.Sqrt(2 * (prices.Order + prices.Setup) / (prices.Holding * mean))
	if numeric.Positive(cycle) {
		return cycle
	}
	lead, _ := s.system.LeadTime.Moments()
	return max(lead, sd*sd/(mean*mean), numeric.OrZero(s.goal.Level)/mean, minCycle)
}

func (s *policySpace) reviewAxis(cycle float64) optimize.Axis {
	axis := optimize.Axis{
		Start: cycle,
		Step:  math.Log(cycleFactor),
		Low:   shortestReview * cycle,
		High:  longestReview * cycle,
		Log:   true,
	}
	_, isPoisson := s.system.Demand.(sim.Poisson)
	_, leadSD := s.system.LeadTime.Moments()
	if isPoisson && leadSD == 0 && s.vendor == nil {
		axis.Low /= sparseReviewDivisor
	}
	if s.goal.FindReorderPoint {
		axis.Start = cycle / reviewsPerCycle
		axis.Step = math.Log(reviewFactor)
	}
	return axis
}

// gapAxis is for the level less the reorder point. It starts at a cycle's demand, less that of the half review by
// which an order is late on average.
func (s *policySpace) gapAxis(cycle, review float64) optimize.Axis {
	mean, _ := s.system.Demand.Moments()
	axis := optimize.Axis{
		Start: max(cycle-review/2, review/2) * mean,
		Step:  math.Log(cycleFactor),
		Low:   mean * review / gapDivisor,
		High:  math.Inf(1),
		Firm:  true,
		Log:   true,
		Whole: s.whole,
	}
	if s.whole {
		axis.Start = math.Ceil(axis.Start)
		axis.Low = 1
	}
	return axis
}

// offsetAxis steps by half the spread of the demand that a level must cover.
func offsetAxis(spread, demandPerReview float64) optimize.Axis {
	spread = max(spread, demandPerReview/maxSpreadsInReview)
	return optimize.Axis{Step: spread / 2, Low: math.Inf(-1), High: math.Inf(1), Firm: true}
}

// systemAt returns the policy at a point, and false if there is none.
func (s *policySpace) systemAt(at []float64) (sim.System, bool) {
	// value is 0 for a decision that has no axis.
	value := func(name string) float64 {
		if axis := slices.Index(s.names, name); axis >= 0 {
			return at[axis]
		}
		return 0
	}
	system := s.withPolicy(formulas.Policy{
		Review:       numeric.OrZero(s.goal.Review) + value("policy.review"),
		Level:        numeric.OrZero(s.goal.Level),
		ReorderPoint: s.goal.ReorderPoint,
	})
	gap := value("policy.reorder_point")
	perReview := s.buyer.Demand.Mean * system.Review
	if s.goal.Level == nil {
		cycleStock := gap - min(gap, perReview)
		system.Level = s.levelAt(system.Review, cycleStock, value("policy.level"))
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

// modelAt returns nil if there is no policy at a point.
func (s *policySpace) modelAt(at []float64) montecarlo.Model {
	system, ok := s.systemAt(at)
	if !ok {
		return nil
	}
	return periodicModel(system)
}

// levelAt returns the level at an offset from the mean demand that it must cover, but no less than is allowed.
// cycleStock is what an order must last beyond one review.
func (s *policySpace) levelAt(review, cycleStock, offset float64) float64 {
	base := s.buyer.Level(formulas.Plan{Review: review}) + cycleStock
	least := math.Inf(-1)
	// Without a backorder cost, all levels of 0 or less cost the same.
	if s.waitingIsFree() {
		least = 0
	}
	if point := s.goal.ReorderPoint; point != nil {
		least = max(least, *point)
	}
	if k := s.goal.MinSafetyFactor; k != nil {
		least = max(least, s.buyer.Level(formulas.Plan{Review: review, SafetyFactor: *k}))
	}
	if s.whole {
		base = math.Round(base)
		least = math.Ceil(least)
	}
	return max(least, base+offset)
}

// waitingIsFree reports that no backorder cost is ever charged.
func (s *policySpace) waitingIsFree() bool { return s.input.LostSales || s.input.BackorderCost == 0 }

// checkSearchable refuses the costs under which no policy is best.
func (s *policySpace) checkSearchable() error {
	if len(s.axes) == 0 {
		const reason = "there is nothing left to find; leave out review or level, or write reorder_point: best"
		return &analytic.InputError{Key: "policy.solve", Reason: reason}
	}
	if s.goal.Level != nil {
		return nil
	}
	prices := s.prices()
	hasTarget := s.goal.MinFillRate != 0 || s.goal.MinSafetyFactor != nil
	switch {
	case prices.Holding == 0:
		const reason = "no optimum exists: with no holding cost, more stock is never dearer"
		return &analytic.InputError{Key: "buyer.1.holding_cost", Reason: reason}
	case prices.Shortage == 0 && s.waitingIsFree() && !hasTarget:
		const reason = "no optimum exists: shortage is free, so less stock is always cheaper; " +
			"give shortage_cost, backorder_cost (if demand waits) or policy.min_fill_rate"
		return &analytic.InputError{Key: "buyer.1.shortage_cost", Reason: reason}
	case s.goal.Review == nil && prices.Order+prices.Setup == 0:
		const reason = "no optimum exists: if orders are free, a shorter review interval is always cheaper; " +
			"give policy.review"
		return &analytic.InputError{Key: "buyer.1.order_cost", Reason: reason}
	}
	return nil
}

func (p *orderUpTo) searchSimulation(ctx context.Context) error {
	space := p.policySpace()
	if err := space.checkSearchable(); err != nil {
		return err
	}
	problem := optimize.Problem{
		Axes:   space.axes,
		Model:  space.modelAt,
		Cost:   p.prices().Cost(),
		Effort: p.c.Run.SearchEffort(),
		Starts: p.c.Run.Starts,
	}
	if least := space.goal.MinFillRate; least > 0 {
		problem.Targets = []optimize.Target{{Metric: singlestage.FillRate, Least: least}}
	}
	result, err := optimize.Noisy(ctx, problem, p.c.SearchSettings())
	switch {
	case errors.Is(err, optimize.ErrInfeasible):
		const reason = "no policy that was tried can be shown to reach it; lower it, or leave more to be found"
		return &analytic.InputError{Key: "policy.min_fill_rate", Reason: reason}
	case errors.Is(err, optimize.ErrTooLong):
		const reason = "the search is past its limit, because an order cycle or a lead time spans too many reviews; " +
			"give a longer policy.review"
		return &analytic.InputError{Key: "policy.solve", Reason: reason}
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
	other := s.under(system)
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
	search := &quantity.SimulatedSearch{Problem: problem, Result: result, PolicyAt: s.decisionsAt}
	c.AddSearchErrors(search, others, objectives...)
	if s.goal.Level == nil && s.system.Level == 0 && s.waitingIsFree() {
		c.Note("Never stocking is best: shortage costs less than any stock that would prevent it. " +
			"The review interval then means little.")
		return nil
	}
	for _, axis := range slices.Compact(result.Bounded) {
		c.Note("Along %s the cost had not surely risen where the search had to stop, "+
			"so a policy beyond may be as good or better.", s.names[axis])
	}
	return nil
}
