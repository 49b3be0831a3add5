package periodic_test

import (
	"context"
	"fmt"
	"log"

	"example.com/stocktake.git/sim"
	"example.com/stocktake.git/sim/periodic"
)

// Packs of 12 round each order up, which raises both the stock and the service of a level.
func Example() {
	sales := []float64{4, 8, 1, 6, 0, 9, 5, 7}
	demand := sim.FromHistory(sales, sim.Resample, 1)
	system := sim.System{Demand: demand, LeadTime: sim.Constant(1), Review: 1, Level: 10}
	for _, pack := range []float64{0, 12} {
		const seed, replications = 1, 32
		simulator := periodic.New(periodic.Item{System: system, Pack: pack})
		m, err := simulator.Simulate(context.Background(), seed, replications)
		if err != nil {
			log.Fatal(err)
		}
		fmt.Printf("pack %g: stock %.0f, fill rate %.1f\n", pack, m.Stock.Value, m.FillRate.Value)
	}
	// Output:
	// pack 0: stock 3, fill rate 0.7
	// pack 12: stock 8, fill rate 0.9
}

// With a lead time of 1, the net stock ends these periods at 6, −2, 1 and 3.
func ExampleShelf() {
	const level = 10
	rule := periodic.Rule{Review: 1, LeadTime: sim.Constant(1)}
	shelf, err := periodic.NewShelf(rule, periodic.Start{Position: level})
	if err != nil {
		log.Fatal(err)
	}
	for _, demand := range []float64{4, 8, 1, 6} {
		shelf.Play(level, demand)
	}
	fmt.Printf("%g of %g units were short\n", shelf.Tally().Short, shelf.Tally().Demand)
	// Output: 2 of 19 units were short
}
