package validation_test

import (
	"context"
	"encoding/json"
	"errors"
	"fmt"
	"maps"
	"math"
	"os"
	"slices"
	"strconv"
	"strings"
	"sync/atomic"
	"testing"

	. "example.com/stocktake.git/internal/testkit"
	"example.com/stocktake.git/validation"
)

const (
	agrees       = validation.Agrees
	differs      = validation.Differs
	inconclusive = validation.Inconclusive
)

func hardCase(name string) string {
	return string(Must(os.ReadFile("testdata/witness/" + name + ".yaml")))
}

// claimRows returns the rows of the claims in the order of the file, if each has its number as its source.
func claimRows(report *validation.Report) (rows []validation.Row) {
	for _, row := range report.Rows {
		if row.Claimed != nil || row.Search != nil {
			rows = append(rows, row)
		}
	}
	slices.SortStableFunc(rows, func(a, b validation.Row) int { return strings.Compare(a.Source, b.Source) })
	return rows
}

// judgeAll gives the rows of some claims, each written as the inside of a mapping.
func judgeAll(t testing.TB, scenario string, options validation.Options, claims ...string) []validation.Row {
	t.Helper()
	scenario += "claims:\n"
	for i, claim := range claims {
		scenario += "  - {" + claim + ", source: '" + strconv.Itoa(100+i) + "'}\n"
	}
	options.Brief = true
	return claimRows(validate(t, scenario, options))
}

func witnessOf(t testing.TB, row validation.Row, path string) float64 {
	t.Helper()
	var policy map[string]float64
	if err := json.Unmarshal(Must(json.Marshal(row.Witness)), &policy); err != nil || row.Witness == nil {
		t.Fatalf("no witness: %v", row)
	}
	return policy[path]
}

// The true values are from renewal theory, Lagrange's method, enumeration or 40-digit arithmetic.
func TestHardOptima(t *testing.T) {
	type claims = map[string]validation.Verdict
	for name, want := range map[string]claims{
		"base-stock": {"quantity: policy.S, value: 344.3942": agrees, "quantity: policy.S, value: 336.2478": differs},
		"finite-horizon-lot": {
			"quantity: total.cost, formula: 7*K + h*D*H^2/14": agrees, "quantity: total.cost, value: 2700": differs,
			"quantity: policy.Q, formula: D*H/6": differs, "quantity: policy.Q, value: 428.57": agrees,
		},
		"four-on-a-constraint": {
			"quantity: policy.y1, value: 6.245826": agrees, "quantity: policy.y1, value: 6.308": differs,
			"quantity: total.cost, value: 17.56408": agrees, "quantity: total.cost, value: 17.563": differs,
		},
		"breaks-under-a-budget": {"quantity: total.cost, value: 2381.96912": agrees, "quantity: total.cost, value: 2381.90": differs},
		"present-value":         {"quantity: policy.Q, value: 10394.1726332": agrees, "quantity: policy.Q, value: 10394.22": differs},
		"ripples":               {"quantity: total.cost, formula: 4 + 0*a": agrees},
		"s-S-two-valleys":       {"quantity: total.cost, value: 74.1487": agrees, "quantity: total.cost, value: 77.3812": differs},
		"ten-counts":            {"quantity: total.cost, value: 18.824": agrees, "quantity: total.cost, value: 18.70": differs},
		"emission-cap":          {"quantity: policy.Q, value: 195.9166": agrees},
		"trucks":                {"quantity: policy.Q, value: 65.5": differs, "quantity: total.cost, value: 32118.76": agrees},
		"whole-lots":            {"quantity: total.cost, value: 1380": agrees, "quantity: policy.c, value: 80": differs},
		"lot-size-with-a-constant": {
			"quantity: policy.Q, formula: sqrt(2*K*D/h)": agrees, "quantity: policy.Q, formula: 1.001*sqrt(2*K*D/h)": differs,
			"quantity: total.cost, formula: c*D + sqrt(2*K*D*h)": agrees, "quantity: total.cost, formula: c*D + sqrt(K*D*h)": differs,
		},
		"powers-of-two": {
			"quantity: total.cost, at_most: 1.0606*sqrt(2*K*D*h)": differs, "quantity: total.cost, at_most: 1.06067*sqrt(2*K*D*h)": agrees,
		},
		"price-break-trend": {"quantity: cycle.length, falls_with: D": differs, "quantity: total.cost, rises_with: D": agrees},
	} {
		t.Run(name, func(t *testing.T) {
			if name == "s-S-two-valleys" || name == "base-stock" {
				onlyIfLong(t)
			}
			t.Parallel()
			written := slices.Sorted(maps.Keys(want))
			options := validation.Options{Seed: 1, Points: 60, WithinRanges: true}
			for i, row := range judgeAll(t, hardCase(name), options, written...) {
				if row.Verdict != want[written[i]] {
					t.Errorf("%s: want %s, got %v", written[i], want[written[i]], row)
				}
			}
		})
	}
}

func TestAWitnessComesWithBothCosts(t *testing.T) {
	row := judgeAll(t, hardCase("trucks"), validation.Options{}, "quantity: policy.Q, value: 65.5")[0]
	expect(t, row, differs, "32120.68, against 32118.76")
	Close(t, "lot", witnessOf(t, row, "policy.Q"), 78.6, 1e-9)
	Close(t, "backlog", witnessOf(t, row, "policy.B"), 78.6*1.841/(1.841+7.8), 1e-6)
	Close(t, "regret", *row.Regret, 1.92, 0.01)

	row = judgeAll(t, goyal+"policy: {solve: joint, early: 0}\n", validation.Options{}, "quantity: policy.late, value: 20")[0]
	if expect(t, row, differs); witnessOf(t, row, "policy.late") != *row.Analytic {
		t.Error(row.Witness)
	}
}

// No scan meets a dip that is a millionth of its range wide.
const hiddenDip = `
model: custom
parameters: {a: 7.123}
policy: {solve: best, x: [0, 10], y: [0, 10]}
events: {go: {every: 1}}
cycle: go
costs: {c: {per: go, amount: '(y - 3)^2 + min(5 + (x - 2)^2, 1 + 1e11*(x - a)^2)'}}
`

func TestABetterClaimBecomesTheOptimumForEveryClaim(t *testing.T) {
	for _, ranges := range []string{"", "ranges: {a: [6, 9]}\n"} {
		rows := judgeAll(t, hiddenDip+ranges, validation.Options{Points: 4, WithinRanges: true},
			"quantity: total.cost, formula: 1 + 0*a", "quantity: policy.x, formula: a", "quantity: policy.x, value: 2.000")
		expect(t, rows[0], agrees)
		expect(t, rows[1], agrees)
		expect(t, rows[2], differs)
		Close(t, "witness", witnessOf(t, rows[2], "policy.x"), 7.123, 1e-6)
	}
}

func TestASearchInDoubtDecidesOnlyWhatItHasAWitnessFor(t *testing.T) {
	onlyIfLong(t)
	const rough = `
model: custom
policy: {solve: best, a: [0, 9], b: [0, 9], c: [0, 9], d: [0, 9]}
events: {go: {every: 1}}
cycle: go
costs: {c: {per: go, amount: '9 + sum(sin(1e6*(a*j^2 + b*j^3 + c*j + d/j)^2), j, 1, 7)'}}
`
	rows := judgeAll(t, rough, validation.Options{},
		"quantity: total.cost, value: 2.001", "quantity: total.cost, value: 8.000", "quantity: total.cost, at_most: 8")
	expect(t, rows[0], inconclusive, "may have missed")
	expect(t, rows[1], differs)
	expect(t, rows[2], agrees)
}

func TestAClaimMayHoldForAnyOfSeveralOptima(t *testing.T) {
	// Lots of 200 and of 1000/3 both cost 800, and lots of 10 and of 11 both cost 21.
	const model = "model: custom\nstate: {I: {start: 0, rate: -1000}}\nevents: {order: {when: I <= 0, do: [I += Q]}}\ncycle: order\n"
	const costs = "costs: {o: {per: order, amount: '%s'}, s: {per: time, amount: 2*I}}\n"
	teeth := model + "policy: {solve: best, Q: [1, 5000]}\n" + fmt.Sprintf(costs, "if(Q <= 200, 120, if(Q <= 1000/3, 1400/9, 400))")
	counts := model + "policy: {solve: best, Q: {whole: [1, 5000]}}\n" + fmt.Sprintf(costs, "0.11")
	for _, c := range []struct {
		scenario, claim string
		want            validation.Verdict
	}{
		{teeth, "policy.Q, formula: 200", agrees}, {teeth, "policy.Q, formula: 1000/3", agrees}, {teeth, "policy.Q, value: 333.34", agrees},
		{teeth, "cycle.length, formula: 0.2", agrees}, {teeth, "cycle.length, formula: 1/3", agrees}, {teeth, "policy.Q, value: 333.31", differs},
		{counts, "cycle.length, formula: 0.010", agrees}, {counts, "cycle.length, formula: 0.011", agrees},
		{counts, "policy.Q, at_least: 11", agrees}, {counts, "cycle.length, formula: 0.012", differs},
	} {
		if row := judgeAll(t, c.scenario, validation.Options{WithinRanges: true}, "quantity: "+c.claim)[0]; row.Verdict != c.want {
			t.Errorf("%s: %v", c.claim, row)
		}
	}
}

func TestAClaimIsTriedAtEveryTie(t *testing.T) {
	lots := func(parameters, policy, orderCost string) string {
		return fmt.Sprintf("model: custom\nparameters: {%s}\npolicy: {solve: best, %s}\ncycle: order\n"+
			"state: {I: {start: 0, rate: -D}}\nevents: {order: {when: I <= 0, do: [I += Q]}}\n"+
			"costs: {ordering: {per: order, amount: '%s'}, holding: {per: time, amount: 2*I}}\n", parameters, policy, orderCost)
	}
	// Any n*m = 24 is best; any n + m = 200; lots of 200 and 800; any lot from 138.2 to 361.8; any a + b = 200.
	pairs := lots("D: 288, Q: n*m", "n: {whole: [1, 30]}, m: {whole: [1, 30]}", "2")
	manyPairs := lots("D: 1000, Q: n + m", "n: {whole: [1, 200]}, m: {whole: [1, 200]}", "40")
	twoLots := lots("D: 1000", "Q: [1, 5000]", "40 + Q*if(Q >= 800, 9.55, 10)")
	plateau := lots("D: 1000", "Q: [1, 5000]", "max(50, Q/2 - Q^2/1000)")
	trough := lots("D: 1000, Q: a + b", "a: [1, 500], b: [1, 500]", "40") + "averages: {share: {over: time, of: a/Q}}\n"
	for _, c := range []struct {
		scenario, claim string
		want            validation.Verdict
	}{
		{pairs, "policy.n, formula: 6*m", agrees}, {pairs, "policy.m, formula: n/6", agrees},
		{pairs, "policy.n, formula: 24*m", agrees}, {pairs, "cycle.length, formula: n/144", agrees},
		{pairs, "policy.n, formula: m", differs}, {pairs, "policy.n, formula: 5*m", differs},
		{manyPairs, "policy.n, formula: 3*m", inconclusive}, {manyPairs, "cycle.length, formula: 0.21", differs},
		{twoLots, "cycle.length, formula: 0.5", differs}, {twoLots, "cycle.length, formula: 0.808", differs},
		{twoLots, "cycle.length, formula: 0.2", agrees}, {twoLots, "cycle.length, formula: 0.8", agrees},
		{twoLots, "policy.Q, formula: 200, assume: Q < 800", agrees}, {twoLots, "policy.Q, formula: 210, assume: Q < 800", differs},
		{twoLots, "policy.Q, formula: 800, assume: Q < 800", inconclusive}, {twoLots, "policy.Q, formula: 200, assume: Q > 700", differs},
		{plateau, "cycle.length, formula: 0.3", agrees}, {plateau, "cycle.length, formula: 0.36", agrees},
		{plateau, "cycle.length, formula: 0.9", differs}, {plateau, "cycle.length, formula: 0.366", differs},
		{trough, "average.share, formula: 0.9", agrees}, {trough, "policy.a, formula: b", agrees},
		{trough, "policy.a, formula: 201 - b", inconclusive},
	} {
		if c.scenario == trough && !*long {
			continue
		}
		if row := judgeAll(t, c.scenario, validation.Options{WithinRanges: true}, "quantity: "+c.claim)[0]; row.Verdict != c.want {
			t.Errorf("%s: %v", c.claim, row)
		}
	}
}

func TestAConstantDoesNotMakeAWorseValleyTie(t *testing.T) {
	text := strings.Replace(hiddenDip, "min(5 + (x - 2)^2, 1 + 1e11*(x - a)^2)", "1e8 + min(0.01 + (x - 2)^2, (x - a)^2)", 1)
	rows := judgeAll(t, text, validation.Options{WithinRanges: true}, "quantity: policy.x, formula: 2")
	expect(t, rows[0], differs)
}

func TestACancelledSearchBySimulationSaysSo(t *testing.T) {
	for calls := 1; calls < 1e5; calls *= 4 {
		ctx := &expiring{Context: t.Context()}
		ctx.left.Store(int64(calls))
		_, err := validation.Simulate(ctx, read(hardCase("base-stock")), validation.Options{Precision: 0.05})
		if ctx.left.Load() < 0 && !errors.Is(err, context.Canceled) {
			t.Errorf("after %d looks at the context: %v", calls, err)
		}
	}
}

// expiring is cancelled once it has been asked so many times.
type expiring struct {
	context.Context
	left atomic.Int64
}

func (c *expiring) Err() error {
	if c.left.Add(-1) < 0 {
		return context.Canceled
	}
	return nil
}

func TestANoisyOptimumIsFitted(t *testing.T) {
	onlyIfLong(t)
	options := validation.Options{Seed: 1, Replications: 2, Quantities: []string{"policy.Q"}}
	report := Must(validation.Simulate(t.Context(), read(hardCase("outages")), options))
	Close(t, "lot", *report.Rows[0].Analytic, 772.811, 0.04)
}

func TestAdviceOnBoundsIsGivenOnce(t *testing.T) {
	row := judgeAll(t, hardCase("tight-bounds"), validation.Options{Points: 60}, "quantity: policy.Q, formula: sqrt(2*K*D/h)")[0]
	expect(t, row, inconclusive)
	if text := row.String(); strings.Count(text, "widen") != 1 || strings.Contains(text, "narrow") {
		t.Error(text)
	}
}

func TestAClaimBeyondTheBoundsNeedsAWitnessToo(t *testing.T) {
	row := judgeAll(t, lotSize+"policy: {solve: best, Q: [1, 200]}\n", validation.Options{}, "quantity: policy.Q, value: 250.0")[0]
	expect(t, row, differs)
	Close(t, "witness", witnessOf(t, row, "policy.Q"), math.Sqrt(1e5), 1e-6)
}

func TestTheSearchBlamesNoEventForItsOwnPoints(t *testing.T) {
	if notes := Must(validation.Simulate(t.Context(), read(hardCase("emission-cap")), validation.Options{})).Notes; len(notes) > 0 {
		t.Error(notes)
	}
}

func TestASampledDecisionOfABuiltInModelIsRun(t *testing.T) {
	text := lone("demand: 5, demand_model: poisson, lead_time: 1, unmet: lost, accounting: period-end, order_cost: 0, "+
		"holding_cost: 1, shortage_cost: 4", "solve: best, review: 1")
	rows := judgeAll(t, text, validation.Options{Precision: 0.005}, "quantity: policy.level, value: 12", "quantity: policy.level, value: 14")
	expect(t, rows[0], agrees)
	expect(t, rows[1], differs, "same random numbers")
	if level := witnessOf(t, rows[1], "policy.level"); level != 12 && level != 13 {
		t.Error(level)
	}
}

func TestASearchWithAGivenStretchPairsItsRuns(t *testing.T) {
	onlyIfLong(t)
	text := lone("demand: 50, demand_sd: 8, demand_model: gamma, lead_time: 1, unmet: lost, order_cost: 30, holding_cost: 0.18, "+
		"shortage_cost: 3", "solve: best") + "run: {warmup: 20, horizon: 50}\n"
	report := Must(validation.Simulate(t.Context(), read(text), validation.Options{Precision: 0.02}))
	if review := *find(t, report, "policy.review").Analytic; review < 1.5 || review > 4 {
		t.Error(review)
	}
}
