package validation

// Each quantity is judged on its own scale. For a share, such as a service level, that is its distance from 0 or 1:
// 0.999 and 0.9999 are far apart. docs/statistics.md has these tolerances as tables.

import (
	"math"

	"example.com/stocktake.git/validation/internal/quantity"
)

// Tolerances between values that are equal on paper.
const (
	// exactTolerance is relative. It leaves the last seven digits of a float64 to rounding.
	exactTolerance = 1e-9
	// exactTailTolerance is relative to a share's distance from 0 or 1, which is known to fewer digits than the share.
	exactTailTolerance = 1e-6
	// finestShare is what the exact integrals resolve.
	finestShare = 1e-11
	// negligibleShare is the part of its scale below which a random model's exact value counts as 0. It is so small
	// because the cost of a rare shortage is still computed to all its digits.
	negligibleShare = 1e-20
)

// Tolerances against a random run, which must be able to resolve them in seconds.
const (
	randomTolerance     = 0.005 // relative
	shareTolerance      = 0.001 // absolute
	randomTailTolerance = 0.02  // relative to a share's distance from 0 or 1
)

// tail is a share's distance from the nearer of 0 and 1.
func tail(share float64) float64 { return min(math.Abs(share), math.Abs(1-share)) }

// roundingTolerance is for two values that are equal on paper.
func roundingTolerance(q *quantity.Quantity) float64 {
	size := math.Abs(q.Truth().X)
	switch {
	case q.Share:
		byTail := max(finestShare, exactTailTolerance*tail(q.Truth().X))
		return min(exactTolerance*max(1, size), byTail)
	case q.Metric != nil:
		return max(exactTolerance*size, negligibleShare*q.Scale)
	}
	return exactTolerance * max(size, quantity.Resolution*q.Scale)
}

// samplingTolerance is for a value against a random run, on its own scale.
func samplingTolerance(q *quantity.Quantity) float64 {
	tolerance := randomTolerance * math.Abs(q.Truth().X)
	if q.Share {
		tolerance = min(shareTolerance, randomTailTolerance*tail(q.Truth().X))
	}
	return max(tolerance, roundingTolerance(q))
}

// resolvableTolerance is the same on the scale of what surrounds the value, which a short run can resolve however
// rare the value is.
func resolvableTolerance(q *quantity.Quantity) float64 {
	if q.Share {
		return shareTolerance * q.Scale
	}
	return randomTolerance * max(math.Abs(q.Truth().X), q.Scale)
}

// How the digits of a written value are read.
const (
	// In units of its last digit, a value has two significant digits from 10, and three from 100.
	twoDigits, threeDigits = 10, 100
	// A share of 0 or 1 whose last digit is worth more than this, as in 1 and 1.0, means "never" or "always".
	coarseShareDigit = 0.05
	// A round number, such as 1e3, may be off by one part in this many.
	roundNumberParts = 10
	// These keep binary rounding from deciding a miss of exactly one unit, or half a unit. The first is relative to
	// the last digit, and the second to the value.
	digitMargin, valueMargin = 1e-9, 1e-14
)

// printingTolerance is what the digits of a written value leave open. Three digits or more may have been cut off, and
// fewer can only have been rounded. A single digit with no decimals is more likely a round number than a rounded one.
func printingTolerance(value, lastDigit float64, share bool) float64 {
	size := math.Abs(value)
	if share {
		size = tail(value)
	}
	units := math.Round(size / lastDigit)
	switch {
	case units >= threeDigits:
		// Strictly less than one unit, or a count of 104 would pass for 103.
		return lastDigit - max(digitMargin*lastDigit, valueMargin*math.Abs(value))
	case share && units == 0 && lastDigit > coarseShareDigit:
		return 0
	case units < twoDigits && lastDigit >= 1:
		return min(lastDigit/2, size/roundNumberParts)
	}
	return lastDigit / 2 * (1 + digitMargin)
}
