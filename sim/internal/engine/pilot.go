package engine

// A user's model does not say how long it takes to forget its start, or whether it ever
// does. Pilot runs find out. They are made longer and longer, until no state's range over
// a whole run is much wider than over its first sixteenth. A steady state's range hardly
// widens, a random walk's widens 4 times, and a drift's 16 times. That first sixteenth is
// then the first guess at a warm-up.
//
// Pilots have a seed of their own, so whether a model is refused never depends on the user's.

import (
	"context"
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"

	"example.com/stocktake.git/internal/montecarlo"
	"example.com/stocktake.git/internal/random"
	"example.com/stocktake.git/internal/simulation"
	"example.com/stocktake.git/sim/internal/machine"
)

// Sampler is part of [simulation.Engine].
func (e *Engine) Sampler(
	ctx context.Context, values []float64, options simulation.Options,
) (simulation.Sampler, error) {
	// The same pilot is often asked for twice in a row.
	s := e.lastPilot.Load()
	if s == nil || s.options != options || !slices.Equal(s.values, values) {
		s = &sampler{Engine: e, values: slices.Clone(values), options: options}
		if err := s.runPilot(ctx); err != nil {
			return simulation.Sampler{}, err
		}
		e.lastPilot.Store(s)
	}
	return simulation.Sampler{Model: s, Pilot: s.pilot, Extents: s.extents, Doubts: s.doubts}, nil
}

func (s *sampler) runPilot(ctx context.Context) (err error) {
	w := s.borrow(machine.Unmarked)
	defer w.release()
	defer machine.Catch(&err)
	var round pilotRound
	if s.model.Until != none {
		s.pilotWholeRuns(ctx, w)
	} else {
		round = s.pilotLongRun(ctx, w)
		s.setProfile(w, round)
	}
	for i := range s.model.States {
		s.extents = append(s.extents, w.Extent(i))
	}
	if !s.options.CostOnly {
		s.lookForTrouble(ctx, w, round)
	}
	if slices.ContainsFunc(s.doubts, func(d simulation.Doubt) bool { return d.Voids }) {
		s.profile.Forgets = true // no warm-up would mend that, so none is sought
	}
	return nil
}

// lookForTrouble finds what would mislead a sample. The round is zero under until.
func (s *sampler) lookForTrouble(ctx context.Context, w *worker, round pilotRound) {
	isLongRun := s.model.Until == none && !s.options.Transient
	if isLongRun && s.findStall(ctx, round, round.ends...) {
		return
	}
	if isLongRun && round.faded {
		s.addDoubt(fadedDoubt)
		return
	}
	// The shocks' runs may have stalled by themselves, and would then show nothing.
	lastStart := s.findExtremes(ctx, w)
	if isLongRun && lastStart != nil && s.doubts == nil {
		s.findStall(ctx, round, lastStart)
	}
}

const (
	// firstPilotSteps is about a millisecond's work, so a search can afford it for each policy.
	firstPilotSteps = 1 << 13
	// The longest pilots, before a model is said to have no steady state.
	searchPilotSteps, fullPilotSteps = 1 << 17, 1 << 21
	pilotGrowth                      = 4

	earlyShare = 16
	// steadyWidening lies between the widening of a steady state's range and a random walk's.
	steadyWidening = 2.5
	// The widening is the geometric mean of so many runs, and of fewer where they are long.
	pilotRuns, longPilotRuns = 8, 6
)

// pilotWholeRuns is the pilot of a model that ends by itself, and so needs no warm-up.
func (s *sampler) pilotWholeRuns(ctx context.Context, w *worker) {
	const resetSteps = 2 // the work of starting a run
	s.pilot = make(montecarlo.Totals, s.TotalCount())
	w.Seed(random.Streams{Seed: random.CheckSeed})
	var runs, steps float64
	for steps < firstPilotSteps {
		s.addWholeRun(ctx, w, s.pilot)
		runs++
		steps += float64(w.Steps() + resetSteps)
	}
	s.profile = montecarlo.Profile{Step: 1, Horizon: runs, Forgets: true, Events: stepWork * steps / runs}
	for _, total := range s.pilot {
		s.profile.Typical = append(s.profile.Typical, math.Abs(total)/runs)
	}
}

// pilotRound is the mean of some pilot runs of one length.
type pilotRound struct {
	earlyTime   float64   // that the first sixteenth took
	longestWait float64   // of the firings that were pending at the end
	logWidening []float64 // of each state's range
	lateStart   bool      // a state was still at rest after the first sixteenth, and moved later
	faded       bool      // the money did, in every run
	steps       int       // of each run
	// These have an entry for each run: the firings of each event, and where it ended.
	firings [][]float64
	ends    []*machine.Snapshot
}

func (s *sampler) pilotLongRun(ctx context.Context, w *worker) pilotRound {
	if s.options.CostOnly || s.options.Transient {
		return s.runRound(ctx, w, 1, firstPilotSteps)
	}
	mostSteps := searchPilotSteps
	if s.options.FullLimits {
		mostSteps = fullPilotSteps
	}
	for steps := firstPilotSteps; ; steps *= pilotGrowth {
		runs := pilotRuns
		if steps > searchPilotSteps {
			runs = longPilotRuns
		}
		round := s.runRound(ctx, w, runs, steps)
		widening := slices.IndexFunc(round.logWidening, func(x float64) bool { return x > math.Log(steadyWidening) })
		// A state that moves only at rare events would start late in runs of any length.
		if widening < 0 && (!round.lateStart || steps >= searchPilotSteps) {
			return round
		}
		if steps >= mostSteps {
			name := s.model.States[widening].Name
			w.Fail("state."+name, "the model has no steady state: %s spreads ever further, even after %d events, "+
				"so there is no long-run average, or none within reach%s", name, steps, s.describeStuck(w, round))
		}
	}
}

func (s *sampler) runRound(ctx context.Context, w *worker, runs, steps int) pilotRound {
	round := pilotRound{steps: steps, faded: true, logWidening: make([]float64, len(s.model.States))}
	earlyRanges := make([]float64, len(s.model.States))
	for run := range runs {
		w.Reset(ctx, s.values, s.options)
		w.Seed(random.Streams{Seed: random.CheckSeed, Replication: uint64(run)})
		w.Begin()
		w.RunSteps(steps / earlyShare)
		earlyTurnover := s.turnover(w.Totals)
		round.earlyTime += w.Time() / float64(runs)
		floats.SubTo(earlyRanges, w.Peak, w.Least)
		w.RunSteps(steps / 2)
		lastHalf := slices.Clone(w.Totals)
		w.RunSteps(steps)
		floats.SubTo(lastHalf, w.Totals, lastHalf)
		round.firings = append(round.firings, slices.Clone(s.firingsIn(w.Totals)))
		round.ends = append(round.ends, w.snapshot())
		round.faded = round.faded && s.hasFaded(earlyTurnover, s.turnover(lastHalf))
		round.longestWait += w.LongestWait() / float64(runs)
		for i, early := range earlyRanges {
			whole := w.Peak[i] - w.Least[i]
			if early == 0 && whole > 0 {
				round.lateStart = true
			}
			if early > 0 && s.model.Accumulates(s.model.States[i]) {
				round.logWidening[i] += math.Log(whole/early) / float64(runs)
			}
		}
	}
	return round
}

const (
	// A warm-up covers the longest pending wait, and the mean cycle, so many times.
	waitsInWarmup = 4
	// maxWarmupSteps keeps a first batch of replications to some seconds.
	maxWarmupSteps = 4e6
	// warmupsInHorizon keeps the work that is thrown away to about a ninth.
	warmupsInHorizon = 8
	// A run's length is a multiple of this share of the warm-up's leading digit.
	lengthsPerDigit = 1000
)

// setProfile guesses the run lengths from a round, whose last run the worker still holds.
func (s *sampler) setProfile(w *worker, round pilotRound) {
	elapsed, steps := w.Time(), float64(w.Steps())
	warmup := max(round.earlyTime, waitsInWarmup*round.longestWait)
	if !(warmup > 0) {
		w.Fail("events", "time does not advance")
	}
	if s.model.Cycle != none {
		warmup = max(warmup, waitsInWarmup*elapsed/max(1, w.Totals[s.EventTotal(s.model.Cycle)]))
	}
	if warmupSteps := warmup / elapsed * steps; warmupSteps > maxWarmupSteps && !s.options.Transient {
		w.GiveUp("events", "its time scales are too far apart: the slowest event needs a warm-up of %.2g events, "+
			"and the limit is %.2g; make the fast ones a rate", warmupSteps, maxWarmupSteps)
	}
	leadingDigit := math.Pow10(int(math.Floor(math.Log10(warmup))))
	warmup = math.Ceil(warmup/leadingDigit) * leadingDigit
	s.pilot = slices.Clone(w.Totals)
	s.profile = montecarlo.Profile{
		Step:    leadingDigit / lengthsPerDigit,
		Warmup:  warmup,
		Horizon: warmupsInHorizon * warmup,
		Events:  stepWork * steps / elapsed,
		Typical: s.typicalTotals(w),
		Watched: s.watchedMetrics(),
	}
}

// watchedMetrics leaves out the single costs, since one of those is often too rare for any length to help.
func (e *Engine) watchedMetrics() []montecarlo.Metric {
	watched := []montecarlo.Metric{e.measures.LossPerTime}
	for _, m := range e.measures.All {
		if m.Kind == simulation.StateMean || m.Kind == simulation.Average {
			watched = append(watched, m.Metric)
		}
	}
	return watched
}

// typicalTotals is each total's size in a unit of time. A pilot closes no cycles, so those
// that are sums over cycles are estimated.
func (s *sampler) typicalTotals(w *worker) montecarlo.Totals {
	typical := make(montecarlo.Totals, s.TotalCount())
	for i, x := range w.Totals {
		typical[i] = math.Abs(x) / w.Time()
	}
	if s.model.Cycle == none {
		return typical
	}
	cycles := typical[s.EventTotal(s.model.Cycle)]
	typical[s.ClosedTotal()] = cycles
	for i := range s.model.States {
		typical[s.PeakTotal(i)] = cycles * w.Extent(i)
		typical[s.LeastTotal(i)] = cycles * w.Extent(i)
	}
	for i := range s.model.Flows {
		typical[s.RateTotal(i)] = cycles * typical[s.FlowTotal(i)]
	}
	return typical
}
