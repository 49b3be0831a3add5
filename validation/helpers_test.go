package validation_test

import (
	"flag"
	"runtime/debug"
	"strings"
	"testing"

	. "example.com/stocktake.git/internal/testkit"
	"example.com/stocktake.git/scenarios"
	"example.com/stocktake.git/validation"
)

const goyal = `
model: consignment
vendor: {production_rate: 3200, setup_cost: 400, shipment_cost: 25, holding_cost: 4}
buyers: [{demand: 1000, order_cost: 25, holding_cost: 5}]
`

var long = flag.Bool("long", false, "also run the tests that take many seconds each")

func onlyIfLong(t *testing.T) {
	t.Helper()
	if !*long {
		t.Skip("it takes many seconds; give -long")
	}
}

// As in the command, trials leave much garbage beside a tiny heap.
func init() { debug.SetGCPercent(400) }

func read(text string) []*scenarios.Scenario {
	return Must(scenarios.Read("test", strings.NewReader(text)))
}

func validate(t testing.TB, text string, options validation.Options) *validation.Report {
	t.Helper()
	report, err := validation.Validate(t.Context(), read(text), options)
	if err != nil {
		t.Fatalf("%v\n%s", err, text)
	}
	return report
}

func find(t testing.TB, report *validation.Report, quantity string) validation.Row {
	t.Helper()
	for _, row := range report.Rows {
		if row.Quantity == quantity {
			return row
		}
	}
	t.Fatalf("no row for %s", quantity)
	return validation.Row{}
}

func expect(t testing.TB, row validation.Row, verdict validation.Verdict, phrases ...string) {
	t.Helper()
	if row.Verdict != verdict {
		t.Errorf("want %s: %v", verdict, row)
	}
	for _, phrase := range phrases {
		if !strings.Contains(row.String(), phrase) {
			t.Errorf("want %q in: %v", phrase, row)
		}
	}
}

// settled fails unless something was compared, and nothing differs or is left open.
func settled(t testing.TB, report *validation.Report, context string) {
	t.Helper()
	for _, row := range report.Rows {
		if row.Verdict == validation.Differs || row.Verdict == validation.Inconclusive {
			t.Fatalf("%s: %v\n%s", row.Scenario, row, context)
		}
	}
	if report.Count(validation.Agrees) == 0 {
		t.Fatalf("nothing was compared\n%s", context)
	}
}
