package validation

import (
	"cmp"
	"context"
	"fmt"
	"slices"
	"strings"

	"example.com/stocktake.git/scenarios"
)

// buyersPath stands for the number of buyers.
const buyersPath = "buyers"

// varied returns the paths that took more than one value in the trials.
func (s *search) varied() (paths []string) {
	for i, r := range s.ranges {
		if slices.ContainsFunc(s.trials, func(t trial) bool { return t.values[i] != s.trials[0].values[i] }) {
			paths = append(paths, r.Key)
		}
	}
	return paths
}

// untestedEnds names the ends of ranges at which every point was skipped.
func (s *search) untestedEnds() (findings []string) {
	for i, r := range s.ranges {
		by := func(a, b trial) int { return cmp.Compare(a.values[i], b.values[i]) }
		low, high := slices.MinFunc(s.trials, by).values[i], slices.MaxFunc(s.trials, by).values[i]
		if margin := (r.High - r.Low) / 20; high < r.High-margin {
			findings = append(findings, fmt.Sprintf("No point with %s above %.4g could be judged.", nameOf(r), high))
		} else if low > r.Low+margin {
			findings = append(findings, fmt.Sprintf("No point with %s below %.4g could be judged.", nameOf(r), low))
		}
	}
	return findings
}

// describeScope sorts what the formula reads and no trial varied.
func (s *search) describeScope(summary *Search) {
	summary.Fixed = []string{}
	for _, path := range s.claim.read {
		if _, isInput := s.asWritten.Scenario.Input(path); slices.ContainsFunc(summary.Varied, func(key string) bool { return samePath(key, path) }) {
			continue
		} else if isInput {
			summary.Fixed = append(summary.Fixed, path)
		} else {
			summary.Results = append(summary.Results, path)
		}
	}
	if s.countsBuyers() {
		summary.Fixed = append(summary.Fixed, buyersPath)
	}
}

// samePath allows for a list of one, which is its entry.
func samePath(a, b string) bool { return a == b || a == b+".1" || b == a+".1" }

func (s *search) countsBuyers() bool {
	parsed, err := s.asWritten.Scenario.Parsed(s.claim.Claim)
	return len(s.asWritten.Scenario.Buyers) > 1 || (err == nil && parsed.OverBuyers && s.asWritten.ManyBuyers)
}

// idleBases is at how many points a range must move nothing to be called idle.
const idleBases = 3

// idleRanges returns the ranges along which neither the formula nor the truth moves.
func (s *search) idleRanges(ctx context.Context) (idle []string, err error) {
	if s.asWritten.Searched {
		return nil, nil
	}
	glance := *s
	glance.budget = 1
	for i, r := range s.ranges {
		moved := r.Low == r.High || len(s.trials) == 0
		for n := 0; !moved && n < min(idleBases, len(s.trials)); n++ {
			base := s.trials[len(s.trials)-1-n]
			var ends [2]trial
			for side, x := range []float64{r.Low, r.High} {
				if ends[side], err = glance.try(ctx, with(base.values, i, x)); err != nil {
					return nil, err
				}
			}
			moved = ends[0].skipped() || ends[1].skipped() || !ends[0].matches(&ends[1])
		}
		if !moved {
			idle = append(idle, r.Key)
		}
	}
	return idle, nil
}

func with(values []float64, at int, x float64) []float64 {
	values = slices.Clone(values)
	values[at] = x
	return values
}

// noteRanges speaks of the ranges that did nothing for any of the claims.
func (e *evaluation) noteRanges(rows []Row) {
	searched := slices.DeleteFunc(slices.Clone(rows), func(r Row) bool { return r.Search == nil })
	if len(searched) == 0 && slices.ContainsFunc(e.Scenario.Ranges, func(r scenarios.Range) bool { return !e.searchedRanges[r] }) {
		e.Notes = append(e.Notes, "ranges apply only to formulas, and there is none; a value is held at the scenario's own inputs.")
	}
	for _, r := range e.Scenario.Ranges {
		switch {
		case len(searched) == 0:
		case r.Low == r.High:
			e.Notes = append(e.Notes, fmt.Sprintf("The range of %s is a single value, so it varies nothing.", nameOf(r)))
		case !slices.ContainsFunc(searched, func(row Row) bool { return !slices.Contains(row.Search.Idle, r.Key) }):
			e.Notes = append(e.Notes, fmt.Sprintf("The range of %s tests nothing: neither a formula nor its quantity moved with it.", nameOf(r)))
		}
	}
}

func nameOf(r scenarios.Range) string {
	if r.Symbol != "" {
		return r.Symbol
	}
	return strings.TrimPrefix(r.Key, "symbols.")
}
