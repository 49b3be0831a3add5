package network

import "math"

// maxLossLoad bounds the mean lead-time demand of a stage that loses sales.
const maxLossLoad = 1e7

// loss is one stage under base stock that loses sales. Its orders are the busy servers of
// Erlang's (1917) loss system, whose state does not depend on the lead times' distribution.
type loss struct {
	*node
	level               int
	lost, served, stock float64 // two shares of the demand, and the mean on hand
}

func emptyLoss(n *node) loss { return loss{node: n, lost: 1} }

// raise adds a unit to the level. Nothing is subtracted, so both shares keep their digits.
func (l *loss) raise() {
	l.level++
	level, overflow := float64(l.level), l.rate*l.LeadTime*l.lost
	l.lost, l.served = overflow/(level+overflow), level/(level+overflow)
	l.stock = l.served * (l.stock + 1)
}

func (l *loss) outcome() Outcome {
	sales := l.rate * l.served
	return Outcome{
		Stock: l.stock, FillRate: l.served, ReadyRate: l.served,
		OrderService: math.NaN(), // whether a sale is lost between two arrivals does depend on the distribution
		OrderCost:    l.OrderCost * sales, ShortageCost: l.ShortageCost * l.rate * l.lost, UnitCost: l.UnitCost * sales,
		HoldingCost: l.HoldingCost * l.stock, TransitCost: l.TransitCost * sales * l.LeadTime,
	}
}

func evaluateLoss(n *node) (Outcome, error) {
	level := int(n.ReorderPoint) + 1
	if level < 0 || n.rate*n.LeadTime > maxLossLoad {
		return Outcome{}, ErrNoFormula
	}
	l := emptyLoss(n)
	for l.level < level && l.lost > 1e-300 {
		l.raise()
	}
	if l.level < level {
		l.lost, l.stock = 0, l.stock+float64(level-l.level)
	}
	return l.outcome(), nil
}

// bestLoss raises the level until the stock alone costs more than could be saved.
func bestLoss(n *node) error {
	if err := n.checkHolding(); err != nil {
		return err
	}
	if n.rate*n.LeadTime > maxLossLoad {
		return ErrNoFormula
	}
	// Only the difference between losing a unit and buying it bears on the level.
	regret := n.rate * (n.ShortageCost - n.OrderCost - n.UnitCost - n.TransitCost*n.LeadTime)
	least := math.Inf(1)
	for l := emptyLoss(n); n.HoldingCost*l.stock < least; l.raise() {
		cost := n.HoldingCost*l.stock + max(regret*l.lost, -regret*l.served)
		if !n.meets(l.served) {
			continue
		}
		if cheaper(cost, least) {
			n.ReorderPoint, least = float64(l.level-1), cost
		}
		if regret <= 0 {
			break
		}
	}
	return nil
}
