package validation

// A step from each point can pass over a jump that goes against a trend, if the slope on both sides makes up for it.
// So the quantity is also followed along whole lines through the ranges, on which only the trend's input moves. Every
// two points of a line are compared. Then the line is bisected where it is weakest, since a hidden jump takes some of
// the slope of the stretch that holds it. Two points that go against the trend are only a suspicion, until the claim
// has been tried again from one to the other.

import (
	"cmp"
	"context"
	"errors"
	"math"
	"slices"

	"example.com/stocktake.git/internal/parallel"
	"example.com/stocktake.git/scenarios"
)

const (
	// Where other inputs vary too, there are at most maxTrendLines lines, of trendLinePoints points each.
	maxTrendLines, trendLinePoints = 8, 48
	// trendBisections narrow a stretch to about a millionth.
	trendBisections = 20
)

// level is a trend's quantity at one value of its input, with the sign that should make it rise.
type level struct{ x, height, error float64 }

// trendLine is the levels along one input, with the other inputs as at a trial.
type trendLine struct {
	search  *search
	through coordinates
	input   int
	levels  []level // in order of x
}

// followTrend returns a trial that goes against a trend which has held at every point, or nil.
func (s *search) followTrend(ctx context.Context) (*trial, error) {
	input := slices.IndexFunc(s.ranges, func(r scenarios.Range) bool { return samePath(r.Key, s.claim.Input) })
	if input < 0 || len(s.trials) == 0 || (s.sampled() && len(s.ranges) > 1) {
		return nil, nil
	}
	lines := make([]trendLine, min(maxTrendLines, len(s.trials), 1+len(s.trials)/trendLinePoints))
	if len(s.ranges) == 1 {
		lines = lines[:1]
	}
	err := parallel.Each(ctx, s.base.options.Workers, len(lines), func(ctx context.Context, i int) error {
		// The last trials are not corners.
		lines[i] = trendLine{search: s, through: s.trials[len(s.trials)-1-i].at, input: input}
		return lines[i].follow(ctx)
	})
	if err != nil {
		return nil, err
	}
	for i := range lines {
		from, to, found := lines[i].steepestReversal()
		if !found {
			continue
		}
		s.trendTarget = &to
		t, err := s.tryAndReview(ctx, lines[i].through.with(input, from))
		if err != nil || t.onClaim == Differs {
			return &t, err
		}
		s.trendTarget = nil
	}
	return nil, nil
}

func (l *trendLine) follow(ctx context.Context) error {
	s := l.search
	if len(s.ranges) == 1 {
		for i := range s.trials {
			t := &s.trials[i]
			l.insert(level{x: t.at[l.input], height: l.sign() * t.truth, error: t.truthError})
		}
	} else {
		for _, x := range slices.Compact(evenlySpaced(s.ranges[l.input], trendLinePoints)) {
			if _, _, err := l.measure(ctx, x); err != nil {
				return err
			}
		}
	}
	if s.sampled() {
		return nil
	}
	for _, stretch := range l.weakestStretches() {
		if err := l.bisect(ctx, stretch[0], stretch[1]); err != nil {
			return err
		}
	}
	return nil
}

func (l *trendLine) sign() float64 { return float64(sideOf(l.search.claim.Relation)) }

func (l *trendLine) insert(added level) {
	at, known := slices.BinarySearchFunc(l.levels, added.x, func(old level, x float64) int { return cmp.Compare(old.x, x) })
	if !known {
		l.levels = slices.Insert(l.levels, at, added)
	}
}

// measure adds the level at x. It reports false where there is none that can be trusted.
func (l *trendLine) measure(ctx context.Context, x float64) (found level, ok bool, err error) {
	s := l.search
	e, err := s.solveAt(ctx, l.through.with(l.input, x), quick)
	position, broken := 0, ""
	if err == nil {
		position, err = e.locate(ctx, s.claim.Quantity, s.claim.Line)
	}
	if err == nil {
		broken, err = e.brokenAssumption(ctx, s.claim)
	}
	_, infeasible := errors.AsType[*scenarios.Error](err)
	_, excluded := errors.AsType[*excludedError](err)
	if infeasible || excluded || broken != "" {
		return level{}, false, ctx.Err()
	}
	if err != nil || e.Unproven || e.Widened != nil || !e.Quantities[position].Truth().Known {
		return level{}, false, err
	}
	q := &e.Quantities[position]
	found = level{x: x, height: l.sign() * q.Truth().X, error: truthError(q)}
	l.insert(found)
	return found, true, nil
}

// slope is the rise from one level to another, over their distance on the range's own scale.
func (l *trendLine) slope(from, to level) float64 {
	r := l.search.ranges[l.input]
	return (to.height - from.height) / (shareOf(r, to.x) - shareOf(r, from.x))
}

// weakestStretches returns the stretch between neighbours with the least slope, and the one whose slope is least
// beside those of the stretches around it.
func (l *trendLine) weakestStretches() (weakest [][2]level) {
	slopes := make([]float64, max(0, len(l.levels)-1))
	for i := range slopes {
		slopes[i] = l.slope(l.levels[i], l.levels[i+1])
	}
	relative := make([]float64, len(slopes))
	for i, slope := range slopes {
		around := math.Inf(1)
		for _, j := range []int{i - 1, i + 1} {
			if j >= 0 && j < len(slopes) {
				around = min(around, slopes[j])
			}
		}
		relative[i] = slope / max(around, math.SmallestNonzeroFloat64)
	}
	for _, weakness := range [][]float64{slopes, relative} {
		if len(weakness) > 0 {
			i := max(0, slices.Index(weakness, slices.Min(weakness)))
			weakest = append(weakest, [2]level{l.levels[i], l.levels[i+1]})
		}
	}
	return slices.Compact(weakest)
}

// bisect keeps the weaker half of a stretch, until one goes against the trend.
func (l *trendLine) bisect(ctx context.Context, from, to level) error {
	r := l.search.ranges[l.input]
	for range trendBisections {
		x := alongRange(r, (shareOf(r, from.x)+shareOf(r, to.x))/2)
		if x <= from.x || x >= to.x || reversal(from, to) > 0 {
			return nil
		}
		middle, ok, err := l.measure(ctx, x)
		if !ok {
			return err
		}
		if l.slope(from, middle) < l.slope(middle, to) {
			to = middle
		} else {
			from = middle
		}
	}
	return nil
}

// reversal is how far the quantity surely goes against the trend from one level to a later one.
func reversal(from, to level) float64 { return from.height - to.height - from.error - to.error }

// steepestReversal returns the two values of the input between which the quantity goes most against the trend.
func (l *trendLine) steepestReversal() (from, to float64, found bool) {
	if len(l.levels) == 0 {
		return 0, 0, false
	}
	highest := l.levels[0]
	greatest := 0.0
	for _, next := range l.levels[1:] {
		// Relative, so that a reversal among small values is not lost beside the errors of large ones.
		if share := reversal(highest, next) / max(math.Abs(highest.height), math.Abs(next.height)); share > greatest {
			greatest = share
			from, to, found = highest.x, next.x, true
		}
		if next.height-next.error > highest.height-highest.error {
			highest = next
		}
	}
	return from, to, found
}
