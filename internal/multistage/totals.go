package multistage

import "example.com/stocktake.git/internal/montecarlo"

// Tally is one of the things that are added up for each stage.
type Tally int

// The tallies. Those that end in Time are integrals.
const (
	StockTime Tally = iota
	BacklogTime
	OwedTime // the part of the backlog that is owed to other stages
	EmptyTime
	Asked // units, by customers and by other stages
	Short // of those, the ones that were not there at once
	Lost
	Demanded // by its own customers
	Orders
	Ordered // units
	TransitTime
	Arrivals
	LateArrivals
	EndStockTime // as if each review interval's last moment stood for all of it
	EndBacklogTime

	Tallies // how many there are
)

// Total is where a stage's tally stands among a replication's totals. The measured
// time comes first, and then each stage's tallies in turn.
func Total(stage int, t Tally) int { return 1 + stage*int(Tallies) + int(t) }

// TotalCount is the number of totals of so many stages.
func TotalCount(stages int) int { return Total(stages, 0) }

// Amount is one tally of a stage, as a metric reads it.
func Amount(stage int, t Tally) montecarlo.Amount { return montecarlo.Total(Total(stage, t)) }

// FillRate is the share of the units asked of a stage that it had at once.
func FillRate(stage int) montecarlo.Metric {
	return montecarlo.Metric{Amount: Amount(stage, Short), Per: Amount(stage, Asked), Complement: true}
}

// ReadyRate is the share of time in which a stage has stock on hand.
func ReadyRate(stage int) montecarlo.Metric {
	return montecarlo.Metric{Amount: Amount(stage, EmptyTime), Per: montecarlo.Elapsed, Complement: true}
}
