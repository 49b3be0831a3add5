package validation_test

import (
	"fmt"
	"math"
	"regexp"
	"slices"
	"strconv"
	"strings"
	"testing"

	. "example.com/stocktake.git/internal/testkit"
	"example.com/stocktake.git/scenarios"
	"example.com/stocktake.git/validation"
)

const symbols = `
symbols: {P: vendor.production_rate, A: vendor.setup_cost, A0: vendor.shipment_cost, h0: vendor.holding_cost,
  D: buyer.1.demand, K: buyer.1.order_cost, h: buyer.1.holding_cost, k: policy.early, n: policy.late,
  v: policy.early_size, q: policy.late_size}
`

const (
	equalLots = goyal + symbols + "policy: {early: 0, late: 1, late_size: 200}\nranges: {D: [100, 3000], n: [1, 8], q: [10, 1000], K: [5, 100], h: [1, 10]}\n"
	solved    = goyal + symbols + "policy: {solve: joint, early: 0, late: 1}\nranges: {D: [100, 3000], A: [100, 1000]}\n"
)

func judge(t *testing.T, scenario, quantity, rest string) validation.Row {
	t.Helper()
	return find(t, validate(t, scenario+"claims: [{quantity: "+quantity+", "+rest+"}]", validation.Options{Seed: 1}), quantity)
}

func TestVerdictsOnValues(t *testing.T) {
	const scenario = goyal + "policy: {solve: joint}\n" // 1807.8042 at 3 late lots
	for _, c := range []struct {
		quantity, claim string
		want            validation.Verdict
	}{
		{"total.cost", "value: 1807.8", validation.Agrees},
		{"total.cost", "value: 1808", validation.Agrees},
		{"total.cost", "value: 1.8e3", validation.Agrees},
		{"total.cost", "value: 1807.800", validation.Differs},
		{"total.cost", "value: 1807.7", validation.Differs},
		{"total.cost", "value: 1810, tolerance: 0.01", validation.Agrees},
		{"total.cost", "value: 1807.8, tolerance: 1e-9", validation.Differs},
		{"total.cost", "value: 1870.8, erratum: swapped", validation.Erratum},
		{"total.cost", "value: 1807.8, erratum: right after all", validation.Differs},
		{"total.cost", "value: 1700, approximate: true", validation.Approximate},
		{"total.cost", "value: 1700, approximate: true, tolerance: 0.01", validation.Differs},
		{"policy.late", "value: 3", validation.Agrees},
		{"policy.late", "value: 4", validation.Differs},
	} {
		expect(t, judge(t, scenario, c.quantity, c.claim), c.want)
	}
}

func TestAFormulaRightAtHomeIsRefutedElsewhere(t *testing.T) {
	row := judge(t, equalLots, "buyer.1.cost", `formula: "K*D/(n*q) + h*q/2"`)
	expect(t, row, validation.Differs, "holds only when n = 1", "policy.late = 2")
	for _, setting := range row.Counterexample {
		if digits := strings.Trim(setting.Value, "0."); len(digits) > 2 {
			t.Errorf("%v is not round", setting)
		}
	}
	// The counterexample stands by itself.
	there := Must(read(equalLots + `claims: [{quantity: buyer.1.cost, formula: "K*D/(n*q) + h*q/2"}]`)[0].With(row.Counterexample...))
	again := find(t, Must(validation.Validate(t.Context(), []*scenarios.Scenario{there}, validation.Options{})), "buyer.1.cost")
	if again.Verdict != validation.Differs || *again.Claimed != *row.Claimed || *again.Simulated != *row.Simulated {
		t.Errorf("first %v\nthen %v", row, again)
	}
}

func TestFindings(t *testing.T) {
	for formula, finding := range map[string]string{
		"2*(K*D/q + h*q/2)":                  "always 2 times",
		"K*D/q + h*q/2 - 7":                  "the right value -7",
		"K*D/q + h*q/2 + max(0, n - 3)":      "holds only when n ≤ 3",
		"K*D/q + h*q/2 + max(0, h - K)":      "holds only when h ≤ K",
		"K*D/q + h*q/2 + 0*sqrt(2999.9 - D)": "no finite value",
		"K*D/q + h*q/2 + 0*(1/(n - 5))":      "no finite value",
		"(K*D/q + h*q/2)*(1 + 1e-7*(n - 1))": "holds only when n = 1",
	} {
		expect(t, judge(t, equalLots, "buyer.1.cost", "formula: '"+formula+"'"), validation.Differs, finding)
	}
}

func TestCornersAndEveryMagnitudeAreTried(t *testing.T) {
	const right = "K*D/q + h*q/2 + "
	corner := "max(0, 1e-6 - abs(D - 3000) - abs(n - 8) - abs(q - 10) - abs(K - 5) - abs(h - 10))*1e9"
	expect(t, judge(t, equalLots, "buyer.1.cost", "formula: '"+right+corner+"'"), validation.Differs)
	wide := strings.Replace(equalLots, "q: [10, 1000]", "q: [1e-3, 1e9]", 1)
	expect(t, judge(t, wide, "buyer.1.cost", "formula: '"+right+"max(0, (q - 1)*(3 - q))'"), validation.Differs)
}

func TestAFormulasOwnRoundingDoesNotRefuteIt(t *testing.T) {
	expect(t, judge(t, equalLots, "buyer.1.cost.holding", `formula: "(h*q/2 + 1e6*D) - 1e6*D"`), validation.Agrees)
}

func TestTooFewFeasiblePointsAreInconclusive(t *testing.T) {
	row := judge(t, strings.Replace(equalLots, "D: [100, 3000]", "D: [3300, 9000]", 1), "buyer.1.cost", `formula: "K*D/q + h*q/2"`)
	expect(t, row, validation.Inconclusive, "Too few points", "faster than total demand")
	row = judge(t, strings.Replace(equalLots, "D: [100, 3000]", "D: [1000, 9000]", 1), "buyer.1.cost", `formula: "K*D/q + h*q/2"`)
	if expect(t, row, validation.Agrees); row.Search.Feasible < 200 || row.Search.Feasible > 400 {
		t.Errorf("%+v: about 30%% should be feasible", row.Search)
	}
}

func TestErrorsOfAnApproximation(t *testing.T) {
	scenario := goyal + symbols + "policy: {early: 0, late: 1, late_size: 200}\nranges: {n: [1, 101]}\n"
	row := judge(t, scenario, "buyer.1.stock", `formula: "q/2*(1 + (n - 1)/1000)", approximate: true`)
	expect(t, row, validation.Approximate)
	Close(t, "median", *row.Search.MedianError, 0.05, 1e-9)
	Close(t, "95th percentile", *row.Search.P95Error, 0.095, 1e-9)
	Close(t, "worst", *row.Search.WorstError, 0.1, 1e-9)
	if got := row.Search.WorstAt.String(); got != "policy.late = 101" {
		t.Errorf("worst at %s", got)
	}
}

// A lot twice the best costs a quarter more, and 4 late lots cost what Table 2 says.
func TestRegretOfAClaimedOptimum(t *testing.T) {
	row := judge(t, solved, "policy.late_size", `formula: "2*sqrt(2*(A + K)*D/(h + h0*D/P))"`)
	expect(t, row, validation.Differs, "always 2 times", "+25%")
	Close(t, "regret", *row.Regret, 2304.8861/4, 1e-6)
	Near(t, "regret of a count", *judge(t, goyal+"policy: {solve: joint}\n", "policy.late", "value: 4").Regret, 1819.08-1807.80, 0.01)
}

func TestAFormulaIsTriedAgainstRandomRuns(t *testing.T) {
	scenario := periodic("demand: 1, demand_model: poisson, unmet: lost", "review: 1, level: 1") + "symbols: {m: buyer.1.demand}\nranges: {m: [0.5, 2]}\n"
	run := func(formula string) validation.Row {
		return find(t, validate(t, scenario+"claims: [{quantity: buyer.1.stock, formula: '"+formula+"'}]", validation.Options{Points: 6, Brief: true}), "buyer.1.stock")
	}
	expect(t, run("(1 - exp(-m))/m"), validation.Agrees)
	expect(t, run("1 - exp(-m)"), validation.Differs)
}

func TestAScheduleWithFormulasAndRepeats(t *testing.T) {
	scenario := strings.Replace(goyal, "consignment", "schedule", 1) + `
symbols: {P: vendor.production_rate, D: buyer.1.demand, n: 3, q: 200}
policy: {shipments: [{at: q/P + (j - 1)*q/D, size: q, repeat: n}]}
ranges: {n: [1, 9], q: [10, 500], D: [100, 3000]}
`
	expect(t, judge(t, scenario, "vendor.stock", `formula: "q/2*(n*(1 - D/P) - 1 + 2*D/P)"`), validation.Agrees)
	expect(t, judge(t, scenario, "vendor.stock", `formula: "q/2*(n*(1 - D/P) - 1 + D/P)"`), validation.Differs, "symbols.n = 1")
}

func TestEveryMutantIsRefuted(t *testing.T) {
	const scenario = goyal + symbols + `policy: {early: 2, late: 3, early_size: 100, late_size: 120}
ranges: {P: [3200, 9000], D: [100, 1000], A: [50, 900], A0: [5, 90], K: [5, 90], h0: [1, 9], h: [1, 9], k: [1, 6], n: [1, 6], v: [50, 150], q: [50, 900]}
`
	token := regexp.MustCompile(`[A-Za-z]\w*|\d+|[-+*/^]`)
	names := strings.Fields("P D A A0 K h0 h k n v q")
	swaps := map[string][]string{"+": {"-", "*"}, "-": {"+", "/"}, "*": {"/", "+"}, "/": {"*", "-"}, "^": {"*"}, "max": {"min"}}
	mutants := 0
	for quantity, formula := range map[string]string{
		"vendor.cost":        "D/(k*v + n*q)*(A + k*A0 + h0/(2*P)*(k*v^2 + 2*n*(k*(P/D - 1) + 1)*v*q + ((P/D - 1)*n^2 - P/D*n)*q^2))",
		"buyer.1.cost":       "D/(k*v + n*q)*(n*K + h/(2*P)*(k*(k*(P/D - 1) + 1)*v^2 + P/D*n*q^2))",
		"buyer.1.peak_stock": "max(v*D/P + k*v - k*v*D/P, q)",
		"policy.cycle":       "(k*v + n*q)/D",
	} {
		run := func(formula string) validation.Row {
			return find(t, validate(t, scenario+"claims: [{quantity: "+quantity+", formula: '"+formula+"'}]", validation.Options{Points: 40, Brief: true}), quantity)
		}
		expect(t, run(formula), validation.Agrees)
		for _, at := range token.FindAllStringIndex(formula, -1) {
			old := formula[at[0]:at[1]]
			others := swaps[old]
			if number, err := strconv.Atoi(old); err == nil {
				others = []string{strconv.Itoa(number + 1), fmt.Sprint(float64(number) + 0.001)}
			} else if i := slices.Index(names, old); i >= 0 {
				others = []string{names[(i+1)%len(names)]}
			}
			for _, other := range others {
				mutant := formula[:at[0]] + other + formula[at[1]:]
				if mutants++; run(mutant).Verdict != validation.Differs {
					t.Errorf("%s survived", mutant)
				}
			}
		}
	}
	if t.Logf("%d mutants", mutants); mutants < 100 {
		t.Error("too few mutants")
	}
}

func TestASearchThatWouldNotEndIsRefused(t *testing.T) {
	text := randomChain(NewRandom(1), 400).text + `model: common-cycle
policy: {solve: joint}
ranges: {vendor.setup_cost: [1, 2]}
claims: [{quantity: buyer.i.cost, formula: 1}]`
	_, err := validation.Validate(t.Context(), read(text), validation.Options{})
	Refused(t, err, "400 formulas × 1000 points × 400 buyers")
}

func TestCheckReportsAMistypedPath(t *testing.T) {
	_, err := validation.Check(t.Context(), read(equalLots)[0], "total.cost", func(value func(string) float64) float64 { return math.Sqrt(value("buyer.1.demnd")) }, validation.Options{})
	Refused(t, err, "buyer.1.demnd")
}

func BenchmarkSearch10000Points(b *testing.B) {
	all := read(equalLots + `claims: [{quantity: buyer.1.cost, formula: "K*D/q + h*q/2"}]`)
	for b.Loop() {
		row := find(b, Must(validation.Validate(b.Context(), all, validation.Options{Points: 10_000, Workers: 1})), "buyer.1.cost")
		if row.Verdict != validation.Agrees || row.Search.Feasible != 10_000 {
			b.Fatal(row, row.Search)
		}
	}
}

func TestAGoFunctionMayPanicOnlyBeyondWhatWasAsked(t *testing.T) {
	check := func(tableSize int) validation.Row {
		halves := slices.Repeat([]float64{0.5}, tableSize)
		stock := func(value func(string) float64) float64 {
			return value("policy.late_size") * halves[int(value("policy.late"))-1]
		}
		options := validation.Options{Points: 70}
		return Must(validation.Check(t.Context(), read(equalLots)[0], "buyer.1.stock", stock, options))
	}
	expect(t, check(8), validation.Agrees) // the range of policy.late ends at 8

	defer func() {
		if recover() == nil {
			t.Error("a panic within the ranges was caught")
		}
	}()
	check(7)
}
