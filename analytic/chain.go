// Package analytic holds what the closed-form models share: the description of
// a chain, the outcome of a policy, and the error for an input outside a model.
//
// Each model is a sub-package of pure functions, in which evaluating a policy
// and finding the best one are separate. None of them uses the simulator.
//
// All rates share one unit of time. Buyers are indexed from 0 in slices, and
// numbered from 1 in messages.
package analytic

import (
	"fmt"

	"example.com/stocktake.git/internal/numeric"
)

// MaxCount is the largest number of equal shipments that a solver will choose.
const MaxCount = 1_000_000

// Vendor produces in batches and ships to the buyers.
type Vendor struct {
	ProductionRate float64 // units per unit time
	SetupCost      float64 // per batch
	ShipmentCost   float64 // per shipment that the vendor pays for
	HoldingCost    float64 // per unit per unit time
}

// Buyer meets a steady demand.
type Buyer struct {
	Demand      float64 // units per unit time
	OrderCost   float64 // per shipment that the buyer pays for
	HoldingCost float64 // per unit per unit time
}

// Chain is one vendor and its buyers.
type Chain struct {
	Vendor Vendor
	Buyers []Buyer
}

// Demand returns the buyers' total demand.
func (c Chain) Demand() float64 {
	var sum numeric.Sum
	for _, b := range c.Buyers {
		sum.Add(b.Demand)
	}
	return sum.Value()
}

// Check returns an *[InputError] unless all costs are 0 or more, all demands
// are positive, and production is faster than demand.
func (c Chain) Check() error {
	if len(c.Buyers) == 0 {
		return &InputError{"buyers", "the chain needs a buyer"}
	}
	v := c.Vendor
	if !numeric.NonNegative(v.ProductionRate, v.SetupCost, v.ShipmentCost, v.HoldingCost) {
		return &InputError{"vendor", "rates and costs must be finite, and 0 or more"}
	}
	for i, b := range c.Buyers {
		if !numeric.NonNegative(b.Demand, b.OrderCost, b.HoldingCost) || b.Demand == 0 {
			return &InputError{fmt.Sprintf("buyer.%d", i+1), "demand must be positive, and costs 0 or more"}
		}
	}
	demand := c.Demand()
	if v.ProductionRate < demand*(1+1e-9) {
		return &InputError{"vendor.production_rate", fmt.Sprintf(
			"production (%g) must be faster than total demand (%g)", v.ProductionRate, demand)}
	}
	if v.ProductionRate > demand*1e6 {
		return &InputError{"vendor.production_rate", fmt.Sprintf(
			"production (%g) may be at most a million times total demand (%g)", v.ProductionRate, demand)}
	}
	return nil
}

// Party is what a policy means for one party. Stocks are averages over time,
// and costs are per unit time.
type Party struct {
	Stock        float64
	PeakStock    float64 // for buyers only
	SetupCost    float64 // for the vendor only
	ShipmentCost float64
	HoldingCost  float64
}

// Cost returns the sum of the party's costs.
func (p Party) Cost() float64 { return p.SetupCost + p.ShipmentCost + p.HoldingCost }

// Outcome is what a policy means for a chain.
type Outcome struct {
	Cycle  float64 // time between setups
	Vendor Party
	Buyers []Party
}

// Cost returns the cost of the whole chain per unit time.
func (o Outcome) Cost() float64 {
	cost := o.Vendor.Cost()
	for _, b := range o.Buyers {
		cost += b.Cost()
	}
	return cost
}

// InputError says why a model has no answer: an input is out of range, a
// policy is infeasible, or no optimum exists.
type InputError struct {
	Key    string // the input most to blame, by its path in a scenario
	Reason string
}

func (e *InputError) Error() string { return e.Key + ": " + e.Reason }
