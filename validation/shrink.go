package validation

// Shrinking makes a counterexample easy to check by hand. It is a greedy descent by coordinates: each input in turn
// takes the simplest value at which the claim still fails, until a whole pass moves none. Every point that it accepts
// has been tried, lies in the ranges, and fails by a visible amount.

import (
	"cmp"
	"context"
	"math"
	"slices"

	"example.com/stocktake.git/internal/numeric"
	"example.com/stocktake.git/scenarios"
)

const (
	// visibleMiss is a relative miss that can be seen by hand, and is worth keeping over rounder inputs.
	visibleMiss = 1e-3
	// A miss that is smaller to begin with may shrink by this factor.
	maxMissShrinkage = 10
	// maxShrinkPasses bounds the work, since a move of one input can free another to move again.
	maxShrinkPasses = 4
	// countGrowth spaces the counts that are tried, so that a wide range of them takes few trials.
	countGrowth = 1.3
	// The scenario's own value of an input is the simplest of all if it has at most so many significant digits.
	simpleDigits = 2
	// maxRoundedDigits is the most significant digits of a value that is still simpler than an unrounded one.
	maxRoundedDigits = 8
	// leastMagnitude gives 0 a logarithm.
	leastMagnitude = 1e-40
)

// clearestFailure returns the trial that surely fails and misses most, or nil.
func (s *search) clearestFailure(trials []trial) *trial {
	var clearest *trial
	for i := range trials {
		t := &trials[i]
		if s.fails(t) && !t.provisional && (clearest == nil || t.clarity() > clearest.clarity()) {
			clearest = t
		}
	}
	return clearest
}

// clarity ranks failures. A wrong number is easier to follow than no number.
func (t *trial) clarity() float64 {
	if !t.hasValue() {
		return 0
	}
	return t.relativeMiss()
}

func (t *trial) hasValue() bool { return !math.IsInf(t.relativeMiss(), 1) }

// shrink returns a trial with round numbers and small counts at which the claim still fails. If the simplest does not
// survive its review, that is the failure as it was.
func (s *search) shrink(ctx context.Context, failure *trial) (*trial, error) {
	leastMiss := min(failure.relativeMiss()/maxMissShrinkage, visibleMiss)
	simplest := failure
	for range s.shrinkPasses() {
		before := simplest
		for input := range s.ranges {
			simpler, err := s.shrinkInput(ctx, simplest, input, leastMiss)
			if err != nil {
				return nil, err
			}
			simplest = simpler
		}
		if simplest == before {
			break
		}
	}
	if !simplest.provisional {
		return simplest, nil
	}
	reviewed, err := s.tryWith(ctx, simplest.at, thorough)
	if err != nil || !s.fails(&reviewed) {
		return failure, err
	}
	return &reviewed, nil
}

// shrinkPasses is fewer where trials are costly.
func (s *search) shrinkPasses() int {
	switch {
	case s.base.Searched:
		return 0
	case s.sampled():
		return 1
	}
	return s.affordablePoints(1, maxShrinkPasses)
}

// shrinkInput returns the trial at the simplest value of one input at which the claim fails in the same way, or
// failure itself if there is none.
func (s *search) shrinkInput(ctx context.Context, failure *trial, input int, leastMiss float64) (*trial, error) {
	for _, x := range s.simplerValues(input, failure.at[input]) {
		t, err := s.try(ctx, failure.at.with(input, x))
		if err != nil {
			return nil, err
		}
		if s.fails(&t) && t.relativeMiss() >= leastMiss && t.hasValue() == failure.hasValue() {
			return &t, nil
		}
	}
	return failure, nil
}

// simplerValues lists the values of an input that are simpler than x, the simplest first. In a probe, that is to leave
// the input unchanged.
func (s *search) simplerValues(input int, x float64) []float64 {
	if isUnchanged(x) {
		return nil
	}
	var values []float64
	if s.probing {
		values = append(values, unchanged)
	}
	r := s.ranges[input]
	if r.Whole {
		return append(values, smallerCounts(r.Low, x)...)
	}
	written, _ := s.base.Scenario.Input(r.Key) // 0 if it was solved for
	return append(values, rounderNumbers(r, x, written)...)
}

// smallerCounts lists counts from low up to x, without x: at first all of them, and then ever fewer.
func smallerCounts(low, x float64) (counts []float64) {
	offset := 0.0
	for low+offset < x {
		counts = append(counts, low+offset)
		offset = max(offset+1, math.Floor(offset*countGrowth))
	}
	return counts
}

// rounderNumbers lists the values of a range that are rounder than x: the value written in the scenario, the powers of
// ten around x, their simple multiples, and then x rounded both ways to more and more digits.
func rounderNumbers(r scenarios.Range, x, written float64) (values []float64) {
	if written != 0 && numeric.RoundToDigits(written, simpleDigits) == written {
		values = append(values, written)
	}
	exponent := math.Floor(math.Log10(max(math.Abs(x), leastMagnitude)))
	power := math.Pow10(int(exponent))

	factors := []float64{1, 10, 0.1}
	distanceFromOne := func(factor float64) float64 { return math.Abs(math.Log(factor * power)) }
	slices.SortStableFunc(factors, func(a, b float64) int {
		return cmp.Compare(distanceFromOne(a), distanceFromOne(b))
	})
	factors = append(factors, 2, 5, 0.5)
	for _, factor := range factors {
		values = append(values, numeric.RoundToDigits(math.Copysign(factor*power, x), 1))
	}

	for digits := 1; digits <= maxRoundedDigits; digits++ {
		lastDigit := power * math.Pow10(1-digits)
		nearer := numeric.RoundToDigits(x, digits)
		farther := numeric.RoundToDigits(nearer+math.Copysign(lastDigit, x-nearer), digits)
		values = append(values, nearer, farther)
	}
	if own := slices.Index(values, x); own >= 0 {
		values = values[:own]
	}
	return slices.DeleteFunc(values, func(y float64) bool { return y < r.Low || y > r.High })
}
