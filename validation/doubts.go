package validation

// A wrong model refutes a right formula. So a row carries the doubts on its model, and a refutation that has any is
// offered no repair: an edit that fits a wrong model would only mislead.

import (
	"context"
	"fmt"
	"slices"

	"example.com/stocktake.git/internal/simulation"
)

// doubts returns those on the model at this point.
func (e *evaluation) doubts(ctx context.Context) ([]simulation.Doubt, error) {
	if !e.soughtSlips {
		e.soughtSlips = true
		if err := e.SeekSlips(ctx); err != nil {
			return nil, err
		}
	}
	return e.Doubts, nil
}

// doubtsWith adds to the scenario's doubts those that arise only at another point.
func (e *evaluation) doubtsWith(ctx context.Context, other *evaluation) ([]simulation.Doubt, error) {
	own, err := e.doubts(ctx)
	if err != nil {
		return nil, err
	}
	others, err := other.doubts(ctx)
	all := slices.Clone(others)
	for _, d := range own {
		if !slices.ContainsFunc(others, func(o simulation.Doubt) bool { return o.Key == d.Key && o.Kind == d.Kind }) {
			all = append(all, d)
		}
	}
	return all, err
}

func sentencesOf(doubts []simulation.Doubt) (sentences []string) {
	for _, d := range doubts {
		sentences = append(sentences, fmt.Sprintf("%s If it is meant, write intended: [%s].", d.Text, d.Key))
	}
	return sentences
}

// addDoubts gives the scenario's doubts to the rows of its claims or, if it has none, to its first simulated row.
func (e *evaluation) addDoubts(ctx context.Context, rows []Row) error {
	doubts := e.Doubts
	if !e.options.Brief || slices.ContainsFunc(rows, isClaimRow) {
		var err error
		if doubts, err = e.doubts(ctx); err != nil {
			return err
		}
	}
	if doubts == nil || len(rows) == 0 {
		return nil
	}
	if !slices.ContainsFunc(rows, isClaimRow) {
		first := slices.IndexFunc(rows, func(r Row) bool { return r.Simulated != nil })
		rows[max(0, first)].Doubts = sentencesOf(doubts)
		if e.options.Brief {
			e.noteDoubts()
		}
		return nil
	}
	// Formulas that all agree have shown that the order of events is the one meant, and that nothing is missing.
	if !slices.ContainsFunc(rows, func(r Row) bool { return r.Verdict == Differs || r.Verdict == Inconclusive }) {
		doubts = slices.DeleteFunc(slices.Clone(doubts), func(d simulation.Doubt) bool {
			return d.Kind == simulation.OrderOfEvents || d.Kind == simulation.AlwaysZero || d.Kind == simulation.NeverMoves
		})
	}
	for i := range rows {
		if isClaimRow(rows[i]) && rows[i].Doubts == nil {
			rows[i].Doubts = sentencesOf(doubts)
		}
	}
	return nil
}

func isClaimRow(r Row) bool { return r.Claimed != nil || r.Search != nil }

// noteDoubts is for a table of many cases, which has no room for sentences.
func (e *evaluation) noteDoubts() {
	for _, sentence := range sentencesOf(e.Doubts) {
		e.note("Warning: " + sentence)
	}
}
