package montecarlo

import (
	"context"
	"fmt"
	"sync"

	"example.com/stocktake.git/internal/parallel"
	"example.com/stocktake.git/internal/random"
)

const (
	// maxBatchWork is the most events in one batch of replications. A budget binds only
	// automatic runs, so this is what refuses a mistyped horizon or count.
	maxBatchWork = 10 * DefaultBudget
	// meanWarmupStretch is the mean of the factor that [Run.WarmupOf] draws.
	meanWarmupStretch = 1.5
)

// Run tells a model how each replication of a batch goes.
type Run struct {
	Seed uint64
	// Warmup is the time to discard, and Horizon the time to measure after it.
	Warmup, Horizon float64
	// LongRun says that long-run averages are wanted, and no particular stretch of time.
	// The model may then move the measured time, so that its own periodicity cannot bias it.
	LongRun bool
	// Opposite asks for an initial state as unlike the usual one as can be, with the
	// same random numbers.
	Opposite bool
	// Workers is how many replications may run at once, or 0 for one on each core.
	Workers int
	// Done, unless nil, is told how many of the batch have ended, by one goroutine at a time.
	Done func(count int)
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

// Each runs count replications, numbered from first, on the run's workers, and returns
// their totals in order. It stops at the first error, or when ctx is done. events is the
// work in one unit of time, as in [Profile]; a batch of too much work is refused.
func (r Run) Each(
	ctx context.Context, events float64, first, count int,
	replicate func(context.Context, random.Streams) (Totals, error),
) ([]Totals, error) {
	work := events * (r.Warmup + r.Horizon) * float64(count)
	if work > maxBatchWork {
		return nil, fmt.Errorf(
			"that would be %.2g times the limit on one batch's work; ask for fewer or shorter replications",
			work/maxBatchWork)
	}
	all := make([]Totals, count)
	var progress sync.Mutex // guards done
	done := 0
	err := parallel.Each(ctx, r.Workers, count, func(ctx context.Context, i int) (err error) {
		all[i], err = replicate(ctx, random.Streams{Seed: r.Seed, Replication: uint64(first + i)})
		if r.Done != nil {
			progress.Lock()
			defer progress.Unlock()
			done++
			r.Done(done)
		}
		return err
	})
	return all, err
}
