package custom

import (
	"context"
	"errors"
	"math"
	"slices"

	"example.com/stocktake.git/internal/kernel"
)

// ErrNotIntegrable says that only sampling can give a model's results.
var ErrNotIntegrable = errors.New("a cycle makes too many draws, or has too many kinks, or ends with a random wait pending")

const (
	// Limits on the draws of one cycle, and on the runs for one expectation.
	maxDraws, maxContinuousDraws = 4, 3
	maxRuns                      = 2_000_000
	maxRunsForExtremes           = 1000
	// A run that fails is left out if it is as unlikely as this, as in a normal's far tail.
	// One that breaks a requirement must be less likely still.
	ignorableFailure, ignorableBreach = 1e-6, 1e-10
)

// Integrator finds the expected totals of one cycle, or of one run to its end, by
// integrating simulated cycles over their draws. It serves one goroutine.
type Integrator struct {
	renewal
	// Runs counts the cycles simulated so far, and Draws the most that one of them drew.
	Runs, Draws int

	machine     *machine
	values      []float64
	start, end  snapshot
	given       []float64
	continuous  int // of those given
	mostRuns    int
	fired       []bool
	controlled  []int // the totals whose error counts
	failure     []float64
	failureOdds float64
	breach      bool
	wantsPeaks  bool
}

// NewIntegrator returns an integrator for a random model.
func NewIntegrator(m *Model) *Integrator { return &Integrator{renewal: newRenewal(m)} }

// After the totals, a vector has the chance of a failed run, the relative error, and
// the totals' squares.
func (q *Integrator) failedEntry() int  { return q.randomTotalCount() }
func (q *Integrator) errorEntry() int   { return q.randomTotalCount() + 1 }
func (q *Integrator) squaresEntry() int { return q.randomTotalCount() + 2 }

// Run is [Model.Run] for a random model. Its outcome has the totals of one mean cycle.
func (q *Integrator) Run(ctx context.Context, values []float64, options Options, into *Outcome) (err error) {
	if !q.Renews && q.Until == None {
		return ErrNotIntegrable
	}
	m := q.Model.machine(true)
	defer q.release(m)
	defer catch(&err)
	q.machine, q.values, q.mostRuns, q.fired = m, values, q.Runs+maxRuns, make([]bool, len(q.Events))
	q.given, q.continuous, q.failure, q.failureOdds, q.breach = q.given[:0], 0, nil, 0, false
	m.reset(ctx, values, options)
	piece := m.marks()
	if q.Renews {
		q.findStart(m, values, &q.start)
		if slices.ContainsFunc(q.start.pending, func(e kernel.Event) bool { return e.Time > 0 && q.forgets(e.Subject) }) {
			return ErrNotIntegrable
		}
	}
	m.Options = Options{Quiet: true}
	mean, before := make([]float64, q.squaresEntry()+int(indicator(!options.Quiet))*q.randomTotalCount()), q.Runs
	q.control(options.Quiet, false)
	// Extremes have kinks that no branch shows, and only halving finds.
	if q.expect(mean, 1); !options.Quiet && q.Runs-before <= maxRunsForExtremes {
		q.control(false, true)
		q.expect(mean, 1)
	}
	failed := mean[q.failedEntry()]
	if m.Options = options; failed > ignorableFailure || (q.breach && failed > ignorableBreach) {
		q.failAgain()
	}
	if !(mean[q.errorEntry()] < 1e-4) {
		return &Fault{Key: "costs", Reason: "an expectation does not converge: it is infinite, or rests on a far tail, as that of 1/x does where x can near 0; cap it with min"}
	}
	*into = Outcome{Totals: mean[:q.failedEntry()], Error: mean[q.errorEntry()] + 10*failed, Piece: piece, Period: 1, Fired: q.fired, RoughExtremes: !q.wantsPeaks}
	for i, square := range mean[q.squaresEntry():] {
		into.Variances = append(into.Variances, max(0, square-mean[i]*mean[i]))
	}
	for i := range q.States {
		into.Least, into.Peak = append(into.Least, mean[q.LeastTotal(i)]/(1-failed)), append(into.Peak, mean[q.PeakTotal(i)]/(1-failed))
	}
	return nil
}

func (q *Integrator) control(onlyMoney, extremes bool) {
	q.controlled = append(q.controlled[:0], 0, q.ClosedTotal())
	for i, f := range q.Flows {
		if f.Kind != Average || !onlyMoney {
			q.controlled = append(q.controlled, q.FlowTotal(i), q.RateTotal(i))
		}
	}
	for i := 0; i < len(q.States) && !onlyMoney; i++ {
		if q.controlled = append(q.controlled, q.StateTotal(i)); extremes {
			q.controlled = append(q.controlled, q.PeakTotal(i), q.LeastTotal(i))
		}
	}
	q.wantsPeaks = extremes
}

// failAgain repeats the likeliest run that failed, for its message.
func (q *Integrator) failAgain() {
	q.given = append(q.given[:0], q.failure...)
	if fault := q.simulate(); fault != nil {
		panic(fault)
	}
	panic(interruption{ErrNotIntegrable}) // it was only too long for a hasty run
}

// simulate runs one cycle on the given draws.
func (q *Integrator) simulate() (fault *Fault) {
	m := q.machine
	if q.Runs++; q.Runs > q.mostRuns {
		panic(interruption{ErrNotIntegrable})
	} else if q.Runs%1024 == 0 && m.ctx.Err() != nil {
		panic(interruption{m.ctx.Err()})
	}
	defer func() {
		recovered := recover()
		if fault, _ = recovered.(*Fault); fault == nil && recovered != nil {
			panic(recovered)
		}
	}()
	m.reset(m.ctx, q.values, m.Options)
	m.integrating, m.given, m.seesTurns = true, q.given, q.wantsPeaks
	if !q.Renews {
		if m.begin(); m.wanted == nil {
			m.runToEnd()
		}
		return nil
	}
	q.start.restore(m)
	if m.runCycle(); m.wanted == nil {
		q.end.take(m)
		if difference := q.difference(m, q.values, &q.start, &q.end); difference != "" {
			m.failRenewal(difference)
		}
	}
	return nil
}

// expect gives the mean totals after the given draws, and a mark that changes where
// they have a kink or a jump. odds is about how likely those draws are.
func (q *Integrator) expect(into []float64, odds float64) (piece uint64) {
	m, fault := q.machine, q.simulate()
	clear(into)
	switch {
	case m.wanted != nil:
		return q.integrate(*m.wanted, into, odds)
	case fault != nil:
		if q.breach = q.breach || fault.Infeasible; odds >= q.failureOdds {
			q.failure, q.failureOdds = append(q.failure[:0], q.given...), odds
		}
		into[q.failedEntry()] = 1
		return 1
	}
	copy(into, m.totals)
	for i := range into[q.squaresEntry():] {
		into[q.squaresEntry()+i] = m.totals[i] * m.totals[i]
	}
	into[q.errorEntry()] = m.inexact + 4e-16*float64(m.steps+8)
	for i, fired := range m.everFired {
		q.fired[i] = q.fired[i] || fired
	}
	return mix(m.path, m.marks())
}

// integrate takes the mean over one more draw.
func (q *Integrator) integrate(l law, into []float64, odds float64) (piece uint64) {
	whole := l.kind >= poissonLaw
	if !whole {
		q.continuous++
		defer func() { q.continuous-- }()
	}
	if q.Draws = max(q.Draws, len(q.given)+1); len(q.given) == maxDraws || q.continuous > maxContinuousDraws {
		panic(interruption{ErrNotIntegrable})
	}
	draw := len(q.given)
	r := newRule(len(into), q.controlled, q.floors, func(x, weight float64, into []float64) uint64 {
		q.given = append(q.given[:draw], x)
		return q.expect(into, odds*weight)
	})
	if whole {
		r.sumOver(l)
	} else {
		r.integrateOver(l)
	}
	q.given = q.given[:draw]
	mass := r.sum[q.ClosedTotal()] + r.sum[q.failedEntry()]
	for i, x := range r.sum {
		into[i] = x / mass
	}
	into[q.errorEntry()] += r.relativeError()
	return r.pieces
}

// floors raises the sizes of the totals that are only rounding beside their like.
func (q *Integrator) floors(size []float64) {
	const rounding = 1e-5
	var money, rates, extent float64
	for i, f := range q.Flows {
		if f.Kind != Average {
			money, rates = money+size[q.FlowTotal(i)], rates+size[q.RateTotal(i)]
		}
	}
	raise := func(total int, to float64) { size[total] = max(size[total], rounding*to) }
	cycles := max(size[q.ClosedTotal()], math.SmallestNonzeroFloat64)
	for i := range q.States {
		own := max(size[q.PeakTotal(i)], size[q.LeastTotal(i)])
		size[q.PeakTotal(i)], size[q.LeastTotal(i)], extent = own, own, max(extent, own)
		raise(q.StateTotal(i), own/cycles*size[0])
	}
	for i, f := range q.Flows {
		if raise(q.RateTotal(i), rates); f.Kind != Average {
			raise(q.FlowTotal(i), money)
		} else {
			raise(q.FlowTotal(i), rounding*extent)
		}
	}
}
