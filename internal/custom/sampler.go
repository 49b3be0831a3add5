package custom

import (
	"cmp"
	"context"
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"

	"example.com/stocktake.git/internal/montecarlo"
	"example.com/stocktake.git/internal/random"
)

// stepWork is the work of a step, in the events of the simpler simulators.
const stepWork = 8

// Sampler is a random model as package montecarlo sees it. Under until, its unit of
// time is one run.
type Sampler struct {
	*Model
	// Guess is what a pilot run has found.
	Guess montecarlo.Profile
	// Pilot holds that run's totals, and Extents how large each state was in it.
	Pilot   montecarlo.Totals
	Extents []float64

	values  []float64
	options Options
}

// Sampler makes a pilot run. Unless the options are Quiet, it refuses a model with no
// steady state.
func (m *Model) Sampler(ctx context.Context, values []float64, options Options) (s *Sampler, err error) {
	// A pilot does not depend on the seed, and is often asked for again.
	if last := m.lastPilot.Load(); last != nil && last.options == options && slices.Equal(last.values, values) {
		return new(*last), nil
	}
	machine := m.machine(false)
	defer m.release(machine)
	defer catch(&err)
	s = &Sampler{Model: m, values: slices.Clone(values), options: options}
	if m.Until != None {
		s.pilotRuns(ctx, machine)
	} else {
		s.pilot(ctx, machine)
	}
	s.Extents = slices.Clone(machine.largest)
	m.lastPilot.Store(new(*s))
	return s, nil
}

func (s *Sampler) pilotRuns(ctx context.Context, m *machine) {
	const pilotSteps = 8192
	s.Pilot = make(montecarlo.Totals, s.randomTotalCount())
	m.seed(random.Streams{Seed: checkSeed})
	runs, steps := 0.0, 0.0
	for ; steps < pilotSteps; runs++ {
		s.runOnce(ctx, m, s.Pilot)
		steps += float64(m.steps + 2)
	}
	s.Guess = montecarlo.Profile{Step: 1, Horizon: runs, Forgets: true, Events: stepWork * steps / runs}
}

func (s *Sampler) runOnce(ctx context.Context, m *machine, sum []float64) {
	m.reset(ctx, s.values, s.options)
	m.begin()
	m.runToEnd()
	floats.Add(sum, m.totals)
}

// pilot lengthens its runs until no state spreads much further in them than in their
// first sixteenth. A drift spreads 16 times as far, and a random walk 4 times.
func (s *Sampler) pilot(ctx context.Context, m *machine) {
	const early, growing = 16, 2.5
	runs, most := 8, 1<<17
	if s.options.Quiet || s.options.Window {
		runs = 1
	} else if s.options.Patient {
		most = 1 << 21
	}
	for steps := 1 << 13; ; steps *= 4 {
		growth, quiet := make([]float64, len(s.States)), false // a state was still at rest early on
		if steps > 1<<17 {
			runs = 6
		}
		var warmup, farthest float64 // the latter, of what is pending
		for run := range runs {
			m.reset(ctx, s.values, s.options)
			m.seed(random.Streams{Seed: checkSeed, Replication: uint64(run)})
			m.begin()
			m.atCycle = func() bool { m.cycleBegan = m.steps; return false }
			m.runSteps(steps / early)
			warmup += m.time() / float64(runs)
			before := floats.SubTo(make([]float64, len(s.States)), m.peak, m.least)
			m.runSteps(steps)
			farthest += m.farthestPending() / float64(runs)
			for i, state := range s.States {
				after := m.peak[i] - m.least[i]
				if quiet = quiet || (before[i] == 0 && after > 0); before[i] > 0 && s.accumulates(state) {
					growth[i] += math.Log(after/before[i]) / float64(runs)
				}
			}
		}
		worst := slices.IndexFunc(growth, func(g float64) bool { return g > math.Log(growing) })
		if runs == 1 || (worst < 0 && (!quiet || steps >= 1<<17)) {
			s.guess(m, max(warmup, 4*farthest))
			return
		}
		if steps >= most {
			name := s.States[worst].Name
			m.fail("state."+name, "the model has no steady state: %s spreads ever further, even after %d events, so there is no long-run average", name, steps)
		}
	}
}

func (m *machine) farthestPending() (wait float64) {
	for _, e := range m.queue.Pending() {
		wait = max(wait, e.Time-m.now())
	}
	return wait
}

// maxWarmupSteps is the longest first warm-up.
const maxWarmupSteps = 4e6

func (s *Sampler) guess(m *machine, warmup float64) {
	time := m.time()
	if !(warmup > 0) {
		m.fail("events", "time does not advance")
	}
	if s.Cycle != None {
		warmup = max(warmup, 4*time/max(1, m.totals[s.EventTotal(s.Cycle)]))
	}
	if steps := warmup / time * float64(m.steps); steps > maxWarmupSteps && !s.options.Window {
		m.fail("events", "its time scales are too far apart: the slowest event needs a warm-up of %.2g events, and the limit is %.2g; make the fast ones a rate", steps, maxWarmupSteps)
	}
	unit := math.Pow10(int(math.Floor(math.Log10(warmup))))
	warmup = math.Ceil(warmup/unit) * unit
	s.Pilot = slices.Clone(m.totals)
	s.Guess = montecarlo.Profile{
		Step: unit / 1000, Warmup: warmup, Horizon: 8 * warmup, Events: stepWork * float64(m.steps) / time, Typical: slices.Clone(m.totals),
	}
	for i, x := range s.Guess.Typical {
		s.Guess.Typical[i] = math.Abs(x) / time
	}
	typical, cycles := s.Guess.Typical, s.Guess.Typical[s.EventTotal(max(0, s.Cycle))]
	typical[s.ClosedTotal()] = cycles
	for i := range s.States {
		typical[s.PeakTotal(i)], typical[s.LeastTotal(i)] = cycles*m.largest[i], cycles*m.largest[i]
	}
	for i := range s.Flows {
		typical[s.RateTotal(i)] = cycles * typical[s.FlowTotal(i)]
	}
}

// Profile returns the guess.
func (s *Sampler) Profile() montecarlo.Profile { return s.Guess }

// Replicate runs replications. After its totals, each has a 1 for every flow and
// event that was not 0 in it.
func (s *Sampler) Replicate(ctx context.Context, run montecarlo.Run, first, count int) ([]montecarlo.Totals, error) {
	return run.Each(ctx, s.Guess.Events, first, count, func(ctx context.Context, streams random.Streams) (totals montecarlo.Totals, err error) {
		m := s.machine(false)
		defer s.release(m)
		defer catch(&err)
		totals = make(montecarlo.Totals, s.randomTotalCount()+s.ClosedTotal())
		s.replicate(ctx, m, run, streams, totals[:s.randomTotalCount()])
		for total, x := range totals[:s.ClosedTotal()] {
			totals[s.randomTotalCount()+total] = indicator(x != 0)
		}
		return totals, nil
	})
}

func (s *Sampler) replicate(ctx context.Context, m *machine, run montecarlo.Run, streams random.Streams, totals []float64) {
	if m.seed(streams); s.Until != None {
		for i := 0; i < int(run.Horizon) && (i%1024 > 0 || ctx.Err() == nil); i++ {
			s.runOnce(ctx, m, totals)
		}
		return
	}
	m.reset(ctx, s.values, s.options)
	from, past := run.WarmupOf(streams), run.HeadStart(s.Guess.Warmup)
	// No start is known to be far from the usual one, so the opposite is a much older run.
	if run.Opposite {
		m.seed(random.Streams{Seed: ^streams.Seed, Replication: streams.Replication})
	}
	if m.atCycle = func() bool { m.cycleBegan = m.steps; return false }; s.Cycle == None {
		m.mostSteps += int(100 * s.Guess.Events / stepWork * (past + from + run.Horizon))
	}
	if m.begin(); run.Opposite {
		m.run(past)
		m.seed(streams)
	}
	if from += past; from > 0 {
		m.run(from)
	}
	if s.Cycle != None && (!s.options.Window || s.CycleMean) {
		m.measureCycles(from + run.Horizon)
	} else {
		m.startMeasuring()
		m.run(from + run.Horizon)
	}
	copy(totals, m.totals)
}

// measureCycles adds up the whole cycles that begin before a time. Those that end by
// then would be too short on average.
func (m *machine) measureCycles(to float64) {
	open := false
	m.atCycle = func() bool {
		if m.cycleBegan = m.steps; open {
			m.closeCycle()
		} else {
			clear(m.totals)
		}
		open = true
		m.openCycle()
		return m.time() >= to
	}
	m.run(math.Inf(1))
}

// Episode gives each total that some replications never saw the size of one sighting.
// Of one that none saw, it guesses that from all the costs of a few steps.
func (s *Sampler) Episode(seen montecarlo.Totals) (one montecarlo.Totals, count float64) {
	const stepsInEpisode = 10
	one, sightings := make(montecarlo.Totals, len(seen)), seen[s.randomTotalCount():]
	replications, money, firings := slices.Max(sightings), 0.0, floats.Sum(seen[s.EventTotal(0):s.ClosedTotal()])
	for i, f := range s.Flows {
		money += indicator(f.Kind != Average) * math.Abs(seen[s.FlowTotal(i)])
	}
	share := stepsInEpisode / max(stepsInEpisode, firings)
	for total := 1; total < s.ClosedTotal(); total++ {
		flow := total - s.FlowTotal(0)
		switch saw := sightings[total]; {
		case saw == replications:
		case saw > 0:
			one[total] = math.Abs(seen[total]) / (-replications * math.Log1p(-saw/replications))
		case flow < len(s.Flows) && s.Flows[flow].Kind != Average:
			one[total] = share * cmp.Or(money, firings)
		case total < s.EventTotal(0) && (flow >= len(s.Flows) || s.Flows[flow].Event == None):
			one[total] = share * seen[0]
		default:
			one[total] = 1
		}
		if flow < len(s.Flows) && s.CycleMean {
			one[s.RateTotal(flow)] = one[total] * seen[s.ClosedTotal()] / seen[0]
		}
	}
	return one, 0
}
