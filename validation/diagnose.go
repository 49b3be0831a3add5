package validation

// A diagnosis is a pattern in the error of a refuted formula: a constant factor, a constant offset, or a condition on
// one input or two that parts the passes from the failures. It is read from the trials already made, and is reported
// only if every one of them fits it.

import (
	"cmp"
	"fmt"
	"math"
	"slices"

	"example.com/stocktake.git/internal/numeric"
)

const (
	// constantTolerance is the relative spread of a value that counts as constant. It is wider than exactTolerance,
	// since an error is a difference of two values, and so has fewer good digits than they have.
	constantTolerance = 1e-5
	// minPatternTrials is the fewest trials that show a pattern. Fewer fit one by chance.
	minPatternTrials = 3
	// A factor is written with factorDigits digits. One that is 1 to more than plainFactorDecimals decimals gets a
	// digit for each further one, or it would read as 1.
	factorDigits, plainFactorDecimals = 7, 4
)

// diagnose says what can be seen of a formula's error from all the trials, or is "".
func (s *search) diagnose() string {
	if s.claim.Approximate {
		return ""
	}
	return cmp.Or(s.describeConstantError(), s.describeCondition())
}

// constant returns the one value that a measure has in all the trials, if it has one.
func (s *search) constant(measure func(t *trial) float64) (float64, bool) {
	first := measure(&s.trials[0])
	for i := range s.trials {
		if !withinRelative(first, measure(&s.trials[i]), constantTolerance) {
			return 0, false
		}
	}
	return first, numeric.Finite(first)
}

func (s *search) describeConstantError() string {
	if len(s.trials) < minPatternTrials || s.claim.Relation != "" {
		return ""
	}
	if _, flat := s.constant(func(t *trial) float64 { return t.truth }); flat {
		return "" // a factor cannot be told from an offset
	}
	// The ratio would seem constant whenever it is near 1, and the relative error whenever the ratio is near 0.
	_, sameRatio := s.constant(func(t *trial) float64 { return t.claimed / t.truth })
	relative, sameRelative := s.constant(func(t *trial) float64 { return t.claimed/t.truth - 1 })
	if sameRatio && sameRelative && relative != 0 && relative != -1 {
		factor := 1 + relative
		decimals := -math.Log10(math.Abs(relative))
		digits := factorDigits + int(max(0, decimals-plainFactorDecimals))
		const format = "It is off by a constant factor: always %.*g%s times the right value."
		return fmt.Sprintf(format, digits, factor, nameAsRoot(factor))
	}
	if offset, ok := s.constant(func(t *trial) float64 { return t.claimed - t.truth }); ok {
		return fmt.Sprintf("It is off by a constant offset: always the right value %+.7g.", offset)
	}
	return ""
}

// nameAsRoot names a factor that comes of a 2 or a 3 misplaced under a root, or is "".
func nameAsRoot(factor float64) string {
	for _, square := range []float64{2, 3} {
		if math.Abs(factor*factor-square) < constantTolerance {
			return fmt.Sprintf(" (√%g)", square)
		}
		if math.Abs(factor*factor*square-1) < constantTolerance {
			return fmt.Sprintf(" (1/√%g)", square)
		}
	}
	return ""
}

// describeCondition looks for one test on the inputs that parts the passes from the failures.
func (s *search) describeCondition() string {
	passes := slices.DeleteFunc(slices.Clone(s.trials), func(t trial) bool { return t.onClaim != Agrees })
	if len(passes) == 0 || len(passes) == len(s.trials) {
		return ""
	}
	enoughPasses := len(passes) >= minPatternTrials
	for input, r := range s.ranges {
		// One passing point fits a condition on any input that is not a count.
		if !enoughPasses && !r.Whole {
			continue
		}
		if condition := s.conditionOnInput(input, passes); condition != "" {
			return "It holds only when " + condition + "."
		}
	}
	if !enoughPasses {
		return ""
	}
	if condition := s.conditionOnPair(); condition != "" {
		return "It holds only when " + condition + "."
	}
	return ""
}

// separates reports whether a condition is true at exactly the trials that pass.
func (s *search) separates(condition func(coordinates) bool) bool {
	return !slices.ContainsFunc(s.trials, func(t trial) bool { return condition(t.at) != (t.onClaim == Agrees) })
}

func (s *search) conditionOnInput(input int, passes []trial) string {
	low, high := extent(passes, func(t *trial) float64 { return t.at[input] })
	switch {
	case low == high && s.separates(func(at coordinates) bool { return at[input] == low }):
		return fmt.Sprintf("%s = %.4g", nameOf(s.ranges[input]), low)
	case s.separates(func(at coordinates) bool { return at[input] <= high }):
		return s.describeThreshold(input, "≤", high)
	case s.separates(func(at coordinates) bool { return at[input] >= low }):
		return s.describeThreshold(input, "≥", low)
	}
	return ""
}

func (s *search) conditionOnPair() string {
	for i, first := range s.ranges {
		for j, second := range s.ranges {
			if i < j && s.separates(func(at coordinates) bool { return at[i] == at[j] }) {
				return nameOf(first) + " = " + nameOf(second)
			}
			if i != j && s.separates(func(at coordinates) bool { return at[i] <= at[j] }) {
				return nameOf(first) + " ≤ " + nameOf(second)
			}
		}
	}
	return ""
}

// describeThreshold words a bound on an input that parts the trials. It lies between the last value that passed and
// the nearest that did not.
func (s *search) describeThreshold(input int, relation string, lastPassed float64) string {
	failures := slices.DeleteFunc(slices.Clone(s.trials), func(t trial) bool { return t.onClaim == Agrees })
	lowestFailed, highestFailed := extent(failures, func(t *trial) float64 { return t.at[input] })
	from, to := lastPassed, lowestFailed
	if highestFailed < lastPassed {
		from, to = highestFailed, lastPassed
	}
	r := s.ranges[input]
	if r.Whole && to-from == 1 {
		return fmt.Sprintf("%s %s %.0f", nameOf(r), relation, lastPassed)
	}
	return fmt.Sprintf("%s %s a bound between %.5g and %.5g", nameOf(r), relation, from, to)
}
