package singlestage

import "example.com/stocktake.git/internal/montecarlo"

// The positions of a replication's totals. sim.Record says what each means.
const (
	TotalTime = iota
	TotalDemand
	TotalShort
	TotalStockTime
	TotalBacklogTime
	TotalEmptyTime // the measured time, less the time with stock on hand
	TotalPeriodEndStockTime
	TotalPeriodEndBacklogTime
	TotalCycles
	TotalStockouts
	TotalDeliveries
	TotalLateDeliveries
	TotalReviews
	TotalOrders
	TotalNegativeOrders
	TotalOrdered
	TotalSetups
	TotalSupplierStockTime
	TotalOutsourced
	TotalFirstSurprise
	TotalSecondSurprise

	TotalCount // how many there are
)

// Signed are the totals that demand which runs backwards can make negative.
var Signed = []int{TotalDemand, TotalShort, TotalOrdered}

// Tally has the fields of sim.Tally, which a leaf may not import. One converts to the
// other, so the compiler keeps them alike.
type Tally struct {
	Time, Demand, Short                      float64
	StockTime, BacklogTime, ReadyTime        float64
	PeriodEndStockTime, PeriodEndBacklogTime float64
	Cycles, Stockouts                        float64
	Reviews, Orders, NegativeOrders, Ordered float64
	Setups, SupplierStockTime, Outsourced    float64
}

// Totals lays the tally out for the metrics. The totals that it lacks are 0.
func (t Tally) Totals() montecarlo.Totals {
	totals := [TotalCount]float64{
		TotalTime:                 t.Time,
		TotalDemand:               t.Demand,
		TotalShort:                t.Short,
		TotalStockTime:            t.StockTime,
		TotalBacklogTime:          t.BacklogTime,
		TotalEmptyTime:            t.Time - t.ReadyTime,
		TotalPeriodEndStockTime:   t.PeriodEndStockTime,
		TotalPeriodEndBacklogTime: t.PeriodEndBacklogTime,
		TotalCycles:               t.Cycles,
		TotalStockouts:            t.Stockouts,
		TotalReviews:              t.Reviews,
		TotalOrders:               t.Orders,
		TotalNegativeOrders:       t.NegativeOrders,
		TotalOrdered:              t.Ordered,
		TotalSetups:               t.Setups,
		TotalSupplierStockTime:    t.SupplierStockTime,
		TotalOutsourced:           t.Outsourced,
	}
	return totals[:]
}
