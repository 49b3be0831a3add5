package validation

// A random run is sequential. After each batch of replications, every wanted quantity and claim says by what factor
// its interval is still too wide, and the largest factor sets the size of the next batch. With a precision in the
// options, that alone is the goal. Without one, the run also goes on until its verdicts are decided, except for those
// that are out of reach within its cap.

import (
	"cmp"
	"context"
	"fmt"
	"math"
	"slices"

	"example.com/stocktake.git/validation/internal/quantity"
)

// simulate runs a random scenario until the quantities at the positions, and the claims, are settled.
func (e *evaluation) simulate(ctx context.Context, positions []int, claims []evaluatedClaim) error {
	e.setUpSample()
	if e.sample == nil {
		return nil
	}
	err := e.sample.Until(ctx, func() (float64, error) {
		if err := e.Measure(e.sample); err != nil {
			return 0, err
		}
		rule := stoppingRule{e: e}
		for _, position := range e.withoutIncidental(positions) {
			rule.addQuantity(&e.Quantities[position])
		}
		for i := range claims {
			rule.addClaim(&claims[i])
		}
		e.stoppedEarly = rule.outOfReach
		return rule.narrowing, nil
	})
	if err != nil {
		return e.RunError(ctx, err)
	}
	e.noteRun()
	return e.ReviewRun()
}

// withoutIncidental leaves out the few details that a Markov chain has left to a sample, unless they were asked for.
func (e *evaluation) withoutIncidental(positions []int) []int {
	if e.Method == quantity.Markov && e.options.Quantities == nil && e.options.Precision == 0 {
		return nil
	}
	return positions
}

// stoppingRule gathers, after one batch, how much narrower the intervals must become.
type stoppingRule struct {
	e          *evaluation
	narrowing  float64 // the largest factor that is within reach
	outOfReach bool    // a larger one was left out
}

// seeksVerdicts reports whether the run goes on until its verdicts are decided.
func (r *stoppingRule) seeksVerdicts() bool { return r.e.options.Precision == 0 }

func (r *stoppingRule) require(narrowing float64) {
	if r.seeksVerdicts() && r.e.options.Replications == 0 && r.e.sample.Hopeless(narrowing) {
		r.outOfReach = true
		return
	}
	r.narrowing = max(r.narrowing, narrowing)
}

func (r *stoppingRule) addQuantity(q *quantity.Quantity) {
	if q.Estimate == nil || q.Estimate.HalfWidth == 0 || r.e.unsettled(q) || q.Void != "" {
		return
	}
	if r.seeksVerdicts() && q.Exact.Known {
		r.require(compareExact(q).narrowingNeeded())
		if q.Role == quantity.Detail {
			return // of a detail whose exact value is known, only the verdict is wanted
		}
	}
	precision := cmp.Or(r.e.options.Precision, quantity.DefaultPrecision)
	size := max(math.Abs(q.Simulated.X), q.Scale)
	r.require(q.Estimate.HalfWidth / (precision * size))
}

// minSamplingShare is the half-width, as a share of the error of a search by simulation, below which more
// replications hardly narrow a claim's interval.
const minSamplingShare = 0.25

func (r *stoppingRule) addClaim(c *evaluatedClaim) {
	q := &r.e.Quantities[c.position]
	r.addQuantity(q)
	restsOnRun := q.Estimate != nil && !q.Exact.Known
	if !r.seeksVerdicts() || !restsOnRun {
		return
	}
	if r.e.unsettled(q) || c.unreliable(q) || q.Void != "" || c.circularity != "" || c.brokenAssumption != "" {
		return // no number of replications would decide it
	}
	if c.anyNumberWillDo() || q.Estimate.HalfWidth <= minSamplingShare*c.searchError(q) {
		return
	}
	usual := c.compareAsUsual(q)
	if r.e.verdictOnClaim(c) == Inconclusive {
		r.require(usual.narrowingNeeded())
	}
	if finer, ok := c.compareMinorParts(q, usual); ok {
		r.require(finer.narrowingNeeded())
	}
}

// remembersStart reports whether the start of the run still shows in a quantity's estimate.
func remembersStart(q *quantity.Quantity) bool { return q.Estimate != nil && q.Estimate.Unsettled }

// unsettled reports whether a quantity's run is unfit to answer the scenario.
func (e *evaluation) unsettled(q *quantity.Quantity) bool { return remembersStart(q) && !e.Transient() }

// tooRare reports whether the run ended with too few rare events to check a quantity's exact value.
func (e *evaluation) tooRare(q *quantity.Quantity) bool {
	if !q.Exact.Known || q.Estimate == nil || !q.Estimate.Rare {
		return false
	}
	cutShort := e.stoppedEarly || (e.sample != nil && e.sample.Capped)
	return cutShort && compareExact(q).verdict() == Inconclusive
}

// noteRun says what the finished run has left open.
func (e *evaluation) noteRun() {
	if names := e.namesWhere(e.tooRare); names != "" {
		e.note("No run of the usual length sees enough rare events to confirm the exact value of " + names +
			". It does not refute it either.")
	}
	if at := slices.IndexFunc(e.Quantities, restsOnUnseen); at >= 0 {
		q := &e.Quantities[at]
		e.note(fmt.Sprintf("The interval of %s is wide because the run has seen too little of a rare thing with a "+
			"large effect: %s.", q.Name, q.Estimate.Unseen))
	}
	if e.sample.Capped {
		e.note("The run stopped at its cap before every interval was narrow enough; --replications sets a longer one.")
	}
	if names := e.namesWhere(remembersStart); names != "" {
		e.note(e.describeUnsettled(names))
	}
	if missed := e.MissedTarget(); missed != "" {
		e.note("Warning: " + missed)
	}
}

// restsOnUnseen reports a headline whose interval is mostly an allowance, and wider than a run aims at.
func restsOnUnseen(q quantity.Quantity) bool {
	return q.Role == quantity.Headline && q.Estimate != nil && q.Estimate.Unseen != "" &&
		q.Estimate.HalfWidth > quantity.DefaultPrecision*max(math.Abs(q.Simulated.X), q.Scale)
}

func (e *evaluation) describeUnsettled(names string) string {
	switch {
	case e.Transient():
		return "The simulated values are those of the stretch of time that run sets, and not of the long run: " +
			"the start still shows in them."
	case e.options.settings(e.Scenario).Warmup != nil:
		return fmt.Sprintf("The run has not settled: the warm-up is too short for %s, "+
			"so nothing is confirmed or refuted there. Leave it out to have one found.", names)
	}
	return fmt.Sprintf("The run has not settled: after a warm-up of %.6g, the start still shows in %s. "+
		"There nothing is confirmed or refuted, and the interval spans the gap between two opposite starts.",
		e.sample.Warmup, names)
}

// namesWhere lists a few of the quantities that pass a test, or is "".
func (e *evaluation) namesWhere(test func(*quantity.Quantity) bool) string {
	var names []string
	for i := range e.Quantities {
		if test(&e.Quantities[i]) {
			names = append(names, e.Quantities[i].Name)
		}
	}
	return listBriefly(names, ", ")
}
