package engine

// A cost that is 0 throughout may be one that this policy avoids, and a state that stays where
// it is may only lack the occasion to move. So each number of the model is changed in turn, and
// the draws are taken far from their usual values. What still does nothing is reported.

import (
	"fmt"
	"math"
	"slices"

	"example.com/stocktake.git/internal/description"
	"example.com/stocktake.git/internal/simulation"
	"example.com/stocktake.git/sim/internal/machine"
	"example.com/stocktake.git/sim/internal/slip"
)

const (
	// A number is multiplied, and divided, by provokingFactor and by its square. One that is 0 becomes ±1.
	provokingFactor = 10
	// provokedSteps is the length of each such run, and provokingRuns bounds their number.
	provokedSteps, provokingRuns = 512, 150
)

// idleParts are those that have done nothing so far.
type idleParts struct{ flows, states []int }

func (q *inquiry) idleDoubts() (doubts []simulation.Doubt) {
	idle := idleParts{flows: q.watcher.ZeroFlows()}
	for i, s := range q.model.States {
		if !q.moved[i] && !q.isSetTwiceAtOnce(s) {
			idle.states = append(idle.states, i)
		}
	}
	if q.ChainTotals != nil {
		q.dropActiveInChain(&idle)
	}
	if len(idle.flows)+len(idle.states) == 0 {
		return nil
	}
	if q.random {
		plan := burstPlan{sites: q.worker.DrawSites(), soon: q.usualStep, isSeldom: func(int) bool { return true }}
		for burst := range plan.bursts() {
			q.provoke(q.Values, plan.bend(burst), &idle)
		}
	}
	for _, values := range q.provocations() {
		q.provoke(values, nil, &idle)
	}
	for _, i := range idle.states {
		doubts = append(doubts, q.neverMoves(&q.model.States[i]))
	}
	for _, i := range idle.flows {
		doubts = append(doubts, q.alwaysZero(q.model.Flows[i]))
	}
	return doubts
}

// dropActiveInChain takes out what does something too seldom for a run to see.
func (q *inquiry) dropActiveInChain(idle *idleParts) {
	totals := q.ChainTotals
	idle.flows = slices.DeleteFunc(idle.flows, func(i int) bool { return totals[q.FlowTotal(i)] != 0 })
	q.worker.Reset(q.ctx, q.Values, simulation.Options{})
	starts := q.worker.States()
	idle.states = slices.DeleteFunc(idle.states, func(i int) bool {
		return relativeGap(totals[q.StateTotal(i)], starts[i]*totals[simulation.TimeTotal], 0) > slip.RoundingShare
	})
}

// isSetTwiceAtOnce reports a state that one event may move and put back, unseen.
func (q *inquiry) isSetTwiceAtOnce(state description.State) bool {
	sets := func(s description.Statement) bool { return s.Slot == state.Slot }
	return slices.ContainsFunc(q.model.Events, func(e description.Event) bool {
		first := slices.IndexFunc(e.Do, sets)
		return first >= 0 && slices.ContainsFunc(e.Do[first+1:], sets)
	})
}

// provocations are the model's numbers as they are, with every 0 made 1, and with each one changed.
func (q *inquiry) provocations() [][]float64 {
	noZeros := slices.Clone(q.Values)
	all := [][]float64{q.Values, noZeros}
	for i, x := range q.Values {
		const far = provokingFactor * provokingFactor
		others := []float64{x * provokingFactor, x / provokingFactor, x * far, x / far}
		switch {
		case x == 0:
			noZeros[i] = 1
			others = []float64{1, -1}
		case x == math.Trunc(x):
			others = append(others, math.Floor(x/provokingFactor), x+1, x-1) // it may be a count, or a flag
		}
		for _, other := range others {
			values := slices.Clone(q.Values)
			values[i] = other
			all = append(all, values)
		}
	}
	return all[:min(len(all), provokingRuns)]
}

// provoke takes out of the idle parts those that do something under some values and draws.
func (q *inquiry) provoke(values []float64, bend machine.Bend, idle *idleParts) {
	w := q.worker
	for steps := 0; steps < provokedSteps && len(idle.flows)+len(idle.states) > 0; steps += 1 + w.Steps() {
		ran := attempt(q.ctx, func() {
			w.Reset(q.ctx, values, simulation.Options{CostOnly: true})
			w.BendDraws(bend)
			w.Begin()
			w.RunSteps(provokedSteps)
		})
		q.dropActive(idle)
		if !q.random || !ran {
			return
		}
	}
}

func (q *inquiry) dropActive(idle *idleParts) {
	w := q.worker
	q.noteActivity()
	money := q.turnover(w.Totals) * w.Totals[simulation.TimeTotal]
	idle.states = slices.DeleteFunc(idle.states, func(i int) bool { return q.moved[i] })
	idle.flows = slices.DeleteFunc(idle.flows, func(i int) bool {
		return math.Abs(w.Totals[q.FlowTotal(i)]) > slip.RoundingShare*money
	})
}

func (q *inquiry) neverMoves(s *description.State) simulation.Doubt {
	reason := "no event changes it"
	sets := func(statement description.Statement) bool { return statement.Slot == s.Slot }
	for i, e := range q.model.Events {
		if !slices.ContainsFunc(e.Do, sets) {
			continue
		}
		if !q.fired[i] {
			reason = fmt.Sprintf("the event %s, which would change it, never fires", e.Name)
			break
		}
		reason = fmt.Sprintf("the event %s sets it, but left it as it was in all the runs that were tried", e.Name)
	}
	if s.Rate.Formula != nil {
		reason = "its rate is 0 there, and " + reason
	}
	text := fmt.Sprintf("The state %s never leaves its start, even with other numbers: %s. "+
		"Is something missing? A constant belongs under parameters.", s.Name, reason)
	return simulation.Doubt{Key: s.Key(), Kind: simulation.NeverMoves, Text: text}
}

func (q *inquiry) alwaysZero(f description.Flow) simulation.Doubt {
	text := f.Quantity() + " is always 0, even with other numbers"
	if q.random {
		text = f.Quantity() + " is always 0 in the runs that were tried, even with other numbers and extreme draws"
	}
	readsWhatIsSet := func(s description.Statement) bool { return f.Amount.Reads(s.Slot) }
	switch {
	case f.Event != none && !q.fired[f.Event]:
		text += fmt.Sprintf(": the event %s never fires.", q.model.Events[f.Event].Name)
	case f.Event != none && slices.ContainsFunc(q.model.Events[f.Event].Do, readsWhatIsSet):
		text += fmt.Sprintf(". Its amount, %s, is read after the statements of %s; to charge for what they change, "+
			"first copy that to a state.", f.Amount.Formula, q.model.Events[f.Event].Name)
	default:
		text += fmt.Sprintf(": no run makes %s anything else.", f.Amount.Formula)
	}
	text += q.watcher.DescribeEmptyStock(f)
	return simulation.Doubt{Key: f.Key(), Kind: simulation.AlwaysZero, Text: text}
}
