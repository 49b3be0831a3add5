package validation_test

import (
	"context"
	"fmt"
	"log"
	"strings"

	"example.com/stocktake.git/scenarios"
	"example.com/stocktake.git/validation"
)

func ExampleValidate() {
	goyal, err := scenarios.Load("goyal")
	if err != nil {
		log.Fatal(err)
	}
	report, err := validation.Validate(context.Background(), goyal, validation.Options{Quantities: []string{"total.cost"}})
	if err != nil {
		log.Fatal(err)
	}
	fmt.Println(report.Rows[0])
	// Output: total.cost agrees: claimed 1807.8, exact 1807.804, simulated 1807.804.
}

// In a test, fail unless the row's Verdict is Agrees, and print the row.
func ExampleCheck() {
	all, err := scenarios.Read("equal lots", strings.NewReader(`
model: consignment
vendor: {production_rate: 3200, setup_cost: 400, holding_cost: 4}
buyers: [{demand: 1000, order_cost: 25, holding_cost: 5}]
policy: {early: 0, late: 1, late_size: 200}
ranges: {policy.late: [1, 8], policy.late_size: [10, 1000]}`))
	if err != nil {
		log.Fatal(err)
	}
	buyerCost := func(value func(string) float64) float64 {
		lots, size := value("policy.late"), value("policy.late_size")
		return 25*1000/(lots*size) + 5*size/2 // wrong: this pays for one order a cycle
	}
	row, err := validation.Check(context.Background(), all[0], "buyer.1.cost", buyerCost, validation.Options{})
	if err != nil {
		log.Fatal(err)
	}
	fmt.Println(row.Verdict, "at", row.Counterexample)
	fmt.Println(row.Findings[0])
	// Output:
	// differs at policy.late = 2, policy.late_size = 200
	// It holds only when policy.late = 1.
}

func ExampleCompare() {
	goyal, err := scenarios.Load("goyal")
	if err != nil {
		log.Fatal(err)
	}
	report, err := validation.Compare(context.Background(), goyal, validation.Options{})
	if err != nil {
		log.Fatal(err)
	}
	fmt.Println("best:", report.Rows[0].Scenario)
	// Output: best: goyal/hill
}
