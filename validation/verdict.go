package validation

import (
	"math"

	"example.com/stocktake.git/internal/numeric"
	"example.com/stocktake.git/scenarios"
	"example.com/stocktake.git/validation/internal/binding"
)

// The default tolerances.
const (
	exactTolerance  = 1e-9  // relative
	randomTolerance = 0.005 // relative
	shareTolerance  = 0.001 // absolute
)

// comparison is a difference, how uncertain it is, and how large it may be.
type comparison struct{ difference, halfWidth, sureHalfWidth, tolerance float64 }

func (c comparison) verdict() Verdict {
	switch gap := math.Abs(c.difference); {
	case gap+c.halfWidth <= c.tolerance:
		return Agrees
	case !numeric.Finite(gap) || gap-c.sureHalfWidth > c.tolerance:
		return Differs
	}
	return Inconclusive
}

// excess is about the factor by which the interval must shrink to give a verdict.
func (c comparison) excess() float64 {
	if c.verdict() != Inconclusive {
		return 0
	}
	return max(1.1, c.halfWidth/(0.7*c.tolerance))
}

func roundingTolerance(q *binding.Quantity) float64 {
	return exactTolerance * max(math.Abs(q.Truth().X), binding.Resolution*q.Scale)
}

// againstSimulation compares a value with a quantity's simulated one.
func againstSimulation(q *binding.Quantity, x float64) comparison {
	c := comparison{difference: x - q.Simulated.X, tolerance: roundingTolerance(q)}
	if e := q.Estimate; e != nil {
		c.halfWidth, c.sureHalfWidth = e.HalfWidth, e.SureHalfWidth
		if c.tolerance = randomTolerance * max(math.Abs(q.Truth().X), q.Scale); q.Share {
			c.tolerance = shareTolerance
		}
	}
	return c
}

// claimed is what a claim says in one scenario.
type claimed struct {
	scenarios.Claim
	at    int // the quantity's position
	value float64
	noise float64 // how far rounding, or a solver's error, may have moved a formula's value
	doubt float64 // the same for the error of a search by simulation
	tied  bool    // it is another decision, and exactly as good
}

// against compares the claim with the exact value or, if there is none, with
// the simulated one.
func (c *claimed) against(q *binding.Quantity) comparison {
	held := comparison{difference: c.value - q.Exact.X, tolerance: roundingTolerance(q)}
	if !q.Exact.Known {
		held = againstSimulation(q, c.value)
	}
	if doubt := q.SearchError + c.doubt; doubt > 0 {
		held.halfWidth, held.sureHalfWidth = held.halfWidth+doubt, held.sureHalfWidth+doubt
		held.tolerance = max(held.tolerance, randomTolerance*math.Abs(q.Truth().X))
	}
	if c.Tolerance != nil {
		held.tolerance = max(*c.Tolerance*math.Abs(q.Truth().X), roundingTolerance(q))
	} else if c.Value != nil {
		// Strictly less than one unit, or a count of 4 would pass for 3.
		held.tolerance = max(held.tolerance, c.LastDigit-max(1e-9*c.LastDigit, 1e-14*math.Abs(c.value)))
	}
	held.tolerance += c.noise + q.SolverError
	return held
}

// holds gives the verdict on the claim's value, before any erratum is weighed.
// An approximation with no tolerance need only be a number.
func (e *evaluation) holds(c *claimed) Verdict {
	q := &e.Quantities[c.at]
	switch {
	case c.tied, c.Approximate && c.Tolerance == nil && numeric.Finite(c.value):
		return Agrees
	case !q.Exact.Known && e.unsettled(q):
		return Inconclusive
	}
	return c.against(q).verdict()
}

// conclude joins the verdict on a claim with that on the exact value behind it.
func conclude(claim scenarios.Claim, held, own Verdict) (verdict Verdict, finding string) {
	switch {
	case own == Differs:
		return Differs, "The exact value and the simulation disagree."
	case claim.Erratum != "" && held == Agrees:
		return Differs, "It is recorded as an erratum, but it agrees."
	case claim.Erratum == "" && held == Differs:
		return Differs, ""
	case held == Inconclusive || own == Inconclusive:
		return Inconclusive, ""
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
