// Package montecarlo turns replications into estimates with confidence
// intervals, and decides how long and how many they are. It knows no model, only
// the totals that one reports. docs/statistics.md has the method.
package montecarlo

import (
	"context"
	"fmt"
	"slices"
	"sync"

	"example.com/stocktake.git/internal/parallel"
	"example.com/stocktake.git/internal/random"
)

// Model is a random system that can be run again and again.
type Model interface {
	Profile() Profile
	// Replicate runs count replications, numbered from first. A replication's
	// random numbers depend only on the seed and its number.
	Replicate(ctx context.Context, run Run, first, count int) ([]Totals, error)
	// Episode returns the totals of one unusual episode, such as a shortage,
	// given all that a sample saw, and how many such episodes that was.
	Episode(seen Totals) (one Totals, count float64)
}

// Profile is what a model knows of itself before it is run.
type Profile struct {
	// Step is the time of which every run lasts a multiple.
	Step float64
	// Warmup and Horizon are first guesses.
	Warmup, Horizon float64
	// Forgets promises that nothing at all is left of the start after Warmup.
	Forgets bool
	// Events is the work in one unit of time.
	Events float64
	// Typical is each total's natural size in one unit of time. It tells
	// rounding from a difference.
	Typical Totals
	// Controls are amounts whose mean is 0, the most useful first.
	Controls []Control
}

// Control is a control variate.
type Control struct {
	Amount Amount
	// Variance is per unit time, or 0 if it is not known.
	Variance float64
}

// Run is how each replication of a batch goes.
type Run struct {
	Seed            uint64
	Warmup, Horizon float64
	// LongRun lets the model move the measured time, to keep its rhythms out.
	LongRun bool
	// Opposite asks for a start as unlike the usual one as can be.
	Opposite bool
	Workers  int
	Done     func(count int)
}

// Totals are what one replication added up over its measured time, which is
// the first of them.
type Totals []float64

// Term is one total, by its position, times a weight.
type Term struct {
	Total  int
	Weight float64
}

// Amount is a weighted sum of totals.
type Amount []Term

// Elapsed is the measured time.
var Elapsed = Total(0)

// Total is the total at a position.
func Total(position int) Amount { return Amount{{position, 1}} }

// In returns the amount in one replication.
func (a Amount) In(t Totals) (sum float64) {
	for _, term := range a {
		sum += term.Weight * t[term.Total]
	}
	return sum
}

// Metric is a ratio of two amounts.
type Metric struct {
	Amount, Per Amount
	// Complement reports 1 less the ratio, so that Amount counts the rare thing.
	Complement bool
	// NeverNegative promises that no replication's Amount is below 0.
	NeverNegative bool
	// Plain leaves out the control variates.
	Plain bool
}

// PerTime is the long-run average of an amount.
func PerTime(a Amount) Metric { return Metric{Amount: a, Per: Elapsed} }

// Reads reports whether the metric's amount includes any of the totals.
func (m Metric) Reads(totals []int) bool {
	return slices.ContainsFunc(m.Amount, func(t Term) bool { return slices.Contains(totals, t.Total) })
}

// Of returns the metric of one replication. If there was nothing to divide by,
// nothing went wrong either, and the ratio is 0.
func (m Metric) Of(t Totals) float64 {
	ratio := 0.0
	if per := m.Per.In(t); per != 0 {
		ratio = m.Amount.In(t) / per
	}
	if m.Complement {
		return 1 - ratio
	}
	return ratio
}

// WarmupOf returns the warm-up of one replication. Under LongRun it is stretched by a
// random factor from 1 to 2, so that no rhythm of the model lines up with the measured time.
func (r Run) WarmupOf(streams random.Streams) float64 {
	if !r.LongRun {
		return r.Warmup
	}
	return r.Warmup * (1 + random.Triangular(streams.Open(random.Warmup)))
}

// HeadStart returns how long a replication runs before its warm-up. That is the
// opposite start of a model that knows no state far from its usual one: a run that is
// much older. memory is the model's own guess at a warm-up, or 0.
func (r Run) HeadStart(memory float64) float64 {
	const warmupsOlder = 4
	if !r.Opposite {
		return 0
	}
	return warmupsOlder * max(r.Warmup, memory)
}

// maxBatchWork is the most events in one batch of replications.
const maxBatchWork = 2e10

// Each runs a batch of replications on the run's workers. events is as in [Profile].
func (r Run) Each(ctx context.Context, events float64, first, count int, replicate func(context.Context, random.Streams) (Totals, error)) ([]Totals, error) {
	if work := events * (r.Warmup + r.Horizon) * float64(count); work > maxBatchWork {
		return nil, fmt.Errorf("that would be %.2g times the limit on one batch's work; ask for fewer or shorter replications", work/maxBatchWork)
	}
	all, done := make([]Totals, count), 0
	var progress sync.Mutex
	return all, parallel.Each(ctx, r.Workers, count, func(ctx context.Context, i int) (err error) {
		if all[i], err = replicate(ctx, random.Streams{Seed: r.Seed, Replication: uint64(first + i)}); r.Done != nil {
			progress.Lock()
			defer progress.Unlock()
			done++
			r.Done(done)
		}
		return err
	})
}
