package slip

import (
	"cmp"
	"fmt"
	"math"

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
