package validation

// This file words what running a claimed decision has shown, and prices following one that is wrong.

import (
	"context"
	"errors"
	"fmt"
	"math"
	"strconv"
	"strings"

	"example.com/stocktake.git/internal/numeric"
	"example.com/stocktake.git/internal/optimize"
	"example.com/stocktake.git/scenarios"
	"example.com/stocktake.git/validation/internal/quantity"
)

// addWitness adds to a row what following its claim loses, and the policy that does better.
func (e *evaluation) addWitness(ctx context.Context, c *evaluatedClaim, row *Row) {
	result := &c.challenge
	switch {
	case c.caveat != "":
	case result.Standing == quantity.Worse:
		row.Witness = result.Witness
		row.addFinding(e.describeLoss(c))
		if result.Claimed.Known {
			row.Regret = new(e.Objective.Loss(result.Claimed.X, result.Rival.X))
		}
	case result.Standing == quantity.Untried:
		var finding string
		row.Regret, finding = e.regret(ctx, c)
		row.addFinding(finding)
		missed := c.compare(&e.Quantities[c.position]).verdict() == Differs && !c.Approximate
		if missed && (e.Searched && e.IsDecision(c.Quantity) || row.Regret != nil && *row.Regret > 0) {
			row.Witness = e.SolvedPolicy()
		}
	}
}

// witnessDigits are enough to tell a witness from a claim in a sentence. JSON has them all.
const witnessDigits = 7

func (e *evaluation) describeLoss(c *evaluatedClaim) string {
	result := &c.challenge
	witness := make(Point, len(result.Witness))
	for i, setting := range result.Witness {
		x, _ := strconv.ParseFloat(setting.Value, 64) // it was written from a number
		witness[i] = scenarios.Set(setting.Key, numeric.RoundToDigits(x, witnessDigits))
	}
	name, claimed, rival := e.Objective.Quantity, result.Claimed.X, result.Rival.X
	if !result.Claimed.Known {
		return fmt.Sprintf("It cannot be followed: %s. With %v, %s is %.7g.", result.Refusal, witness, name, rival)
	}
	sentence := fmt.Sprintf("Following it makes %s %.7g, against %.7g with %v (%+.3g%%).",
		name, claimed, rival, witness, 100*(claimed-rival)/math.Abs(rival))
	switch {
	case e.Searched && c.Tolerance != nil:
		return sentence + " That is at the nearer end of its tolerance, and on the same random numbers."
	case e.Searched:
		return sentence + fmt.Sprintf(" On the same random numbers, that policy gains %.3g ± %.2g.",
			result.Saving, result.HalfWidth)
	case result.BySlope:
		return sentence + " The two are close, but the slope at the claim is surely not 0."
	}
	return sentence
}

// describeStanding says why a claimed decision that misses is not refuted, or is "".
func (e *evaluation) describeStanding(result *quantity.Challenge) string {
	switch {
	case result.Standing == quantity.Tied && e.Searched:
		return fmt.Sprintf("It was run against other policies on the same random numbers, and none gains more than "+
			"%.2g, which is %g%% of the cost that the decisions move.", result.Zone, 100*optimize.IndifferenceShare)
	case result.Standing == quantity.Tied && result.BySlope:
		return "It was run, and the slope there is 0 as nearly as can be measured."
	case result.Standing == quantity.Tied:
		return "The optimum is not unique, and the claim holds for a policy that is exactly as good."
	case result.Standing == quantity.Better:
		return "It is not refuted: it does better than the policy that the search found."
	case result.Standing == quantity.Undecided && result.Zone > 0:
		return fmt.Sprintf("On the same random numbers, the strongest other policy gains %.2g ± %.2g, and it would agree "+
			"if none gained over %.2g. Halving --precision gives it four times the work.",
			result.Saving, result.HalfWidth, result.Zone)
	}
	return ""
}

// modelFindings says what else the reader of a refutation should know of the model: that its optimum lies on a bound,
// or that the claim agrees in a near variant of it.
func (e *evaluation) modelFindings(ctx context.Context, c *evaluatedClaim) (findings []string) {
	if e.Bounded != nil && c.caveat == "" {
		findings = append(findings, fmt.Sprintf("The best policy lies on a bound there, in %s.", strings.Join(e.Bounded, ", ")))
	}
	for _, variant := range e.Variants {
		if _, verdict := e.verdictWith(ctx, c, variant.Settings); verdict == Agrees {
			findings = append(findings, variant.Finding)
		}
	}
	return findings
}

// regret returns what following a claimed decision loses against the optimum, or nil, and a finding that words it.
func (e *evaluation) regret(ctx context.Context, c *evaluatedClaim) (*float64, string) {
	if !e.Objective.Exists() || e.Searched || c.Relation != "" || !e.IsDecision(c.Quantity) {
		return nil, ""
	}
	followed, err := e.Follow(ctx, c.position, c.value)
	if located, ok := errors.AsType[*scenarios.Error](err); ok {
		return nil, "It cannot be followed: " + located.Reason + "."
	}
	if err != nil {
		return nil, ""
	}
	objective := e.ObjectiveOf(e.Quantities[c.position].Name)
	here, _ := e.Find(ctx, objective.Quantity) // on an error there is no position
	there, _ := followed.Find(ctx, objective.Quantity)
	if here < 0 || there < 0 || isSampled(&followed.Quantities[there]) {
		return nil, ""
	}
	best := e.Quantities[here].Truth().X
	got := followed.Quantities[there].Truth().X
	loss := objective.Loss(got, best)
	percent := 100 * (got - best) / math.Abs(best)
	const format = "Following it makes %s %.7g, against %.7g at the solution (%+.3g%%)."
	return &loss, fmt.Sprintf(format, objective.Quantity, got, best, percent)
}
