package network_test

import (
	"context"
	"fmt"
	"log"

	"example.com/stocktake.git/analytic/network"
)

func ExampleBest() {
	ctx := context.Background()
	best, err := network.Best(ctx, network.Network{Stages: []network.Stage{{
		Supplier: network.Outside, Demand: 1.5, LeadTime: 2,
		HoldingCost: 20, BackorderCost: 150, OrderCost: 100,
		FindPoint: true, FindQuantity: true,
	}}})
	if err != nil {
		log.Fatal(err)
	}
	outcomes, err := network.Evaluate(ctx, best)
	if err != nil {
		log.Fatal(err)
	}
	fmt.Printf("order %g at %g, for %.5f\n", best.Stages[0].Quantity, best.Stages[0].ReorderPoint, outcomes[0].Cost())
	// Output: order 5 at 3, for 107.92358
}

func ExampleApproximate() {
	// A depot and five bases, each with a base stock of 1.
	n := network.Network{Stages: []network.Stage{{Supplier: network.Outside, LeadTime: 0.02531, Quantity: 1}}}
	for range 5 {
		n.Stages = append(n.Stages, network.Stage{Supplier: 0, Demand: 18.56, LeadTime: 0.0125, Quantity: 1})
	}
	methods, err := network.Approximate(context.Background(), n, false)
	if err != nil {
		log.Fatal(err)
	}
	for _, m := range methods {
		fmt.Printf("%s: %.6f waiting\n", m.Title, 5*m.Outcomes[1].CustomerBacklog)
	}
	// Output:
	// METRIC (Sherbrooke, 1968): 0.574329 waiting
	// the two-moment fit (Graves, 1985): 0.605843 waiting
}
