// Package periodic offers the periodic-review simulator to package montecarlo,
// and defines what is measured of it.
package periodic

import (
	"context"
	"fmt"
	"math"

	"example.com/stocktake.git/internal/montecarlo"
	"example.com/stocktake.git/internal/numeric"
	"example.com/stocktake.git/sim"
)

const (
	// A replication of the default length takes between these numbers of events,
	// if it can still have minReviews.
	fewestEvents, mostEvents = 8000, 2e6
	minReviews               = 10
	maxNoisyReviews          = 1e7
	// With more Poisson units in a review, a long run could not count them one by one.
	maxPoissonUnits = 2e10
	maxBeat         = 10_000 // reviews
)

// Model is a system to be replicated.
type Model struct {
	sim.System
	// Block is the number of periods that a history gives at one draw, or 0.
	Block int
}

// Check reports what keeps the system from being run.
func (m Model) Check() error {
	if err := m.System.Check(); err != nil {
		return err
	}
	if noisy := m.noisyTime() / m.Review; noisy > maxNoisyReviews {
		return fmt.Errorf("the review interval is too short for this demand: its noise outweighs its mean for %.3g reviews, and the limit is %.3g", noisy, maxNoisyReviews)
	}
	if p, ok := m.Demand.(sim.Poisson); ok && p.Mean*m.Review > maxPoissonUnits {
		return fmt.Errorf("a review brings %.3g units of Poisson demand; the limit is %.3g, so take normal or gamma demand", p.Mean*m.Review, maxPoissonUnits)
	}
	return nil
}

// noisyTime is the time in which demand's mean catches up with its spread.
func (m Model) noisyTime() float64 {
	mean, sd := m.Demand.Moments()
	return sd * sd / (mean * mean)
}

// Profile is part of [montecarlo.Model].
func (m Model) Profile() montecarlo.Profile {
	mean, sd := m.Demand.Moments()
	p := montecarlo.Profile{Step: m.Review, Warmup: m.Warmup(), Forgets: m.forgets(), Events: m.Events(1), Typical: m.typical()}
	wanted := max(fewestEvents/p.Events, 1000*m.Review, 20*p.Warmup, 100*m.noisyTime())
	p.Horizon = max(min(wanted, mostEvents/p.Events), minReviews*m.Review, p.Warmup)
	if beat := m.beat(); beat > 0 {
		p.Horizon = beat * math.Ceil(numeric.SnapToWhole(p.Horizon/beat))
	}
	if sd > 0 {
		p.Controls = []montecarlo.Control{
			{Amount: montecarlo.Amount{{Total: demand, Weight: 1}, {Total: elapsed, Weight: -mean}}, Variance: sd * sd},
			{Amount: montecarlo.Total(firstSurprise)}, {Amount: montecarlo.Total(secondSurprise)},
		}
	}
	return p
}

// forgets reports whether every review restores the level, and all that was
// ordered before has arrived within a known time.
func (m Model) forgets() bool {
	gamma, _ := m.LeadTime.(sim.Gamma)
	return m.ReorderPoint == nil && !m.LostSales && m.Supplier == nil && gamma.SD == 0 && (m.Opening == nil || *m.Opening <= m.Level)
}

// beat is the time after which reviews and a history's blocks meet again, or 0.
func (m Model) beat() float64 {
	for count := 1.0; m.Block > 0 && count <= maxBeat; count++ {
		if blocks := numeric.SnapToWhole(count * m.Review / float64(m.Block)); blocks == math.Trunc(blocks) {
			return count * m.Review
		}
	}
	return 0
}

func (m Model) typical() montecarlo.Totals {
	mean, _ := m.Demand.Moments()
	units, often := math.Abs(m.Level)+mean*m.Review, 1/m.Review
	return montecarlo.Totals{
		elapsed: 1, emptyTime: 1, demand: mean, short: mean, ordered: mean, outsourced: mean,
		stockTime: units, backlogTime: units, periodEndStockTime: units, periodEndBacklogTime: units, supplierStockTime: units,
		cycles: often, stockouts: often, deliveries: often, lateDeliveries: often, reviews: often, orders: often,
		negativeOrders: often, setups: often, firstSurprise: often, secondSurprise: often,
	}
}

// Replicate is part of [montecarlo.Model].
func (m Model) Replicate(ctx context.Context, run montecarlo.Run, first, count int) ([]montecarlo.Totals, error) {
	records, err := m.Records(ctx, sim.Run{
		Seed: run.Seed, Warmup: run.Warmup, Horizon: run.Horizon, LongRun: run.LongRun, Opposite: run.Opposite, Workers: run.Workers, Done: run.Done,
	}, first, count)
	totals := make([]montecarlo.Totals, len(records))
	for i := range records {
		totals[i] = TotalsOf(records[i])
	}
	return totals, err
}

// Episode is part of [montecarlo.Model]. An episode is as large as the shortages
// seen, counting one more as large as demand's spread.
func (m Model) Episode(seen montecarlo.Totals) (one montecarlo.Totals, count float64) {
	one, count = make(montecarlo.Totals, totalCount), seen[stockouts]
	mean, sd := m.Demand.Moments()
	lead, leadSD := m.LeadTime.Moments()
	if sd == 0 && leadSD == 0 {
		return one, 0
	}
	// One run of high demand spoils every cycle whose lead time overlaps it.
	spoilt := 1 + lead/m.Review
	spread := sd*math.Sqrt(m.Review+lead) + sd*sd/mean + mean*leadSD
	units, time := (spread*spoilt+math.Abs(seen[short]))/(count+1), m.Review*(spoilt+count)/(count+1)
	if _, whole := m.Demand.(sim.Poisson); whole {
		// However often it is reviewed, a customer is short only once.
		units = max(min(units, spread*max(1, mean*(lead+m.Review))), sd*sd/mean)
	}
	one[elapsed], one[emptyTime], one[demand], one[short], one[stockouts] = time, time, spread, units, time/m.Review
	one[lateDeliveries] = (min(spoilt, 1+lead*seen[deliveries]/seen[elapsed]) + seen[lateDeliveries]) / (seen[lateDeliveries] + 1)
	one[stockTime], one[periodEndStockTime] = spread*time, spread*time
	if !m.LostSales {
		one[backlogTime], one[periodEndBacklogTime] = units*time, units*time
	}
	one[orders], one[negativeOrders], one[ordered] = 1, 1, spread
	one[setups], one[supplierStockTime], one[outsourced] = 1, spread*m.Review, spread
	return one, count
}
