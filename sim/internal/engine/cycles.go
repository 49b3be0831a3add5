package engine

// A model with no draws is run until one cycle starts as an earlier one did. From then
// on it repeats, so the totals between those two starts give its long-run averages.
//
// The repetition is found in constant memory by Brent's method: each start is held
// against a marked one, and the mark moves up whenever the count of cycles has doubled.
// Measuring starts afresh at the mark, so the totals are ready when the match comes.

import (
	"math"
	"slices"

	"example.com/stocktake.git/internal/description"
	"example.com/stocktake.git/internal/numeric"
	"example.com/stocktake.git/internal/simulation"
	"example.com/stocktake.git/sim/internal/kernel"
	"example.com/stocktake.git/sim/internal/machine"
)

func (e *Engine) runToRepetition(j job, into *simulation.Outcome) (err error) {
	w := e.borrow(machine.Marked)
	defer w.release()
	defer machine.Catch(&err)
	defer func() { into.Runs, into.Steps = 1, w.Steps() }()
	w.reset(j)
	w.Begin()
	finder := &w.cycles
	finder.start(w.Machine, e, j.options)
	w.Run()

	period := finder.count - finder.marked
	piece := w.Branches()
	for _, firings := range w.Totals[e.EventTotal(0):e.ClosedTotal()] {
		piece = numeric.Mix(piece, math.Float64bits(firings/float64(max(1, period))))
	}
	*into = simulation.Outcome{
		Totals:    append(into.Totals[:0], w.Totals...),
		Least:     append(into.Least[:0], w.Least...),
		Peak:      append(into.Peak[:0], w.Peak...),
		Fired:     append(into.Fired[:0], w.Fired...),
		Error:     w.Error() + finder.mismatch*float64(finder.count),
		Piece:     piece,
		Transient: finder.marked,
		Period:    period,
	}
	// A cost that stops short after a few cycles was one of starting up.
	const startupCycles = 8
	last := e.turnover(w.Totals)
	if (last > 0 || finder.marked >= startupCycles) && e.hasFaded(finder.firstTurnover, last) {
		into.Doubts = []simulation.Doubt{fadedDoubt}
	}
	return nil
}

// cycleLimits say when to give up on cycles that do not repeat.
type cycleLimits struct {
	cycles, steps int
	// driftingCycles is the limit where a state moves steadily away.
	driftingCycles int
}

var (
	fullCycleLimits   = cycleLimits{cycles: 1 << 20, steps: 1e7, driftingCycles: 1 << 17}
	searchCycleLimits = cycleLimits{cycles: 1 << 16, steps: 3e5, driftingCycles: 1 << 10}
)

type cycleFinder struct {
	machine       *machine.Machine
	engine        *Engine
	model         *description.Model
	limits        cycleLimits
	mark, current machine.Snapshot
	// These are the states' extremes in the cycles before the marked one.
	lastLeast, lastPeak []float64
	// atCycle is [cycleFinder.hasRepeated]. Taking a method's value anew would allocate.
	atCycle func() bool
	cycleProgress
}

type cycleProgress struct {
	count, marked int     // the numbers of the present cycle and of the marked one, from 0
	firstTurnover float64 // per unit time, up to the first cycle or in it
	markedSteps   int     // those taken before the marked one
	mismatch      float64 // between the two starts that were taken as alike
	drift         float64 // of the worst state in a cycle, when the mark last moved
}

func (f *cycleFinder) start(m *machine.Machine, e *Engine, options simulation.Options) {
	model := &e.model
	if f.atCycle == nil {
		f.machine = m
		f.engine = e
		f.model = model
		f.atCycle = f.hasRepeated
	}
	f.limits = searchCycleLimits
	if options.FullLimits {
		f.limits = fullCycleLimits
	}
	f.cycleProgress = cycleProgress{}
	if model.Cycle != none {
		f.count = -1 // before the first cycle
	}
	m.AtCycle(f.atCycle)
}

// hasRepeated is called as each cycle is about to begin.
func (f *cycleFinder) hasRepeated() bool {
	m := f.machine
	if f.count < 1 {
		f.firstTurnover = max(f.firstTurnover, f.engine.turnover(m.Totals))
	}
	f.count++
	if f.count == 0 {
		f.mark.Take(m)
		m.StartMeasuring()
		return false
	}
	f.current.Take(m)
	mismatch, state := f.largestMismatch()
	if m.Totals[simulation.TimeTotal] > 0 && isConverged(mismatch, f.count, m.Steps()-f.markedSteps) {
		f.mismatch = mismatch
		return true
	}
	if f.count >= 2*f.marked || m.Steps() > f.limits.steps {
		f.checkProgress(state)
		f.mark, f.current = f.current, f.mark
		f.lastLeast = append(f.lastLeast[:0], m.Least...)
		f.lastPeak = append(f.lastPeak[:0], m.Peak...)
		f.marked = f.count
		f.markedSteps = m.Steps()
		m.StartMeasuring()
	}
	return false
}

// isConverged reports whether two starts are as good as equal, after so many cycles. steps
// is the number between them.
func isConverged(mismatch float64, cycles, steps int) bool {
	const (
		rounding = 2e-15
		// A long cycle gathers so much more at each step. That counts only while the cycles are
		// few, since the error that is stated is the mismatch times their number.
		stepRounding, gatheredRounding = 1e-16, 1e-9
		// distanceToLimit keeps the costs well within the 1e-9 that is promised.
		distanceToLimit = 1e-11
		// Cycles that near a limit geometrically, and took n to come this near, have gained a
		// factor of e at least ten times over. So at most n/10 such mismatches are left.
		foldings = 10
	)
	onlyRounding := mismatch <= stepRounding*float64(steps) && mismatch*float64(cycles) <= gatheredRounding
	return mismatch <= rounding || onlyRounding || mismatch*max(1, float64(cycles)/foldings) <= distanceToLimit
}

// largestMismatch returns the largest relative difference between the present start and
// the marked one, and the state that has it, or none if it lies elsewhere.
func (f *cycleFinder) largestMismatch() (largest float64, state int) {
	largest, state = f.pendingMismatch(), none
	for i, x := range f.current.States {
		if i == len(f.model.States) { // it is t
			largest = max(largest, relativeGap(x, f.mark.States[i], 0))
		} else if gap := relativeGap(x, f.mark.States[i], f.machine.Extent(i)); gap > largest {
			largest, state = gap, i
		}
	}
	return largest, state
}

// pendingMismatch is 1 if the two starts have other events armed or pending.
func (f *cycleFinder) pendingMismatch() (largest float64) {
	a, b := &f.current, &f.mark
	if !slices.Equal(a.Armed, b.Armed) || !slices.EqualFunc(a.Pending, b.Pending, sameEvent) {
		return 1
	}
	elapsed := f.machine.Totals[simulation.TimeTotal]
	for i := range a.Pending {
		largest = max(largest, relativeGap(a.Pending[i].Time, b.Pending[i].Time, elapsed))
	}
	for i := range a.WithValues {
		largest = max(largest, relativeGap(a.WithValues[i], b.WithValues[i], 0))
	}
	return largest
}

func sameEvent(a, b kernel.Event) bool { return a.Subject == b.Subject }

// steadyDrift is the share of its last value that a drift must keep, over a doubling of the
// cycles, to show that it is not dying away.
const steadyDrift = 0.999

// checkProgress gives up on cycles that will not repeat: sooner where a state drifts
// steadily, or faster and faster.
func (f *cycleFinder) checkProgress(state int) {
	m := f.machine
	exhausted := f.count >= f.limits.cycles || m.Steps() > f.limits.steps
	if state == none {
		if exhausted {
			f.giveUp("cycle", "what is pending still differs")
		}
		return
	}
	lastDrift := f.drift
	f.drift = (f.current.States[state] - f.mark.States[state]) / float64(f.count-f.marked)
	drifts := lastDrift != 0 && f.drift/lastDrift > steadyDrift && f.rangeHasMoved(state)
	name := f.model.States[state].Name
	if drifts && (exhausted || f.count >= f.limits.driftingCycles) {
		m.Fail("state."+name, "%s drifts by %+.4g a cycle, so the cycles never repeat", name, f.drift)
	}
	if exhausted {
		f.giveUp("state."+name, name+" still starts each one elsewhere")
	}
}

// rangeHasMoved tells a drift from the beat of two periods. In a beat each cycle starts a little
// further on too, but the state stays within the same range.
func (f *cycleFinder) rangeHasMoved(state int) bool {
	m := f.machine
	shift := m.Peak[state] - f.lastPeak[state]
	if f.drift < 0 {
		shift = m.Least[state] - f.lastLeast[state]
	}
	return shift/(f.drift*float64(f.count-f.marked)) > 0.5
}

func (f *cycleFinder) giveUp(key, difference string) {
	f.machine.GiveUp(key, "the cycles do not repeat within the limit of %d cycles or %d steps: after %d of them, %s",
		f.limits.cycles, f.limits.steps, f.count, difference)
}
