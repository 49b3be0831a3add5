// Package pricing is the vendor-managed inventory game of Yu, Liang and Huang
// (2006).
//
// The vendor sets one wholesale price, a common cycle and each retailer's
// planned backlog, and pays every inventory cost. Retailers set their prices,
// and demand follows. Equation numbers are the paper's.
package pricing

import (
	"fmt"
	"math"

	"example.com/stocktake.git/analytic/internal/refuse"
	"example.com/stocktake.git/internal/numeric"
)

const (
	maxElasticity = 100
	maxPrice      = 1e50   // that the solver tries
	noSales       = 1e-100 // a demand below this counts as none
	// Demand within this share of the production rate keeps the line running.
	fullLoad = 1e-11
)

// Vendor is the manufacturer.
type Vendor struct {
	ProductionRate float64 // P, units per unit time
	SetupCost      float64 // Sₚ, per batch
	HoldingCost    float64 // Hₚ, per unit per unit time
	UnitCost       float64 // cₘ, per unit made
}

// Retailer sells MarketSize·price^−Elasticity units per unit time.
type Retailer struct {
	MarketSize, Elasticity float64 // Kᵢ and eᵢ
	OrderCost              float64 // per lot
	HoldingCost            float64 // per unit per unit time
	BackorderCost          float64 // per unit short per unit time
	TransportCost          float64 // φᵢ, per unit
	InventoryCharge        float64 // ζᵢ, per unit, paid to the vendor
}

// Price returns the retailer's best price at a wholesale price (Eq. 19).
func (r Retailer) Price(wholesale float64) float64 {
	return (wholesale + r.InventoryCharge) * r.Elasticity / (r.Elasticity - 1)
}

// Demand returns the retailer's demand at a retail price (Eq. 2).
func (r Retailer) Demand(price float64) float64 {
	return r.MarketSize * math.Exp(-r.Elasticity*math.Log(price))
}

// Market is the vendor and its retailers.
type Market struct {
	Vendor    Vendor
	Retailers []Retailer
	// Rationed allows a price at which demand exceeds capacity, which the paper's
	// model does not. Retailers keep their prices and share the line's output in
	// proportion to their demands; the rest is lost.
	Rationed bool
}

// Policy is what the vendor decides.
type Policy struct {
	WholesalePrice   float64
	Cycle            float64
	BacklogFractions []float64 // the share of the cycle that each retailer spends in backlog
}

// Outcome is what a policy means for everyone. Stocks are averages over time,
// and money is per unit time.
type Outcome struct {
	SpareCapacity bool    // the paper's x: the line stops, so each cycle has a setup
	LostSales     float64 // demand that rationing turns away
	Stock         float64
	Revenue       float64 // wholesale price and inventory charges
	// The vendor's costs, at its own site and at the retailers'.
	SetupCost, HoldingCost, UnitCost, TransportCost float64
	OrderCost, RetailHoldingCost, BackorderCost     float64
	Retailers                                       []RetailOutcome
}

// RetailOutcome is one retailer's part of an Outcome.
type RetailOutcome struct {
	Price, Demand, Stock, PeakStock, Backlog, FillRate, Profit float64
	// These are Demand and FillRate, unless the retailer is rationed.
	Sales, ReadyRate float64
}

// Cost returns the sum of the vendor's costs.
func (o Outcome) Cost() float64 {
	return o.SetupCost + o.HoldingCost + o.UnitCost + o.TransportCost + o.OrderCost + o.RetailHoldingCost + o.BackorderCost
}

// Profit returns the vendor's profit (Eq. 8).
func (o Outcome) Profit() float64 { return o.Revenue - o.Cost() }

func (m Market) check() error {
	v := m.Vendor
	if !numeric.Positive(v.ProductionRate) || !numeric.NonNegative(v.SetupCost, v.HoldingCost, v.UnitCost) {
		return refuse.Input("vendor", "the production rate must be positive, and costs 0 or more")
	}
	if len(m.Retailers) == 0 {
		return refuse.Input("buyers", "the market needs a retailer")
	}
	for i, r := range m.Retailers {
		if !numeric.Positive(r.MarketSize) || !numeric.NonNegative(r.OrderCost, r.HoldingCost, r.BackorderCost, r.TransportCost, r.InventoryCharge) {
			return refuse.Input(refuse.BuyerKey(i, "market_size"), "must be positive, and buyer %d's costs 0 or more", i+1)
		}
		if !(r.Elasticity > 1) {
			return refuse.Input(refuse.BuyerKey(i, "elasticity"), "must be above 1: at %g buyer %d has no best price, since a higher one always earns more", r.Elasticity, i+1)
		}
		if r.Elasticity > maxElasticity {
			return refuse.Input(refuse.BuyerKey(i, "elasticity"), "may be at most %d", maxElasticity)
		}
	}
	return nil
}

func (m Market) load(wholesale float64) float64 {
	var demand numeric.Sum
	for _, r := range m.Retailers {
		demand.Add(r.Demand(r.Price(wholesale)))
	}
	return demand.Value() / m.Vendor.ProductionRate
}

// supplied returns the share of each retailer's demand that it gets.
func (m Market) supplied(wholesale float64) float64 {
	if m.Rationed {
		if load := m.load(wholesale); load > 1+fullLoad {
			return 1 / load
		}
	}
	return 1
}

// lowestPrice returns the wholesale price at which demand meets capacity, or 0
// if there is room even then.
func (m Market) lowestPrice() float64 {
	if m.load(0) <= 1 {
		return 0
	}
	low, high := 1.0, 1.0
	for m.load(high) > 1 {
		low, high = high, high*16
	}
	for m.load(low) <= 1 {
		low, high = low/16, low
	}
	return numeric.Root(func(price float64) float64 { return min(m.load(price), 1e3) - 1 }, low, high)
}

// checkPrice refuses a wholesale price at which demand exceeds capacity, unless
// the market is rationed, and names the lowest feasible one.
func checkPrice(m Market, wholesale float64) error {
	if err := m.check(); err != nil {
		return err
	}
	if !numeric.Positive(wholesale) {
		return refuse.Input("policy.wholesale_price", "must be positive")
	}
	switch load := m.load(wholesale); {
	case m.Rationed && !numeric.Finite(load):
		return refuse.Input("policy.wholesale_price", "at %g demand is too large to compute", wholesale)
	case !m.Rationed && load > 1+fullLoad:
		return refuse.Input("policy.wholesale_price", "at %g demand (%.6g) exceeds capacity (%g), which is outside the model unless policy.ration is true; the lowest feasible price is %.15g",
			wholesale, min(load*m.Vendor.ProductionRate, math.MaxFloat64), m.Vendor.ProductionRate, m.lowestPrice())
	}
	supplied := m.supplied(wholesale)
	for i, r := range m.Retailers {
		if supplied*r.Demand(r.Price(wholesale)) < noSales {
			return refuse.Input("policy.wholesale_price", "at %g buyer %d sells nothing", wholesale, i+1)
		}
	}
	return nil
}

// Evaluate returns the outcome once the retailers have set their prices
// (Eqs. 3 to 8).
func Evaluate(m Market, p Policy) (Outcome, error) {
	if err := checkPrice(m, p.WholesalePrice); err != nil {
		return Outcome{}, err
	}
	if !numeric.Positive(p.Cycle) {
		return Outcome{}, refuse.Input("policy.cycle", "must be positive")
	}
	if len(p.BacklogFractions) != len(m.Retailers) {
		return Outcome{}, refuse.Input("policy.backlog_fractions", "has %d entries; give one for each of the %d buyers", len(p.BacklogFractions), len(m.Retailers))
	}
	o := Outcome{SpareCapacity: m.load(p.WholesalePrice) < 1-fullLoad, Retailers: make([]RetailOutcome, len(m.Retailers))}
	supplied := m.supplied(p.WholesalePrice)
	for i, r := range m.Retailers {
		b := p.BacklogFractions[i]
		if !(b >= 0 && b <= 1) {
			return Outcome{}, refuse.Input(fmt.Sprintf("policy.backlog_fractions.%d", i+1), "must lie between 0 and 1")
		}
		price := r.Price(p.WholesalePrice)
		demand := r.Demand(price)
		sales := supplied * demand
		lot := sales * p.Cycle
		retail := RetailOutcome{
			Price: price, Demand: demand, Sales: sales, Profit: price * sales / r.Elasticity, // Eq. 21
			Stock: lot * (1 - b) * (1 - b) / 2, PeakStock: lot * (1 - b), Backlog: lot * b * b / 2, FillRate: supplied * (1 - b), ReadyRate: 1 - b,
		}
		o.Retailers[i] = retail
		o.LostSales += demand - sales
		o.Stock += sales * lot / (2 * m.Vendor.ProductionRate)
		o.Revenue += sales * (p.WholesalePrice + r.InventoryCharge)
		o.UnitCost += sales * m.Vendor.UnitCost
		o.TransportCost += sales * r.TransportCost
		o.OrderCost += r.OrderCost / p.Cycle
		o.RetailHoldingCost += r.HoldingCost * retail.Stock
		o.BackorderCost += r.BackorderCost * retail.Backlog
	}
	o.HoldingCost = m.Vendor.HoldingCost * o.Stock
	if o.SpareCapacity {
		o.SetupCost = m.Vendor.SetupCost / p.Cycle
	}
	return o, nil
}
