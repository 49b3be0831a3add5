package slip

import (
	"cmp"
	"fmt"
	"math"
	"slices"

	"example.com/stocktake.git/internal/description"
	"example.com/stocktake.git/internal/formula"
	"example.com/stocktake.git/internal/simulation"
)

// amount is a cost or a revenue.
type amount struct {
	flow  int
	value formula.Func
	amountSeen
}

// amountSeen has the sums of the sizes of all its parts, and of the negative ones.
type amountSeen struct{ gross, negative, least float64 }

func (w *Watcher) findAmounts() {
	for i, f := range w.model.Flows {
		if f.IsMoney() {
			w.amounts = append(w.amounts, amount{flow: i, value: w.compiler.Compile(f.Amount.Root)})
		}
	}
}

// watchAmounts takes in those of an event, or of time if that is None.
func (w *Watcher) watchAmounts(event int, weight float64) {
	for i := range w.amounts {
		a := &w.amounts[i]
		if w.model.Flows[a.flow].Event != event {
			continue
		}
		x := a.value(w.slots)
		if math.IsNaN(x) {
			continue
		}
		a.gross += weight * math.Abs(x)
		a.negative += weight * max(0, -x)
		a.least = min(a.least, x)
	}
}

const (
	// RoundingShare is the part of all the money that counts as none. It is the accuracy that is
	// promised of a run.
	RoundingShare = 1e-9
	// tailShare is the part of a random amount that may be negative by way of a normal's far tail.
	tailShare = 1e-3
)

func (w *Watcher) turnover() (sum float64) {
	for i := range w.amounts {
		sum += w.amounts[i].gross
	}
	return sum
}

// ZeroFlows returns the costs and revenues that have been 0 throughout.
func (w *Watcher) ZeroFlows() (flows []int) {
	for i := range w.amounts {
		if a := &w.amounts[i]; a.gross <= RoundingShare*w.turnover() {
			flows = append(flows, a.flow)
		}
	}
	return flows
}

func (w *Watcher) amountDoubts() (doubts []simulation.Doubt) {
	for i := range w.amounts {
		a := &w.amounts[i]
		if a.negative <= RoundingShare*w.turnover() || (a.negative <= tailShare*a.gross && w.model.Random()) {
			continue
		}
		f := w.model.Flows[a.flow]
		advice := "Check its sign; money that is earned belongs under revenues."
		if f.Kind == description.Revenue {
			advice = "Check its sign; money that is paid belongs under costs."
		}
		text := fmt.Sprintf("%s is negative: its amount, %s, falls to %.4g.", f.Quantity(), f.Amount.Formula, a.least)
		text += cmp.Or(w.DescribeEmptyStock(f), " "+advice)
		doubts = append(doubts, simulation.Doubt{Key: f.Key(), Kind: simulation.NegativeAmount, Text: text})
	}
	return doubts
}

// cancelledTermDoubts are for amounts with a term such as S − I, whose event has just set I = S. That is 0 under
// any numbers, so no sound model has it. An amount that is 0 as a whole has a doubt of its own.
func (w *Watcher) cancelledTermDoubts() (doubts []simulation.Doubt) {
	zeroFlows := w.ZeroFlows()
	for i, f := range w.model.Flows {
		if !f.IsMoney() || f.Event == description.None || slices.Contains(zeroFlows, i) {
			continue
		}
		event := &w.model.Events[f.Event]
		var term *formula.Node
		isCancelled := func(n *formula.Node) bool {
			term = n
			return n.Op == formula.Subtract &&
				(w.leavesEqual(event, n.Args[0], n.Args[1]) || w.leavesEqual(event, n.Args[1], n.Args[0]))
		}
		if f.Amount.Root.Any(isCancelled) {
			text := fmt.Sprintf("In %s, %s is always 0, since the amount is read after the statements of %s. "+
				"To charge for what they change, first copy that to a state.", f.Quantity(), term, event.Name)
			doubts = append(doubts, simulation.Doubt{Key: f.Key(), Kind: simulation.AlwaysZero, Text: text})
		}
	}
	return doubts
}

// leavesEqual reports whether an event's last statement on a state sets it to a formula that then keeps its value.
func (w *Watcher) leavesEqual(event *description.Event, state, value *formula.Node) bool {
	if w.anyNode(value, (*formula.Node).IsDraw) || w.reads(value, w.model.Clock) {
		return false
	}
	for _, s := range slices.Backward(event.Do) {
		if w.reads(value, s.Slot) {
			return false
		}
		if isName(state, s.Slot) {
			assigns := s.Op != formula.Add && s.Op != formula.Subtract
			return assigns && s.Value.Root.String() == value.String()
		}
	}
	return false
}
