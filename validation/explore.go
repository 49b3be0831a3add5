package validation

import (
	"cmp"
	"context"
	"fmt"
	"slices"
)

// This file tries a claim at the points of its design, and accounts for those that count for nothing.

// explore tries the points of the ranges, and keeps the trials that count. The findings say why others do not.
func (s *search) explore(ctx context.Context) (summary *Search, findings []string, err error) {
	if len(s.ranges) == 0 {
		return new(Search), nil, nil
	}
	trials, excluded, err := s.tryDesign(ctx)
	if err != nil {
		return nil, nil, err
	}
	if trials, err = s.tryUncomputedEnds(ctx, trials); err != nil {
		return nil, nil, err
	}
	summary = s.tally(trials)
	summary.Excluded = excluded
	findings = s.describeSkipped(trials, summary)

	feasible := slices.DeleteFunc(trials, func(t trial) bool { return t.infeasible != "" })
	summary.Varied = s.variedPaths(feasible)
	s.trials = slices.DeleteFunc(feasible, func(t trial) bool { return t.unreliable })
	if summary.Failed == 0 && len(s.trials) > 0 && len(s.trials) < summary.Points && s.claim.caveat == "" {
		findings = append(findings, s.describeUntestedEnds()...)
	}
	return summary, findings, nil
}

// searchedBatch is how many points are tried at once where each takes a search by simulation. That takes seconds, and
// one failure is enough. It is fixed, so that the points tried do not depend on the number of workers.
const searchedBatch = 2

const (
	// To replace the points that break an assumption, a design is drawn on to at most redrawFactor times its size, or
	// leastRedraws points.
	redrawFactor, leastRedraws = 20, 2000
	// A decision's range is not the user's, and much of it may be infeasible. So where decisions are varied, infeasible
	// points are replaced too, up to so many times the design's size.
	infeasibleFactor = 10
)

// tryDesign tries the design's points in batches, until a batch has a failure. It also counts those that it has excluded.
func (s *search) tryDesign(ctx context.Context) (trials []trial, excluded int, err error) {
	design := newDesign(s.ranges, s.pointCount(), s.base.options.Seed)
	if err := s.checkSteps(ctx, design.size); err != nil {
		return nil, 0, err
	}
	undrawn := max(redrawFactor*design.size, leastRedraws)
	if design.exhaustive {
		undrawn = design.size
	}
	missing := design.size
	for missing > 0 && undrawn > 0 && len(trials) < infeasibleFactor*design.size && s.clearestFailure(trials) == nil {
		size := min(missing, undrawn)
		if s.base.Searched {
			size = min(size, searchedBatch)
		}
		first := len(trials) + excluded
		batch, err := s.tryAll(ctx, size, func(i int) coordinates { return design.point(first + i) })
		if err == nil {
			err = s.review(ctx, batch)
		}
		if err != nil {
			return nil, 0, err
		}
		undrawn -= size
		for _, t := range batch {
			if t.excluded {
				excluded++
				continue
			}
			trials = append(trials, t)
			if t.infeasible == "" || s.variedDecisions == nil {
				missing--
			}
		}
	}
	s.trialsNeeded = trialsNeeded(min(design.size, len(trials)))
	enough := min(minTrials, design.size)
	if design.exhaustive {
		enough = 1
	}
	s.starved = len(trials) < enough && s.clearestFailure(trials) == nil
	return trials, excluded, nil
}

// tryUncomputedEnds tells a corner at which the formula cannot be computed from a whole end of a range. Where the
// outermost points were unreliable, it moves the last reliable one to where that end begins, and adds that trial.
func (s *search) tryUncomputedEnds(ctx context.Context, trials []trial) ([]trial, error) {
	unreliable := slices.DeleteFunc(slices.Clone(trials), func(t trial) bool { return !t.unreliable })
	if len(unreliable) == 0 || s.clearestFailure(trials) != nil {
		return trials, nil
	}
	judged := slices.DeleteFunc(slices.Clone(trials), func(t trial) bool { return t.skipped() })
	if len(judged) == 0 {
		return trials, nil
	}
	const endShare = 1.0 / untestedEndParts
	for input, r := range s.ranges {
		for _, outwards := range []float64{-1, 1} {
			further := func(a, b trial) int { return cmp.Compare(outwards*a.at[input], outwards*b.at[input]) }
			last := slices.MaxFunc(judged, further)
			x := alongRange(r, 0.5+outwards*(0.5-endShare))
			if outwards*last.at[input] >= outwards*x || further(slices.MaxFunc(unreliable, further), last) <= 0 {
				continue
			}
			t, err := s.tryAndReview(ctx, last.at.with(input, x))
			if err != nil {
				return nil, err
			}
			s.uncomputedEnd = s.uncomputedEnd || t.unreliable
			if !t.excluded {
				trials = append(trials, t)
			}
		}
	}
	return trials, nil
}

func (s *search) tally(trials []trial) *Search {
	summary := &Search{Points: len(trials)}
	for i := range trials {
		t := &trials[i]
		if t.infeasible == "" {
			summary.Feasible++
		}
		if t.unreliable {
			summary.Unreliable++
		}
		if s.fails(t) {
			summary.Failed++
		}
		if t.onClaim == Inconclusive && !t.unreliable {
			summary.Undecided++
		}
	}
	return summary
}

// describeSkipped says how many of the trials count for nothing, and why.
func (s *search) describeSkipped(trials []trial, summary *Search) (findings []string) {
	var firstRefusal string
	var withCaveat []*trial
	for i := range trials {
		if trials[i].hasCaveat {
			withCaveat = append(withCaveat, &trials[i])
		} else {
			firstRefusal = cmp.Or(firstRefusal, trials[i].infeasible)
		}
	}
	if len(withCaveat) > 0 {
		findings = append(findings, s.describeCaveats(withCaveat))
	}
	// Following the caveat would bring those points back, so they call for no other advice.
	recoverable := summary.Feasible + len(withCaveat)
	switch {
	case s.starved:
		const format = "Only %d of the %d points drawn meet the assumptions. Narrow the ranges towards them; " +
			"for an equality, define one input by the others."
		findings = append(findings, fmt.Sprintf(format, summary.Points, summary.Points+summary.Excluded))
	case summary.Failed == 0 && recoverable < s.trialsNeeded:
		findings = append(findings,
			"Too few points were feasible; narrow the ranges. At the first infeasible one: "+firstRefusal+".")
	case 2*recoverable < summary.Points && s.variedDecisions == nil:
		findings = append(findings,
			"Most points were infeasible, so much of the ranges went untested. At the first: "+firstRefusal+".")
	}
	if summary.Unreliable > 0 {
		const format = "At %d of the points %s, so they neither confirm nor refute it."
		findings = append(findings, fmt.Sprintf(format, summary.Unreliable, brokenArithmetic))
	}
	return findings
}

// describeCaveats gives the first one's advice, unless the row has it already.
func (s *search) describeCaveats(trials []*trial) string {
	sentence := fmt.Sprintf("%d of the points are counted with the infeasible ones, and not as failures", len(trials))
	first := trials[0]
	if first.infeasible == s.claim.caveat {
		return sentence + ", for the same reason as the scenario's own values."
	}
	return fmt.Sprintf("%s. At the first, %v: %s.", sentence, s.point(first.at), first.infeasible)
}
