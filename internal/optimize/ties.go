package optimize

// The optimum need not be unique: two counts may cost the same, or the lots on both sides of a price break. The
// search keeps the best point that it has met in each of a few places, for as long as it may tie with the best of all.

import (
	"math"
	"slices"
)

const (
	// maxContenders is enough to sample a plateau, whose errors span the rest.
	maxContenders = 12
	// maxWholeContenders holds where all decisions are whole, and no error stands for a tie that is dropped.
	maxWholeContenders = 128
	// Where more policies than fewTies tie, they are taken to follow a pattern that the search may not have met in full.
	fewTies = 2
)

func (s *searcher) contenderLimit() int {
	if slices.ContainsFunc(s.decisions, func(d Decision) bool { return !d.Whole && d.Low < d.High }) {
		return maxContenders
	}
	return maxWholeContenders
}

// ties reports whether a search that has converged on both values could not tell them apart.
func (v Value) ties(best Value) bool {
	return v.Cost <= best.Cost+best.uncertainty()+v.uncertainty()+best.flatTolerance()
}

// noteContender is told the cost at s.at, before the incumbent is.
func (s *searcher) noteContender(v Value) {
	if !v.ties(s.incumbent.Value) {
		return
	}
	near := slices.IndexFunc(s.contenders, func(o Optimum) bool { return s.samePlace(o.At, s.at) })
	if near < 0 {
		near = slices.IndexFunc(s.contenders, func(o Optimum) bool { return !o.ties(v) })
	}
	switch {
	case near >= 0 && v.Cost < s.contenders[near].Cost:
		s.contenders[near].Value = v
		copy(s.contenders[near].At, s.at)
	case near < 0 && len(s.contenders) < s.contenderLimit():
		s.contenders = append(s.contenders, Optimum{At: slices.Clone(s.at), Value: v})
	case near < 0 && v.Cost < s.dropped.Cost:
		s.dropped = v
	}
}

func (s *searcher) samePlace(a, b []float64) bool {
	for i, d := range s.decisions {
		if math.Abs(a[i]-b[i]) > d.Around(a[i]).width()/2 {
			return false
		}
	}
	return true
}

// Around returns the range that counts as the same place as x. It may pass the bounds.
func (d Decision) Around(x float64) Decision {
	if d.Whole {
		return Decision{Low: x, High: x, Whole: true}
	}
	reach := sameMinimumDistance * d.scale(x)
	return Decision{Low: x - reach, High: x + reach}
}

// addTies gives the best point the ties that the search has met, beside those that it has. exhaustive reports that
// every point was tried.
func (s *searcher) addTies(best *Optimum, exhaustive bool) {
	best.Ties = slices.Clip(best.Ties)
	for _, o := range s.contenders {
		isKnown := func(at []float64) bool { return s.samePlace(at, o.At) }
		hasRoom := len(best.Ties) < s.contenderLimit()
		if o.ties(best.Value) && hasRoom && !isKnown(best.At) && !slices.ContainsFunc(best.Ties, isKnown) {
			best.Ties = append(best.Ties, o.At)
		}
	}
	best.MoreTies = s.dropped.ties(best.Value) || (!exhaustive && len(best.Ties) >= fewTies)
}
