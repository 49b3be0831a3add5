package periodic

import (
	"example.com/stocktake.git/internal/montecarlo"
	"example.com/stocktake.git/sim"
)

// The positions of a replication's totals.
const (
	elapsed = iota
	demand
	short
	stockTime
	backlogTime
	emptyTime
	periodEndStockTime
	periodEndBacklogTime
	cycles
	stockouts
	deliveries
	lateDeliveries
	reviews
	orders
	negativeOrders
	ordered
	setups
	supplierStockTime
	outsourced
	firstSurprise
	secondSurprise
	totalCount
)

// TotalsOf lays out what a replication saw for the metrics to read.
func TotalsOf(r sim.Record) montecarlo.Totals {
	return montecarlo.Totals{
		elapsed: r.Time, demand: r.Demand, short: r.Short,
		stockTime: r.StockTime, backlogTime: r.BacklogTime, emptyTime: r.Time - r.ReadyTime,
		periodEndStockTime: r.PeriodEndStockTime, periodEndBacklogTime: r.PeriodEndBacklogTime,
		cycles: r.Cycles, stockouts: r.Stockouts, deliveries: r.Deliveries, lateDeliveries: r.LateDeliveries,
		reviews: r.Reviews, orders: r.Orders, negativeOrders: r.NegativeOrders, ordered: r.Ordered,
		setups: r.Setups, supplierStockTime: r.SupplierStockTime, outsourced: r.Outsourced,
		firstSurprise: r.Surprises[0], secondSurprise: r.Surprises[1],
	}
}

// Signed are the totals that demand which runs backwards can make negative.
var Signed = []int{demand, short, ordered}

// service is the share of all that did not fail.
func service(failed, all int) montecarlo.Metric {
	return montecarlo.Metric{Amount: montecarlo.Total(failed), Per: montecarlo.Total(all), Complement: true}
}

// The measures of a buyer.
var (
	Stock   = montecarlo.PerTime(montecarlo.Total(stockTime))
	Backlog = montecarlo.PerTime(montecarlo.Total(backlogTime))
	// DemandRate is never controlled: it is what shows that the controls are sound.
	DemandRate = montecarlo.Metric{Amount: montecarlo.Total(demand), Per: montecarlo.Elapsed, Plain: true}

	FillRate       = service(short, demand)
	CycleService   = service(stockouts, cycles)
	OrderService   = service(lateDeliveries, deliveries)
	ReadyRate      = service(emptyTime, elapsed)
	NegativeOrders = montecarlo.Metric{Amount: montecarlo.Total(negativeOrders), Per: montecarlo.Total(reviews)}
)

// Prices are what each thing in a tally costs.
type Prices struct {
	Order, Holding, Shortage, Backorder, Unit float64
	PeriodEnd                                 bool
	Setup, SupplierHolding, Outsourcing       float64
}

// Cost is the cost per unit time.
func (p Prices) Cost() montecarlo.Metric {
	var cost montecarlo.Amount
	charge := func(total int, price float64) {
		if price != 0 {
			cost = append(cost, montecarlo.Term{Total: total, Weight: price})
		}
	}
	stock, backlog := stockTime, backlogTime
	if p.PeriodEnd {
		stock, backlog = periodEndStockTime, periodEndBacklogTime
	}
	charge(orders, p.Order)
	charge(stock, p.Holding)
	charge(short, p.Shortage)
	charge(backlog, p.Backorder)
	charge(ordered, p.Unit)
	charge(setups, p.Setup)
	charge(supplierStockTime, p.SupplierHolding)
	charge(outsourced, p.Outsourcing)
	return montecarlo.PerTime(cost)
}
