package commoncycle

import (
	"cmp"
	"math"
	"slices"

	"example.com/stocktake.git/analytic"
	"example.com/stocktake.git/analytic/internal/refuse"
	"example.com/stocktake.git/analytic/internal/stepcount"
)

// VendorResponse returns the cycle that is best for the vendor alone, given
// the counts (section 4.2).
func VendorResponse(c analytic.Chain, shipments []int) (Policy, error) {
	if err := cmp.Or(checkVendorChooses(c), refuse.Counts("policy.shipments", shipments, len(c.Buyers))); err != nil {
		return Policy{}, err
	}
	v := c.Vendor
	cycle := math.Sqrt(2 * v.ProductionRate * v.SetupCost / (v.HoldingCost * lotSquares(c, shipments)))
	return Policy{Cycle: cycle, Shipments: slices.Clone(shipments)}, nil
}

// Sequential returns the sequential solution as the paper prints it: the cycle
// of the equilibrium in fractional counts, with the counts then rounded.
func Sequential(c analytic.Chain) (Policy, error) {
	paces, err := buyerPaces(c)
	if err != nil {
		return Policy{}, err
	}
	sum := 0.0
	for i, b := range c.Buyers {
		sum += b.Demand * b.Demand / paces[i]
	}
	p := Policy{Cycle: 2 * c.Vendor.ProductionRate * c.Vendor.SetupCost / (c.Vendor.HoldingCost * sum)}
	for _, pace := range paces {
		if pace*p.Cycle > analytic.MaxCount {
			return Policy{}, refuse.TooMany("policy.shipments")
		}
		p.Shipments = append(p.Shipments, max(1, int(math.Round(pace*p.Cycle))))
	}
	return p, nil
}

// SequentialInteger returns an equilibrium in whole counts: the one that best
// responses reach from [Sequential]. Each side's response rises with the
// other's choice, so they settle.
func SequentialInteger(c analytic.Chain) (Policy, error) {
	paces, err := buyerPaces(c)
	if err != nil {
		return Policy{}, err
	}
	p, err := Sequential(c)
	for err == nil {
		if p, err = VendorResponse(c, p.Shipments); err != nil {
			break
		}
		answer := stepcount.All(paces, p.Cycle)
		if slices.Equal(answer, p.Shipments) {
			break
		}
		p.Shipments = answer
	}
	return p, err
}

func checkVendorChooses(c analytic.Chain) error {
	return cmp.Or(c.Check(), refuse.NoBestSize(c.Vendor.SetupCost, c.Vendor.HoldingCost, "vendor.setup_cost", "vendor.holding_cost"))
}

// buyerPaces returns each buyer's ideal count per unit of cycle.
func buyerPaces(c analytic.Chain) ([]float64, error) {
	if err := checkVendorChooses(c); err != nil {
		return nil, err
	}
	paces := make([]float64, len(c.Buyers))
	for i, b := range c.Buyers {
		if b.OrderCost == 0 {
			return nil, refuse.FreeShipments(refuse.BuyerKey(i, "order_cost"), "policy.shipments")
		}
		if b.HoldingCost == 0 {
			return nil, refuse.Input(refuse.BuyerKey(i, "holding_cost"), "no sequential solution exists: buyer %d's stock costs nothing, so its best fractional count is 0", i+1)
		}
		paces[i] = b.Demand * math.Sqrt(b.HoldingCost/(2*b.OrderCost*c.Vendor.ProductionRate))
	}
	return paces, nil
}
