package validation

import (
	"math"

	"example.com/stocktake.git/validation/internal/binding"
)

// The default tolerances. docs/statistics.md has them as a table.
const (
	exactTolerance  = 1e-9  // relative
	randomTolerance = 0.005 // relative
	shareTolerance  = 0.001 // absolute
	// A share near 0 or 1 is judged by its distance from there.
	randomTailTolerance, exactTailTolerance = 0.02, 1e-6
	// finestShare is what the exact integrals resolve.
	finestShare = 1e-11
)

// tail is a share's distance from the nearer of 0 and 1.
func tail(share float64) float64 { return min(math.Abs(share), math.Abs(1-share)) }

// roundingTolerance is for two values that are equal on paper.
func roundingTolerance(q *binding.Quantity) float64 {
	truth := math.Abs(q.Truth().X)
	switch {
	case q.Share:
		return min(exactTolerance*max(1, truth), max(finestShare, exactTailTolerance*tail(q.Truth().X)))
	case q.Metric != nil:
		return max(exactTolerance*truth, 1e-20*q.Scale)
	}
	return exactTolerance * max(truth, binding.Resolution*q.Scale)
}

// samplingTolerance is for a value against a random run, on its own scale.
func samplingTolerance(q *binding.Quantity) float64 {
	tolerance := randomTolerance * math.Abs(q.Truth().X)
	if q.Share {
		tolerance = min(shareTolerance, randomTailTolerance*tail(q.Truth().X))
	}
	return max(tolerance, roundingTolerance(q))
}

// resolvableTolerance is the same on the scale of what surrounds the value, which
// a short run can resolve however rare the value is.
func resolvableTolerance(q *binding.Quantity) float64 {
	if q.Share {
		return shareTolerance * q.Scale
	}
	return randomTolerance * max(math.Abs(q.Truth().X), q.Scale)
}

// printingTolerance is what the digits of a written value leave open. Three
// digits or more may have been cut off, and fewer can only have been rounded.
// A single digit with no decimals is more likely a round number than a rounded one.
func printingTolerance(value, lastDigit float64, share bool) float64 {
	size := math.Abs(value)
	if share {
		size = tail(value)
	}
	switch units := math.Round(size / lastDigit); {
	case units >= 100:
		// Strictly less than one unit, or a count of 104 would pass for 103.
		return lastDigit - max(1e-9*lastDigit, 1e-14*math.Abs(value))
	case share && units == 0 && lastDigit > 0.05:
		return 0
	case units < 10 && lastDigit >= 1:
		return min(lastDigit/2, size/10)
	}
	return lastDigit / 2 * (1 + 1e-9)
}
