package pricing_test

import (
	"fmt"
	"math"
	"testing"

	"example.com/stocktake.git/analytic/pricing"
	. "example.com/stocktake.git/internal/testkit"
)

func baseExample() pricing.Market {
	m := pricing.Market{Vendor: pricing.Vendor{ProductionRate: 200, SetupCost: 150, HoldingCost: 3, UnitCost: 150}}
	for _, r := range [][2]float64{{2e6, 1.4}, {2.5e6, 1.3}, {1.5e6, 1.5}} {
		m.Retailers = append(m.Retailers, pricing.Retailer{
			MarketSize: r[0], Elasticity: r[1], OrderCost: 50, HoldingCost: 6, BackorderCost: 300, TransportCost: 5, InventoryCharge: 7,
		})
	}
	return m
}

func ExampleStackelberg() {
	market := baseExample()
	policy, _ := pricing.Stackelberg(market)
	outcome, _ := pricing.Evaluate(market, policy)
	fmt.Printf("price %.3f, cycle %.5f, profits %.2f and %.2f\n", policy.WholesalePrice, policy.Cycle, outcome.Profit(), outcome.Retailers[0].Profit)
	// Output: price 597.108, cycle 0.75194, profits 68255.30 and 66808.05
}

func TestBestPriceIsNoWorseThanBruteForce(t *testing.T) {
	r, severalPeaks := NewRandom(1), 0
	for range 300 {
		m := pricing.Market{Vendor: pricing.Vendor{ProductionRate: r.Log(10, 1e6), SetupCost: r.Log(1, 500), HoldingCost: r.Log(0.01, 1), UnitCost: 10}}
		for range r.Between(1, 4) {
			e := 1 + r.Log(0.03, 8)
			m.Retailers = append(m.Retailers, pricing.Retailer{
				MarketSize: r.Log(100, 1e4) * math.Pow(10*e/(e-1), e) * (e - 1), Elasticity: e,
				OrderCost: r.Log(1, 50), HoldingCost: r.Log(0.01, 1), BackorderCost: r.Log(0.1, 10), InventoryCharge: r.Log(0.01, 1),
			})
		}
		got := Must(pricing.Evaluate(m, Must(pricing.Stackelberg(m)))).Profit()
		peaks, last, rising := 0, math.Inf(-1), true
		for price := 1.0; price < 1e6; price *= 1.01 {
			p, err := pricing.AtPrice(m, price)
			if err != nil {
				continue
			}
			profit := Must(pricing.Evaluate(m, p)).Profit()
			if profit > got*(1+1e-9) {
				t.Fatalf("%+v: the price %g earns %g, the solution %g", m, price, profit, got)
			}
			if rising && profit < last {
				peaks++
			}
			last, rising = profit, profit > last
		}
		if peaks > 1 {
			severalPeaks++
		}
	}
	if severalPeaks == 0 {
		t.Error("no market had several peaks, so the search was not put to the test")
	}
}

func ExampleAtPrice_rationed() {
	market := baseExample()
	market.Rationed = true
	for _, price := range []float64{200, 397.11} {
		policy, _ := pricing.AtPrice(market, price)
		outcome, _ := pricing.Evaluate(market, policy)
		fmt.Printf("profit %.3f, setups %g\n", outcome.Profit(), outcome.SetupCost)
	}
	// Output:
	// profit 9745.861, setups 0
	// profit 49165.703, setups 0
}

func TestRationingSharesTheCapacityInProportion(t *testing.T) {
	m := baseExample()
	m.Rationed = true
	o := Must(pricing.Evaluate(m, Must(pricing.AtPrice(m, 200))))
	capacity := m.Vendor.ProductionRate
	for _, r := range o.Retailers {
		Near(t, "share of the sales", r.Sales/capacity, r.Demand/(capacity+o.LostSales), 1e-12)
		Near(t, "fill rate", r.FillRate, r.ReadyRate*r.Sales/r.Demand, 1e-12)
	}
	_, err := pricing.Stackelberg(m)
	Refused(t, err, "policy.ration", "needs a wholesale_price")
	m.Retailers[0].InventoryCharge = 0
	_, err = pricing.AtPrice(m, 1e-300)
	Refused(t, err, "policy.wholesale_price", "too large")
}

func TestRationingChangesNothingWithinCapacity(t *testing.T) {
	plain, rationed := baseExample(), baseExample()
	rationed.Rationed = true
	profit := func(m pricing.Market) float64 {
		return Must(pricing.Evaluate(m, Must(pricing.AtPrice(m, 500)))).Profit()
	}
	Near(t, "profit", profit(rationed), profit(plain), 0)
}

func TestRefusals(t *testing.T) {
	m := baseExample()
	_, err := pricing.AtPrice(m, 397.11)
	Refused(t, err, "exceeds capacity", "policy.ration", "lowest feasible price is 490.517")
	m.Retailers[1].Elasticity = 1
	_, err = pricing.Stackelberg(m)
	Refused(t, err, "buyer.2.elasticity", "no best price")
	m.Retailers = []pricing.Retailer{{MarketSize: 100, Elasticity: 3, OrderCost: 1e6, HoldingCost: 50, BackorderCost: 50}}
	_, err = pricing.Stackelberg(m)
	Refused(t, err, "no wholesale price is profitable")
}

// Revenue at full capacity is 1e20 times that at the best price, and all of it at a loss.
func TestThePriceSearchPassesAHugeRevenue(t *testing.T) {
	m := pricing.Market{
		Vendor:    pricing.Vendor{ProductionRate: 1e25, SetupCost: 1, HoldingCost: 1, UnitCost: 10},
		Retailers: []pricing.Retailer{{MarketSize: 1e25, Elasticity: 21, OrderCost: 1}},
	}
	// Stock costs next to nothing, so the price is the monopolist's: cost·e/(e − 1).
	Near(t, "price", Must(pricing.Stackelberg(m)).WholesalePrice, 10.5, 1e-6)

	m.Vendor.UnitCost, m.Retailers[0].Elasticity = 1e40, 1+1e-12
	_, err := pricing.Stackelberg(m)
	Refused(t, err, "policy.wholesale_price", "still rises")
}
