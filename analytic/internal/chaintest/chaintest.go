// Package chaintest holds the chains that the models' tests share.
package chaintest

import (
	"math"

	"example.com/stocktake.git/analytic"
	"example.com/stocktake.git/internal/testkit"
)

// Goyal returns the chain of Goyal's example.
func Goyal() analytic.Chain {
	return analytic.Chain{
		Vendor: analytic.Vendor{ProductionRate: 3200, SetupCost: 400, ShipmentCost: 25, HoldingCost: 4},
		Buyers: []analytic.Buyer{{Demand: 1000, OrderCost: 25, HoldingCost: 5}},
	}
}

// Random returns a chain whose best counts are mostly small, at any magnitude
// from 1e-3 to 1e9 and with P/D from 1.001 to 1000.
func Random(r testkit.Random, buyers int) analytic.Chain {
	units, money, holding := r.Log(1e-3, 1e9), r.Log(1e-3, 1e9), r.Log(1e-3, 1e9)
	c := analytic.Chain{Vendor: analytic.Vendor{SetupCost: money * r.Log(0.5, 20), ShipmentCost: money * r.Log(0.2, 5), HoldingCost: holding * r.Log(0.2, 5)}}
	for range buyers {
		c.Buyers = append(c.Buyers, analytic.Buyer{Demand: units * r.Log(0.3, 3), OrderCost: money * r.Log(0.2, 5), HoldingCost: holding * r.Log(0.2, 5)})
	}
	c.Vendor.ProductionRate = c.Demand() * (1 + r.Log(0.001, 999))
	return c
}

// Extreme returns a chain whose best counts may be large or very unequal: its
// shipments may be almost free, its holding costs far apart, and its load near 1.
func Extreme(r testkit.Random, buyers int) analytic.Chain {
	c := analytic.Chain{Vendor: analytic.Vendor{SetupCost: r.Log(10, 1000), ShipmentCost: r.Log(0.001, 100), HoldingCost: r.Log(0.01, 100)}}
	for range buyers {
		c.Buyers = append(c.Buyers, analytic.Buyer{Demand: r.Log(10, 1000), OrderCost: r.Log(0.01, 100), HoldingCost: r.Log(0.01, 100)})
	}
	c.Vendor.ProductionRate = c.Demand() * (1 + r.Log(1e-4, 100))
	return c
}

// Combinations calls visit with every list of so many counts from 1 to most.
func Combinations(length, most int, visit func(counts []int)) {
	if length == 0 {
		visit(nil)
		return
	}
	Combinations(length-1, most, func(counts []int) {
		for n := 1; n <= most; n++ {
			visit(append(counts[:len(counts):len(counts)], n))
		}
	})
}

// BestScale returns the least cost of an outcome when all its lots are scaled
// together: fixed costs fall as holding costs rise.
func BestScale(parties ...analytic.Party) float64 {
	var fixed, holding float64
	for _, p := range parties {
		fixed, holding = fixed+p.SetupCost+p.ShipmentCost, holding+p.HoldingCost
	}
	return 2 * math.Sqrt(fixed*holding)
}
