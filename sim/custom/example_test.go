package custom_test

import (
	"context"
	"fmt"
	"log"
	"strings"

	"example.com/stocktake.git/scenarios"
	"example.com/stocktake.git/sim/custom"
)

const lotSizing = `
model: custom
parameters: {D: 100, K: 50, h: 4}
policy: {solve: best, Q: [1, 500]}
state: {I: {start: 0, rate: -D}}
events: {order: {when: I <= 0, do: [I += Q]}}
cycle: order
costs:
  ordering: {per: order, amount: K}
  holding: {per: time, amount: h*I}
`

func Example() {
	loaded, err := scenarios.Read("lot-sizing", strings.NewReader(lotSizing))
	if err != nil {
		log.Fatal(err)
	}
	simulator, err := custom.New(loaded[0])
	if err != nil {
		log.Fatal(err)
	}
	lotsOf40 := custom.Options{Policy: []float64{40}}
	results, err := simulator.Simulate(context.Background(), lotsOf40)
	if err != nil {
		log.Fatal(err)
	}
	for _, r := range results[:4] {
		fmt.Printf("%s = %.6g\n", r.Name, r.Value)
	}

	trace, err := simulator.Trace(context.Background(), lotsOf40)
	if err != nil {
		log.Fatal(err)
	}
	first := trace.Moments[0]
	fmt.Println(first.Event, "takes", trace.Stocks[0], "from", first.Before[0], "to", first.After[0])
	// Output:
	// total.cost = 205
	// cost.ordering = 125
	// cost.holding = 80
	// cycle.length = 0.4
	// order takes I from 0 to 40
}
