package singlestage

import "example.com/stocktake.git/internal/montecarlo"

// The measures of a buyer.
var (
	Stock   = montecarlo.PerTime(montecarlo.Total(TotalStockTime))
	Backlog = montecarlo.PerTime(montecarlo.Total(TotalBacklogTime))
	// DemandRate is never controlled: it is what shows that the controls are sound.
	DemandRate = montecarlo.Metric{Amount: montecarlo.Total(TotalDemand), Per: montecarlo.Elapsed, Plain: true}

	FillRate       = service(TotalShort, TotalDemand)
	CycleService   = service(TotalStockouts, TotalCycles)
	OrderService   = service(TotalLateDeliveries, TotalDeliveries)
	ReadyRate      = service(TotalEmptyTime, TotalTime)
	NegativeOrders = share(TotalNegativeOrders, TotalReviews)
)

func share(part, all int) montecarlo.Metric {
	return montecarlo.Metric{Amount: montecarlo.Total(part), Per: montecarlo.Total(all)}
}

// service is the share of all that did not fail.
func service(failed, all int) montecarlo.Metric {
	metric := share(failed, all)
	metric.Complement = true
	return metric
}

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
	stock, backlog := TotalStockTime, TotalBacklogTime
	if p.PeriodEnd {
		stock, backlog = TotalPeriodEndStockTime, TotalPeriodEndBacklogTime
	}
	charge(TotalOrders, p.Order)
	charge(stock, p.Holding)
	charge(TotalShort, p.Shortage)
	charge(backlog, p.Backorder)
	charge(TotalOrdered, p.Unit)
	charge(TotalSetups, p.Setup)
	charge(TotalSupplierStockTime, p.SupplierHolding)
	charge(TotalOutsourced, p.Outsourcing)
	return montecarlo.PerTime(cost)
}
