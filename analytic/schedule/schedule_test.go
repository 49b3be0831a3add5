package schedule_test

import (
	"fmt"

	"example.com/stocktake.git/analytic"
	"example.com/stocktake.git/analytic/schedule"
)

// This is Example 1 of Bylka (2013), written out as a timetable.
func ExampleEvaluate() {
	chain := analytic.Chain{Vendor: analytic.Vendor{ProductionRate: 21}, Buyers: []analytic.Buyer{{Demand: 7}}}
	o, _ := schedule.Evaluate(chain, []schedule.Shipment{
		{At: 4, Size: 84}, {At: 8, Size: 84}, {At: 12, Size: 84},
		{At: 40, Size: 42}, {At: 46, Size: 42}, {At: 52, Size: 42}, {At: 58, Size: 42},
	}, nil)
	fmt.Printf("cycle %g; stock-time %.0f and %.0f\n", o.Cycle, o.Vendor.Stock*o.Cycle, o.Buyers[0].Stock*o.Cycle)
	// Output: cycle 60; stock-time 6048 and 4032
}
