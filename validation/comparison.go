package validation

// Every verdict comes from a comparison, which is an equivalence test with two confidence intervals around one
// difference. It agrees if the whole 95% interval lies within the tolerance, and differs if the whole 99.99% interval
// lies outside. The second is the wider because one run makes hundreds of comparisons. Between exact values both
// intervals have no width.

import (
	"fmt"
	"math"

	"example.com/stocktake.git/internal/numeric"
	"example.com/stocktake.git/validation/internal/quantity"
)

// comparison is a difference, how uncertain it is, and how large it may be.
type comparison struct {
	difference    float64
	halfWidth     float64 // at 95%
	sureHalfWidth float64 // at 99.99%
	tolerance     float64
	// disproved is set where no sampling error could explain the difference.
	disproved bool
	// strict marks an inequality that holds with slack.
	strict bool
}

func (c comparison) verdict() Verdict {
	gap := math.Abs(c.difference)
	switch {
	case c.disproved || !numeric.Finite(gap) || gap-c.sureHalfWidth > c.tolerance:
		return Differs
	case gap+c.halfWidth <= c.tolerance:
		return Agrees
	}
	return Inconclusive
}

// widen adds an error bound to both intervals.
func (c *comparison) widen(bound float64) {
	c.halfWidth += bound
	c.sureHalfWidth += bound
}

// oneSided keeps only the miss on the wrong side. Slack on the right side takes up so much of the interval.
func (c comparison) oneSided(allowed side) comparison {
	slack := float64(allowed) * c.difference
	if slack > 0 {
		c.strict = slack > c.tolerance+c.halfWidth
		c.difference = 0
		c.halfWidth = max(0, c.halfWidth-slack)
	}
	return c
}

const (
	// intervalShare is how much of the tolerance the half-width should take. The rest is left for the difference.
	intervalShare = 0.7
	// minNarrowing keeps the factor of an undecided comparison above 1, so that its run always grows.
	minNarrowing = 1.1
)

// narrowingNeeded is about the factor by which the interval must shrink to give a verdict, or 0 if it gives one.
func (c comparison) narrowingNeeded() float64 {
	if c.verdict() != Inconclusive {
		return 0
	}
	factor := c.halfWidth / (intervalShare * c.tolerance)
	if beyond := math.Abs(c.difference) - c.tolerance; beyond > 0 {
		factor = min(factor, c.sureHalfWidth/beyond)
	}
	return max(minNarrowing, factor)
}

// compareWithSimulated compares a value with a quantity's simulated one.
func compareWithSimulated(q *quantity.Quantity, x float64) comparison {
	c := comparison{difference: x - q.Simulated.X, tolerance: roundingTolerance(q)}
	if q.Estimate != nil {
		c.halfWidth = q.Estimate.HalfWidth
		c.sureHalfWidth = q.Estimate.SureTowards(x)
		c.tolerance = samplingTolerance(q)
	}
	return c
}

// compareExact compares a quantity's exact value with its simulated one. It is refuted on its own scale, and
// confirmed on the finest that the run need resolve.
func compareExact(q *quantity.Quantity) comparison {
	c := compareWithSimulated(q, q.Exact.X)
	if q.Estimate != nil && c.verdict() == Inconclusive {
		c.tolerance = max(c.tolerance, resolvableTolerance(q))
	}
	return c
}

// compare compares the claim with the exact value or, if there is none, with the simulated one.
func (c *evaluatedClaim) compare(q *quantity.Quantity) comparison {
	usual := c.compareAsUsual(q)
	if finer, ok := c.compareMinorParts(q, usual); ok && finer.verdict() != Inconclusive {
		return finer
	}
	return usual
}

// minorPartsTolerance is the share of a sum's minor parts by which a claim may miss. It is coarse, since the noise of the
// largest part is in the run all the same.
const minorPartsTolerance = 0.1

// compareMinorParts is for a sampled sum that one constant part makes so large that the usual tolerance would cover
// much of the others. It reports false if that is not so.
func (c *evaluatedClaim) compareMinorParts(q *quantity.Quantity, usual comparison) (comparison, bool) {
	finer := usual
	finer.tolerance = max(minorPartsTolerance*q.MinorParts, c.writtenTolerance(q))
	return finer, q.MinorParts > 0 && c.Tolerance == nil && finer.tolerance < usual.tolerance
}

// describeCoarseTolerance warns of an agreement that says little of a sum's minor parts, or is "".
func (c *evaluatedClaim) describeCoarseTolerance(q *quantity.Quantity, onClaim Verdict) string {
	result := c.compare(q)
	coarse := q.MinorParts > 0 && result.tolerance > minorPartsTolerance*q.MinorParts
	if onClaim != Agrees || c.anyNumberWillDo() || result.strict || !coarse {
		return ""
	}
	return fmt.Sprintf("All but the largest of its parts come to only %.3g, against a tolerance of %.2g, so this says "+
		"little of them. Claim each of them on its own.", q.MinorParts, result.tolerance)
}

// statedTolerance is what the claim leaves open by its tolerance, or else by its digits.
func (c *evaluatedClaim) statedTolerance(q *quantity.Quantity) float64 {
	switch {
	case c.Tolerance != nil:
		return *c.Tolerance * math.Abs(q.Truth().X)
	case c.Value != nil:
		return printingTolerance(c.value, c.LastDigit, q.Share)
	}
	return 0
}

// writtenTolerance adds the formula's rounding to that.
func (c *evaluatedClaim) writtenTolerance(q *quantity.Quantity) float64 {
	return max(c.uncertainty.granted()+c.statedTolerance(q), roundingTolerance(q))
}

func (c *evaluatedClaim) compareAsUsual(q *quantity.Quantity) comparison {
	result := comparison{difference: c.value - q.Exact.X, tolerance: roundingTolerance(q)}
	if !q.Exact.Known {
		result = compareWithSimulated(q, c.value)
	}
	if searchError := c.searchError(q); searchError > 0 {
		result.widen(searchError)
		result.tolerance = max(result.tolerance, samplingTolerance(q))
	}
	result.widen(c.coarseError(q))

	errorBound := c.uncertainty.granted() + q.SolverError
	// granted is the part of the tolerance that owes nothing to sampling.
	granted := errorBound + c.statedTolerance(q)
	if c.Tolerance != nil {
		result.tolerance = max(granted, roundingTolerance(q))
	} else {
		result.tolerance = max(granted, result.tolerance+errorBound)
	}

	if c.side != equal {
		return result.oneSided(c.side)
	}
	result.disproved = result.verdict() != Differs && c.contradictsRun(q, granted+roundingTolerance(q))
	return result
}

// searchError is what searches by simulation leave open, on both sides of the comparison.
func (c *evaluatedClaim) searchError(q *quantity.Quantity) float64 {
	return q.SearchError + c.uncertainty.search
}

// coarseError is what imprecise solutions leave open, on both sides of the comparison.
func (c *evaluatedClaim) coarseError(q *quantity.Quantity) float64 {
	if c.uncertainty.separateTies {
		return 0
	}
	return q.CoarseError + c.uncertainty.coarse
}

// contradictsRun reports a claim that something never happens, which a random run saw, or that it happens less than
// never.
func (c *evaluatedClaim) contradictsRun(q *quantity.Quantity, tolerance float64) bool {
	if q.Exact.Known || q.Estimate == nil || !q.Metric.NeverNegative || q.SearchError > 0 {
		return false
	}
	claimed, seen := c.value, q.Simulated.X
	if q.Metric.Complement {
		claimed, seen = 1-claimed, 1-seen
	}
	if claimed < -tolerance {
		return true
	}
	// A 0 means "never" only if it is granted no more than rounding: 0.00 may stand for 0.004.
	onlyRounding := c.Tolerance == nil && tolerance <= roundingMargin*roundingTolerance(q)+c.uncertainty.granted()
	return onlyRounding && claimed <= 0 && seen > tolerance
}

// unreliable reports whether the formula's own arithmetic may explain its miss.
func (c *evaluatedClaim) unreliable(q *quantity.Quantity) bool {
	cancellation := c.uncertainty.cancellation
	if cancellation == 0 {
		return false
	}
	result := c.compare(q)
	if result.verdict() == Agrees {
		return false
	}
	explicable := result.tolerance + result.sureHalfWidth + cancellation
	return math.IsInf(cancellation, 1) || math.Abs(result.difference) <= explicable
}
