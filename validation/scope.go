package validation

// A verdict covers only what was varied. This file says what that was: which inputs the trials moved, which the
// formula reads and they did not, which ends of the ranges no trial reached, and which ranges moved nothing.

import (
	"context"
	"fmt"
	"slices"
	"strings"

	"example.com/stocktake.git/scenarios"
)

// buyersPath stands for the number of buyers.
const buyersPath = "buyers"

// samePath allows for a list of one, which is its entry.
func samePath(a, b string) bool { return a == b || a == b+".1" || b == a+".1" }

func containsPath(paths []string, path string) bool {
	return slices.ContainsFunc(paths, func(other string) bool { return samePath(other, path) })
}

// nameOf returns what the user calls a range's input.
func nameOf(r scenarios.Range) string {
	if r.Symbol != "" {
		return r.Symbol
	}
	return strings.TrimPrefix(r.Key, "symbols.")
}

// variedPaths returns the paths that took more than one value in the trials.
func (s *search) variedPaths(trials []trial) (paths []string) {
	for i, r := range s.ranges {
		if slices.ContainsFunc(trials, func(t trial) bool { return t.at[i] != trials[0].at[i] }) {
			paths = append(paths, r.Key)
		}
	}
	return paths
}

// An end of a range is untested if no trial came within one of so many parts of its width. Random points leave
// smaller gaps by chance.
const untestedEndParts = 20

// describeUntestedEnds names the ends of ranges at which every point was skipped.
func (s *search) describeUntestedEnds() (findings []string) {
	for i, r := range s.ranges {
		low, high := extent(s.trials, func(t *trial) float64 { return t.at[i] })
		margin := (r.High - r.Low) / untestedEndParts
		switch {
		case high < r.High-margin:
			findings = append(findings, fmt.Sprintf("No point with %s above %.4g could be judged.", nameOf(r), high))
		case low > r.Low+margin:
			findings = append(findings, fmt.Sprintf("No point with %s below %.4g could be judged.", nameOf(r), low))
		}
	}
	return findings
}

// describeScope sorts what the formula reads, and no trial varied, into inputs and results.
func (s *search) describeScope(summary *Search) {
	summary.Fixed = []string{}
	for _, path := range s.claim.read {
		if containsPath(summary.Varied, path) {
			continue
		}
		if _, isInput := s.base.Scenario.Input(path); isInput {
			summary.Fixed = append(summary.Fixed, path)
		} else {
			summary.Results = append(summary.Results, path)
		}
	}
	if s.buyerCountMatters() {
		summary.Fixed = append(summary.Fixed, buyersPath)
	}
}

// buyerCountMatters reports whether there are several buyers, or the formula is written for any number of them.
func (s *search) buyerCountMatters() bool {
	if len(s.base.Scenario.Buyers) > 1 {
		return true
	}
	parsed, err := parseFormula(s.base.Scenario, s.claim.Claim)
	return err == nil && parsed.OverBuyers && s.base.ManyBuyers
}

const (
	// idleBases is at how many points a range must move nothing to be called idle. At one, another input may mask it.
	idleBases = 3
	// idleTolerance is the relative change that is only rounding.
	idleTolerance = 1e-12
	// idleEventBudget stops a random run after its first batch. On the same random numbers, that shows any movement.
	idleEventBudget = 1
)

// idleRanges returns the ranges along which neither the formula nor the truth moves.
func (s *search) idleRanges(ctx context.Context) (paths []string, err error) {
	if s.base.Searched || len(s.trials) == 0 {
		return nil, nil
	}
	brief := *s
	brief.eventBudget = idleEventBudget
	for input, r := range s.ranges {
		if r.Low == r.High || slices.Contains(s.variedDecisions, r) {
			continue
		}
		idle, err := brief.isIdle(ctx, input)
		if err != nil {
			return nil, err
		}
		if idle {
			paths = append(paths, r.Key)
		}
	}
	return paths, nil
}

// isIdle moves an input from one end of its range to the other. It starts from the last trials, since the first are
// corners.
func (s *search) isIdle(ctx context.Context, input int) (bool, error) {
	r := s.ranges[input]
	for n := range min(idleBases, len(s.trials)) {
		from := s.trials[len(s.trials)-1-n].at
		low, err := s.try(ctx, from.with(input, r.Low))
		if err != nil {
			return false, err
		}
		high, err := s.try(ctx, from.with(input, r.High))
		if err != nil {
			return false, err
		}
		sameClaimed := withinRelative(low.claimed, high.claimed, idleTolerance)
		sameTruth := withinRelative(low.truth, high.truth, idleTolerance)
		if low.skipped() || high.skipped() || !sameClaimed || !sameTruth {
			return false, nil
		}
	}
	return true, nil
}

// rangesWithFormulas returns the ranges that some scenario has a formula for. The cases of a file share its ranges,
// and need not all use them.
func rangesWithFormulas(all []*scenarios.Scenario) map[scenarios.Range]bool {
	ranges := map[scenarios.Range]bool{}
	for _, s := range all {
		if s == nil || !slices.ContainsFunc(s.Claims, func(c scenarios.Claim) bool { return c.Value == nil }) {
			continue
		}
		for _, r := range s.Ranges {
			ranges[r] = true
		}
	}
	return ranges
}

// noteUnusedRanges names the ranges that did nothing in any of the scenario's searches. searchedElsewhere is the
// result of rangesWithFormulas.
func (e *evaluation) noteUnusedRanges(searches []*Search, searchedElsewhere map[scenarios.Range]bool) {
	if len(searches) == 0 {
		if slices.ContainsFunc(e.Scenario.Ranges, func(r scenarios.Range) bool { return !searchedElsewhere[r] }) {
			e.note("ranges apply only to formulas, and there is none; a value is held at the scenario's own inputs.")
		}
		return
	}
	for _, r := range e.Scenario.Ranges {
		used := slices.ContainsFunc(searches, func(s *Search) bool { return !slices.Contains(s.Idle, r.Key) })
		switch {
		case r.Low == r.High:
			e.note("The range of " + nameOf(r) + " is a single value, so it varies nothing.")
		case !used:
			e.note("The range of " + nameOf(r) + " tests nothing: neither a formula nor its quantity moved with it.")
		}
	}
}
