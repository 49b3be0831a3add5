package present

import (
	"fmt"
	"slices"

	"example.com/stocktake.git/cmd/stocktake/internal/plots"
	"example.com/stocktake.git/sim"
	"example.com/stocktake.git/validation"
)

// Stocks draws each stock over a trace of one scenario.
func Stocks(scenario string, events []validation.Event) (*plots.Figure, error) {
	stocks := []plots.Stock{{Name: "vendor"}}
	for _, e := range events {
		stocks[0].Moves = append(stocks[0].Moves, plots.Move{Time: e.Time, Before: e.VendorBefore, After: e.VendorAfter, Shipped: e.VendorAfter < e.VendorBefore})
		for len(stocks) <= e.Buyer {
			stocks = append(stocks, plots.Stock{Name: fmt.Sprintf("buyer %d", len(stocks))})
		}
		stocks[e.Buyer].Moves = append(stocks[e.Buyer].Moves, plots.Move{Time: e.Time, Before: e.BuyerBefore, After: e.BuyerAfter, Shipped: e.Kind == sim.Arrival.String()})
	}
	if !slices.ContainsFunc(stocks[0].Moves, func(m plots.Move) bool { return m.Before != 0 || m.After != 0 }) {
		stocks = stocks[1:]
	}
	return plots.Stocks("Stock over time in "+scenario+".", stocks)
}
