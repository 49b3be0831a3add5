package pricing

import (
	"math"

	"example.com/stocktake.git/analytic/internal/refuse"
	"example.com/stocktake.git/internal/numeric"
)

// backlogFraction is Eq. 24.
func (r Retailer) backlogFraction() float64 {
	if r.HoldingCost == 0 {
		return 0
	}
	return r.HoldingCost / (r.HoldingCost + r.BackorderCost)
}

// prospect is the vendor's position at a price, with the best cycle and backlog.
type prospect struct {
	fixed, holding float64 // the inventory cost is fixed/C + holding·C/2
	revenue        float64
	profit, slope  float64 // Eq. 28 or 32, and its derivative in the price if nobody is rationed
}

func (m Market) prospect(wholesale float64, setup bool) prospect {
	var p prospect
	if setup {
		p.fixed = m.Vendor.SetupCost
	}
	holdingSlope, siteRate := 0.0, m.Vendor.HoldingCost/m.Vendor.ProductionRate
	supplied := m.supplied(wholesale)
	for _, r := range m.Retailers {
		paid := wholesale + r.InventoryCharge
		demand, margin := supplied*r.Demand(r.Price(wholesale)), paid-m.Vendor.UnitCost-r.TransportCost
		demandSlope, retailRate := -r.Elasticity*demand/paid, r.BackorderCost*r.backlogFraction()
		p.fixed += r.OrderCost
		p.holding += demand * (siteRate*demand + retailRate)
		holdingSlope += demandSlope * (2*siteRate*demand + retailRate)
		p.revenue += demand * paid
		p.profit += demand * margin
		p.slope += demand + demandSlope*margin
	}
	if p.holding > 0 {
		inventory := math.Sqrt(2 * p.fixed * p.holding)
		p.profit -= inventory
		p.slope -= inventory * holdingSlope / (2 * p.holding)
	}
	return p
}

// AtPrice returns the vendor's best cycle and backlog fractions at a given
// wholesale price (Eqs. 24, 27 and 31).
func AtPrice(m Market, wholesale float64) (Policy, error) {
	if err := checkPrice(m, wholesale); err != nil {
		return Policy{}, err
	}
	p := m.prospect(wholesale, m.load(wholesale) < 1-fullLoad)
	if err := refuse.NoBestSize(p.fixed, p.holding, "buyer.1.order_cost", "vendor.holding_cost"); err != nil {
		return Policy{}, err
	}
	policy := Policy{WholesalePrice: wholesale, Cycle: math.Sqrt(2 * p.fixed / p.holding)}
	for _, r := range m.Retailers {
		policy.BacklogFractions = append(policy.BacklogFractions, r.backlogFraction())
	}
	return policy, nil
}

// Stackelberg returns the vendor's most profitable policy: the better of
// running at full capacity, with no setups, and the best price above that.
//
// With several retailers, profit can have several peaks in the price. So every
// peak is found, on a grid much finer than the steepest demand curve, up to the
// price at which even the revenue falls below the best profit seen, or nothing
// is sold. The game has no rationing, so a rationed market is refused.
func Stackelberg(m Market) (Policy, error) {
	if err := m.check(); err != nil {
		return Policy{}, err
	}
	if m.Rationed {
		return Policy{}, refuse.Input("policy.ration", "needs a wholesale_price: the best price is sought only where capacity meets all demand")
	}
	lowest := m.lowestPrice()
	steepest, shift := 0.0, math.Inf(1)
	for _, r := range m.Retailers {
		steepest, shift = max(steepest, r.Elasticity), min(shift, r.InventoryCharge)
	}
	bestPrice, best := lowest, m.prospect(lowest, lowest == 0).profit
	price, here := lowest, m.prospect(lowest, true)
	growth := math.Exp(0.05 / steepest)
	for here.revenue > max(best, noSales*price) && price < maxPrice {
		next := (price+shift)*growth - shift
		there := m.prospect(next, true)
		if here.slope > 0 && there.slope <= 0 {
			peak := numeric.Root(func(c float64) float64 { return m.prospect(c, true).slope }, price, next)
			if profit := m.prospect(peak, true).profit; profit > best {
				bestPrice, best = peak, profit
			}
		}
		price, here = next, there
	}
	switch {
	case price >= maxPrice && here.slope > 0 && here.revenue > best:
		return Policy{}, refuse.Input("policy.wholesale_price", "the vendor's profit still rises at a price of %g, where the search ends; give the price", maxPrice)
	case !(best > 0):
		return Policy{}, refuse.Input("vendor.unit_cost", "no wholesale price is profitable: at every price, the vendor's costs exceed its revenue")
	case bestPrice == 0:
		return Policy{}, refuse.Input("buyer.1.inventory_charge", "no best wholesale price exists: the inventory charges are so high that profit rises as the price falls to 0")
	}
	return AtPrice(m, bestPrice)
}
