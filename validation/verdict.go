package validation

// A claim is held against the exact value, and the exact value against the simulation. The two verdicts are kept
// apart, at one point and over many, until the claim's row is written.

import (
	"cmp"

	"example.com/stocktake.git/internal/numeric"
	"example.com/stocktake.git/scenarios"
	"example.com/stocktake.git/validation/internal/quantity"
)

// verdicts are those on a claim and on the exact value behind it. Each is Agrees, Differs, Inconclusive, or "" if
// nothing was compared.
type verdicts struct {
	onClaim, onExact Verdict
}

// verdictOnClaim gives the verdict on a claim's value at this one point, before any erratum is weighed.
func (e *evaluation) verdictOnClaim(c *evaluatedClaim) Verdict {
	q := &e.Quantities[c.position]
	switch {
	case c.brokenAssumption != "", c.circularity != "", c.unreliable(q), q.Void != "":
		return Inconclusive
	case c.anyNumberWillDo() && numeric.Finite(c.value):
		return Agrees
	case c.caveat != "", e.restsOnDoubtfulSearch(c):
		return Inconclusive
	case c.challenge.Standing == quantity.Tied:
		return Agrees
	case c.challenge.Standing == quantity.Worse:
		return Differs
	case c.challenge.Standing != quantity.Untried:
		return Inconclusive
	case !q.Exact.Known && e.unsettled(q):
		return Inconclusive
	}
	return c.compare(q).verdict()
}

// anyNumberWillDo reports an approximation with no tolerance, whose error is only measured.
func (c *evaluatedClaim) anyNumberWillDo() bool { return c.Approximate && c.Tolerance == nil }

// verdictOnExact gives the verdict on a quantity's exact value, or "" if it has only one side or is too rare for any
// run to check.
func (e *evaluation) verdictOnExact(q *quantity.Quantity) Verdict {
	if e.unsettled(q) {
		return Inconclusive
	}
	if !q.Exact.Known || !q.Simulated.Known || e.tooRare(q) {
		return ""
	}
	verdict := compareExact(q).verdict()
	// Exact values are long-run ones, and a run that remembers its start cannot refute them.
	if verdict == Differs && remembersStart(q) {
		return Inconclusive
	}
	return verdict
}

// worse joins the verdicts at two points.
func worse(a, b Verdict) Verdict {
	if a == Differs || b == Differs {
		return Differs
	}
	if a == Inconclusive || b == Inconclusive {
		return Inconclusive
	}
	return cmp.Or(a, b)
}

// conclude gives the verdict of a claim's row, and a finding where that is not plain.
func (v verdicts) conclude(claim scenarios.Claim) (verdict Verdict, finding string) {
	switch {
	case v.onExact == Differs:
		return Differs, "The exact value and the simulation disagree."
	case claim.Erratum != "" && v.onClaim == Agrees:
		return Differs, "It is recorded as an erratum, but it agrees."
	case claim.Erratum == "" && v.onClaim == Differs:
		return Differs, ""
	case v.onClaim == Inconclusive:
		return Inconclusive, ""
	case v.onExact == Inconclusive:
		return Inconclusive, "The run has not confirmed the exact value that it is held against."
	case claim.Erratum != "":
		return Erratum, ""
	case claim.Approximate:
		return Approximate, ""
	}
	return Agrees, ""
}
