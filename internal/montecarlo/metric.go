package montecarlo

import "example.com/stocktake.git/sim"

// Metric is a ratio of two totals. Both must be linear in the tally.
type Metric struct {
	Amount, Per func(*sim.Tally) float64
	// Complement reports 1 less the ratio, so that Amount counts the rare thing.
	Complement bool
	// Controlled takes out the noise that total demand explains.
	Controlled bool
}

func elapsed(t *sim.Tally) float64 { return t.Time }

// PerTime is the long-run average of an amount.
func PerTime(amount func(*sim.Tally) float64) Metric {
	return Metric{Amount: amount, Per: elapsed, Controlled: true}
}

// The measures of a buyer.
var (
	Stock   = PerTime(func(t *sim.Tally) float64 { return t.StockTime })
	Backlog = Metric{Amount: func(t *sim.Tally) float64 { return t.BacklogTime }, Per: elapsed}
	// DemandRate is never controlled: it is what shows that the control is sound.
	DemandRate = Metric{Amount: func(t *sim.Tally) float64 { return t.Demand }, Per: elapsed}

	FillRate = Metric{
		Amount: func(t *sim.Tally) float64 { return t.Short }, Per: DemandRate.Amount, Complement: true,
	}
	CycleService = Metric{
		Amount: func(t *sim.Tally) float64 { return t.Stockouts }, Per: func(t *sim.Tally) float64 { return t.Cycles }, Complement: true,
	}
	ReadyRate = Metric{
		Amount: func(t *sim.Tally) float64 { return t.Time - t.ReadyTime }, Per: elapsed, Complement: true,
	}
	NegativeOrders = Metric{
		Amount: func(t *sim.Tally) float64 { return t.NegativeOrders }, Per: func(t *sim.Tally) float64 { return t.Reviews },
	}
)

// Prices are what each thing in a tally costs.
type Prices struct {
	Order, Holding, Shortage, Backorder, Unit float64
	PeriodEnd                                 bool
	Setup, SupplierHolding, Outsourcing       float64
}

// Cost is the cost per unit time.
func (p Prices) Cost() Metric {
	return PerTime(func(t *sim.Tally) float64 {
		stock, backlog := t.StockTime, t.BacklogTime
		if p.PeriodEnd {
			stock, backlog = t.PeriodEndStockTime, t.PeriodEndBacklogTime
		}
		return p.Order*t.Orders + p.Holding*stock + p.Shortage*t.Short + p.Backorder*backlog + p.Unit*t.Ordered +
			p.Setup*t.Setups + p.SupplierHolding*t.SupplierStockTime + p.Outsourcing*t.Outsourced
	})
}

// Of returns the metric of one replication. If there was nothing to divide by,
// nothing went wrong either, and the ratio is 0.
func (m Metric) Of(t *sim.Tally) float64 {
	ratio := 0.0
	if per := m.Per(t); per != 0 {
		ratio = m.Amount(t) / per
	}
	if m.Complement {
		return 1 - ratio
	}
	return ratio
}
