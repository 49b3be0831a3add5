package engine

// If every cycle starts alike, the long-run averages are the mean totals of one cycle over
// its mean length: the renewal-reward theorem. The user promises that with renews, and
// this file checks the promise.
//
// Two starts may differ in what is left of an exponential wait, which has no memory, and
// in a state that the next cycle overwrites before it matters. Where the cycle's own event
// does that, it can be read off the model. Otherwise it is tried, by running a cycle from
// both starts on the same random numbers. Such a state may matter only when it is large, say,
// so the later starts are tried too: its least and greatest, and an even selection of the others.

import (
	"context"
	"fmt"
	"slices"

	"example.com/stocktake.git/internal/description"
	"example.com/stocktake.git/internal/formula"
	"example.com/stocktake.git/internal/random"
	"example.com/stocktake.git/internal/simulation"
	"example.com/stocktake.git/sim/internal/law"
	"example.com/stocktake.git/sim/internal/machine"
)

// alikeTolerance is the relative difference within which two cycles start alike. It is
// the accuracy that is promised of a run.
const alikeTolerance = 1e-9

// renewalCheck is what has been learnt of one policy's cycles.
type renewalCheck struct {
	*Engine
	job job
	// overwritten marks the states that may differ between starts, and after them t.
	overwritten []bool
	// carried marks those whose own mean or peak still depends on the cycle before.
	carried []bool
	// onTrust reports that some state is overwritten only as far as trials have shown.
	onTrust bool
	starts  startSelection
}

func (e *Engine) newRenewalCheck(j job) renewalCheck {
	r := renewalCheck{
		Engine:      e,
		job:         j,
		overwritten: make([]bool, len(e.model.States)+1),
		carried:     make([]bool, len(e.model.States)),
	}
	for i, s := range e.model.States {
		r.overwritten[i] = e.isSetAsCycleBegins(s)
	}
	return r
}

// isSetAsCycleBegins reports whether the cycle's event sets a state before it reads it.
func (e *Engine) isSetAsCycleBegins(state description.State) bool {
	if e.model.Cycle == none {
		return false
	}
	for _, s := range e.model.Events[e.model.Cycle].Do {
		if s.Value.Reads(state.Slot) {
			return false
		}
		if s.Slot == state.Slot {
			return s.Op == formula.Constant
		}
	}
	return false
}

// The steps for which CheckRenews runs.
const searchRenewalSteps, fullRenewalSteps = 20_000, 500_000

// CheckRenews is part of [simulation.Engine].
func (e *Engine) CheckRenews(ctx context.Context, values []float64, options simulation.Options) (err error) {
	w := e.borrow(machine.Unmarked)
	defer w.release()
	defer machine.Catch(&err)
	steps := searchRenewalSteps
	if options.FullLimits {
		steps = fullRenewalSteps
	}
	r := e.newRenewalCheck(job{ctx: ctx, values: values, options: options})
	var start, next machine.Snapshot
	w.reset(r.job)
	r.findStart(w, &start)
	for w.Steps() < steps {
		w.RunCycle()
		next.Take(w.Machine)
		r.requireAlike(w, &start, &next)
	}
	r.trySelectedStarts(w, &start)
	return nil
}

// findStart runs a worker that has been reset until two cycles in a row start alike.
func (r *renewalCheck) findStart(w *worker, start *machine.Snapshot) {
	// The first cycles may differ while a pipeline fills, which takes one for each firing in it.
	const spareCycles, maxCycles = 8, 1000
	w.Seed(random.Streams{Seed: random.CheckSeed})
	w.Begin()
	w.RunToCycle()
	var last machine.Snapshot
	for cycle := 0; ; cycle++ {
		last.Take(w.Machine)
		w.RunCycle()
		start.Take(w.Machine)
		difference := r.difference(w, &last, start)
		if difference == "" {
			return
		}
		if cycle > min(maxCycles, spareCycles+2*len(start.Pending)) {
			failRenewal(w, difference)
		}
	}
}

func (r *renewalCheck) requireAlike(w *worker, a, b *machine.Snapshot) {
	if difference := r.difference(w, a, b); difference != "" {
		failRenewal(w, difference)
	}
	if r.onTrust && !r.job.options.CostOnly {
		r.starts.offer(b)
	}
}

// The cycles that are run from each extreme start, and from each of the others.
const cyclesFromExtreme, cyclesFromOther = 16, 2

// trySelectedStarts requires that the starts which were taken on trust lead to the same cycles.
func (r *renewalCheck) trySelectedStarts(w *worker, start *machine.Snapshot) {
	try := func(others []*machine.Snapshot, cycles int) {
		for i, other := range others {
			if !r.leadToSameCycles(start, other, i*cycles, cycles) {
				failRenewal(w, r.blameState(r.differingStates(w, start, other, nil), start, other))
			}
		}
	}
	try(r.starts.least, cyclesFromExtreme)
	try(r.starts.greatest, cyclesFromExtreme)
	try(r.starts.spread, cyclesFromOther)
}

func failRenewal(w *worker, difference string) {
	w.Fail("renews", "the cycles do not start alike: %s. "+
		"Leave renews out, or choose a cycle after which nothing is left over", difference)
}

// isMemoryless reports whether an event's wait is exponential with a fixed mean, so that
// what is left of it has the same law at any time.
func (e *Engine) isMemoryless(event int) bool {
	wait := e.model.Events[event].Wait()
	if wait.Formula == nil || !wait.Root.IsDraw() || law.Named(wait.Root.Func.Name) != law.Exponential {
		return false
	}
	return !wait.Root.Args[0].Any((*formula.Node).IsDraw) && e.model.IsFixed(wait.Formula)
}

// difference says how two starts differ in a way that matters, or is "". The worker has
// just run the cycle between them.
func (r *renewalCheck) difference(w *worker, a, b *machine.Snapshot) string {
	if difference := r.pendingDifference(a, b, w.Totals[simulation.TimeTotal]); difference != "" {
		return difference
	}
	differing := r.differingStates(w, a, b, r.overwritten)
	if differing == nil && slices.Equal(a.Armed, b.Armed) {
		return ""
	}
	if !r.leadToSameCycles(a, b, 0, pairedCycles) {
		return r.blameState(differing, a, b)
	}
	for _, i := range differing {
		r.overwritten[i] = true
		r.onTrust = true
	}
	return ""
}

// differingStates lists the states in which two starts differ. excused may be nil.
func (r *renewalCheck) differingStates(w *worker, a, b *machine.Snapshot, excused []bool) (differing []int) {
	for i := range a.States {
		extent := 0.0 // of t
		if i < len(r.model.States) {
			extent = w.Extent(i)
		}
		isExcused := excused != nil && excused[i]
		if !isExcused && relativeGap(a.States[i], b.States[i], extent) > alikeTolerance {
			differing = append(differing, i)
		}
	}
	return differing
}

// blameState words why two starts have led to different cycles.
func (r *renewalCheck) blameState(differing []int, a, b *machine.Snapshot) string {
	if differing == nil {
		return "a condition is true at one start, and not at another"
	}
	culprit, name := r.likeliestCulprit(differing)
	return fmt.Sprintf("%s is %.7g at one start and %.7g at another, and the next cycle depends on it",
		name, a.States[culprit], b.States[culprit])
}

func (r *renewalCheck) pendingDifference(a, b *machine.Snapshot, cycleLength float64) string {
	const otherEvents = "not always the same events are pending"
	for i := range min(len(a.Pending), len(b.Pending)) {
		x, y := a.Pending[i], b.Pending[i]
		if !sameEvent(x, y) {
			return otherEvents
		}
		if relativeGap(x.Time, y.Time, cycleLength) > alikeTolerance && !r.isMemoryless(x.Subject) {
			name := r.model.Events[x.Subject].Name
			return fmt.Sprintf("%s is due in %.7g at one start, and in %.7g at another", name, x.Time, y.Time)
		}
	}
	if len(a.Pending) != len(b.Pending) {
		return otherEvents
	}
	isAlike := func(x, y float64) bool { return relativeGap(x, y, 0) <= alikeTolerance }
	if !slices.EqualFunc(a.WithValues, b.WithValues, isAlike) {
		return "a pending event's with values differ"
	}
	return ""
}

// likeliestCulprit chooses the state to name: the first that can build on its past.
func (r *renewalCheck) likeliestCulprit(differing []int) (culprit int, name string) {
	states := r.model.States
	culprit = differing[0]
	for _, i := range differing {
		if i < len(states) && r.model.Accumulates(states[i]) {
			culprit = i
			break
		}
	}
	if culprit == len(states) {
		return culprit, "t"
	}
	return culprit, states[culprit].Name
}

// pairedCycles is how many cycles are run from both starts. A difference that shows in
// one cycle of ten escapes them once in a thousand times.
const pairedCycles = 64

// leadToSameCycles runs so many cycles from each of two starts, on the same random numbers.
// first is the number of the first.
func (r *renewalCheck) leadToSameCycles(a, b *machine.Snapshot, first, cycles int) bool {
	w := r.borrow(machine.Unmarked)
	defer w.release()
	// What is pending differs only in what has no memory, so both may have the same.
	other := *b
	other.Pending = a.Pending
	other.WithValues = a.WithValues
	runFrom := func(start *machine.Snapshot, replication uint64) (totals, ends []float64) {
		w.Reset(r.job.ctx, r.job.values, simulation.Options{})
		w.Seed(random.Streams{Seed: random.CheckSeed, Replication: replication})
		start.Restore(w.Machine)
		w.RunCycle()
		return slices.Clone(w.Totals), w.States()
	}
	carried := slices.Clone(r.carried)
	for cycle := range cycles {
		replication := uint64(1 + first + cycle)
		totals, ends := runFrom(a, replication)
		otherTotals, otherEnds := runFrom(&other, replication)
		differs := func(total int) bool { return relativeGap(totals[total], otherTotals[total], 0) > alikeTolerance }
		for total := range r.ClosedTotal() {
			isState := total >= r.StateTotal(0) && total < r.EventTotal(0)
			if !isState && differs(total) {
				return false
			}
		}
		for i, state := range r.model.States {
			// A counter may matter only many cycles later.
			if relativeGap(ends[i], otherEnds[i], w.Extent(i)) > alikeTolerance && r.model.Accumulates(state) {
				return false
			}
			carried[i] = carried[i] || differs(r.StateTotal(i)) || differs(r.PeakTotal(i))
		}
	}
	r.carried = carried
	return true
}
