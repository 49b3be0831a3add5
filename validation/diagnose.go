package validation

import (
	"cmp"
	"fmt"
	"math"
	"slices"

	"example.com/stocktake.git/internal/numeric"
)

// diagnose says what can be seen of a formula's error from all the trials.
func (s *search) diagnose() []string {
	if finding := cmp.Or(s.constantError(), s.condition()); finding != "" && !s.claim.Approximate {
		return []string{finding}
	}
	return nil
}

// constant returns the one value that f has in all the trials, if it has one.
func (s *search) constant(f func(t *trial) float64) (float64, bool) {
	first := f(&s.trials[0])
	for i := range s.trials {
		if !(math.Abs(f(&s.trials[i])-first) <= 1e-5*math.Abs(first)) {
			return 0, false
		}
	}
	return first, numeric.Finite(first)
}

func (s *search) constantError() string {
	if _, flat := s.constant(func(t *trial) float64 { return t.truth }); flat || len(s.trials) < 3 || s.claim.Relation != "" {
		return ""
	}
	excess, sameExcess := s.constant(func(t *trial) float64 { return t.claimed/t.truth - 1 })
	if _, sameRatio := s.constant(func(t *trial) float64 { return t.claimed / t.truth }); sameRatio && sameExcess && excess != 0 && excess != -1 {
		factor, name := 1+excess, ""
		for _, square := range []float64{2, 3} {
			if math.Abs(factor*factor-square) < 1e-5 {
				name = fmt.Sprintf(" (√%g)", square)
			} else if math.Abs(factor*factor*square-1) < 1e-5 {
				name = fmt.Sprintf(" (1/√%g)", square)
			}
		}
		return fmt.Sprintf("It is off by a constant factor: always %.*g%s times the right value.", 7+int(max(0, -math.Log10(math.Abs(excess))-4)), factor, name)
	}
	if offset, ok := s.constant(func(t *trial) float64 { return t.claimed - t.truth }); ok {
		return fmt.Sprintf("It is off by a constant offset: always the right value %+.7g.", offset)
	}
	return ""
}

// condition looks for one test on the inputs that parts the passes from the failures.
func (s *search) condition() string {
	passes := slices.DeleteFunc(slices.Clone(s.trials), func(t trial) bool { return t.onClaim != Agrees })
	if len(passes) == 0 || len(passes) == len(s.trials) {
		return ""
	}
	explains := func(holds func(values []float64) bool) bool {
		return !slices.ContainsFunc(s.trials, func(t trial) bool { return holds(t.values) != (t.onClaim == Agrees) })
	}
	name := func(i int) string { return nameOf(s.ranges[i]) }
	for i := range s.ranges {
		by := func(a, b trial) int { return cmp.Compare(a.values[i], b.values[i]) }
		low, high := slices.MinFunc(passes, by).values[i], slices.MaxFunc(passes, by).values[i]
		// One passing point fits a condition on any input that is not a count.
		if len(passes) < 3 && !s.ranges[i].Whole {
			continue
		}
		switch {
		case low == high && explains(func(v []float64) bool { return v[i] == low }):
			return fmt.Sprintf("It holds only when %s = %.4g.", name(i), low)
		case explains(func(v []float64) bool { return v[i] <= high }):
			return s.threshold(i, "≤", high, 1)
		case explains(func(v []float64) bool { return v[i] >= low }):
			return s.threshold(i, "≥", low, -1)
		}
	}
	for i := range s.ranges {
		for j := range s.ranges {
			if i < j && len(passes) >= 3 && explains(func(v []float64) bool { return v[i] == v[j] }) {
				return fmt.Sprintf("It holds only when %s = %s.", name(i), name(j))
			}
			if i != j && len(passes) >= 3 && explains(func(v []float64) bool { return v[i] <= v[j] }) {
				return fmt.Sprintf("It holds only when %s ≤ %s.", name(i), name(j))
			}
		}
	}
	return ""
}

// threshold words a bound on an input. It lies between the last value that passed
// and the next that was tried, in a direction.
func (s *search) threshold(input int, relation string, passed, direction float64) string {
	failed := math.Inf(1)
	for i := range s.trials {
		if x := direction * s.trials[i].values[input]; x > direction*passed {
			failed = min(failed, x)
		}
	}
	r := s.ranges[input]
	if r.Whole && failed-direction*passed == 1 {
		return fmt.Sprintf("It holds only when %s %s %.0f.", nameOf(r), relation, passed)
	}
	return fmt.Sprintf("It holds only when %s %s a bound between %.5g and %.5g.", nameOf(r), relation, min(passed, direction*failed), max(passed, direction*failed))
}
