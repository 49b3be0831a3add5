package chain

// A draw's rarest values are left out. That is harmless unless an amount grows as fast as they become rare, as 10^x
// does for a Poisson x. Such an amount shows in the last values that were kept, so what those add is taken as the
// error. If that matters, the chain is built again with far longer tails.

import (
	"cmp"
	"math"

	"example.com/stocktake.git/internal/simulation"
)

const (
	// A whole draw's values are kept down to so many times the chance of its commonest.
	usualTail, longTail = 4e-18, 1e-150
	// An outcome is at the edge if it is less than edgeFactor times as likely as that, and is left out if it is
	// leastFactor times as likely, as several unlucky draws together are.
	edgeFactor, leastFactor = 1e3, 1e-12
	// edgeSafety allows for amounts that still grow beyond the edge.
	edgeSafety = 10
	// Edges that add less than usualEdge of a total's size are within what every draw is allowed.
	usualEdge = 1e-12
)

// noteEdge adds the last run to the edge of its action, if it is so rare.
func (b *builder) noteEdge(chance float64) {
	if chance > edgeFactor*b.tail {
		return
	}
	for i := range b.outcome.edge {
		b.outcome.edge[i] += chance * math.Abs(b.machine.Totals[i])
	}
}

// hasLargeEdge reports whether the edge of the action that has been listed is worth keeping.
func (b *builder) hasLargeEdge() bool {
	for i, edge := range b.outcome.edge {
		if edge > usualEdge*max(math.Abs(b.outcome.totals[i]), b.firstAmounts[i]) {
			return true
		}
	}
	return false
}

// tailErrors bounds what the values that were left out would add to each total of a mean step: at once, or in the rare
// situations that they lead to.
func (s *solver) tailErrors() []float64 {
	errors := make([]float64, s.ClosedTotal())
	if !s.hasCutTails {
		return errors
	}
	for total := range errors {
		// A total that is always 0 here may not be so there, and is allowed for as an amount of 1.
		errors[total] = edgeFactor / edgeSafety * s.tail * cmp.Or(s.firstAmounts[total], 1)
	}
	for i, situation := range s.recurrent {
		action := s.actionIn(situation)
		edge := s.edges[s.process.Actions[action].Row]
		if s.Chance[i] < edgeFactor*s.tail && s.Chance[i] > leastFactor*s.tail {
			edge = s.totalsOf(situation, action)
		}
		for total, x := range edge {
			errors[total] += edgeSafety * s.Chance[i] * math.Abs(x)
		}
	}
	return errors
}

// tailShare is that of a cost or an average which the tails may be, before they are made longer.
const tailShare = 1e-10

// needsLongerTails reports whether that would make the loss much more exact or, for a given policy, any flow.
func (s *solver) needsLongerTails(o *simulation.Outcome, errors []float64) bool {
	if s.tail == longTail || s.hasCutAxis {
		return false
	}
	isRough := func(size, bound float64) bool { return size > 0 && bound > tailShare*size }
	var turnover, lossError float64
	for _, term := range s.Loss.Amount {
		turnover += math.Abs(o.Totals[term.Total])
		lossError += errors[term.Total]
	}
	if s.Options.CostOnly || s.Model.HasChoices() {
		return isRough(turnover, lossError)
	}
	for flow := range s.Model.Flows {
		if total := s.FlowTotal(flow); isRough(math.Abs(o.Totals[total]), errors[total]) {
			return true
		}
	}
	return false
}
