package validation

// A trend says that a quantity rises or falls with an input. At each point it is tested by finite differences: the
// input is moved, the scenario is solved again, and the quantity there is the other side of an inequality. A short
// step finds a turn, and longer ones find a jump. No step leaves the input's range. Equality passes at one point, but
// not at all of them. What lies between the points is for trendline.go.

import (
	"cmp"
	"context"
	"errors"
	"math"
	"slices"

	"example.com/stocktake.git/internal/numeric"
	"example.com/stocktake.git/scenarios"
)

const (
	// trendStep is the relative length of the short step. The change that it makes is far above exactTolerance.
	trendStep = 0.001
	// sampledTrendStep is the same for a sampled quantity, whose change must stand out of its interval.
	sampledTrendStep = 0.05
	// minRoundedStep is the shortest sampled step from a whole input that is rounded up to a whole one. A shorter one
	// would grow more than fourfold.
	minRoundedStep = 0.25
	// The middle step is one of so many parts of the range, on its own scale. The longest goes to its end.
	trendRangeParts = 10
	// movedInputDigits drops the binary rounding of x + step, which the report would show.
	movedInputDigits = 14
)

// evaluateTrend gives a claim the value of its quantity with the input moved. Of several steps it keeps the first that
// breaks the trend, or else the longest, which shows it best.
func (e *evaluation) evaluateTrend(ctx context.Context, c *evaluatedClaim) error {
	c.read = []string{c.Input}
	x, _ := e.Scenario.Input(c.Input) // the loader has checked it
	q := &e.Quantities[c.position]
	steps, shortStep := e.trendSteps(c.Input, x, e.Searched || !q.Truth().Known)
	if e.trendTarget != nil && *e.trendTarget != x {
		steps = slices.Insert(steps, 1, *e.trendTarget-x)
	}
	unmoved := *c
	taken := false
	for _, step := range steps {
		moved := unmoved
		moved.movedTo = numeric.RoundToDigits(x+step, movedInputDigits)
		moved.stepFromRange = step != shortStep
		if math.Signbit(step) {
			moved.side = -moved.side
		}
		other, err := e.takeValueAlongInput(ctx, &moved)
		if excluded, ok := errors.AsType[*excludedError](err); ok {
			if !taken {
				c.brokenAssumption = excluded.assumption + " as soon as " + c.Input + " moves"
			}
			continue
		}

		// The first step must succeed. A later one is passed over if it is infeasible, or its optimum is unsure.
		if _, infeasible := errors.AsType[*scenarios.Error](err); infeasible && taken {
			continue
		}
		if err != nil {
			return err
		}
		if taken && (other.Unproven || other.Widened != nil) {
			continue
		}
		*c = moved
		taken = true
		if len(steps) > 1 && q.Truth().Known && c.compare(q).verdict() != Agrees {
			break
		}
	}
	return nil
}

func (e *evaluation) takeValueAlongInput(ctx context.Context, c *evaluatedClaim) (*evaluation, error) {
	s, err := e.Scenario.With(scenarios.Set(c.Input, c.movedTo))
	if err != nil {
		return nil, err
	}
	if err := excludeByInputs(s, c.Claim); err != nil {
		return nil, err
	}
	other, err := e.takeValueFrom(ctx, c, s)
	if err != nil {
		return nil, err
	}
	broken, err := other.brokenAssumption(ctx, c)
	if broken != "" {
		return nil, &excludedError{broken}
	}
	return other, err
}

// trendSteps returns the steps from x, the shortest first. They go upwards, or down from the top of the range.
// shortStep is the one step that the input would get with no range.
func (e *evaluation) trendSteps(input string, x float64, sampled bool) (steps []float64, shortStep float64) {
	r, ranged := e.originalRange(input)
	whole := r.Whole || e.isCount(input)
	shortStep = shortTrendStep(x, whole, sampled)
	if !ranged || x < r.Low || x > r.High || r.Low == r.High {
		return []float64{shortStep}, shortStep
	}
	toEnd := r.High - x
	if toEnd < shortStep && x-r.Low > toEnd {
		toEnd = r.Low - x
	}
	lengths := []float64{shortStep}
	if !sampled {
		width := r.High - r.Low
		part := width / trendRangeParts
		if hasLogScale(r) {
			part = math.Abs(alongRange(r, shareOf(r, x)+math.Copysign(1.0/trendRangeParts, toEnd)) - x)
		}
		lengths = append(lengths, max(part, shortStep), width)
	}
	slices.Sort(lengths)
	for _, length := range lengths {
		if whole {
			length = math.Ceil(length)
		}
		length = min(length, math.Abs(toEnd))
		steps = append(steps, math.Copysign(length, toEnd))
	}
	return slices.Compact(steps), shortStep
}

func shortTrendStep(x float64, whole, sampled bool) float64 {
	if whole {
		return 1
	}
	step := cmp.Or(trendStep*math.Abs(x), trendStep)
	if !sampled {
		return step
	}
	step *= sampledTrendStep / trendStep
	// Under whole demand, a fraction of a unit more may change nothing.
	if x == math.Trunc(x) && step >= minRoundedStep {
		return math.Ceil(step)
	}
	return step
}

func (e *evaluation) isCount(input string) bool {
	return slices.ContainsFunc(e.Scenario.Variables(), func(v scenarios.Variable) bool {
		return v.Whole && samePath(v.Key, input)
	})
}

func (e *evaluation) originalRange(input string) (scenarios.Range, bool) {
	for _, r := range e.originalRanges {
		if samePath(r.Key, input) {
			return r, true
		}
	}
	return scenarios.Range{}, false
}

// judgeTrendMovement gives the verdict on a trend that no point has broken: it must also have moved somewhere. Only
// exact values across a range can show that it never does.
func (s *search) judgeTrendMovement(asWritten *trial) (verdict Verdict, finding string) {
	if asWritten.strict || slices.ContainsFunc(s.trials, func(t trial) bool { return t.strict }) {
		return Agrees, ""
	}
	_, ranged := s.base.originalRange(s.claim.Input)
	if ranged && !s.sampled() && s.claim.Tolerance == nil {
		return Differs, "It does not move with that input anywhere in its range."
	}
	return Inconclusive, "It moved too little to tell; give that input a range, or a wider one."
}
