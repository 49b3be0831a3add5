package chain

// A plain run confirms a chain, but it is short, and does not see what is rare. This file says how far such a run may
// be off for that reason.

import (
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"
)

const (
	// rareShare is the part of all steps that a short run may well not see.
	rareShare = 1e-3
	// rareChance is that of a transition which such a run takes too seldom to weigh what lies behind it.
	rareChance = 1e-4
)

// rareParts adds up the totals of the least likely situations, and of those that only a rare transition leads to.
func (s *solver) rareParts() []float64 {
	isUsual := make([]bool, len(s.process.States))
	isUsual[start] = true
	for queue := []int32{start}; len(queue) > 0; queue = queue[1:] {
		to, chance := s.process.Row(s.actionIn(queue[0]))
		for k, next := range to {
			if chance[k] > rareChance && !isUsual[next] && s.process.States[next].IsExplored() {
				isUsual[next] = true
				queue = append(queue, next)
			}
		}
	}
	chances, order := slices.Clone(s.Chance), make([]int, len(s.Chance))
	floats.Argsort(chances, order)
	parts := make([]float64, s.ClosedTotal())
	share := 0.0
	for i, position := range order {
		share += chances[i]
		situation := s.recurrent[position]
		if share > rareShare && isUsual[situation] {
			continue
		}
		for total, x := range s.totalsOf(situation, s.actionIn(situation)) {
			parts[total] += chances[i] * math.Abs(x)
		}
	}
	return parts
}

// stepVariances are those of each total in one step, given its situation. They show a rare, large amount.
func (s *solver) stepVariances() []float64 {
	variances := make([]float64, s.ClosedTotal())
	s.outcome.squares = make([]float64, len(variances))
	for i, situation := range s.recurrent {
		if s.Chance[i] <= rareShare/float64(len(s.recurrent)) {
			continue // it is among the rare parts
		}
		clear(s.outcome.squares)
		o := s.repeat(situation, s.actionIn(situation))
		for total, mean := range o.totals {
			variances[total] += s.Chance[i] * max(0, o.squares[total]-mean*mean)
		}
	}
	s.outcome.squares = nil
	return variances
}
