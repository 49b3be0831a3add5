package engine

// A replication runs through a warm-up, and is then measured over its horizon: in whole
// cycles, if the model has them. Under until, it is a number of whole runs. Package
// montecarlo chooses the lengths and the number of replications.

import (
	"cmp"
	"context"
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"

	"example.com/stocktake.git/internal/montecarlo"
	"example.com/stocktake.git/internal/random"
	"example.com/stocktake.git/internal/simulation"
	"example.com/stocktake.git/sim/internal/machine"
)

// stepWork is the work of a step, in the events of the simpler simulators.
const stepWork = 8

// sampler is one policy as a [montecarlo.Model]. It does not change after its pilot.
type sampler struct {
	*Engine
	values  []float64
	options simulation.Options

	profile montecarlo.Profile
	pilot   montecarlo.Totals
	extents []float64
	doubts  []simulation.Doubt
}

// Profile is part of [montecarlo.Model].
func (s *sampler) Profile() montecarlo.Profile { return s.profile }

// Replicate is part of [montecarlo.Model]. After its totals, a replication has a sighting
// of each flow, state and event: 1 if its total was not 0.
func (s *sampler) Replicate(ctx context.Context, run montecarlo.Run, first, count int) ([]montecarlo.Totals, error) {
	replicate := func(ctx context.Context, streams random.Streams) (all montecarlo.Totals, err error) {
		w := s.borrow(machine.Unmarked)
		defer w.release()
		defer machine.Catch(&err)
		all = make(montecarlo.Totals, s.TotalCount()+s.ClosedTotal())
		totals, sightings := all[:s.TotalCount()], all[s.TotalCount():]
		if s.model.Until != none {
			s.replicateWholeRuns(ctx, w, int(run.Horizon), streams, totals)
		} else {
			s.replicateLongRun(ctx, w, run, streams)
			copy(totals, w.Totals)
		}
		for i := range sightings {
			if totals[i] != 0 {
				sightings[i] = 1
			}
		}
		return all, nil
	}
	return run.Each(ctx, s.profile.Events, first, count, replicate)
}

func (s *sampler) replicateWholeRuns(ctx context.Context, w *worker, runs int, streams random.Streams, sum []float64) {
	w.Seed(streams)
	for i := range runs {
		if i%runsBetweenChecks == 0 && ctx.Err() != nil {
			machine.Abandon(ctx.Err())
		}
		s.addWholeRun(ctx, w, sum)
	}
}

func (s *sampler) addWholeRun(ctx context.Context, w *worker, sum []float64) {
	w.Reset(ctx, s.values, s.options)
	w.Begin()
	w.RunToEnd()
	floats.Add(sum, w.Totals)
}

// stallFactor is how many times the pilot's steps a run may take before time is said to stall.
const stallFactor = 100

func (s *sampler) replicateLongRun(ctx context.Context, w *worker, run montecarlo.Run, streams random.Streams) {
	// No start is known to be far from the usual one, so the opposite is a much older run.
	headStart := run.HeadStart(s.profile.Warmup)
	from := headStart + run.WarmupOf(streams)
	to := from + run.Horizon
	w.Reset(ctx, s.values, s.options)
	if s.model.Cycle == none {
		w.AllowSteps(int(stallFactor * s.profile.Events / stepWork * to))
	}
	if run.Opposite {
		w.Seed(streams.Independent())
		w.Begin()
		w.RunUntil(headStart)
		w.Seed(streams)
	} else {
		w.Seed(streams)
		w.Begin()
	}
	if from > 0 {
		w.RunUntil(from)
	}
	if s.model.Cycle != none && (!s.options.Transient || s.model.CycleMean) {
		w.measureCycles(to)
		return
	}
	w.StartMeasuring()
	w.RunUntil(to)
}

// measureCycles adds up the whole cycles that begin before a time. Those that end by
// then would be too short on average.
func (w *worker) measureCycles(to float64) {
	measuring := false
	w.AtCycle(func() bool {
		if measuring {
			w.CloseCycle()
		} else {
			clear(w.Totals)
			measuring = true
		}
		w.OpenCycle()
		return w.Time() >= to
	})
	w.Run()
}

// Episode is part of [montecarlo.Model]. A total that only some replications saw is taken
// to come in episodes, as a Poisson process. The share that saw none then gives the number
// of episodes, and so the size of one.
func (s *sampler) Episode(seen montecarlo.Totals) (one montecarlo.Totals, count float64) {
	one = make(montecarlo.Totals, len(seen))
	sightings := seen[s.TotalCount():]
	replications := slices.Max(sightings)
	for total := s.FlowTotal(0); total < s.ClosedTotal(); total++ {
		switch saw := sightings[total]; {
		case saw == replications:
		case saw > 0:
			episodes := -replications * math.Log1p(-saw/replications)
			one[total] = math.Abs(seen[total]) / episodes
		default:
			one[total] = s.unseenEpisode(total, seen)
		}
	}
	if s.model.CycleMean {
		for i := range s.model.Flows {
			one[s.RateTotal(i)] = one[s.FlowTotal(i)] * seen[s.ClosedTotal()] / seen[simulation.TimeTotal]
		}
	}
	return one, 0
}

// firingsInEpisode is the guessed length of an episode that no replication saw.
const firingsInEpisode = 10

// unseenEpisode guesses the size of such an episode. For money it is all the money of a few
// firings, for what is integrated over time it is their duration, and otherwise it is 1.
func (s *sampler) unseenEpisode(total int, seen montecarlo.Totals) float64 {
	if total >= s.EventTotal(0) {
		return 1
	}
	firings := floats.Sum(seen[s.EventTotal(0):s.ClosedTotal()])
	share := firingsInEpisode / max(firingsInEpisode, firings)
	if total >= s.StateTotal(0) {
		return share * seen[simulation.TimeTotal]
	}
	flow := s.model.Flows[total-s.FlowTotal(0)]
	switch {
	case flow.IsMoney():
		money := 0.0
		for i, f := range s.model.Flows {
			if f.IsMoney() {
				money += math.Abs(seen[s.FlowTotal(i)])
			}
		}
		return share * cmp.Or(money, firings)
	case flow.Event == none:
		return share * seen[simulation.TimeTotal]
	}
	return 1
}
