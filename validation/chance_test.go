package validation_test

import (
	"fmt"
	"math"
	"reflect"
	"strings"
	"testing"

	. "example.com/stocktake.git/internal/testkit"
	"example.com/stocktake.git/scenarios"
	"example.com/stocktake.git/validation"
)

func builtinText(name string) string {
	inputs, _, _ := strings.Cut(string(Must(scenarios.BuiltinText(name))), "\nranges:")
	inputs, _, _ = strings.Cut(inputs, "\nclaims:")
	return inputs + "\n"
}

// drawn is a run whose cost is a formula of up to three draws.
func drawn(cost string, draws ...string) string {
	var statements []string
	for i, draw := range draws {
		statements = append(statements, fmt.Sprintf("'%c = %s'", "xyz"[i], draw))
	}
	return fmt.Sprintf("model: custom\nstate: {x: 0, y: 0, z: 0}\nevents: {go: {every: 1, do: [%s]}}\nuntil: go\ncosts: {c: {per: go, amount: '%s'}}\n", strings.Join(statements, ", "), cost)
}

func TestQuadratureAgainstKnownMeans(t *testing.T) {
	for _, c := range []struct {
		want  float64
		cost  string
		draws []string
	}{
		{13.0 / 3, "x^2", []string{"uniform(1, 3)"}},
		{0.001, "x > 0.5 and x < 0.501 or x > 2", []string{"if(uniform(0, 1) < 0.001, 0.5005, 0)"}},
		{1 / math.Sqrt(2*math.Pi), "max(x - 5, 0)", []string{"normal(5, 1)"}},
		{2.866515718791939e-7, "x > 5", []string{"normal(0, 1)"}},
		{1 + 1e9*2.866515718791939e-7, "1 + 1e9*(x > 5)", []string{"normal(0, 1)"}},
		{math.Exp(2), "exp(x)", []string{"normal(0, 2)"}},
		{1 / (math.E - 1), "floor(x)", []string{"exponential(1)"}},
		{404, "x^2", []string{"gamma(2, 20)"}},
		{1e6 + 1, "x^2", []string{"gamma(1000, 1)"}},
		{109, "x^2", []string{"lognormal(3, 10)"}},
		{3.0 / 8, "x^2", []string{"beta(0.5, 0.5)"}},
		{2, "1/x", []string{"beta(3, 2)"}},
		{1e4, "(x - 1e4)^2", []string{"poisson(1e4)"}},
		{0.375, "x == 2", []string{"binomial(4, 0.5)"}},
		{1 / math.Sqrt(math.Pi), "max(x, y)", []string{"normal(0, 1)", "normal(0, 1)"}},
		{1.5, "y", []string{"poisson(3)", "binomial(x, 0.5)"}},
		{1.0 / 6, "x + y + z < 1", []string{"uniform(0, 1)", "uniform(0, 1)", "uniform(0, 1)"}},
		{3, "(x + y + z)^2", []string{"normal(0, 1)", "normal(0, 1)", "normal(0, 1)"}},
	} {
		t.Run(c.cost, func(t *testing.T) {
			t.Parallel()
			// The method stays quadrature only if sampling has confirmed it, so this tests the samplers too.
			row := find(t, validate(t, drawn(c.cost, c.draws...), validation.Options{}), "total.cost")
			if row.Method != "quadrature" || math.Abs(*row.Simulated/c.want-1) > 1e-8 {
				t.Errorf("%v by %s: %.12g, want %.12g", c.draws, row.Method, *row.Simulated, c.want)
			}
		})
	}
}

func TestTheDisputeOverImperfectQualityIsSettled(t *testing.T) {
	onlyIfLong(t)
	const claim = "formula: 'sqrt(2*K*D*m/(h*(1 - u/2 - %d*D/x*(1 - m))))'"
	longRun := builtinText("imperfect-quality")
	cycleMean := longRun + "criterion: cycle-mean\n"
	wrong := judge(t, cycleMean, "policy.y", fmt.Sprintf(claim, 1))
	expect(t, wrong, validation.Differs, "claimed 1438.876")
	Near(t, "share of the profit lost", *wrong.Regret/1212235, 2.5e-8, 1e-9)
	expect(t, judge(t, cycleMean, "policy.y", fmt.Sprintf(claim, 2)), validation.Agrees)
	expect(t, judge(t, longRun, "policy.y", fmt.Sprintf(claim, 2)), validation.Differs, "agrees there under criterion: cycle-mean")
}

func TestChanceThatHasNoAnswerIsRefused(t *testing.T) {
	for want, text := range map[string]string{
		"do not start alike: I is":      strings.Replace(builtinText("random-yield"), "when: I <= 0", "every: 1", 1),
		"the next cycle depends":        strings.Replace(builtinText("imperfect-quality"), "'p = uniform(0, u)', I += y", "I += y*(1 - p), 'p = uniform(0, u)'", 1),
		"do not start alike":            strings.Replace(builtinText("supplier-outages"), "exponential(1/λ)", "'uniform(0, 2/λ)'", 1),
		"w is":                          strings.NewReplacer("state: {", "state: {w: 0, ", "do: [", "do: [w += 1, ", "cycle: order", "  fix: {when: w >= 20000, do: [w = 0]}\ncycle: order").Replace(builtinText("random-yield")),
		"time scales are too far apart": strings.Replace(builtinText("reorder-point"), "events:", "events:\n  strike: {every: exponential(1e8), do: [I -= 5, position -= 5]}", 1),
		"does not converge":             drawn("1/x", "exponential(1)"),
		"needs a at most b":             drawn("x", "uniform(2, 1)"),
		"only an event's do, every":     drawn("normal(0, 1)", "1"),
		"no steady state: I":            strings.Replace(builtinText("reorder-point"), "[I += Q]", "[I += 0.99*Q]", 1),
	} {
		t.Run(want, func(t *testing.T) {
			t.Parallel()
			all, err := scenarios.Read("test", strings.NewReader(strings.NewReplacer("[100, 20000]", "900", "[10000, 2000000]", "9e4").Replace(text)))
			if err == nil {
				_, err = validation.Simulate(t.Context(), all, validation.Options{})
			}
			Refused(t, err, want)
		})
	}
}

func TestSampledCustomResultsAreTheSameForAnyWorkers(t *testing.T) {
	run := func(workers int) *validation.Report {
		return validate(t, builtinText("supplier-outages"), validation.Options{Seed: 3, Workers: workers, Precision: 0.02})
	}
	if one, three := run(1), run(3); !reflect.DeepEqual(one, three) || one.Rows[1].Method != "monte-carlo" {
		t.Errorf("%v\n%v", one, three)
	}
}

func TestASampledOptimumNeverDiffersByNoise(t *testing.T) {
	onlyIfLong(t)
	outages := strings.Replace(builtinText("supplier-outages"), "{Q: 772.811}", "{solve: best, Q: [10, 5000]}", 1)
	lots := strings.Replace(builtinText("reorder-point"), "{r: 3, Q: 5}", "{solve: best, r: {whole: [0, 20]}, Q: {whole: [1, 30]}}", 1)
	for text, best := range map[string]string{outages: "772.811", lots: "5"} {
		t.Run(best, func(t *testing.T) {
			t.Parallel()
			report := validate(t, text+"claims: [{quantity: policy.Q, value: "+best+"}, {quantity: policy.Q, formula: 3*"+best+"}]", validation.Options{Precision: 0.01, Quantities: []string{"policy.Q"}})
			if report.Rows[0].Verdict == validation.Differs || report.Rows[1].Verdict != validation.Differs {
				t.Error(report.Rows)
			}
		})
	}
}

func customRegions() []region {
	psi := 1.5 / 15.5 * (1 - math.Exp(-15.5*772.811/1300))
	return []region{
		{"custom customers", builtinText("reorder-point"), validation.Options{Replications: 16, Horizon: 200, Warmup: new(30.0)},
			[]truth{{quantity: "total.cost", value: 107.92358}, {quantity: "average.fill_rate", value: 0.866633}}},
		{"custom outages", strings.Replace(builtinText("supplier-outages"), "renews: true", "", 1), validation.Options{Replications: 16, Horizon: 60, Warmup: new(5.0)},
			[]truth{{quantity: "total.cost", value: 173.950}, {quantity: "cycle.length", value: 772.811/1300 + psi/14}}},
		{"custom yield", strings.NewReplacer("renews: true", "", "[10000, 2000000]", "254460.2").Replace(builtinText("random-yield")), validation.Options{Replications: 16, Horizon: 300, Warmup: new(30.0)},
			[]truth{{quantity: "total.cost", value: 13086.53}}},
		queueRegion("custom queue at 0.8", 0.8, "exponential(1)", 1),
		queueRegion("custom queue at 0.95", 0.95, "exponential(1)", 1),
		queueRegion("custom queue, lognormal", 0.7, "lognormal(1, 1.5)", 1.5),
		{"custom lognormal sizes", `model: custom
state: {size: 0}
events: {sale: {every: exponential(1), do: ['size = lognormal(10, 20)']}}
costs: {sold: {per: sale, amount: size}}
averages: {square: {over: sale, of: size^2}}`, validation.Options{Replications: 16},
			[]truth{{quantity: "total.cost", value: 10}, {quantity: "average.square", value: 500, cautious: true}}},
	}
}

func TestSamplingTakesOverFromAQuadratureThatMissedABranch(t *testing.T) {
	row := find(t, validate(t, drawn("1 + 9*((x - 0.35)^2 < 0.0004)", "uniform(0, 1)"), validation.Sampling(validation.Options{})), "total.cost")
	if math.Abs(*row.Simulated-1.36) > 2**row.HalfWidth+1e-8 {
		t.Error(row)
	}
}

// queueRegion is one server with Poisson arrivals. The truths are by the formula of Pollaczek and Khinchine.
func queueRegion(name string, load float64, service string, sd float64) region {
	const model = `model: custom
state: {N: 0, busy: 0}
events:
  come: {every: exponential(1/%v), do: [N += 1]}
  begin: {when: N > 0 and busy == 0, do: [busy = 1]}
  done: {after: begin, delay: '%s', do: [N -= 1, busy = 0]}
costs: {idle: {per: time, amount: 'max(8 - N, 0)'}, late: {per: time, amount: '9*max(N - 8, 0)'}}`
	truths := []truth{{quantity: "state.N.mean", value: load + load*load*(1+sd*sd)/(2*(1-load))}}
	if strings.HasPrefix(service, "exponential") {
		late := math.Pow(load, 9) / (1 - load)
		truths = append(truths, truth{quantity: "total.cost", value: 8 - truths[0].value + 10*late})
	}
	return region{name, fmt.Sprintf(model, load, service), validation.Options{Replications: 16}, truths}
}
