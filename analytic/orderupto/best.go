package orderupto

import (
	"cmp"
	"context"
	"math"

	"example.com/stocktake.git/analytic/internal/refuse"
	"example.com/stocktake.git/internal/numeric"
)

// Goal says which decisions are given and what the policy must achieve.
type Goal struct {
	Review, Level, ReorderPoint *float64 // nil review or level: find it; nil reorder point: none
	FindReorderPoint            bool
	MinFillRate                 float64  // 0 for none
	MinSafetyFactor             *float64 // only if the user gave one
}

// Solution is the policy of least exact cost.
type Solution struct {
	Policy
	// How far each found decision may lie from the true optimum (0 for a given or a whole one).
	// A whole level has an error only if rounding hides which of several is best.
	ReviewError, LevelError float64
	// Continuous is set where the cost falls all the way as the review interval shrinks to 0.
	Continuous bool
}

// Best returns the policy of least exact cost that meets the goal, among all
// review intervals and levels, negative ones too. Under Poisson demand the
// levels and reorder points that it finds are whole. Of levels that tie, it
// returns the least that is not negative.
//
// An empty order is free, so under Poisson demand the cost may fall all the way
// to continuous review. The solution then has a round interval that costs within
// 0.01% of that limit, or else the shortest that can be simulated.
//
// The error is [ErrNoFormula] if [Evaluate] has no exact cost or the search would
// take more than a second or two, and an InputError if no optimum exists.
func Best(ctx context.Context, b Buyer, g Goal) (Solution, error) {
	s, err := newSearch(ctx, b, g)
	if err != nil {
		return Solution{}, err
	}
	solution, err := s.solve()
	if err = cmp.Or(s.err, err); err != nil {
		return Solution{}, err
	}
	return solution, nil
}

// BestExact returns the (R, S) policy near start that has the least exact cost,
// among those with a safety factor of at least target. It searches review
// intervals within a factor of 4, and reports whether the best lay inside them.
//
// Deprecated: Use [Best], which has no such bounds.
func BestExact(b Buyer, start Plan, target float64, keepReview bool) (best Policy, inside bool, err error) {
	s, err := newSearch(context.Background(), b, Goal{Review: &start.Review, MinSafetyFactor: &target})
	if err != nil {
		return Policy{}, false, err
	}
	t, low, high := s.try(start.Review), start.Review/4, start.Review*4
	if !keepReview {
		s.goal.Review = nil
		t, _ = s.bestReview(low, high)
	}
	if s.err != nil {
		return Policy{}, false, s.err
	}
	return Policy{Review: t.review, Level: t.level}, t.review > 1.001*low && t.review < high/1.001, nil
}

func (s *search) checkGoal() error {
	g := s.goal
	finite := func(x *float64) bool { return x == nil || numeric.Finite(*x) }
	switch err := s.check(); {
	case err != nil:
		return err
	case g.Review != nil && !numeric.Positive(*g.Review):
		return refuse.Input("policy.review", "must be positive")
	case !finite(g.Level):
		return refuse.Input("policy.level", "must be finite")
	case !finite(g.MinSafetyFactor):
		return refuse.Input("policy.min_safety_factor", "must be finite")
	case !finite(g.ReorderPoint) || (g.ReorderPoint != nil && g.FindReorderPoint):
		return refuse.Input("policy.reorder_point", "must be either a finite number or best")
	case g.ReorderPoint != nil && g.Level != nil && *g.ReorderPoint > *g.Level:
		return refuse.Input("policy.reorder_point", "%g may not exceed the level, %g", *g.ReorderPoint, *g.Level)
	case !(g.MinFillRate >= 0 && g.MinFillRate <= 1):
		return refuse.Input("policy.min_fill_rate", "%g is out of range; allowed: 0 to 1", g.MinFillRate)
	case g.MinFillRate == 1 && !s.Demand.steady():
		return refuse.Input("policy.min_fill_rate", "no level serves all of a random demand; give a target below 1")
	}
	if err := s.checkCosts(); err != nil {
		return err
	}
	if s.reorders() && !s.whole() {
		return ErrNoFormula
	}
	return nil
}

// checkCosts refuses the costs that plainly have no optimum.
func (s *search) checkCosts() error {
	g := s.goal
	canStarve := g.Review == nil || g.FindReorderPoint || (g.Level == nil && g.ReorderPoint == nil)
	switch {
	case g.Level == nil && s.HoldingCost == 0:
		return refuse.Input("buyer.1.holding_cost", "no optimum exists: with no holding cost, more stock never costs more")
	case canStarve && s.ShortageCost == 0 && s.BackorderCost == 0 && !s.targeted():
		return refuse.Input("buyer.1.shortage_cost", "no optimum exists: shortages are free, so it is cheapest never to stock; give a shortage_cost, a backorder_cost or policy.min_fill_rate")
	case g.Review == nil && g.Level == nil && s.OrderCost == 0 && !s.whole() && !s.reorders():
		return errFreeOrders()
	}
	return nil
}

func errFreeOrders() error {
	return refuse.Input("buyer.1.order_cost", "no optimum exists: with no order cost, a shorter review interval is always cheaper; give a cost, or policy.review")
}

func (s *search) errEndless() error {
	if s.PeriodEnd && s.goal.Level == nil {
		return refuse.Input("policy.review", "no optimum exists: stock is charged only at the end of a period, so the cost keeps falling as the period grows; give the review interval")
	}
	return s.errNeverStock()
}

func (s *search) errNeverStock() error {
	return refuse.Input("buyer.1.shortage_cost", "no optimum exists: never stocking costs %g in shortages, and every policy costs more; give a higher shortage_cost, a backorder_cost or policy.min_fill_rate", s.neverStocking())
}

// checkFound refuses the best trial if it is no policy.
func (s *search) checkFound(t trial) error {
	switch g := s.goal; {
	case s.err != nil:
		return s.err
	case math.IsInf(t.level, -1):
		return s.errNeverStock()
	case t.margin >= -1e-12: // given decisions may meet a target but for rounding
		return nil
	case g.Level == nil:
		return ErrNoFormula
	case g.MinFillRate == 0 || (g.MinSafetyFactor != nil && *g.Level < s.Level(Plan{t.review, *g.MinSafetyFactor})):
		return refuse.Input("policy.min_safety_factor", "%g cannot be reached with the decisions given; raise the level, or leave it out", *g.MinSafetyFactor)
	}
	return refuse.Input("policy.min_fill_rate", "%g cannot be reached with the decisions given; raise the level, or leave it out", s.goal.MinFillRate)
}

func (s *search) solve() (Solution, error) {
	g := s.goal
	if g.Review != nil {
		best := s.try(*g.Review)
		if err := s.checkFound(best); err != nil {
			return Solution{}, err
		}
		return s.solution(best), nil
	}
	if s.PeriodEnd && g.Level == nil && s.longRunLimit() == 0 {
		return Solution{}, s.errEndless()
	}
	low, high := s.shortestReview(), 1e30*s.typicalReview()
	var best, shortest trial
	if g.FindReorderPoint && g.Level == nil && !s.PeriodEnd && !s.targeted() && !s.Demand.compound() {
		// An (s, S) policy under continuous review is then the best of all rules.
		best = s.try(low)
		shortest = best
	} else {
		best, shortest = s.bestReview(low, high)
	}
	if err := s.checkFound(best); err != nil {
		return Solution{}, err
	}
	atLimit := shortest.value() <= best.cost*(1+1e-7) || best.review < 2*low
	switch {
	case best.cost > s.longRunLimit()*(1+tie) || best.review > high/2:
		return Solution{}, s.errEndless()
	case atLimit && s.whole():
		return s.nearlyContinuous(shortest)
	case atLimit && s.OrderCost == 0:
		return Solution{}, errFreeOrders()
	case best.review < 2*low:
		return Solution{}, ErrNoFormula
	}
	return s.settle(best, low, high), nil
}

// solution returns a trial's policy, with the error of its level at that review interval.
func (s *search) solution(t trial) Solution {
	solution := Solution{Policy: Policy{Review: t.review, Level: t.level, ReorderPoint: s.goal.ReorderPoint}}
	if s.goal.FindReorderPoint {
		solution.ReorderPoint = new(math.Ceil(t.level) - float64(t.span))
	}
	if s.Demand.tooWide(s.LeadTime+t.review, t.level) {
		s.stop(ErrNoFormula)
	}
	if s.goal.Level == nil && !s.whole() {
		if c := s.cycleOf(t.review); c != nil {
			solution.LevelError = c.levelError(t.level)
		}
	}
	return solution
}

// nearlyContinuous returns a round review interval that costs little more than limit.
func (s *search) nearlyContinuous(limit trial) (Solution, error) {
	// round(0), round(1), … are 1, 2, 5, 10, 20, …
	round := func(i int) float64 {
		power := int(math.Floor(float64(i) / 3))
		digit := []float64{1, 2, 5}[i-3*power]
		if power < 0 {
			return digit / math.Pow10(-power)
		}
		return digit * math.Pow10(power)
	}
	lag := s.Demand.spread() / s.Demand.Mean
	simulable := max(s.LeadTime/1e5, lag*lag/1e6)
	i := 3 * int(math.Floor(math.Log10(simulable)))
	for round(i) < simulable*(1-1e-15) {
		i++
	}
	best := s.try(round(i))
	for s.err == nil && round(i+1)*s.rate <= 1 {
		i++
		t := s.try(round(i))
		if t.value() > limit.cost*(1+0.9e-4) || t.span == 0 {
			break
		}
		best = t
	}
	if err := s.checkFound(best); err != nil {
		return Solution{}, err
	}
	solution := s.solution(best)
	solution.ReviewError, solution.Continuous = best.review, true
	return solution, nil
}

// typicalReview is where the search for a review interval starts.
func (s *search) typicalReview() float64 {
	d := s.Demand
	review := math.Sqrt(2 * s.OrderCost / (s.HoldingCost * d.Mean))
	if s.goal.Level != nil {
		if lasts := math.Abs(*s.goal.Level) / d.Mean; lasts > 0 && !(review > 0 && review < lasts) {
			review = lasts
		}
	}
	if !numeric.Positive(review) {
		review = 1 / d.Mean
	}
	if s.whole() {
		return max(review, 0.1/s.rate)
	}
	return review
}

// shortestReview is a review interval that stands for 0: a millionth of the time
// in which the risk of a shortage changes.
func (s *search) shortestReview() float64 {
	review := 1e-6 * min(s.LeadTime, math.Sqrt(s.LeadTime/s.rate))
	switch {
	case !s.whole() && s.OrderCost > 0:
		review = 1e-15 * s.typicalReview() // the cost of orders ends the search sooner
	case !s.whole():
		review = 1e-7 * s.typicalReview()
	case s.LeadTime == 0:
		review = 1e-6 * (1 - s.goal.MinFillRate) / s.rate
		if s.HoldingCost > 0 {
			review /= 1 + (s.BackorderCost+s.ShortageCost*s.rate)/s.HoldingCost
		}
	}
	review = max(review, s.LeadTime/maxInTransit)
	if s.PeriodEnd && s.LeadTime > 0 {
		review, _ = s.stretchOf(s.inTransit(review), 0, math.Inf(1)) // its cheaper end may be either
	}
	return review
}

// longRunLimit is the limit of the least cost as the review interval grows.
func (s *search) longRunLimit() float64 {
	g, steady := s.goal, s.Demand.steady()
	if s.PeriodEnd && g.Level == nil {
		switch {
		case g.MinSafetyFactor == nil && (steady || s.BackorderCost == 0):
			return 0 // stock lasts nearly to the end of the period, and is never charged
		case steady:
			return s.HoldingCost * s.Demand.Mean * s.LeadTime
		}
	}
	if s.BackorderCost > 0 || g.MinFillRate > 0 || (g.MinSafetyFactor != nil && !g.FindReorderPoint) {
		return math.Inf(1)
	}
	return s.neverStocking()
}
