package engine

// The integrator counts the error that each step brings in, but not how far the model then
// magnifies it, as a stock that feeds its own growth does. A run with other steps has other
// roundings, so its distance from the first shows that.

import (
	"errors"
	"math"

	"example.com/stocktake.git/internal/description"
	"example.com/stocktake.git/internal/simulation"
)

// otherSteps are the factors on the steps of each rerun. No two have a simple ratio, so
// the runs seldom stop at the same time.
var otherSteps = []float64{0.618, 0.786, 0.486, 0.897}

// telling is the share of the counted error above which a rerun's distance calls for the
// others, since any one may lie near by chance.
const telling = 0.01

// rerun adds to an outcome the runs with other steps.
func (e *Engine) rerun(j job, o *simulation.Outcome) error {
	for _, factor := range otherSteps {
		j.shortening = factor
		var other simulation.Outcome
		err := e.evaluate(j, &other)
		o.Runs += other.Runs
		o.Steps += other.Steps
		// A best policy often lies on an edge, where rounding decides which side a run is on.
		fault, isFault := errors.AsType[*description.Fault](err)
		switch {
		case isFault && !fault.Infeasible:
			return &description.Fault{Key: fault.Key, Unfinished: true,
				Reason: "the result depends on the integrator's steps, since with shorter ones " + fault.Reason}
		case err != nil && j.ctx.Err() != nil:
			return err
		case err != nil || other.Piece != o.Piece:
			continue
		}
		o.Reruns = append(o.Reruns, other)
		if len(o.Reruns) == 1 && e.isNear(o, &other) {
			break
		}
	}
	return nil
}

func (e *Engine) isNear(o, other *simulation.Outcome) bool {
	for i := range e.measures.All {
		m := &e.measures.All[i]
		if math.Abs(m.Of(other.Totals)-m.Of(o.Totals)) > telling*o.Error*m.SizeIn(o) {
			return false
		}
	}
	return true
}
