package validation_test

import (
	"fmt"
	"math"
	"math/rand/v2"
	"os"
	"path/filepath"
	"strings"
	"testing"

	. "example.com/stocktake.git/internal/testkit"
	"example.com/stocktake.git/scenarios"
	"example.com/stocktake.git/validation"
)

func stages(lines ...string) string {
	return "model: network\nstages:\n- {" + strings.Join(lines, "}\n- {") + "}\n"
}

// matches holds quantities of two scenarios against each other, to their joint 99.99% interval.
func matches(t *testing.T, a, b string, pairs ...string) {
	t.Helper()
	one, other := validate(t, a, validation.Options{Seed: 1, Replications: 32, Horizon: 1000}), validate(t, b, validation.Options{Seed: 2, Replications: 32, Horizon: 1000})
	for i := 0; i < len(pairs); i += 2 {
		x, y := find(t, one, pairs[i]), find(t, other, pairs[i+1])
		if width := math.Hypot(*x.HalfWidth, *y.HalfWidth); math.Abs(*x.Simulated-*y.Simulated) > 2.2*width+1e-9 || width > 0.03*max(1, *x.Simulated) {
			t.Errorf("%v ± %v\n%v ± %v", x, *x.HalfWidth, y, *y.HalfWidth)
		}
	}
}

func TestASinglePeriodicStageMatchesOrderUpTo(t *testing.T) {
	history := filepath.Join(t.TempDir(), "sales.csv")
	if err := os.WriteFile(history, []byte("quantity\n3\n0\n12\n7\n5\n9\n1\n6\n"), 0o600); err != nil {
		t.Fatal(err)
	}
	for _, c := range []struct{ demand, policy string }{
		{"demand: 6, demand_sd: 5, lead_time: 0.3", "review: 0.1, level: 5"},
		{"demand: 1, demand_sd: 3, demand_model: gamma, lead_time: 1", "review: 1, level: 25"},
		{"demand: 6, demand_sd: 3, lead_time: 1.5, unmet: lost", "review: 1, level: 16"},
		{"demand: 6, demand_sd: 3, demand_model: gamma, lead_time: {uniform: [0, 3]}", "review: 1, level: 25, reorder_point: 12"},
		{"demand: 6, demand_model: poisson, customer_sizes: [1, 4], lead_time: 2, accounting: period-end, unmet: lost", "review: 1, level: 20"},
		{"demand_history: '" + history + "', lead_time: 1", "review: 2, level: 20, reorder_point: 13"},
	} {
		t.Run(c.policy, func(t *testing.T) {
			t.Parallel()
			buyer := c.demand + ", order_cost: 3, holding_cost: 1, shortage_cost: 2, backorder_cost: 4, unit_cost: 0.1"
			pairs := []string{"total.cost", "total.cost", "stage.1.stock", "buyer.1.stock", "stage.1.fill_rate", "buyer.1.fill_rate", "stage.1.ready_rate", "buyer.1.ready_rate"}
			matches(t, stages(buyer+", "+c.policy), "model: order-up-to\nbuyers: [{"+buyer+"}]\npolicy: {"+c.policy+"}", pairs...)
		})
	}
}

func TestReorderPointMatchesItsCustomTwin(t *testing.T) {
	matches(t, stages("demand: 1.5, demand_model: poisson, lead_time: 2, holding_cost: 20, backorder_cost: 150, order_cost: 100, reorder_point: 3, order_quantity: 5"),
		builtinText("reorder-point"), "total.cost", "total.cost", "stage.1.fill_rate", "average.fill_rate")
}

// Under lots of Q the position is uniform, so with no lead time the stock is r + Q/2.
func TestAStreamsCrossingHasNoBias(t *testing.T) {
	report := validate(t, stages("demand: 10, demand_sd: 8, demand_model: gamma, holding_cost: 1, reorder_point: 2, order_quantity: 7")+
		"claims: [{quantity: stage.1.stock, value: 5.500}]", validation.Options{Quantities: []string{"stage.1.stock"}, Precision: 0.002})
	expect(t, report.Rows[0], validation.Agrees)
}

func TestRandomTreesKeepTheirBooks(t *testing.T) {
	rng := rand.New(rand.NewPCG(3, 4))
	pick := func(choices ...string) string { return choices[rng.IntN(len(choices))] }
	ran := 0
	for range 60 {
		var lines []string
		for i, size := 0, 1+rng.IntN(4); i < size; i++ {
			line := "holding_cost: 1, " + pick("demand: 3, demand_model: poisson", "demand: 3, demand_model: poisson, customer_sizes: [1, 3]", "demand: 2, demand_sd: 2", "demand: 2, demand_sd: 2, demand_model: gamma", "demand: 1, demand_sd: 0") +
				", lead_time: " + pick("0", "1", "{uniform: [0, 2]}") + pick("", ", review: 0.7", ", review: 1") + pick("", ", unmet: lost") +
				pick(", level: 6", ", level: 9, reorder_point: 3", ", reorder_point: 2, order_quantity: 5")
			if i > 0 {
				line += fmt.Sprint(", supplier: ", 1+rng.IntN(i))
			}
			lines = append(lines, line)
		}
		text := stages(lines...) + "policy: {position: " + pick("local", "echelon") + "}"
		report, err := validation.Simulate(t.Context(), read(text), validation.Options{Replications: 4, Horizon: 100, Warmup: new(10.0)})
		if err != nil && strings.Contains(err.Error(), "under continuous review") {
			continue
		} else if err != nil {
			t.Fatalf("%v\n%s", err, text)
		}
		ran++
		for _, row := range report.Rows {
			if row.Simulated != nil && *row.Simulated < -1e-6 && !strings.HasSuffix(row.Quantity, "fill_rate") {
				t.Errorf("%v\n%s", row, text)
			}
		}
	}
	if ran < 25 {
		t.Errorf("only %d ran", ran)
	}
}

func TestBadNetworksAreRefusedWithTheirKey(t *testing.T) {
	const shop = "demand: 1, demand_model: poisson, holding_cost: 1, "
	for want, text := range map[string]string{
		"stage.1.supplier: the suppliers form a loop":    stages(shop+"level: 1, supplier: 2", shop+"level: 1, supplier: 1"),
		`stage.2.supplier: unknown stage "dpot"`:         stages(shop+"level: 1, name: depot", shop+"level: 1, supplier: dpot"),
		"stage.1.reorder_point: the policy can never":    stages(shop + "unmet: lost, reorder_point: -1, order_quantity: 3"),
		"stage.2.demand: this stage has no demand":       stages(shop+"level: 1", "holding_cost: 1, level: 3"),
		"stage.1.level: under continuous review":         stages("demand: 5, demand_sd: 1, holding_cost: 1, level: 9"),
		"stage.1.accounting: period-end needs review":    stages(shop + "level: 1, accounting: period-end"),
		"stage.1.order_quantity: give level or order_qu": stages(shop + "level: 1, order_quantity: 2"),
		"no optimum exists":                              stages(shop+"lead_time: 1") + "policy: {solve: best}",
	} {
		all, err := scenarios.Read("test", strings.NewReader(text))
		if err == nil {
			_, err = validation.Simulate(t.Context(), all, validation.Options{})
		}
		Refused(t, err, want)
	}
}

// A size of 1 for every customer hides the network from the exact solvers.
func TestTheSearchOnASimulatedNetworkFindsTheExactOptimum(t *testing.T) {
	text := func(sizes string) string {
		return stages("lead_time: 2, holding_cost: 0.4", "supplier: 1, lead_time: 1, demand: 2, demand_model: poisson, holding_cost: 1, min_fill_rate: 0.8, backorder_cost: 1"+sizes) + "policy: {solve: best}"
	}
	options := validation.Options{Quantities: []string{"total.cost"}}
	exact, searched := validate(t, text(""), options).Rows[0], validate(t, text(", customer_sizes: [1]"), options).Rows[0]
	if exact.Analytic == nil || searched.Analytic != nil || math.Abs(*searched.Simulated / *exact.Analytic - 1) > 0.03 {
		t.Errorf("%v\n%v", exact, searched)
	}
}

func networkRegions() []region {
	const shop = "lead_time: 1, demand_model: poisson, holding_cost: 1, backorder_cost: 10, "
	options := validation.Options{Replications: 16, Horizon: 200}
	return []region{
		{"serial", stages("lead_time: 2, holding_cost: 0.5, level: 8", shop+"supplier: 1, demand: 2, level: 4"), options, exactly("total.cost", "stage.1.stock", "stage.2.fill_rate")},
		{"depot", stages("lead_time: 1, holding_cost: 0.5, level: 3", shop+"supplier: 1, demand: 1, level: 2", shop+"supplier: 1, demand: 2, level: 4"), options,
			exactly("total.cost", "total.backlog", "stage.1.wait", "stage.2.ready_rate")},
	}
}

func TestTargetsAndNeverStocking(t *testing.T) {
	const shop = "demand: 2, demand_model: poisson, holding_cost: 1, lead_time: 1, "
	quick := validation.Options{Replications: 4}
	ranking := Must(validation.Compare(t.Context(), read(stages(shop+"level: 2, min_fill_rate: 0.99")), quick))
	if ranking.Rows[0].Scenario != "test/best" || !strings.Contains(strings.Join(ranking.Notes, " "), "misses its target") {
		t.Error(ranking.Rows[0], ranking.Notes)
	}
	Near(t, "cost", *find(t, validate(t, stages(shop+"unmet: lost, shortage_cost: 0.4")+"policy: {solve: best}", quick), "total.cost").Analytic, 0.8, 1e-12)
}
