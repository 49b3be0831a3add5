// Package price turns a cycle's stocks and shipments into costs per unit time.
package price

import "example.com/stocktake.git/analytic"

// Vendor prices a vendor's cycle: one setup, the shipments that it pays for,
// and its average stock.
func Vendor(v analytic.Vendor, cycle float64, shipments int, stock float64) analytic.Party {
	return analytic.Party{
		Stock: stock, HoldingCost: v.HoldingCost * stock,
		SetupCost: v.SetupCost / cycle, ShipmentCost: float64(shipments) * v.ShipmentCost / cycle,
	}
}

// Buyer prices a buyer's cycle: the shipments that it pays for, and its
// average and peak stock.
func Buyer(b analytic.Buyer, cycle float64, shipments int, stock, peak float64) analytic.Party {
	return analytic.Party{
		Stock: stock, PeakStock: peak, HoldingCost: b.HoldingCost * stock,
		ShipmentCost: float64(shipments) * b.OrderCost / cycle,
	}
}
