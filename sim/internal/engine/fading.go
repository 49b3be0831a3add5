package engine

import (
	"math"

	"example.com/stocktake.git/internal/simulation"
)

// fadedShare is what is left of the money, at most, once it has faded. Cycles are taken to repeat
// only after a factor that shrinks has come far below this.
const fadedShare = 1e-7

var fadedDoubt = simulation.Doubt{Key: "costs", Kind: simulation.Faded, Voids: true,
	Text: "The costs and revenues fade to 0 as time goes on, so their long-run average is 0 under any policy. " +
		"If they carry a discount, their total is wanted: end the run with until, at a horizon by which they have faded."}

// turnover is all the money per unit time, or 0 if no time has passed.
func (e *Engine) turnover(totals []float64) (sum float64) {
	if totals[simulation.TimeTotal] == 0 {
		return 0
	}
	for _, term := range e.measures.LossPerTime.Amount {
		sum += math.Abs(totals[term.Total])
	}
	return sum / totals[simulation.TimeTotal]
}

// hasFaded compares the turnover at the start of a run with that in the long run.
func (e *Engine) hasFaded(first, last float64) bool {
	return last < fadedShare*first && !e.model.Intends(fadedDoubt.Key)
}
