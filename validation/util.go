package validation

import (
	"math"

	"example.com/stocktake.git/scenarios"
)

// firstN returns the first n items, or all if there are fewer.
func firstN[T any](items []T, n int) []T { return items[:min(len(items), n)] }

// count is 1 for true, and 0 for false.
func count(yes bool) int {
	if yes {
		return 1
	}
	return 0
}

// compareBools orders false before true.
func compareBools(a, b bool) int { return count(a) - count(b) }

// settingText writes a number as --set would take it.
func settingText(x float64) string { return scenarios.Set("", x).Value }

// withinRelative reports whether x is within a relative tolerance of a reference. It is false for a NaN.
func withinRelative(reference, x, tolerance float64) bool {
	return math.Abs(x-reference) <= tolerance*math.Abs(reference)
}
