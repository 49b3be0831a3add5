package optimize

// The optimum need not be unique: two counts may cost the same, or the lots on both sides of a price break. The
// search keeps the best point that it has met in each of a few places, for as long as it may tie with the best of all.

import (
	"math"
	"slices"
)

// maxContenders is enough for the ties that arise by arithmetic. A plateau has more, and its errors span them.
const maxContenders = 6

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
	case near < 0 && len(s.contenders) < maxContenders:
		s.contenders = append(s.contenders, Optimum{At: slices.Clone(s.at), Value: v})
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

func (s *searcher) tiesWith(best Optimum) (ties [][]float64) {
	for _, o := range s.contenders {
		if o.ties(best.Value) && !s.samePlace(best.At, o.At) {
			ties = append(ties, o.At)
		}
	}
	return ties
}
