package validation

import (
	"cmp"
	"context"
	"errors"
	"math"
	"slices"

	"example.com/stocktake.git/scenarios"
)

// The share by which a trend's input is first moved: for an exact or replayed value, and for a sampled one.
const trendStep, noisyTrendStep = 0.001, 0.05

// evaluateTrend gives a claim the value of its quantity with the input moved. Of several
// moves it keeps the first that breaks the trend, or else the farthest, which shows it best.
func (e *evaluation) evaluateTrend(ctx context.Context, c *claimed) error {
	c.read = []string{c.Input}
	x, _ := e.Scenario.Input(c.Input) // the loader has checked it
	unmoved, q := *c, &e.Quantities[c.at]
	steps, plain := e.trendSteps(c.Input, x, e.Searched || !q.Truth().Known)
	for i, step := range steps {
		moved := unmoved
		moved.movedTo, moved.side, moved.needsRange = roundTo(x+step, 14), unmoved.side*math.Copysign(1, step), step != plain
		s, err := e.Scenario.With(scenarios.Set(c.Input, moved.movedTo))
		var other *evaluation
		if err == nil {
			other, err = e.holdAgainst(ctx, &moved, s)
		}
		if _, infeasible := errors.AsType[*scenarios.Error](err); err != nil && (i == 0 || !infeasible) {
			return err
		}
		if err != nil || (i > 0 && (other.Unproven || other.Widened != nil)) {
			continue
		}
		if *c = moved; len(steps) > 1 && c.against(q).verdict() != Agrees {
			break
		}
	}
	return nil
}

// trendSteps returns a small step, which finds a turn, and longer ones, which find a jump. All
// stay in the input's range: upwards, or down from its top. plain is the step without a range.
func (e *evaluation) trendSteps(input string, x float64, noisy bool) (steps []float64, plain float64) {
	r, ranged := e.askedRange(input)
	plain = cmp.Or(trendStep*math.Abs(x), trendStep)
	if noisy {
		// Under whole demand, a fraction of a unit more may change nothing.
		if plain *= noisyTrendStep / trendStep; x == math.Trunc(x) && plain >= 0.25 {
			plain = math.Ceil(plain)
		}
	}
	whole := r.Whole || slices.ContainsFunc(e.Scenario.Variables(), func(v scenarios.Variable) bool { return v.Whole && samePath(v.Key, input) })
	if whole {
		plain = 1
	}
	if !ranged || x < r.Low || x > r.High || r.Low == r.High {
		return []float64{plain}, plain
	}
	room, lengths := r.High-x, []float64{plain, (r.High - r.Low) / 10, r.High - r.Low}
	if room < plain && x-r.Low > room {
		room = r.Low - x
	}
	if noisy {
		lengths = lengths[:1]
	}
	slices.Sort(lengths)
	for _, length := range lengths {
		if whole {
			length = math.Ceil(length)
		}
		steps = append(steps, math.Copysign(min(length, math.Abs(room)), room))
	}
	return slices.Compact(steps), plain
}

func (e *evaluation) askedRange(input string) (scenarios.Range, bool) {
	for _, r := range e.asked {
		if samePath(r.Key, input) {
			return r, true
		}
	}
	return scenarios.Range{}, false
}

// stillness judges a trend whose quantity stayed as it was at every point. Only exact
// values across a range can show that it never moves.
func (s *search) stillness(written *trial) (Verdict, []string) {
	if s.claim.Input == "" || written.strict || slices.ContainsFunc(s.trials, func(t trial) bool { return t.strict }) {
		return Agrees, nil
	}
	if _, ranged := s.asWritten.askedRange(s.claim.Input); ranged && !s.noisy() && s.claim.Tolerance == nil {
		return Differs, []string{"It does not move with that input anywhere in its range."}
	}
	return Inconclusive, []string{"It moved too little to tell; give that input a range, or a wider one."}
}
