package chain

// Some chains would never be complete: one that drifts, and one whose states fill a range ever more densely. This file
// recognises those early. A chain that is only on a long way, as from a large lot down to its reorder point, looks like
// one that drifts. It is told apart by trying its steps much further out.

import (
	"fmt"
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"

	"example.com/stocktake.git/internal/description"
	"example.com/stocktake.git/internal/markov"
	"example.com/stocktake.git/internal/numeric"
	"example.com/stocktake.git/internal/simulation"
	"example.com/stocktake.git/sim/internal/machine"
)

const (
	// A chain is looked at if doubling it has not cut the flow across the cut by leastProgress.
	leastProgress = 8
	// leastGrowth is the factor by which a range widens while the situations double. A line along which a chain runs
	// out doubles it, and values that fill a range leave it as it is.
	leastGrowth = 1.25
	// denseValues is the fractions that a state must have taken, to be said to fill a range.
	denseValues = 256
	// driftingShare of the steps, in the last quarter of the situations, shows that the chain runs towards the cut.
	// One with no drift either way has a sixteenth there, and one with a clear drift a quarter.
	driftingShare = 0.15
)

// checkProgress gives up on a chain that will never be complete.
func (s *solver) checkProgress(lastFlow float64) {
	explored := len(s.process.Order)
	if s.isControlled && explored >= firstRound {
		s.checkStable()
	}
	if explored < firstRound || (s.flow*leastProgress < lastFlow && lastFlow < 1) {
		return
	}
	if s.coding.Clock && s.Model.Ending() == description.None {
		stop(simulation.NotCountable, "it reads t, which no cycle resets")
	}
	runsOutwards := !s.isControlled && floats.Sum(s.Chance[len(s.Chance)*3/4:]) > driftingShare
	for word := machine.ClockWord; word < machine.FirstStateWord+len(s.coding.States); word++ {
		name := "t"
		if word >= machine.FirstStateWord {
			name = s.Model.States[s.coding.States[word-machine.FirstStateWord]].Name
		}
		values := s.valuesOfWord(word)
		early, all := values[:len(values)/2], values
		rise, fall := slices.Max(all)-slices.Max(early), slices.Min(early)-slices.Min(all)
		grows := rise+fall > (leastGrowth-1)*(slices.Max(early)-slices.Min(early))
		if !grows && fractionCount(all) > max(denseValues, leastGrowth*fractionCount(early)) {
			stop(simulation.NotCountable, "%s takes ever new values", name)
		}
		if grows && runsOutwards && s.stepsAlikeFurtherOut(word, math.Copysign(farOut, rise-fall)) {
			reason := fmt.Sprintf("it drifts, since %s goes ever further", name)
			loss := s.Loss.Of(s.sumTotals().net)
			machine.Abandon(&simulation.Obstacle{Kind: simulation.Drifts, Reason: reason, LossSoFar: loss})
		}
	}
}

// No rule keeps a model stable if, in unstableRounds in a row, its best one keeps running to the cut, and its cost has
// grown by dearerFactor as the situations doubled.
const unstableRounds, dearerFactor = 3, 1.3

func (s *solver) checkStable() {
	s.dearerRounds++
	isThin := len(s.process.States) < len(s.process.Order)*9/8
	if !isThin || s.stepCost < dearerFactor*s.lastStepCost {
		s.dearerRounds = 0
	}
	s.lastStepCost = s.stepCost
	if s.dearerRounds > unstableRounds {
		const reason = "its cost grows for as long as more states are explored"
		machine.Abandon(&simulation.Obstacle{Kind: simulation.Drifts, Reason: reason, LossSoFar: s.ruleLoss()})
	}
}

// valuesOfWord lists one in the explored situations, in their order.
func (s *solver) valuesOfWord(word int) (values []float64) {
	for _, situation := range s.process.Order {
		if situation != start && situation != end {
			values = append(values, s.situations.at(situation)[word])
		}
	}
	return values
}

// fractionCount is the number of different values that are no whole number of hundredths.
func fractionCount(values []float64) float64 {
	fractions := slices.DeleteFunc(slices.Clone(values), func(x float64) bool {
		hundredths := numeric.SnapToWhole(100 * x)
		return hundredths == math.Trunc(hundredths)
	})
	slices.Sort(fractions)
	return float64(len(slices.Compact(fractions)))
}

const (
	// farOut is past any level that a model means, and still leaves a state seven decimals.
	farOut = 1e9
	// comparedSteps are enough to meet each value of the other states.
	comparedSteps = 64
)

// stepsAlikeFurtherOut moves a word of the latest situations, and reports whether each then steps as it did.
func (s *solver) stepsAlikeFurtherOut(word int, by float64) bool {
	explored := len(s.process.Order)
	defer func() {
		for _, moved := range s.process.Order[explored:] {
			s.process.States[moved] = markov.Span{}
		}
		s.process.Order = s.process.Order[:explored]
	}()
	for _, situation := range s.recurrent[max(1, len(s.recurrent)-comparedSteps):] {
		if situation == end {
			return false
		}
		words := slices.Clone(s.situations.at(situation))
		words[word] += by
		moved := s.addSituation(words)
		s.expand(moved)
		to, chance := s.process.Row(s.actionIn(situation))
		movedTo, movedChance := s.process.Row(s.actionIn(moved))
		movesAlike := func(a, b int32) bool {
			const rounding = 1e-3
			return min(a, b) > end && math.Abs(s.situations.at(b)[word]-by-s.situations.at(a)[word]) < rounding
		}
		if !slices.EqualFunc(to, movedTo, movesAlike) || !floats.EqualApprox(chance, movedChance, transitError) {
			return false
		}
	}
	return true
}
