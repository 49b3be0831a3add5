package network

// tie is how much two costs may differ, relatively, by rounding alone.
const tie = 1e-13

// cheaper reports whether cost a is below b by more than rounding.
func cheaper(a, b float64) bool { return a < b*(1-tie) }

// meets reports whether a fill rate reaches the target. Nine in ten must reach 0.9,
// whichever way they round.
func (n *node) meets(fillRate float64) bool { return fillRate >= n.MinFillRate*(1-4e-16) }

// stockCost is the cost per unit time of stock, backlog and shortages.
func (n *node) stockCost(s standing) float64 {
	return n.HoldingCost*s.stock + n.BackorderCost*s.backlog + n.ShortageCost*n.rate*s.short
}

// outcome prices a stage that lets demand wait, and orders so often per unit time. Poisson
// customers see time averages, so the fill rate is the ready rate; the wait is by Little's law.
func (n *node) outcome(s standing, orders, orderService float64) Outcome {
	return Outcome{
		Stock: s.stock, Backlog: s.backlog, CustomerBacklog: s.backlog * (n.Demand / n.rate),
		FillRate: s.ready, ReadyRate: s.ready, Wait: s.backlog / n.rate, OrderService: orderService,
		OrderCost: n.OrderCost * orders, ShortageCost: n.ShortageCost * n.rate * s.short, UnitCost: n.UnitCost * n.rate,
		HoldingCost: n.HoldingCost * s.stock, BackorderCost: n.BackorderCost * s.backlog,
		TransitCost: n.TransitCost * n.rate * n.LeadTime,
	}
}

func totalCost(outcomes []Outcome) (total float64) {
	for _, o := range outcomes {
		total += o.Cost()
	}
	return total
}

// checkHolding refuses to search where nothing limits the stock, or where the costs
// are so far apart that the optimum lies in a tail that is dropped.
func (n *node) checkHolding() error {
	switch h, p := n.HoldingCost, n.BackorderCost; {
	case h == 0:
		return n.blame("holding_cost", "no optimum exists: with no holding cost, nothing limits the stock")
	case p+n.ShortageCost*n.rate > 1e30*h, p > 0 && p < 1e-12*h:
		return ErrNoFormula
	}
	return nil
}

// checkCosts is checkHolding, and refuses too where nothing keeps a free point from falling.
func (n *node) checkCosts() error {
	if err := n.checkHolding(); err != nil {
		return err
	}
	if n.FindPoint && n.mayWaitForever() && n.ShortageCost == 0 {
		return n.blame("backorder_cost", "no optimum exists: with shortages free, it is best to hold nothing; "+
			"give a backorder_cost, a shortage_cost or a min_fill_rate")
	}
	return nil
}

// mayWaitForever reports whether a backlog of any size is allowed, and costs no more than a small one.
func (n *node) mayWaitForever() bool { return n.BackorderCost == 0 && n.MinFillRate == 0 }

func (n *node) neverStocks() error {
	return n.blame("shortage_cost", "no optimum exists: it is cheaper to let every customer wait than to hold stock; "+
		"give a higher cost, a backorder_cost or a min_fill_rate")
}

func (n *node) missesTarget() error {
	return n.blame("min_fill_rate", "cannot be met with the levels, points and quantities that are given")
}
