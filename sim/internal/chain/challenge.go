package chain

import (
	"math"

	"example.com/stocktake.git/internal/description"
)

// Exploring takes an unexplored situation to be as good as the best that is known. It may be better still, as a large
// stock is once it has been paid for. So a rule that keeps within what is known is challenged, by exploring what it
// avoids.

const (
	// blindRegret makes any other action than the best a hundred times less likely, however poor it looks.
	blindRegret = 4.6
	// A blind round doubles the situations, unless that adds over mostBlindSize transitions and actions, which
	// take about a second.
	mostBlindSize = 2_000_000
	// A smaller model is explored until it has fullSituations or fullSize, so that most finite ones are explored in full.
	// One of many trials gets a trialShare of those.
	fullSituations, fullSize, trialShare = 5000, 200_000, 0.1
	// Every action is followed from a situation of over neighbourChance, to the outcomes of over that chance.
	neighbourChance = 1e-6
	// sameLoss, in steps' costs, is the saving that counts as none.
	sameLoss = 1e-10
)

// challengeRule explores what the best rule so far avoids, until that no longer leads to a better one.
func (s *solver) challengeRule() {
	for len(s.process.Order) < len(s.process.States) {
		before := s.ruleLoss()
		s.exploreNeighbours()
		s.exploreBlindly()
		s.improveRule()
		if !s.isComplete() {
			s.explore()
		}
		if before-s.ruleLoss() <= sameLoss*max(s.usualStepCost(), math.Abs(before)) {
			return
		}
	}
}

func (s *solver) exploreBlindly() {
	blind := reach{depth: math.Inf(-1), mostRegret: blindRegret}
	blind.situations = len(s.process.Order)
	blind.size = s.size() + mostBlindSize
	s.exploreRound(blind)
	share := trialShare
	if s.Options.FullLimits {
		share = 1
	}
	blind.situations = int(share*fullSituations) - len(s.process.Order)
	blind.size = int(share * fullSize)
	s.process.Extend(&s.control)
	s.exploreRound(blind)
}

// ruleLoss is the loss under the latest rule.
func (s *solver) ruleLoss() float64 {
	if s.Model.Until != description.None {
		return s.control.Value[start]
	}
	cost, time := s.adoptRule()
	return cost / time
}

// exploreNeighbours explores where one other choice leads from the rule's own situations.
func (s *solver) exploreNeighbours() {
	isDone := make([]bool, s.process.Rows.Size())
	for i, situation := range s.recurrent {
		span := s.process.States[situation]
		for _, action := range s.process.Actions[span.First:span.End] {
			if s.Chance[i] < neighbourChance || isDone[action.Row] || math.IsInf(action.Cost, 1) {
				continue
			}
			isDone[action.Row] = true
			to, chance := s.process.Rows.Row(action.Row)
			for k, next := range to {
				if chance[k] > neighbourChance && !s.process.States[next].IsExplored() {
					s.expand(next)
				}
			}
		}
	}
	s.process.Extend(&s.control)
}
