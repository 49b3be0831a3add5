package validation

// The work of a search is counted in points, events and steps, and never in seconds, so that a result is the same on
// every machine.

import (
	"cmp"
	"context"
	"fmt"

	"example.com/stocktake.git/validation/internal/quantity"
)

// The points of the ranges at which a claim is tried, unless the options give their number.
const (
	defaultPoints = 1000
	// defaultSampledPoints is for a quantity that only a random run can measure.
	defaultSampledPoints = 20
	// defaultSearchedPoints is for a policy that only a search by simulation can find.
	defaultSearchedPoints = 8
)

const (
	// cyclesPerClaim is the simulated cycles that a claim's default points may take in all.
	cyclesPerClaim = 2_000_000
	// The chain at one point may take pointWorkFactor times the work of the scenario's own, or leastPointWork.
	pointWorkFactor, leastPointWork = 50, 2_000_000
	// pointEventBudget is the events of the random run at one point of the ranges.
	pointEventBudget = 2e8
	// probeEventBudget is the same for a point that nobody asked about, where a run need only refute.
	probeEventBudget = 1e7
	// maxSearchWork bounds formulas × points × buyers, since each trial solves the whole chain.
	maxSearchWork = 1e8
	// maxSearchSteps bounds the steps of a formula × its points.
	maxSearchSteps = 2e9
)

// checkSearchWork refuses a scenario whose formulas would take too long to try.
func (e *evaluation) checkSearchWork() error {
	s := e.Scenario
	formulas := 0
	for _, claim := range s.Claims {
		if claim.Value == nil {
			formulas++
		}
	}
	points := 1
	if len(s.Ranges) > 0 {
		points = cmp.Or(e.options.Points, defaultPoints)
	}
	if float64(formulas)*float64(points)*float64(s.Members()) <= maxSearchWork {
		return nil
	}
	return s.Blame("claims", fmt.Sprintf("%d formulas × %d points × %d buyers is over the limit of %g; "+
		"claim them of fewer buyers, or at fewer points", formulas, points, s.Members(), maxSearchWork))
}

// checkSteps refuses a formula that would take too long to evaluate at so many points.
func (s *search) checkSteps(ctx context.Context, points int) error {
	steps := s.formulaSteps(ctx)
	if float64(steps)*float64(points) <= maxSearchSteps {
		return nil
	}
	return s.base.errorAt(s.claim.Line, fmt.Sprintf("the formula takes %d steps, which at %d points is over "+
		"the limit of %g; give fewer --points", steps, points, maxSearchSteps))
}

// formulaSteps is the work of the formula at the scenario's own values, or 0 for a Go function.
func (s *search) formulaSteps(ctx context.Context) int {
	scenario := s.base.Scenario
	parsed, err := parseFormula(scenario, s.claim.Claim)
	if err != nil {
		return 0
	}
	_, steps, _ := parsed.At(scenario.Members(), s.claim.Buyer(), s.base.lookupFor(ctx, s.claim)) // it has a value
	return steps
}

// pointCount is how many points of the ranges to try.
func (s *search) pointCount() int {
	switch {
	case s.base.options.Points != 0:
		return s.base.options.Points
	case s.base.Searched, s.base.Heuristic && s.sampled():
		return defaultSearchedPoints
	case s.sampled():
		return defaultSampledPoints
	}
	return s.affordablePoints(defaultSearchedPoints, defaultPoints)
}

// affordablePoints is most for a model that is cheap to solve, and falls towards least as each point takes more than
// its share of cyclesPerClaim.
func (s *search) affordablePoints(least, most int) int {
	const cyclesPerPoint = cyclesPerClaim / defaultPoints
	affordable := most * cyclesPerPoint / max(1, s.base.Work)
	return max(least, min(most, affordable))
}

// chooseApproach is for a scenario that is a Markov chain. Its ranges may hold points that are none, as where a lot
// size is no longer whole. If those are few, they are left undecided. Otherwise they are sampled, and the points are
// fewer.
func (s *search) chooseApproach(ctx context.Context) quantity.Approach {
	if s.base.Method != quantity.Markov {
		return s.approach
	}
	exact := *s
	exact.approach = quantity.OnlyChain
	if len(s.ranges) == 0 || s.base.Rule != nil {
		return exact.approach
	}
	// One that is declined among so few is already more than a claim is excused.
	design := newDesign(s.ranges, max(excusedOneIn, exact.pointCount()), s.base.options.Seed)
	for n := range min(design.size, excusedOneIn) {
		if _, err := exact.solveAt(ctx, design.point(design.size-1-n), quick); quantity.IsUnfinished(err) {
			return quantity.ChainOrSample
		}
	}
	return exact.approach
}
