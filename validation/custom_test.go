package validation_test

import (
	"fmt"
	"math"
	"math/rand/v2"
	"regexp"
	"strings"
	"testing"

	"example.com/stocktake.git/internal/description"
	. "example.com/stocktake.git/internal/testkit"
	"example.com/stocktake.git/scenarios"
	"example.com/stocktake.git/validation"
)

const lotSize = `
model: custom
parameters: {D: 1000, K: 100, i: 2}
state: {I: {start: 0, rate: -D}}
events: {order: {when: I <= 0, do: [I += Q]}}
cycle: order
costs: {ordering: {per: order, amount: K}, holding: {per: time, amount: i*max(I, 0)}}
`

func library(t *testing.T, visit func(t *testing.T, s *scenarios.Scenario)) {
	t.Helper()
	for _, name := range scenarios.Builtins() {
		for _, s := range Must(scenarios.Builtin(name)) {
			if s.Model == "custom" && !description.Of(s).Random() {
				t.Run(s.Name, func(t *testing.T) { t.Parallel(); visit(t, s) })
			}
		}
	}
}

func TestAMutantOfEachLibraryFormulaIsRefuted(t *testing.T) {
	onlyIfLong(t)
	lastTwo := regexp.MustCompile(`^(.*[*/(])2\b(.*)$`)
	library(t, func(t *testing.T, s *scenarios.Scenario) {
		var mutants []scenarios.Claim
		for _, c := range s.Claims {
			if c.Formula != "" && !c.Approximate {
				if c.Formula = strings.TrimSpace(c.Formula); lastTwo.MatchString(c.Formula) {
					c.Formula = lastTwo.ReplaceAllString(c.Formula, "${1}2.001${2}")
				} else {
					c.Formula = "1.0001*(" + c.Formula + ")"
				}
				mutants = append(mutants, c)
			}
		}
		if s.Claims = mutants; mutants == nil {
			return
		}
		report := Must(validation.Validate(t.Context(), []*scenarios.Scenario{s}, validation.Options{Points: 12, Brief: true}))
		if got := report.Count(validation.Differs); got != len(mutants) {
			t.Errorf("%d of %d mutants differ: %v", got, len(mutants), report.Rows)
		}
	})
}

// The lot is a tenth of the right one, as in the R package SCperf 1.1.1.
func TestAMisplacedBracketIsRefutedWithATrace(t *testing.T) {
	s := Must(scenarios.Builtin("production-backorders"))
	s[0].Claims = []scenarios.Claim{{Quantity: "policy.Q", Formula: "sqrt(2*K*D*(h + b)/(h*(1 - D/P))/b)/b"}}
	row := find(t, Must(validation.Validate(t.Context(), s, validation.Options{Points: 12})), "policy.Q")
	if expect(t, row, validation.Differs, "Following it makes total.cost", "drop the divisor b"); len(row.Trace) != 6 || row.Trace[2].Kind != "stop" {
		t.Errorf("trace: %+v", row.Trace)
	}
}

func TestEarlyAndLateLotsMatchConsignment(t *testing.T) {
	rng, own, compared := rand.New(rand.NewPCG(1, 2)), Must(scenarios.Builtin("early-and-late-lots")), 0
	for range 200 {
		k, n, q1, q2 := rng.IntN(5), 1+rng.IntN(4), 50+200*rng.Float64(), 50+400*rng.Float64()
		want, refusal := validation.Simulate(t.Context(), read(goyal+fmt.Sprintf("policy: {early: %d, late: %d, early_size: %v, late_size: %v}", k, n, q1, q2)), validation.Options{})
		s := Must(own[0].With(scenarios.Set("k", float64(k)), scenarios.Set("n", float64(n)), scenarios.Set("q1", q1), scenarios.Set("q2", q2)))
		got, err := validation.Simulate(t.Context(), []*scenarios.Scenario{s}, validation.Options{})
		if (err == nil) != (refusal == nil) {
			t.Fatalf("%d, %d, %v, %v: %v against %v", k, n, q1, q2, err, refusal)
		} else if err != nil {
			continue
		}
		compared++
		for name, twin := range map[string]string{"total.cost": "total.cost", "state.vendor.mean": "vendor.stock", "state.buyer.peak": "buyer.1.peak_stock"} {
			if x, y := *find(t, got, name).Simulated, *find(t, want, twin).Simulated; math.Abs(x/y-1) > 1e-9 {
				t.Errorf("%d, %d, %v, %v: %s is %v, want %v", k, n, q1, q2, name, x, y)
			}
		}
	}
	if compared < 100 {
		t.Errorf("only %d were feasible", compared)
	}
}

func TestVerdictsOnACustomOptimum(t *testing.T) {
	const best = "{quantity: policy.Q, formula: sqrt(2*K*D/i)}"
	for _, c := range []struct {
		policy, claim string
		verdict       validation.Verdict
		phrase        string
	}{
		{"{solve: best, Q: [1, 9000]}", best, validation.Agrees, ""},
		{"{solve: best, Q: [1, 9000]}", "{quantity: policy.Q, formula: 1.001*sqrt(2*K*D/i)}", validation.Differs, "Following it"},
		{"{solve: best, Q: [1, 200]}", best, validation.Inconclusive, "cut off the optimum"},
		{"{solve: best, Q: [1, 400]}\nranges: {D: [100, 5000]}", best, validation.Agrees, "not as failures"},
		{"{solve: best, Q: [1, 9000]}\nrequire: I <= 200", best, validation.Differs, "It cannot be followed"},
		{"{solve: best, Q: [1, 200]}", "{quantity: policy.Q, value: 150.0}", validation.Differs, "lies on a bound"},
		{"{solve: best, Q: [1, 9000], idle: [0, 1]}", "{quantity: policy.idle, value: 0.37}", validation.Agrees, "not unique"},
		{"{solve: best, Q: {whole: [1, 9000]}}", "{quantity: policy.Q, value: 316}", validation.Agrees, ""},
		{"{Q: 2*n, n: 3}\nranges: {n: [1, 9]}", "{quantity: state.I.peak, formula: 2*floor(n)}", validation.Agrees, ""},
		{"{Q: 2*n, n: 3}\nranges: {n: [1.0, 9.0]}", "{quantity: state.I.peak, formula: 2*floor(n)}", validation.Differs, ""},
	} {
		report := validate(t, lotSize+"policy: "+c.policy+"\nclaims: ["+c.claim+"]", validation.Options{Points: 80})
		for _, row := range report.Rows {
			if row.Claimed != nil {
				expect(t, row, c.verdict, c.phrase)
			}
		}
		if report.Count(c.verdict) != 1 {
			t.Errorf("%+v: %v", c, report.Rows)
		}
	}
}

func TestAJumpAtTheOptimumIsNoTolerance(t *testing.T) {
	trucks := strings.Replace(lotSize, "amount: K}", "amount: K + 40*ceil(Q/90)}", 1) + "policy: {solve: best, Q: [1, 2000]}\n"
	for factor, want := range map[string]validation.Verdict{"1": validation.Agrees, "1.00001": validation.Differs} {
		expect(t, judge(t, trucks, "total.cost", "formula: "+factor+"*((K + 40*ceil(Q/90))*D/Q + i*Q/2)"), want)
	}
}

func TestABoundOfTheSearchRefutesNothingBeyond(t *testing.T) {
	if row := judge(t, lotSize+"policy: {solve: best, Q: [300, 330]}\n", "policy.Q", "formula: sqrt(2*K*D/i)"); row.Beyond != nil {
		t.Error(row)
	}
}
