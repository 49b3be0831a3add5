package chains

// The vendor's moves are of its cycle, its price and the backlogs that it allows. A retailer's are of its own price.
// An audit looks for a lower cost, so each profit is negated.

import (
	"context"
	"slices"

	"example.com/stocktake.git/analytic/pricing"
)

// farPrices are further factors for the price, since profit can have several peaks.
var farPrices = []float64{1.0 / 128, 1.0 / 32, 1.0 / 8, 8, 32, 128}

func auditPricing(ctx context.Context, a *audit, m pricing.Market, p pricing.Policy, freePrice bool) {
	moves := stepped(func(f float64) pricing.Policy {
		moved := p
		moved.Cycle *= f
		return moved
	})
	if freePrice {
		for _, f := range slices.Concat(steps, farPrices) {
			if moved, err := pricing.AtPrice(m, f*p.WholesalePrice); err == nil {
				moves = append(moves, moved)
			}
		}
	}
	audited := a.audited()
	for _, i := range audited {
		withBacklog := func(f float64) pricing.Policy {
			moved := p
			moved.BacklogFractions = withEntry(p.BacklogFractions, i, f*p.BacklogFractions[i])
			return moved
		}
		moves = append(moves, stepped(withBacklog)...)
	}
	challenge(a, vendor, p, moves, func(p pricing.Policy) (float64, error) {
		r, err := replayPricing(ctx, m, p, 0)
		return -r.simulated.Profit(), err
	})
	if o, err := pricing.Evaluate(m, p); err == nil && o.LostSales > 0 {
		return // a rationed retailer's price is kept, and not said to be its best
	}
	for _, i := range audited {
		best := m.Retailers[i].Price(p.WholesalePrice)
		prices := stepped(func(f float64) float64 { return f * best })
		challenge(a, party(i), best, prices, func(price float64) (float64, error) {
			profit, err := retailProfit(ctx, m.Retailers[i], p, price)
			return -profit, err
		})
	}
}

// retailProfit replays a retailer at a price. It takes supply for granted, so it is replayed alone, with a vendor
// who can make twice its demand.
func retailProfit(ctx context.Context, r pricing.Retailer, p pricing.Policy, price float64) (float64, error) {
	alone := pricing.Market{
		Vendor:    pricing.Vendor{ProductionRate: 2 * r.Demand(price)},
		Retailers: []pricing.Retailer{r},
	}
	policy := pricing.Policy{WholesalePrice: p.WholesalePrice, Cycle: p.Cycle, BacklogFractions: []float64{0}}
	got, _, err := sell(ctx, alone, policy, []float64{price}, 0)
	if err != nil {
		return 0, err
	}
	return got.Retailers[0].Profit, nil
}
