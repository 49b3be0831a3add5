package engine

// Events that are due together fire in the file's order, which its author may not have thought
// about. So each such pair is run the other way round too, and the results are compared.

import (
	"fmt"
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"

	"example.com/stocktake.git/internal/simulation"
	"example.com/stocktake.git/sim/internal/machine"
)

const (
	// tieEffect is the relative change in a result that is more than the integrator's error.
	tieEffect = 1e-7
	// foundShift moves the decisions that a search has found. A best policy often lies just where
	// two events meet, and a tie that so small a move undoes is no part of the model.
	foundShift = 1e-6
	// tiedSteps is about the length of a random run in each order.
	tiedSteps = 2048
)

func (q *inquiry) tieDoubts() (doubts []simulation.Doubt) {
	for _, tie := range q.watcher.Ties {
		first, second := &q.model.Events[tie.First], &q.model.Events[tie.Second]
		// That nothing more is set off once the run has ended goes without saying.
		endsFirst := tie.First == q.model.Until && second.When.Formula != nil
		if endsFirst || q.model.Intends(first.Key()) || q.model.Intends(second.Key()) {
			continue
		}
		change := q.effectOfOrder(q.Values, tie)
		if change == "" || !q.outlastsShift(tie) {
			continue
		}
		text := fmt.Sprintf("The events %s and %s are due at the same instant, and %[1]s fires first only because it "+
			"stands first in the file. In the other order, %[3]s.", first.Name, second.Name, change)
		doubts = append(doubts, simulation.Doubt{Key: first.Key(), Kind: simulation.OrderOfEvents, Text: text})
	}
	return doubts
}

func (q *inquiry) outlastsShift(tie machine.Tie) bool {
	if q.Found == nil {
		return true
	}
	for _, direction := range []float64{1, -1} {
		values := slices.Clone(q.Values)
		for k, position := range q.Found {
			values[position] *= 1 + direction*foundShift*math.Sqrt(float64(k+1)) // no two alike
		}
		if q.effectOfOrder(values, tie) != "" {
			return true
		}
	}
	return false
}

// effectOfOrder words the first result that the other order changes, or is "". If that order
// cannot be run, the file's is the only one that makes sense.
func (q *inquiry) effectOfOrder(values []float64, tie machine.Tie) string {
	var usual, reversed []float64
	ran := attempt(q.ctx, func() {
		usual = q.totalsInOrder(values, machine.Tie{})
		reversed = q.totalsInOrder(values, tie)
	})
	if !ran {
		return ""
	}
	for i := range q.measures.All {
		m := &q.measures.All[i]
		metric := m.Metric
		if m.Name == simulation.TotalCost && q.model.CycleMean && q.random {
			metric = q.measures.LossPerTime // these runs close no cycles
		}
		before, after := metric.Of(usual), metric.Of(reversed)
		size := max(simulation.GrossValue(metric, usual), simulation.GrossValue(metric, reversed))
		if m.IsMoney() {
			size = max(size, simulation.GrossValue(q.measures.Loss, usual))
		}
		switch {
		case !m.IsMoney() && m.Kind != simulation.Average, !(math.Abs(after-before) > tieEffect*size):
		case q.random:
			return fmt.Sprintf("%s changes by about %+.2g", m.Name, after-before)
		default:
			return fmt.Sprintf("%s is %.7g in place of %.7g", m.Name, after, before)
		}
	}
	return ""
}

// totalsInOrder reverses a tie, unless it is zero.
func (q *inquiry) totalsInOrder(values []float64, tie machine.Tie) []float64 {
	w := q.worker
	if !q.random {
		var o simulation.Outcome
		j := job{ctx: q.ctx, values: values, options: simulation.Options{CostOnly: true}, reversed: tie}
		if err := q.runToRepetition(j, &o); err != nil {
			machine.Abandon(err)
		}
		return o.Totals
	}
	q.begin(values)
	if q.model.Until != none {
		const runs = 64
		sum := make([]float64, q.TotalCount())
		for range runs {
			q.beginAgain(values)
			w.Reverse(tie)
			w.Run()
			floats.Add(sum, w.Totals)
		}
		return sum
	}
	// Both orders share a start, and end at one time. That is an odd multiple, so as to meet no event.
	w.RunSteps(unwatchedSteps)
	end := w.Time() * (tiedSteps/unwatchedSteps + math.Phi)
	w.StartMeasuring()
	w.Reverse(tie)
	w.LimitSteps(stallFactor * tiedSteps)
	w.RunUntil(end)
	return slices.Clone(w.Totals)
}
