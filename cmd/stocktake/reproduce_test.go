package main

import (
	"bytes"
	"encoding/json"
	"fmt"
	"os"
	"path/filepath"
	"strings"
	"testing"

	. "example.com/stocktake.git/internal/testkit"
	"example.com/stocktake.git/validation"
)

func firstClaim(t *testing.T, args ...string) validation.Row {
	t.Helper()
	var out, complaints bytes.Buffer
	var report validation.Report
	run(t.Context(), append(args, "--format", "json"), nil, &out, &complaints)
	if err := json.Unmarshal(out.Bytes(), &report); err != nil {
		t.Fatalf("%q: %s", args, &complaints)
	}
	for _, row := range report.Rows {
		if row.Formula != "" {
			return row
		}
	}
	t.Fatalf("%q: no claim", args)
	return validation.Row{}
}

func TestACounterexampleFailsUnderItsOwnCommand(t *testing.T) {
	const symbols = "symbols: {D: buyer.1.demand, h: buyer.1.holding_cost, b: buyer.1.shortage_cost, s: buyer.1.demand_sd, k: policy.safety_factor, q: policy.late_size}\n"
	const periodic = "model: order-up-to\npolicy: {review: 1, safety_factor: 2}\nranges: {k: [0, 7], D: [50, 500]}\nbuyers: [{demand: 100, demand_sd: 10, order_cost: 5, holding_cost: 1, shortage_cost: 8"
	r, refuted := NewRandom(1), 0
	for i := range 36 {
		c := []struct{ scenario, quantity, formula, flags string }{
			{"model: consignment\nvendor: {production_rate: 3200, setup_cost: 400, shipment_cost: 25, holding_cost: 4}\nbuyers: [{demand: 1000, order_cost: 25, holding_cost: 5}]\n" +
				"policy: {solve: joint}\nranges: {D: [100, 4000], h: [4, 9]}\n", "buyer.1.cost.order", "25*D/q", "--set h=6"},
			{periodic + "}]\n", "buyer.1.cost.shortage", "b*s*(pdf(k) - k*(1 - cdf(k)))", "--replications 4"},
			{periodic + ", unmet: lost}]\n", "buyer.1.stock", "D/2 + k*s", "--replications 8 --horizon 200"},
		}[i%3]
		path := filepath.Join(t.TempDir(), "claim.yaml")
		claim := fmt.Sprintf("claims: [{quantity: %s, formula: '(%s)*(1 + %g*D/100)'}]", c.quantity, c.formula, r.Log(1e-10, 1))
		if err := os.WriteFile(path, []byte(c.scenario+symbols+claim), 0o600); err != nil {
			t.Fatal(err)
		}
		row := firstClaim(t, append([]string{"validate", path, "--points", "12", "--seed", fmt.Sprint(i)}, strings.Fields(c.flags)...)...)
		if row.Verdict != validation.Differs {
			continue
		}
		refuted++
		if again := firstClaim(t, strings.Fields(strings.ReplaceAll(row.Reproduce, "'", ""))[1:]...); again.Verdict != validation.Differs || *again.Claimed != *row.Claimed {
			t.Errorf("%v\n%s\n%v", row, row.Reproduce, again)
		}
	}
	if refuted < 18 {
		t.Errorf("only %d were refuted", refuted)
	}
}
