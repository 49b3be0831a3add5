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
	caption := "Stock over time in " + scenario + "."
	if len(events) == 0 || events[0].Buyer == 0 {
		return plots.Stocks(caption, namedStocks(events))
	}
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
	return plots.Stocks(caption, stocks)
}

func namedStocks(events []validation.Event) (stocks []plots.Stock) {
	position := map[string]int{}
	for _, e := range events {
		if e.Stock == "" {
			continue
		}
		if _, seen := position[e.Stock]; !seen {
			position[e.Stock], stocks = len(stocks), append(stocks, plots.Stock{Name: e.Stock})
		}
		own := &stocks[position[e.Stock]]
		own.Moves = append(own.Moves, plots.Move{Time: e.Time, Before: *e.Before, After: *e.After, Shipped: *e.After > *e.Before})
	}
	return stocks
}
