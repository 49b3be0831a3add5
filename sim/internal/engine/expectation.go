package engine

// The mean totals of a cycle are found by simulating it with its draws given. The cycle is
// run with the draws so far. If it asks for one more, the mean over that draw is taken, by
// running it again at each node of a quadrature; and so on, draw within draw. So the laws
// of later draws, and their number, may depend on the earlier ones.
//
// Each run names its piece by the events and the branches that it took. A draw's range is
// cut wherever that changes, so that the rule only ever meets smooth functions.

import (
	"errors"
	"math"
	"slices"

	"example.com/stocktake.git/internal/description"
	"example.com/stocktake.git/internal/numeric"
	"example.com/stocktake.git/internal/simulation"
	"example.com/stocktake.git/sim/internal/kernel"
	"example.com/stocktake.git/sim/internal/law"
	"example.com/stocktake.git/sim/internal/machine"
)

const (
	// Each continuous draw multiplies the runs by 40 or more, and a whole one by 10 or more.
	maxDraws, maxContinuousDraws = 4, 3
	// maxRuns, for one expectation, is a few seconds' work.
	maxRuns = 2_000_000
	// The extremes have kinks that no branch shows, and only halving finds. They are
	// refined only if the other totals took no more runs than this.
	maxRunsForExtremes = 1000

	// A run that fails is left out if it is as unlikely as this, as in a normal's far tail.
	// One that breaks a requirement must be less likely still.
	ignorableFailure, ignorableBreach = 1e-6, 1e-10
	// failedRunSize is how many usual runs a failed one might have counted for.
	failedRunSize = 10
	// divergentError is a relative error so far above the rule's tolerance that the
	// expectation may well be infinite.
	divergentError = 1e-4
)

// expectation is one policy's quadrature under way.
type expectation struct {
	renewalCheck
	worker     *worker
	start, end machine.Snapshot
	// controlled are the totals whose error counts.
	controlled    []int
	findsExtremes bool

	given           []float64 // the draws of the present run
	continuousDraws int       // among those

	runs, steps, mostDraws int
	fired                  []bool
	failures               failures
}

// failures is what is known of the runs that failed.
type failures struct {
	likeliest []float64 // that one's draws
	odds      float64
	breach    bool // one broke a requirement
}

// The vector that is averaged has the totals, then whether the run failed, then its relative
// error. Unless only costs are wanted, the totals' squares follow.

func (q *expectation) failedEntry() int  { return q.TotalCount() }
func (q *expectation) errorEntry() int   { return q.TotalCount() + 1 }
func (q *expectation) squaresEntry() int { return q.TotalCount() + 2 }

// integrate is Evaluate for a model that draws.
func (e *Engine) integrate(j job, into *simulation.Outcome) (err error) {
	into.Runs, into.Steps = 0, 0
	if !e.model.Renews && e.model.Until == none {
		return simulation.ErrNotIntegrable
	}
	w := e.borrow(machine.Marked)
	defer w.release()
	q := &expectation{renewalCheck: e.newRenewalCheck(j), worker: w, fired: make([]bool, len(e.model.Events))}
	defer func() { into.Runs, into.Steps = q.runs, q.steps }()
	defer machine.Catch(&err)

	w.reset(j)
	piece := w.Branches() // of the parameters and decisions alone
	if e.model.Renews {
		q.findStart(w, &q.start)
		// Such a wait was drawn in the cycle before, so the start is no one state.
		isRandomWait := func(firing kernel.Event) bool { return firing.Time > 0 && e.isMemoryless(firing.Subject) }
		if slices.ContainsFunc(q.start.Pending, isRandomWait) {
			return simulation.ErrNotIntegrable
		}
	}
	mean := q.mean()
	if err := q.check(mean); err != nil {
		return err
	}
	if q.onTrust {
		w.reset(j) // so that a fault is put into words
		q.trySelectedStarts(w, &q.start)
	}
	*into = q.outcome(mean)
	into.Piece = piece
	return nil
}

func (q *expectation) mean() []float64 {
	length := q.squaresEntry()
	if !q.job.options.CostOnly {
		length += q.TotalCount()
	}
	mean := make([]float64, length)
	q.chooseControlled()
	q.meanAfterGiven(mean, 1)
	if !q.job.options.CostOnly && q.runs <= maxRunsForExtremes {
		q.findsExtremes = true
		q.chooseControlled()
		q.meanAfterGiven(mean, 1)
	}
	return mean
}

func (q *expectation) chooseControlled() {
	costOnly := q.job.options.CostOnly
	q.controlled = append(q.controlled[:0], simulation.TimeTotal, q.ClosedTotal())
	for i, f := range q.model.Flows {
		if f.IsMoney() || !costOnly {
			q.controlled = append(q.controlled, q.FlowTotal(i), q.RateTotal(i))
		}
	}
	if costOnly {
		return
	}
	for i := range q.model.States {
		q.controlled = append(q.controlled, q.StateTotal(i))
		if q.findsExtremes {
			q.controlled = append(q.controlled, q.PeakTotal(i), q.LeastTotal(i))
		}
	}
}

// check refuses a mean that leaves out too many failed runs, or has not converged.
func (q *expectation) check(mean []float64) error {
	failed := mean[q.failedEntry()]
	if failed > ignorableFailure || (q.failures.breach && failed > ignorableBreach) {
		// The likeliest failure is run again, for its message.
		q.given = q.failures.likeliest
		if fault := q.runGiven(q.job.options); fault != nil {
			return fault
		}
		return simulation.ErrNotIntegrable // it was too long only for a search's limits
	}
	if !(mean[q.errorEntry()] < divergentError) {
		return &description.Fault{Key: "costs", Reason: "an expectation does not converge: it is infinite, " +
			"or rests on a far tail, as that of 1/x does where x can near 0; cap it with min"}
	}
	return nil
}

func (q *expectation) outcome(mean []float64) simulation.Outcome {
	failed := mean[q.failedEntry()]
	o := simulation.Outcome{
		Totals:        mean[:q.TotalCount()],
		Error:         mean[q.errorEntry()] + failedRunSize*failed,
		Period:        1,
		Fired:         q.fired,
		RoughExtremes: !q.findsExtremes,
		Carried:       q.carried,
		Draws:         q.mostDraws,
	}
	for i, square := range mean[q.squaresEntry():] {
		o.Variances = append(o.Variances, max(0, square-mean[i]*mean[i]))
	}
	for i := range q.model.States {
		o.Least = append(o.Least, mean[q.LeastTotal(i)]/(1-failed))
		o.Peak = append(o.Peak, mean[q.PeakTotal(i)]/(1-failed))
	}
	return o
}

// runsBetweenChecks keeps the cost of asking the context out of sight.
const runsBetweenChecks = 1024

// runGiven runs one cycle on the given draws, and returns its fault if it fails.
func (q *expectation) runGiven(options simulation.Options) *description.Fault {
	q.runs++
	if q.runs > maxRuns {
		machine.Abandon(simulation.ErrNotIntegrable)
	}
	if q.runs%runsBetweenChecks == 0 && q.job.ctx.Err() != nil {
		machine.Abandon(q.job.ctx.Err())
	}
	err := q.tryGiven(options)
	q.steps += q.worker.Steps()
	if err == nil {
		return nil
	}
	fault, isFault := errors.AsType[*description.Fault](err)
	if !isFault {
		machine.Abandon(err)
	}
	return fault
}

func (q *expectation) tryGiven(options simulation.Options) (err error) {
	defer machine.Catch(&err)
	w := q.worker
	j := q.job
	j.options = options
	w.reset(j)
	w.GiveDraws(q.given)
	w.FindTurns(q.findsExtremes)
	if !q.model.Renews {
		w.Begin()
		w.RunToEnd()
		return nil
	}
	q.start.Restore(w.Machine)
	w.RunCycle()
	if _, wanted := w.WantedDraw(); !wanted {
		q.end.Take(w.Machine)
		q.requireAlike(w, &q.start, &q.end)
	}
	return nil
}

// failedPiece is the piece of every run that fails.
const failedPiece = 1

// meanAfterGiven writes the mean vector, given the draws so far, and returns its piece.
// odds is about how likely those draws are.
func (q *expectation) meanAfterGiven(into []float64, odds float64) (piece uint64) {
	w := q.worker
	fault := q.runGiven(simulation.Options{CostOnly: true})
	if next, wanted := w.WantedDraw(); wanted {
		return q.meanOver(next, into, odds)
	}
	if fault != nil {
		q.failures.add(fault, q.given, odds)
		clear(into)
		into[q.failedEntry()] = 1
		return failedPiece
	}
	copy(into, w.Totals)
	into[q.failedEntry()] = 0
	into[q.errorEntry()] = w.Error()
	squares := into[q.squaresEntry():]
	for i := range squares {
		squares[i] = w.Totals[i] * w.Totals[i]
	}
	for i, fired := range w.Fired {
		q.fired[i] = q.fired[i] || fired
	}
	return numeric.Mix(w.Path(), w.Branches())
}

func (f *failures) add(fault *description.Fault, draws []float64, odds float64) {
	f.breach = f.breach || fault.Infeasible
	if odds >= f.odds {
		f.likeliest = append(f.likeliest[:0], draws...)
		f.odds = odds
	}
}

// meanOver is meanAfterGiven where the cycle makes one more draw.
func (q *expectation) meanOver(next law.Law, into []float64, odds float64) (piece uint64) {
	earlier := len(q.given)
	if !next.IsWhole() {
		q.continuousDraws++
		defer func() { q.continuousDraws-- }()
	}
	if earlier == maxDraws || q.continuousDraws > maxContinuousDraws {
		machine.Abandon(simulation.ErrNotIntegrable)
	}
	q.mostDraws = max(q.mostDraws, earlier+1)
	summary := next.WeightedSum(law.Function{
		At: func(x, weight float64, values []float64) uint64 {
			q.given = append(q.given[:earlier], x)
			return q.meanAfterGiven(values, odds*weight)
		},
		Controlled:  q.controlled,
		RaiseScales: q.raiseScales,
	}, into)
	q.given = q.given[:earlier]
	mass := into[q.ClosedTotal()] + into[q.failedEntry()] // every run closes one cycle, or fails
	for i := range into {
		into[i] /= mass
	}
	into[q.errorEntry()] += summary.RelativeError
	return summary.Pieces
}

// roundingShare is the least scale of a total, as a share of that of its like. At the
// rule's tolerance, a smaller total would have to be resolved below their rounding.
const roundingShare = 1e-5

// raiseScales keeps the rule from refining a total that is only rounding beside its like:
// a cost beside all the money, or a state's mean beside its extremes.
func (q *expectation) raiseScales(scales []float64) {
	raise := func(total int, like float64) { scales[total] = max(scales[total], roundingShare*like) }
	cycles := max(scales[q.ClosedTotal()], math.SmallestNonzeroFloat64)
	largestExtent := 0.0
	for i := range q.model.States {
		extent := max(scales[q.PeakTotal(i)], scales[q.LeastTotal(i)])
		scales[q.PeakTotal(i)] = extent
		scales[q.LeastTotal(i)] = extent
		raise(q.StateTotal(i), extent/cycles*scales[simulation.TimeTotal])
		largestExtent = max(largestExtent, extent)
	}
	var money, moneyRates float64
	for i := range q.model.Flows {
		if q.model.Flows[i].IsMoney() {
			money += scales[q.FlowTotal(i)]
			moneyRates += scales[q.RateTotal(i)]
		}
	}
	for i := range q.model.Flows {
		raise(q.RateTotal(i), moneyRates)
		if q.model.Flows[i].IsMoney() {
			raise(q.FlowTotal(i), money)
		} else {
			raise(q.FlowTotal(i), roundingShare*largestExtent) // an average may be in any unit
		}
	}
}
