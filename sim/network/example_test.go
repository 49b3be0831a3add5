package network_test

import (
	"context"
	"fmt"
	"log"

	"example.com/stocktake.git/sim"
	"example.com/stocktake.git/sim/network"
)

// A depot supplies two shops, and all three keep a base stock.
func Example() {
	day := sim.Constant(1)
	shops := network.Network{Stages: []network.Stage{
		{Name: "depot", Supplier: network.Outside, LeadTime: day, Point: 5, Level: 5},
		{Name: "north", Supplier: 0, LeadTime: day, Demand: sim.Poisson{Mean: 1}, Point: 3, Level: 3},
		{Name: "south", Supplier: 0, LeadTime: day, Demand: sim.Poisson{Mean: 2}, Point: 4, Level: 4},
	}}
	const seed, replications = 1, 32
	measures, err := network.New(shops).Simulate(context.Background(), seed, replications)
	if err != nil {
		log.Fatal(err)
	}
	for i, m := range measures {
		fmt.Printf("%s: stock %.1f, fill rate %.1f\n", shops.Stages[i].Name, m.Stock.Value, m.FillRate.Value)
	}
	// Output:
	// depot: stock 2.1, fill rate 0.8
	// north: stock 2.0, fill rate 0.9
	// south: stock 2.0, fill rate 0.8
}

// Steady demand of 2 reaches the reorder point of 3 at time 2, and the lot takes 1 to come.
func ExampleSimulator_Trace() {
	shop := network.Stage{
		Supplier: network.Outside, LeadTime: sim.Constant(1), Demand: sim.Normal{Mean: 2}, Point: 3, Quantity: 4,
	}
	const seed, horizon = 1, 3.5
	simulator := network.New(network.Network{Stages: []network.Stage{shop}})
	trace, err := simulator.Trace(context.Background(), seed, horizon)
	if err != nil {
		log.Fatal(err)
	}
	for _, m := range trace.Moments {
		if m.Event != "" {
			fmt.Printf("%.1f %s: %s from %.1f to %.1f\n", m.Time, m.Event, trace.Stocks[0], m.Before[0], m.After[0])
		}
	}
	// Output:
	// 2.0 order: stage 1 from 3.0 to 3.0
	// 3.0 arrival: stage 1 from 1.0 to 5.0
}
