package validation

import (
	"cmp"
	"context"
	"fmt"
	"math"
	"strings"

	"example.com/stocktake.git/internal/numeric"
	"example.com/stocktake.git/scenarios"
	"example.com/stocktake.git/validation/internal/quantity"
)

// reported returns a number for a row. Adding 0 turns −0 into 0.
func reported(x float64) *float64 { return new(x + 0) }

func reportedIfKnown(v quantity.Value) *float64 {
	if !v.Known {
		return nil
	}
	return reported(v.X)
}

// relativeError is nil where the truth is 0, or the value is no number.
func relativeError(x, truth float64) *float64 {
	relative := (x - truth) / math.Abs(truth)
	if !numeric.Finite(relative) {
		return nil
	}
	return &relative
}

// addFinding adds a sentence, unless it is empty.
func (r *Row) addFinding(finding string) {
	if finding != "" {
		r.Findings = append(r.Findings, finding)
	}
}

// quantityRow shows a quantity with no claim on it.
func (e *evaluation) quantityRow(position int) Row {
	q := &e.Quantities[position]
	row := Row{
		Scenario:      e.Scenario.Name,
		Quantity:      q.Name,
		Approximation: reportedIfKnown(q.Approximation),
		Analytic:      reportedIfKnown(q.Exact),
		Simulated:     reportedIfKnown(q.Simulated),
		Verdict:       e.verdictOnExact(q),
		Warning:       q.Warning,
	}
	if q.Simulated.Known {
		row.HalfWidth = new(0.0)
		row.Method = e.Method
	}
	if q.Exact.Known && q.Simulated.Known && row.Verdict != "" {
		result := compareExact(q)
		row.Difference = reported(result.difference)
		row.Tolerance = new(result.tolerance)
	}
	if q.Estimate != nil {
		if e.Method == quantity.Markov {
			row.Method = quantity.MonteCarlo // the chain has left this one out
		}
		*row.HalfWidth = q.Estimate.HalfWidth
		row.Replications = e.sample.Size()
		row.Horizon = e.sample.Horizon
		row.Warmup = new(e.sample.Warmup)
	}
	if q.Approximation.Known {
		row.ApproximationError = relativeError(q.Approximation.X, q.Truth().X)
		row.Verdict = cmp.Or(row.Verdict, Approximate)
	}
	return row
}

// brokenArithmetic words what makes a formula's value unreliable.
const brokenArithmetic = "the formula cannot be computed " +
	"(it overflows, cancels all its digits, does not converge, or has no single root)"

// claimRow shows the claim at this scenario's values. The verdicts come from wherever it was tried.
func (e *evaluation) claimRow(ctx context.Context, c *evaluatedClaim, v verdicts) Row {
	q := &e.Quantities[c.position]
	row := e.quantityRow(c.position)
	e.quoteClaim(&row, c.Claim)

	v.onExact = worse(v.onExact, e.verdictOnExact(q))
	verdict, finding := v.conclude(c.Claim)
	row.Verdict = verdict
	row.addFinding(finding)

	// The row's difference and tolerance are the claim's, in place of the exact value's.
	row.Difference, row.Tolerance = nil, nil
	if c.circularity != "" {
		row.addFinding("It cannot be judged: " + c.circularity + ".")
		return row
	}
	if c.brokenAssumption != "" {
		const format = "The scenario's own values break the assumption %s, so nothing is claimed of them."
		row.addFinding(fmt.Sprintf(format, c.brokenAssumption))
		row.Claimed = c.Value
		return row
	}
	if c.rule != nil && !c.rule.Objective.Known {
		row.addFinding(describeRefusedRule(c.rule))
		row.Claimed = c.Value
		return row
	}
	result := c.compare(q)
	if !c.anyNumberWillDo() {
		row.Tolerance = new(result.tolerance)
	}
	switch {
	case c.unreliable(q):
		row.addFinding("At the scenario's own values " + brokenArithmetic + ".")
	case !numeric.Finite(c.value):
		row.addFinding("The formula has no finite value at a feasible point.")
	}
	if !numeric.Finite(c.value) || c.unreliable(q) {
		return row
	}
	row.Claimed = reported(c.value)
	row.Difference = reported(result.difference)
	if c.Relation == "" {
		row.ClaimError = relativeError(c.value, q.Truth().X)
	}

	if c.Input != "" {
		row.addFinding(fmt.Sprintf("The other side is the quantity at %v.", Point{scenarios.Set(c.Input, c.movedTo)}))
	}
	if q.Void != "" {
		row.Warning = ""
		row.addFinding("It is not judged: " + q.Void + ".")
		return row
	}
	row.addFinding(e.explain(c, result, v.onClaim))
	row.addFinding(c.describeCoarseTolerance(q, v.onClaim))
	here := e.verdictOnClaim(c)
	if here == Differs && !c.Approximate {
		row.Findings = append(row.Findings, e.modelFindings(ctx, c)...)
	}
	missed := here != Agrees && result.verdict() != Agrees
	if c.rule != nil {
		e.describeRule(c, &row)
	} else if missed || c.Approximate {
		e.addWitness(ctx, c, &row)
	}
	return row
}

// quoteClaim copies into a row what the claim says, and how its formula was read.
func (e *evaluation) quoteClaim(row *Row, claim scenarios.Claim) {
	row.Quantity = claim.Quantity
	row.Formula = claim.Formula
	row.Source = claim.Source
	row.Erratum = claim.Erratum
	row.Gravity = claim.Gravity
	row.Condition = claim.Condition()
	parsed, err := parseFormula(e.Scenario, claim)
	if err != nil {
		return // it has no formula in the file
	}
	row.ReadAs = parsed.String()
	if claim.Relation != "" {
		row.Condition = strings.TrimSuffix(row.Condition, claim.Formula) + row.ReadAs
	}
}

// explain says why a verdict is not what the difference and the tolerance suggest.
func (e *evaluation) explain(c *evaluatedClaim, result comparison, onClaim Verdict) string {
	q := &e.Quantities[c.position]
	standing := e.describeStanding(&c.challenge)
	openHere := result.verdict() == Inconclusive && e.verdictOnClaim(c) == Inconclusive
	switch {
	case c.caveat != "":
		return "It is not refuted: " + c.caveat + "."
	case e.restsOnDoubtfulSearch(c) && !c.anyNumberWillDo():
		return "It depends on the best policy, and the search may have missed that. " +
			"Give some of the decisions a value, or narrower bounds, to leave it less to find."
	case c.challenge.Standing == quantity.Undecided && c.challenge.Refusal != "":
		return "It is not refuted: the simulator could not finish a run of it, so its cost is unknown: " +
			c.challenge.Refusal + "."
	case standing != "":
		return standing
	case e.Ordered && e.Unproven && result.verdict() == Agrees && !c.anyNumberWillDo():
		return "It agrees with the best order that a local search found; a better one may exist."
	case result.disproved:
		return "It leaves no room for what the run saw happen."
	case onClaim != Inconclusive || !openHere || e.unsettled(q):
		return ""
	case c.coarseError(q) > 0 && !e.Heuristic && e.Method == quantity.Markov:
		return fmt.Sprintf("The chain leaves out the rarest states and draws, so it is known only to ±%.3g.",
			c.coarseError(q))
	case c.coarseError(q) > 0 && !e.Heuristic:
		return fmt.Sprintf("The integrator can place it only within ±%.3g, as near a steep pole, or where the model "+
			"magnifies small errors; give a tolerance.", c.coarseError(q))
	case c.coarseError(q) > 0:
		return fmt.Sprintf("It is known only to ±%.3g, as where the cost hardly moves with a decision; "+
			"give a tolerance.", c.coarseError(q))
	case !q.Exact.Known && q.Estimate != nil && q.Estimate.Unseen != "":
		return fmt.Sprintf("The run cannot see enough of a rare thing with a large effect, so its interval is wide: %s. "+
			"That is a rare event, or a heavy tail. More --replications help with the first, and a longer --warmup "+
			"with a long wait; or cap the draw with min.", q.Estimate.Unseen)
	case c.searchError(q) > 0:
		return fmt.Sprintf("The search by simulation places it only within ±%.3g; "+
			"give a tolerance, or a finer --precision.", c.searchError(q))
	}
	return fmt.Sprintf("To agree, the miss must be within the tolerance even with %.2g added (95%%); "+
		"to differ, beyond it even with %.2g taken off (99.99%%). Give more --replications.",
		result.halfWidth, result.sureHalfWidth)
}
