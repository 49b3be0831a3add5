package commoncycle

import (
	"cmp"
	"math"
	"slices"

	"example.com/stocktake.git/analytic"
	"example.com/stocktake.git/analytic/internal/refuse"
	"example.com/stocktake.git/analytic/internal/stepcount"
	"example.com/stocktake.git/internal/numeric"
)

// totalCost is Eq. 3, written as fixed/T + holding·T.
type totalCost struct {
	chain          analytic.Chain
	fixed, holding numeric.Sum
}

// newTotalCost returns the part of the cost that no count affects.
func newTotalCost(c analytic.Chain) *totalCost {
	t := &totalCost{chain: c}
	t.fixed.Add(c.Vendor.SetupCost)
	for _, b := range c.Buyers {
		t.holding.Add(b.HoldingCost * b.Demand * (c.Vendor.ProductionRate - b.Demand) / (2 * c.Vendor.ProductionRate))
	}
	return t
}

// lotHolding is the part of holding that a buyer's count divides.
func (t *totalCost) lotHolding(buyer int) float64 {
	v, b := t.chain.Vendor, t.chain.Buyers[buyer]
	return (v.HoldingCost + b.HoldingCost) * b.Demand * b.Demand / (2 * v.ProductionRate)
}

// paces returns each buyer's ideal count per unit of cycle, for the whole chain.
func (t *totalCost) paces() ([]float64, error) {
	paces := make([]float64, len(t.chain.Buyers))
	for i, b := range t.chain.Buyers {
		if b.OrderCost == 0 {
			return nil, refuse.FreeShipments(refuse.BuyerKey(i, "order_cost"), "policy.shipments")
		}
		paces[i] = math.Sqrt(t.lotHolding(i) / b.OrderCost)
	}
	return paces, nil
}

func (t *totalCost) Change(buyer, from, to int) {
	t.fixed.Add(float64(to-from) * t.chain.Buyers[buyer].OrderCost)
	t.holding.Add(t.lotHolding(buyer) / float64(to))
	if from > 0 {
		t.holding.Add(-t.lotHolding(buyer) / float64(from))
	}
}

// Least ignores the piece: any counts may be paired with their own best cycle.
func (t *totalCost) Least(_, _ float64) (cycle, cost float64) {
	return math.Sqrt(t.fixed.Value() / t.holding.Value()), 2 * math.Sqrt(t.fixed.Value()*t.holding.Value())
}

func costWith(c analytic.Chain, shipments []int) *totalCost {
	t := newTotalCost(c)
	for i, n := range shipments {
		t.Change(i, 0, n)
	}
	return t
}

// Joint returns the policy with the least total cost (section 4.1), for the
// given counts or, if they are nil, over all whole counts.
func Joint(c analytic.Chain, shipments []int) (Policy, error) {
	if shipments == nil {
		return bestCounts(c)
	}
	if err := cmp.Or(c.Check(), refuse.Counts("policy.shipments", shipments, len(c.Buyers))); err != nil {
		return Policy{}, err
	}
	t := costWith(c, shipments)
	if err := refuse.NoBestSize(t.fixed.Value(), t.holding.Value(), "vendor.setup_cost", "vendor.holding_cost"); err != nil {
		return Policy{}, err
	}
	cycle, _ := t.Least(0, 0)
	return Policy{Cycle: cycle, Shipments: slices.Clone(shipments)}, nil
}

// bestCounts uses that, for a given cycle, each count can be chosen alone. It
// follows the counts over every cycle at which fractional counts, which can
// only be cheaper, would beat a policy already known.
func bestCounts(c analytic.Chain) (Policy, error) {
	if err := c.Check(); err != nil {
		return Policy{}, err
	}
	base := newTotalCost(c)
	if base.holding.Value() == 0 {
		return Policy{}, refuse.Input("buyer.1.holding_cost", "no optimum exists: if no buyer's stock costs anything, a longer cycle with more lots is never dearer")
	}
	paces, err := base.paces()
	if err != nil {
		return Policy{}, err
	}
	relaxed := func(logCycle float64) float64 {
		cycle := math.Exp(logCycle)
		cost := base.fixed.Value()/cycle + base.holding.Value()*cycle
		for i, b := range c.Buyers {
			n := max(1, paces[i]*cycle)
			cost += n*b.OrderCost/cycle + base.lotHolding(i)*cycle/n
		}
		return cost
	}
	// More lots only lengthen the best cycle, so one lot each gives the shortest.
	shortest, known := costWith(c, slices.Repeat([]int{1}, len(paces))).Least(0, 0)
	low, high := math.Log(shortest), math.Log(2*known/base.holding.Value())
	centre, _ := numeric.Minimize(relaxed, low, high, 1e-9)
	_, rounded := costWith(c, stepcount.All(paces, math.Exp(centre))).Least(0, 0)
	gap := func(logCycle float64) float64 { return relaxed(logCycle) - min(known, rounded)*(1+1e-9) }
	if gap(centre) < 0 {
		if high = numeric.Root(gap, centre, high); gap(low) > 0 {
			low = numeric.Root(gap, low, centre)
		}
	}
	cycle, shipments, err := stepcount.Minimize(paces, math.Exp(low), math.Exp(high), base, "policy.shipments")
	return Policy{Cycle: cycle, Shipments: shipments}, err
}
