package validation

import (
	"context"
	"fmt"
	"slices"
	"strings"

	"example.com/stocktake.git/scenarios"
)

// buyersPath stands for the number of buyers.
const buyersPath = "buyers"

// describeScope says what the trials varied, and what the formula reads beside that.
func (s *search) describeScope(summary *Search) {
	summary.Fixed = []string{}
	for i, r := range s.ranges {
		if slices.ContainsFunc(s.trials, func(t trial) bool { return t.values[i] != s.trials[0].values[i] }) {
			summary.Varied = append(summary.Varied, r.Key)
		}
	}
	for _, path := range s.claim.read {
		if _, isInput := s.home.Scenario.Input(path); slices.ContainsFunc(summary.Varied, func(key string) bool { return samePath(key, path) }) {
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
	return len(s.home.Scenario.Buyers) > 1 || (s.claim.OverBuyers() && s.home.ManyBuyers)
}

// idleBases is at how many points a range must move nothing to be called idle.
const idleBases = 3

// idleRanges returns the ranges along which neither the formula nor the truth moves.
func (s *search) idleRanges(ctx context.Context) (idle []string, err error) {
	if s.home.Searched {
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
	if len(searched) == 0 && len(e.Scenario.Ranges) > 0 && !e.rangesUsed {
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
