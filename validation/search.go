package validation

// A search is a property-based test of one claim. It tries the claim at the scenario's own values and at the points
// of a design over the ranges. One failure refutes it. It agrees only if it agrees at every point that could be
// judged, and there were enough of those.
//
// The verdict is settled first, by decide. All that follows only describes it: a counterexample and repairs for a
// claim that fails, and idle ranges and probes for one that holds.

import (
	"context"
	"fmt"
	"slices"

	"golang.org/x/exp/stats"

	"example.com/stocktake.git/internal/numeric"
	"example.com/stocktake.git/scenarios"
	"example.com/stocktake.git/validation/internal/quantity"
)

// search tries a claim across some ranges.
type search struct {
	base        *evaluation     // the scenario as written
	claim       *evaluatedClaim // in base
	ranges      []scenarios.Range
	eventBudget float64 // of the random run at one point
	approach    quantity.Approach
	// probing marks points that the user did not ask for. There nothing is an error, and probeFormula takes the place
	// of the claim's formula.
	probing      bool
	probeFormula formulaFunc
	// variedDecisions are the last of the ranges, and given has the settings that let them be set.
	variedDecisions []scenarios.Range
	given           []scenarios.Setting
	// unvaried are the solved decisions that keep the others from being varied.
	unvaried []string
	// trendTarget is a value of a trend's input at which a line through the ranges has gone against it, or nil.
	trendTarget *float64
	// trialsNeeded is how many points must be judged for the claim to agree.
	trialsNeeded int
	// starved reports that too few of the points drawn met the assumptions.
	starved bool
	// uncomputedEnd reports that the formula cannot be computed over a whole end of a range.
	uncomputedEnd bool
	// trials are those that explore kept: the feasible and reliable ones, in the design's order.
	trials []trial
}

func newSearch(ctx context.Context, base *evaluation, c *evaluatedClaim) *search {
	s := &search{
		base:         base,
		claim:        c,
		ranges:       base.Scenario.Ranges,
		eventBudget:  pointEventBudget,
		probeFormula: c.formula,
		approach:     base.Run.Approach,
	}
	s.varyDecisions(ctx)
	s.approach = s.chooseApproach(ctx)
	return s
}

// asProbing returns a search over the same ranges for points that the user did not ask for. It has no trials.
func (s *search) asProbing() search {
	probing := *s
	probing.probing = true
	probing.eventBudget = probeEventBudget
	probing.trials = nil
	if s.base.Method == quantity.Markov {
		probing.approach = quantity.OnlyChain
	}
	return probing
}

// sampled reports whether each trial needs a random run.
func (s *search) sampled() bool {
	leavesChain := s.base.Method == quantity.Markov && s.approach == quantity.ChainOrSample
	return s.base.Searched || leavesChain || isSampled(&s.base.Quantities[s.claim.position])
}

// outcome is what a search has decided.
type outcome struct {
	verdicts
	asWritten trial // at the scenario's own values
	summary   *Search
	findings  []string
}

// judge runs the search, and returns the claim's row.
func (s *search) judge(ctx context.Context) (Row, error) {
	result, err := s.decide(ctx)
	if err != nil {
		return Row{}, err
	}
	row, err := s.show(ctx, &result)
	if err != nil {
		return Row{}, err
	}
	switch {
	case result.onClaim == Differs:
		row.addFinding(s.describeVariedDecisions(&result.asWritten))
		err = s.addRepairs(ctx, result.asWritten, &row)
	case result.onClaim == Agrees && row.Verdict != Differs:
		err = s.addLimitsOfAgreement(ctx, &row)
	}
	return row, err
}

// decide joins the verdicts at the scenario's own values and at the points of the ranges.
func (s *search) decide(ctx context.Context) (outcome, error) {
	summary, findings, err := s.explore(ctx)
	if err != nil {
		return outcome{}, err
	}
	result := outcome{asWritten: s.base.newTrial(ctx, s.claim, nil), summary: summary, findings: findings}
	s.joinVerdicts(&result)
	s.judgeUnvaried(&result)
	if result.onClaim != Differs && s.claim.Relation != "" {
		if err := s.pressCondition(ctx, &result); err != nil {
			return outcome{}, err
		}
	}
	if result.onClaim == Agrees && s.claim.Input != "" {
		verdict, finding := s.judgeTrendMovement(&result.asWritten)
		result.onClaim = verdict
		if finding != "" {
			result.findings = append(result.findings, finding)
		}
	}
	return result, nil
}

// One judged point in excusedOneIn may be undecided in a claim that agrees, as a corner of a wide range often is.
const excusedOneIn = 8

// joinVerdicts gives the verdict of all the trials. A few undecided ones that show no sign of a miss are passed over.
func (s *search) joinVerdicts(result *outcome) {
	summary := result.summary
	judged := s.trials
	own := result.asWritten
	if summary.Points == 0 || (!own.unreliable && s.claim.brokenAssumption == "") {
		own.seemsToMiss = own.seemsToMiss || s.claim.caveat != ""
		own.onExact = "" // the row adds that
		judged = append(slices.Clip(judged), own)
	}
	excusable := 0
	for i := range judged {
		t := &judged[i]
		result.onExact = worse(result.onExact, t.onExact)
		if t.onClaim == Inconclusive && !t.seemsToMiss && t.circularity == "" {
			excusable++
		} else {
			result.onClaim = worse(result.onClaim, t.onClaim)
		}
	}
	tooFew := len(s.trials)-summary.Undecided < s.trialsNeeded || s.starved
	oftenUncomputed := (summary.Unreliable+excusable)*excusedOneIn > summary.Unreliable+len(judged)
	switch {
	case result.onClaim == Differs:
	case tooFew || excusable*excusedOneIn > len(judged):
		result.onClaim = Inconclusive
	case s.uncomputedEnd || oftenUncomputed || (own.unreliable && s.claim.brokenAssumption == ""):
		result.onClaim = Inconclusive
		result.findings = append(result.findings, "To settle it, rewrite the formula so that no part overflows or "+
			"cancels, or keep the ranges and the scenario's own values to where it can be computed.")
	case result.onClaim == Agrees && excusable > 0:
		result.findings = append(result.findings, s.describeExcused(excusable))
	}
}

func (s *search) describeExcused(count int) string {
	where := "the scenario's own values"
	if first := slices.IndexFunc(s.trials, func(t trial) bool { return t.onClaim == Inconclusive }); first >= 0 {
		where = s.describeUndecidedPoint(&s.trials[first])
	}
	const format = "At %d of the points the right value is known too roughly to confirm it, and shows no sign of a miss. " +
		"The first is %s."
	return fmt.Sprintf(format, count, where)
}

// pressCondition looks between the points for a failure of a condition that none of them has refuted.
func (s *search) pressCondition(ctx context.Context, result *outcome) error {
	press := s.pushInequality
	if s.claim.Input != "" {
		press = s.followTrend
	}
	failure, err := press(ctx)
	if err != nil || failure == nil {
		return err
	}
	s.trials = append(s.trials, *failure)
	result.summary.Points++
	result.summary.Feasible++
	result.summary.Failed++
	result.onClaim = Differs
	result.findings = []string{"It held at every point that was drawn, and fails where it was then pressed hardest."}
	return nil
}

// minTrials is the number of judged points on which a claim may always agree. A fault over a tenth of the ranges
// escapes so many random points less than once in twenty.
const minTrials = 30

// trialsNeeded is how many of the points tried must have been judged for a claim to agree: minTrials, or half.
func trialsNeeded(tried int) int { return min(minTrials, (tried+1)/2) }

// show returns the claim's row: at a counterexample if there is one, and otherwise at the scenario's own values.
func (s *search) show(ctx context.Context, result *outcome) (row Row, err error) {
	switch {
	case s.clearestFailure(s.trials) != nil:
		row, err = s.showCounterexample(ctx, result.verdicts)
	case result.asWritten.onClaim == Differs:
		row, err = s.showFailureAsWritten(ctx, result.asWritten)
	default:
		row = s.base.claimRow(ctx, s.claim, result.verdicts)
	}
	if err != nil {
		return Row{}, err
	}
	findings := result.findings
	if row.Verdict == Inconclusive {
		findings = append(findings, s.describeUndecided()...)
	}
	row.Findings = append(findings, row.Findings...)
	row.Search = result.summary
	s.describeScope(row.Search)
	if s.claim.Approximate {
		s.describeErrors(row.Search)
	}
	return row, nil
}

// describeUndecided names the first point of the ranges that has no verdict, if there is one.
func (s *search) describeUndecided() []string {
	if s.claim.circularity != "" {
		return nil // the row says why
	}
	circular := slices.IndexFunc(s.trials, func(t trial) bool { return t.circularity != "" })
	if circular >= 0 {
		t := &s.trials[circular]
		return []string{fmt.Sprintf("It cannot be judged at every point. At %v, %s.", s.point(t.at), t.circularity)}
	}
	first := slices.IndexFunc(s.trials, func(t trial) bool { return t.onClaim == Inconclusive })
	if first < 0 {
		return nil
	}
	where := s.describeUndecidedPoint(&s.trials[first])
	return []string{fmt.Sprintf("The runs could not decide it at every point; the first is %s.", where)}
}

func (s *search) describeUndecidedPoint(t *trial) string {
	if t.unknown == "" {
		return s.point(t.at).String()
	}
	return fmt.Sprintf("%v, where the right value is unknown: %s", s.point(t.at), t.unknown)
}

// describeErrors gives the quantiles of an approximation's relative error, if it has a value at every point.
func (s *search) describeErrors(summary *Search) {
	if len(s.trials) == 0 {
		return
	}
	misses := make([]float64, len(s.trials))
	worst := 0
	for i := range s.trials {
		misses[i] = s.trials[i].relativeMiss()
		if misses[i] > misses[worst] {
			worst = i
		}
	}
	if !numeric.Finite(misses[worst]) {
		return
	}
	quantiles := stats.Quantiles(misses, 0.5, 0.95, 1)
	summary.MedianError = &quantiles[0]
	summary.P95Error = &quantiles[1]
	summary.WorstError = &quantiles[2]
	summary.WorstAt = s.point(s.trials[worst].at)
}

// addLimitsOfAgreement adds to the row of a claim that holds the ranges that tested nothing, and a failure beyond them.
func (s *search) addLimitsOfAgreement(ctx context.Context, row *Row) error {
	idle, err := s.idleRanges(ctx)
	if err != nil {
		return err
	}
	row.Search.Idle = idle
	if s.base.options.WithinRanges || s.claim.anyNumberWillDo() {
		return nil
	}
	p := s.newProbe(nil)
	p.addAwayFromBest()
	return p.run(ctx, row)
}
