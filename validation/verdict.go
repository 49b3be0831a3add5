package validation

import (
	"math"

	"example.com/stocktake.git/internal/numeric"
	"example.com/stocktake.git/scenarios"
	"example.com/stocktake.git/validation/internal/binding"
)

// comparison is a difference, how uncertain it is, and how large it may be.
type comparison struct {
	difference, halfWidth, sureHalfWidth, tolerance float64
	// disproved is set where no amount of noise could explain the difference.
	disproved bool
	// strict marks an inequality that holds with room to spare.
	strict bool
}

func (c comparison) verdict() Verdict {
	switch gap := math.Abs(c.difference); {
	case c.disproved || !numeric.Finite(gap) || gap-c.sureHalfWidth > c.tolerance:
		return Differs
	case gap+c.halfWidth <= c.tolerance:
		return Agrees
	}
	return Inconclusive
}

// excess is about the factor by which the interval must shrink to give a verdict.
func (c comparison) excess() float64 {
	if c.verdict() != Inconclusive {
		return 0
	}
	factor := c.halfWidth / (0.7 * c.tolerance)
	if beyond := math.Abs(c.difference) - c.tolerance; beyond > 0 {
		factor = min(factor, c.sureHalfWidth/beyond)
	}
	return max(1.1, factor)
}

// againstSimulation compares a value with a quantity's simulated one.
func againstSimulation(q *binding.Quantity, x float64) comparison {
	c := comparison{difference: x - q.Simulated.X, tolerance: roundingTolerance(q)}
	if e := q.Estimate; e != nil {
		c.halfWidth, c.sureHalfWidth, c.tolerance = e.HalfWidth, e.SureHalfWidth, samplingTolerance(q)
	}
	return c
}

// ownCheck compares a quantity's exact value with its simulated one. It is refuted
// on its own scale, and confirmed on the finest that the run need resolve.
func ownCheck(q *binding.Quantity) comparison {
	c := againstSimulation(q, q.Exact.X)
	if q.Estimate != nil && c.verdict() == Inconclusive {
		c.tolerance = max(c.tolerance, resolvableTolerance(q))
	}
	return c
}

// claimed is what a claim says in one scenario.
type claimed struct {
	scenarios.Claim
	at    int // the quantity's position
	value float64
	read  []string // the paths that its formula read
	// noise is how far rounding, or a solver's error, may have moved a formula's
	// value. blur is the same where that is too far to call anything agreement.
	noise, blur float64
	doubt       float64 // from what it read of a search by simulation
	imprecision float64 // from what it read of a coarse solution
	side        float64 // see sideOf
	movedTo     float64 // a trend's input, on the other side
	needsRange  bool    // that move came from the input's range
	excuse      string  // why its miss is no refutation
	arithmetic  arithmetic
	tied        bool // it is another decision, and exactly as good
}

// against compares the claim with the exact value or, if there is none, with
// the simulated one.
func (c *claimed) against(q *binding.Quantity) comparison {
	result := comparison{difference: c.value - q.Exact.X, tolerance: roundingTolerance(q)}
	if !q.Exact.Known {
		result = againstSimulation(q, c.value)
	}
	if doubt := q.SearchError + c.doubt; doubt > 0 {
		result.halfWidth, result.sureHalfWidth = result.halfWidth+doubt, result.sureHalfWidth+doubt
		result.tolerance = max(result.tolerance, samplingTolerance(q))
	}
	result.halfWidth += q.Imprecision + c.imprecision
	result.sureHalfWidth += q.Imprecision + c.imprecision
	granted := c.noise + q.SolverError
	if c.Tolerance != nil {
		granted += *c.Tolerance * math.Abs(q.Truth().X)
		result.tolerance = max(granted, roundingTolerance(q))
	} else {
		if c.Value != nil {
			granted += printingTolerance(c.value, c.LastDigit, q.Share)
		}
		result.tolerance = max(result.tolerance+c.noise+q.SolverError, granted)
	}
	if c.side != 0 {
		return result.oneSided(c.side)
	}
	result.disproved = result.verdict() != Differs && c.deniesWhatHappened(q, granted+roundingTolerance(q))
	return result
}

// deniesWhatHappened reports a claim that something never happens, which a random
// run saw, or that it happens less than never.
func (c *claimed) deniesWhatHappened(q *binding.Quantity, tolerance float64) bool {
	if q.Exact.Known || q.Estimate == nil || !q.Metric.NeverNegative || q.SearchError > 0 {
		return false
	}
	claimed, seen := c.value, q.Simulated.X
	if q.Metric.Complement {
		claimed, seen = 1-claimed, 1-seen
	}
	return claimed < -tolerance || (claimed <= 0 && seen > tolerance && c.Tolerance == nil && tolerance <= 2*roundingTolerance(q)+c.noise)
}

// unreliable reports whether the formula's own arithmetic may explain its miss.
func (c *claimed) unreliable(q *binding.Quantity) bool {
	result := c.against(q)
	if c.blur == 0 || result.verdict() == Agrees {
		return false
	}
	return math.IsInf(c.blur, 1) || math.Abs(result.difference) <= result.tolerance+result.sureHalfWidth+c.blur
}

// holds gives the verdict on the claim's value, before any erratum is weighed.
// An approximation with no tolerance need only be a number.
func (e *evaluation) holds(c *claimed) Verdict {
	q := &e.Quantities[c.at]
	switch {
	case c.unreliable(q):
		return Inconclusive
	case c.tied, c.Approximate && c.Tolerance == nil && numeric.Finite(c.value):
		return Agrees
	case c.excuse != "", !q.Exact.Known && e.unsettled(q):
		return Inconclusive
	}
	return c.against(q).verdict()
}

// conclude joins the verdict on a claim with that on the exact value behind it.
func conclude(claim scenarios.Claim, onClaim, onExact Verdict) (verdict Verdict, finding string) {
	switch {
	case onExact == Differs:
		return Differs, "The exact value and the simulation disagree."
	case claim.Erratum != "" && onClaim == Agrees:
		return Differs, "It is recorded as an erratum, but it agrees."
	case claim.Erratum == "" && onClaim == Differs:
		return Differs, ""
	case onClaim == Inconclusive:
		return Inconclusive, ""
	case onExact == Inconclusive:
		return Inconclusive, "The run has not confirmed the exact value that it is held against."
	case claim.Erratum != "":
		return Erratum, ""
	case claim.Approximate:
		return Approximate, ""
	}
	return Agrees, ""
}

// relativeError is nil where the truth is 0, or the value is no number.
func relativeError(x, truth float64) *float64 {
	if e := (x - truth) / math.Abs(truth); numeric.Finite(e) {
		return &e
	}
	return nil
}
