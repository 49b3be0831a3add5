package sim

import (
	"context"
	"errors"
	"fmt"
	"math"
	"sync/atomic"

	"example.com/stocktake.git/internal/numeric"
	"example.com/stocktake.git/internal/parallel"
)

const (
	// maxInTransit bounds the orders outstanding, and so a replication's memory.
	maxInTransit = 1_000_000
	// maxReviews keeps the clock fine enough for the times within a review.
	maxReviews = 1e11
)

// System is a buyer who, at every review, orders up to a level on inventory
// position (on hand + on order − backlog). At one instant arrivals come first,
// then the review, then demand.
type System struct {
	Demand   Demand
	LeadTime LeadTime
	Review   float64 // time between reviews; the first is at time 0
	Level    float64
	// ReorderPoint, if set, allows an order only at or below that position.
	ReorderPoint *float64
	// Opening is the net stock at time 0; nil for Level.
	Opening *float64
	// LostSales writes off unmet demand at each review and arrival.
	LostSales bool
	// Supplier, if set, is the vendor who makes what is ordered.
	Supplier *Supplier
}

// Supplier serves orders from its shelf, and buys in what that lacks. Each
// production run is timed to restore Level just at the next review.
type Supplier struct{ ProductionRate, Level float64 }

// Run says how to replicate a System.
type Run struct {
	Seed    uint64
	Warmup  float64 // time before measuring starts
	Horizon float64 // time measured
	// LongRun keeps any rhythm of the system out of the averages. Each
	// replication's measured time is put off at random, by up to Warmup. Under
	// a reorder point it starts and ends with an order.
	LongRun bool
	// Opposite starts as far as can be from the full shelves of an ordinary
	// start: the supplier has nothing, and the buyer's units are on their way.
	// Once both starts give the same tallies, neither matters.
	Opposite bool
	// Steps is how often in a review interval the stock is read, where demand
	// is not followed exactly; 0 for 4.
	Steps int
	// Workers is how many replications run at once; 0 for all cores. It never
	// changes a result.
	Workers int
	// Done, if set, is told after each replication how many have ended. It is
	// called from any goroutine.
	Done func(count int)
}

// Tally holds one replication's totals over its measured time.
type Tally struct {
	Time   float64
	Demand float64 // units
	Short  float64 // units not served from stock

	StockTime   float64 // integral of stock on hand
	BacklogTime float64 // integral of backlog
	ReadyTime   float64 // time with stock on hand

	// The same integrals, had the stock stood all period as it did at its end.
	PeriodEndStockTime, PeriodEndBacklogTime float64

	Cycles    float64 // one for each review, ending when its order is due
	Stockouts float64 // cycles that ended in backlog, or lost a sale

	Reviews        float64
	Orders         float64 // that were not empty
	NegativeOrders float64
	Ordered        float64 // units, net of returns

	Setups            float64
	SupplierStockTime float64
	Outsourced        float64 // units that the supplier had to buy
}

// Record is a Tally, and what else a replication saw.
type Record struct {
	Tally
	Deliveries     float64 // orders that arrived, and were not empty
	LateDeliveries float64 // those that found a backlog, or a sale lost since the last
	// Surprises are sums of demand's excess over its mean, each weighted by
	// earlier demand. Their mean is 0, so they serve as control variates.
	Surprises [2]float64
}

// Check reports what is wrong with the system, if anything.
func (s System) Check() error {
	finite := func(x *float64) bool { return x == nil || numeric.Finite(*x) }
	switch {
	case s.Demand == nil || !s.Demand.valid():
		return errors.New("demand needs a positive mean and a spread of 0 or more")
	case s.LeadTime == nil || !s.LeadTime.valid():
		return errors.New("the lead time must be 0 or more")
	case !numeric.Positive(s.Review):
		return errors.New("the review interval must be positive")
	case !finite(&s.Level) || !finite(s.Opening) || !finite(s.ReorderPoint):
		return errors.New("the level, the reorder point and the opening stock must be finite")
	case s.ReorderPoint != nil && *s.ReorderPoint > s.Level:
		return errors.New("the reorder point may not exceed the level")
	case s.LostSales && min(s.Level, s.opening()) < 0:
		return errors.New("with lost sales, the level and the opening stock may not be negative")
	case s.Supplier != nil && (!numeric.Positive(s.Supplier.ProductionRate) || !numeric.NonNegative(s.Supplier.Level)):
		return errors.New("the vendor needs a positive production rate and a level of 0 or more")
	case s.LeadTime.longest() > maxInTransit*s.Review:
		return fmt.Errorf("the lead time may span at most %d reviews; this one spans %.3g, so review less often",
			maxInTransit, s.LeadTime.longest()/s.Review)
	}
	return nil
}

func (s System) opening() float64 {
	if s.Opening != nil {
		return *s.Opening
	}
	return s.Level
}

// Warmup returns a first guess, in whole reviews, at how long a valid system
// remembers how it started. It may be far too short: see [Run.Opposite].
func (s System) Warmup() float64 {
	mean, sd := s.Demand.Moments()
	timeToSell := func(units float64) float64 {
		if units <= 0 || mean == 0 {
			return 0
		}
		return 2*units/mean + 10*sd*sd/(mean*mean)
	}
	// A plain order-up-to policy has no memory beyond its pipeline.
	pipeline := s.LeadTime.longest() + s.Review
	time := pipeline + timeToSell(s.opening()-s.Level)
	if s.ReorderPoint != nil {
		time += 5 * timeToSell(s.Level-*s.ReorderPoint)
	}
	if s.LostSales || s.Supplier != nil {
		time += 20 * pipeline
	}
	return s.WholeReviews(time)
}

// WholeReviews rounds a time up to a whole number of review intervals.
func (s System) WholeReviews(time float64) float64 {
	return math.Ceil(numeric.SnapToWhole(time/s.Review)) * s.Review
}

// Events estimates how many events and random draws a stretch of time takes.
func (s System) Events(time float64) float64 {
	reviews := 1 / s.Review
	if p, ok := s.Demand.(Poisson); ok {
		if _, sd := s.LeadTime.Moments(); sd == 0 {
			busy := 2 * p.customerRate() // a review to order, and one to receive
			if s.Supplier != nil {
				busy += p.customerRate() + min(1, p.Mean/s.Supplier.ProductionRate)*reviews
			}
			reviews = min(reviews, busy)
		}
	}
	return time * (s.Demand.draws(s.Review) + 8*reviews)
}

func (s System) checkRun(run Run, count int) error {
	if err := s.Check(); err != nil {
		return err
	}
	if !numeric.NonNegative(run.Warmup) || !numeric.Positive(run.Horizon) || min(run.Steps, run.Workers, count) < 0 {
		return errors.New("a run needs a positive horizon, and no negative warm-up, steps, workers or count")
	}
	time := run.Warmup + run.Horizon
	if run.LongRun {
		time += run.Warmup + s.Warmup()
	}
	if time > maxReviews*s.Review {
		return fmt.Errorf("a replication of %.3g reviews is too long; the limit is %.3g", time/s.Review, maxReviews)
	}
	if events := float64(count) * (s.Events(time) + float64(run.Steps)*time/s.Review); events > MaxEvents {
		return fmt.Errorf("%d replications of %.3g reviews take about %.3g events; the limit is %.3g",
			count, time/s.Review, events, float64(MaxEvents))
	}
	return nil
}

// Replicate runs count independent replications, numbered from first. Each
// draws from streams of its own, derived from the seed and its number, so two
// systems run alike meet the same random numbers.
func (s System) Replicate(ctx context.Context, run Run, first, count int) ([]Tally, error) {
	records, err := s.Records(ctx, run, first, count)
	if err != nil {
		return nil, err
	}
	tallies := make([]Tally, count)
	for i := range records {
		tallies[i] = records[i].Tally
	}
	return tallies, nil
}

// Records is [System.Replicate] with all that was seen.
func (s System) Records(ctx context.Context, run Run, first, count int) ([]Record, error) {
	if err := s.checkRun(run, count); err != nil {
		return nil, err
	}
	records := make([]Record, count)
	var ended atomic.Int64
	err := parallel.Each(ctx, run.Workers, count, func(ctx context.Context, i int) error {
		r := newReplication(s, run, first+i)
		if err := r.run(ctx); err != nil {
			return err
		}
		records[i] = r.tally
		if run.Done != nil {
			run.Done(int(ended.Add(1)))
		}
		return nil
	})
	if err != nil {
		return nil, err
	}
	return records, nil
}

// Trace runs one replication and returns its events, warm-up included, with
// the given number of observations in each review interval.
func (s System) Trace(ctx context.Context, run Run, observations int) ([]Event, error) {
	if err := s.checkRun(run, 1); err != nil {
		return nil, err
	}
	if (run.Warmup+run.Horizon)/s.Review*(float64(observations)+4) > MaxTraceEvents {
		return nil, fmt.Errorf("a trace may have at most %d events", MaxTraceEvents)
	}
	run.LongRun = false // it would leave the trace's length open
	r := newReplication(s, run, 0)
	r.trace, r.observations, r.sparse = []Event{}, observations, nil
	err := r.run(ctx)
	return r.trace, err
}
