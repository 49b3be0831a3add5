package validation

import (
	"cmp"
	"context"
	"math"
	"slices"
	"strconv"

	"example.com/stocktake.git/scenarios"
)

// A miss this large can be seen by hand, and is worth keeping over rounder inputs.
const plainMiss = 1e-3

// plainestFailure returns the trial that misses most. A wrong number is easier
// to follow than no number.
func (s *search) plainestFailure() (plainest *trial) {
	rank := func(t *trial) float64 {
		if math.IsInf(t.miss(), 1) {
			return 0
		}
		return t.miss()
	}
	for i := range s.trials {
		if t := &s.trials[i]; s.fails(t) && (plainest == nil || rank(t) > rank(plainest)) {
			plainest = t
		}
	}
	return plainest
}

// shrink returns a point with round numbers and small counts at which the
// formula still fails. It moves one input at a time to the simplest value that
// will do, until none moves. Simplest of all, in a probe, is to leave it as it is.
func (s *search) shrink(ctx context.Context, current *trial) (*trial, error) {
	passes, least := 4, min(current.miss()/10, plainMiss)
	if s.asWritten.Searched {
		passes = 0
	} else if s.noisy() {
		passes = 1
	}
	for moved := true; moved && passes > 0; passes-- {
		moved = false
		for i := range s.ranges {
			for _, x := range s.simplerValues(current.values, i) {
				t, err := s.try(ctx, with(current.values, i, x))
				if err != nil {
					return nil, err
				}
				if s.fails(&t) && t.miss() >= least && math.IsInf(t.miss(), 0) == math.IsInf(current.miss(), 0) {
					current, moved = &t, true
					break
				}
			}
		}
	}
	return current, nil
}

func (s *search) simplerValues(values []float64, input int) []float64 {
	if math.IsNaN(values[input]) {
		return nil
	}
	own, _ := s.asWritten.Scenario.Input(s.ranges[input].Key) // 0 if it was solved for
	candidates := simpler(s.ranges[input], values[input], own)
	if s.probing {
		candidates = slices.Insert(candidates, 0, asIs)
	}
	return candidates
}

// simpler lists the values in a range that are simpler than x, simplest first.
func simpler(r scenarios.Range, x, own float64) []float64 {
	var all []float64
	if r.Whole {
		for step := 0.0; r.Low+step < x; step = max(step+1, math.Floor(step*1.3)) {
			all = append(all, r.Low+step)
		}
		return all
	}
	if own != 0 && roundTo(own, 2) == own {
		all = append(all, own)
	}
	power := math.Pow10(int(math.Floor(math.Log10(max(math.Abs(x), 1e-40)))))
	tens := []float64{1, 10, 0.1} // those nearest to 1 first
	slices.SortStableFunc(tens, func(a, b float64) int { return cmp.Compare(math.Abs(math.Log(a*power)), math.Abs(math.Log(b*power))) })
	for _, factor := range slices.Concat(tens, []float64{2, 5, 0.5}) {
		all = append(all, roundTo(math.Copysign(factor*power, x), 1))
	}
	for digits := 1; digits <= 8; digits++ {
		near, unit := roundTo(x, digits), power*math.Pow10(1-digits)
		all = append(all, near, roundTo(near+math.Copysign(unit, x-near), digits))
	}
	if at := slices.Index(all, x); at >= 0 {
		all = all[:at]
	}
	return slices.DeleteFunc(all, func(y float64) bool { return y < r.Low || y > r.High })
}

func roundTo(x float64, digits int) float64 {
	rounded, _ := strconv.ParseFloat(strconv.FormatFloat(x, 'e', digits-1, 64), 64) // it reads its own output
	return rounded
}
