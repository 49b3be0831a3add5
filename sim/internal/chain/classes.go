package chain

import (
	"fmt"
	"slices"

	"gonum.org/v1/gonum/floats"

	"example.com/stocktake.git/internal/description"
	"example.com/stocktake.git/internal/simulation"
	"example.com/stocktake.git/sim/internal/machine"
)

// A solved chain has a long run worth reporting only if it can be run, ends up in one closed class, and keeps its
// events firing there.

// checkFailures ends with the fault of a transit that is not unlikely enough, in the long run or on the way there.
func (s *solver) checkFailures() {
	likelihood := make([]float64, len(s.process.States))
	likelihood[start] = 1
	for i, situation := range s.recurrent {
		likelihood[situation] = max(likelihood[situation], s.Chance[i])
	}
	total, largest, culprit := 0.0, 0.0, start
	for _, situation := range s.all {
		action := s.actionIn(situation)
		chance := likelihood[situation] * s.failureOf(action)
		total += chance
		if chance > largest {
			largest, culprit = chance, situation
		}
		to, chances := s.process.Row(action)
		for k, next := range to {
			likelihood[next] = max(likelihood[next], likelihood[situation]*chances[k])
		}
	}
	s.failed = total
	if total > ignorableFailure {
		machine.Abandon(s.repeat(culprit, s.actionIn(culprit)).fault)
	}
}

// checkClasses refuses a chain that has no one long run, or only one that cannot be meant.
func (s *solver) checkClasses() {
	model := s.Model
	switch {
	case model.Until != description.None && (len(s.classes) > 1 || !slices.Contains(s.recurrent, end)):
		reason := "it can get into states from which " + model.Events[model.Until].Name + " never fires"
		if s.isControlled {
			reason += ", since going on costs no more than ending. Give it a cost, or a last period"
		}
		obstacle := &simulation.Obstacle{Kind: simulation.NoSingleAverage, Reason: reason}
		obstacle.LosesWithoutEnd = !slices.Contains(s.recurrent, end) && s.Loss.Amount.In(s.sumTotals().net) > 0
		machine.Abandon(obstacle)
	case len(s.classes) > 1 && !s.hasOneGain():
		const reason = "it has several closed classes, which are sets of states that are never left"
		obstacle := &simulation.Obstacle{Kind: simulation.NoSingleAverage, Reason: reason}
		if key := s.keyOfSplit(); !model.Intends(key) {
			obstacle.Doubt = &simulation.Doubt{Key: key, Kind: simulation.Stalled, Voids: true, Text: fmt.Sprintf(
				"The model can end up in any of several sets of states, which it then never leaves: one has %s, and another "+
					"%s. So its long-run average depends on chance.", s.wordClass(0), s.wordClass(1))}
		}
		machine.Abandon(obstacle)
	case !model.HasChoices() && s.recurrent[0] != start:
		s.checkStalls()
	}
}

// hasOneGain reports a best rule that costs the same in the long run from every state.
func (s *solver) hasOneGain() bool {
	const sameGain = 1e-9
	return s.isControlled && s.control.Gain.Width() <= sameGain*s.usualStepCost()
}

// keyOfSplit is that of a state in which the first two classes differ.
func (s *solver) keyOfSplit() string {
	first, second := s.situations.at(s.all[s.classes[0][0]]), s.situations.at(s.all[s.classes[1][0]])
	for k, state := range s.coding.States {
		if word := machine.FirstStateWord + k; word < min(len(first), len(second)) && first[word] != second[word] {
			return s.Model.States[state].Key()
		}
	}
	return "cycle"
}

func (s *solver) wordClass(class int) string {
	return simulation.Word(s.describe(s.all[s.classes[class][0]]))
}

const (
	// An event that fires regularFirings times on the way to the closed class, and never there, has stalled.
	regularFirings = 3
	// A stall that takes over remoteSteps is so far out in a tail that no model is meant to survive it.
	remoteSteps = 1e9
)

// checkStalls counts the firings on the way to the closed class, by starting afresh each time that it is reached.
func (s *solver) checkStalls() {
	var transient []int32
	for position := range numberOf(len(s.all)) {
		if _, isClosed := slices.BinarySearch(s.classes[0], position); !isClosed {
			transient = append(transient, position)
		}
	}
	if len(transient) == 1 {
		return
	}
	law := s.stationary(s.chain.Among(transient))
	onTheWay := make([]float64, s.ClosedTotal())
	for i, position := range transient {
		floats.AddScaled(onTheWay, law.Chance[i]/law.Chance[0], s.totalsOf(s.all[position], s.actionIn(s.all[position])))
	}
	inTheLongRun := s.sumTotals().gross
	for i := range s.Model.Events {
		e, total := &s.Model.Events[i], s.EventTotal(i)
		if !e.WaitsForStates() || onTheWay[total] < regularFirings || inTheLongRun[total] > 0 || s.Model.Intends(e.Key()) {
			continue
		}
		reason := "the event " + e.Name + " can stop firing for good"
		obstacle := &simulation.Obstacle{Kind: simulation.NoSingleAverage, Reason: reason}
		if 1/law.Chance[0] < remoteSteps {
			obstacle.Doubt = &simulation.Doubt{Key: e.Key(), Kind: simulation.Stalled, Voids: true, Text: fmt.Sprintf(
				"The event %s stops firing for good, after a mean time of %.3g, in states such as %s. The long run has "+
					"only those.", e.Name, onTheWay[simulation.TimeTotal], s.wordClass(0))}
		}
		machine.Abandon(obstacle)
	}
}
