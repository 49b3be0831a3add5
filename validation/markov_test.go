package validation_test

import (
	"encoding/json"
	"fmt"
	"math"
	"os"
	"strings"
	"testing"

	. "example.com/stocktake.git/internal/testkit"
	"example.com/stocktake.git/scenarios"
	"example.com/stocktake.git/validation"
)

func chainFile(name string) string {
	return string(Must(os.ReadFile("testdata/chains/" + name + ".yaml")))
}

func hasNote(report *validation.Report, phrase string) bool {
	return strings.Contains(strings.Join(report.Notes, " "), phrase)
}

// The values are from separate programs, and the queue's formulas from its product form.
func TestChainsGiveExactVerdicts(t *testing.T) {
	for name, wrong := range map[string][]float64{"two-day-life": {6, 15.3}, "two-suppliers": {10, 23.07}} {
		for _, row := range claimRows(validate(t, chainFile(name), validation.Options{Brief: true})) {
			if *row.Claimed == wrong[0] || *row.Claimed == wrong[1] {
				expect(t, row, differs)
			} else {
				expect(t, row, agrees)
			}
		}
	}
	for _, row := range claimRows(validate(t, chainFile("queue-with-stock"), asAsked)) {
		if strings.Contains(row.Formula, "G + 1") {
			expect(t, row, differs, "drop the term 1: λ/ν/G")
		} else {
			expect(t, row, agrees)
		}
		if row.Method != "markov" {
			t.Error(row.Method, row)
		}
	}
}

func TestAChainSeesWhatNoSampleWould(t *testing.T) {
	rows := claimRows(validate(t, doubtful("rare-outage-zero-width"), validation.Options{}))
	expect(t, rows[0], agrees)
	expect(t, rows[1], differs)
	// Half the time is spent in a state that takes a billion days to reach, and as long to leave.
	const ages = `model: custom
state: {up: 1}
events: {day: {every: 1, do: ['up = if(uniform(0, 1) < 1e-9, 1 - up, up)']}}
`
	expect(t, judgeAll(t, ages, validation.Options{}, "quantity: state.up.mean, formula: 1/2")[0], agrees)
}

const reorderPoint = `model: custom
parameters: {r: 2, Q: 4}
state: {I: r + Q}
events: {sell: {every: exponential(1), do: [I -= 1]}, order: {when: I <= r, do: [I += Q]}}
`

func TestWhatIsNoChainIsSampledAndSaysWhy(t *testing.T) {
	for _, c := range []struct {
		model   string
		options validation.Options
		reason  string
	}{
		{strings.Replace(reorderPoint, "Q: 4", "Q: pi", 1), validation.Options{Precision: 0.1}, "I takes ever new values"},
		{reorderPoint, validation.Options{Replications: 4}, "replications, a horizon or a warm-up were asked for"},
	} {
		report := validate(t, c.model, c.options)
		if row := find(t, report, "state.I.mean"); row.Method != "monte-carlo" || !hasNote(report, c.reason) {
			t.Error(row.Method, report.Notes)
		}
	}
}

func TestRangesThatLeaveTheChainAreSampled(t *testing.T) {
	// With a lot that is not whole, the stock is spread evenly from r to r + Q.
	model := reorderPoint + "ranges: {Q: [3.1, 9.7]}\n"
	rows := judgeAll(t, model, validation.Options{Points: 6, WithinRanges: true}, "quantity: state.I.mean, formula: r + (Q + 1)/2")
	expect(t, rows[0], differs)
}

func TestWhatAChainLeavesOutIsStillGiven(t *testing.T) {
	const model = `model: custom
state: {I: 4, last: 0}
events:
  sell: {every: exponential(1), do: [I -= 1]}
  order: {when: I <= 0, do: ['last = 1 + binomial(4, 0.5)', I += last]}
cycle: order
`
	report := validate(t, model, validation.Options{Precision: 0.02})
	// A lot is in stock for as long as it is large.
	last, peak := find(t, report, "state.last.mean"), find(t, report, "state.I.peak")
	Close(t, "the mean of the last lot", *last.Simulated, 10.0/3, 1e-12)
	Near(t, "the mean peak", *peak.Simulated, 3, 3**peak.HalfWidth)
	if last.Method != "markov" || peak.Method != "monte-carlo" {
		t.Error(last.Method, peak.Method)
	}
}

func TestAChainNamesItsPeriodAndItsClasses(t *testing.T) {
	const daily = "model: custom\nstate: {x: 0}\nevents: {day: {every: 1, do: ['%s']}}\n"
	report := validate(t, fmt.Sprintf(daily, "x = if(x == 0, 1 + binomial(1, 0.5), 0)"), validation.Options{})
	Close(t, "the mean", *find(t, report, "state.x.mean").Simulated, 0.75, 1e-12)
	if !hasNote(report, "periodic: a state can return only after a multiple of 2") {
		t.Error(report.Notes)
	}
	split := fmt.Sprintf(daily, "x = if(x == 0, 1 + binomial(1, 0.5), x)")
	expect(t, judgeAll(t, split, validation.Options{}, "quantity: state.x.mean, value: 1.5")[0], inconclusive, "several sets of states")
}

func withWideBounds(s *scenarios.Scenario) *scenarios.Scenario {
	return Must(s.With(scenarios.Setting{Key: "policy", Value: "{solve: best, s: {whole: [0, 100]}, S: {whole: [1, 200]}}"}))
}

// The model order-up-to finds the best (s, S) from renewal theory, and shares no code with a chain.
func TestTheBestReorderPolicyIsThatOfRenewalTheory(t *testing.T) {
	onlyIfLong(t)
	const instances = 5
	for seed := range uint64(instances) {
		r := NewRandom(seed)
		mean, setup, penalty := math.Round(r.Log(5, 60)), math.Round(r.Log(10, 200)), math.Round(r.Log(3, 30))
		const exact = "model: order-up-to\npolicy: {solve: best, review: 1, reorder_point: best}\nbuyers: [{demand: %v, " +
			"demand_model: poisson, accounting: period-end, order_cost: %v, holding_cost: 1, backorder_cost: %v}]"
		options := validation.Options{Quantities: []string{"total.cost"}, Replications: 2}
		want := *Must(validation.Simulate(t.Context(), read(fmt.Sprintf(exact, mean, setup, penalty)), options)).Rows[0].Analytic
		options.Replications = 0
		for _, s := range Must(scenarios.Builtin("periodic-reorder")) {
			if strings.HasSuffix(s.Name, "s-S") {
				s = withWideBounds(s)
			}
			s = Must(s.With(scenarios.Set("μ", mean), scenarios.Set("K", setup), scenarios.Set("p", penalty)))
			got := Must(validation.Simulate(t.Context(), []*scenarios.Scenario{s}, options)).Rows[0]
			Close(t, fmt.Sprint(s.Name, mean, setup, penalty), *got.Simulated, want, 1e-9)
		}
	}
}

func TestAChainThatNoRunCanFollowStillDecides(t *testing.T) {
	onlyIfLong(t)
	const queue = "model: custom\nstate: {n: 0}\nevents: {come: {rate: 0.9995, do: [n += 1]}, go: {rate: n > 0, do: [n -= 1]}}\n"
	report := validate(t, queue+"claims: [{quantity: state.n.mean, value: 1999.0000}]", validation.Options{})
	if expect(t, claimRows(report)[0], agrees); !hasNote(report, "settles too slowly") {
		t.Error(report.Notes)
	}
}

func TestChainsAreTheSameForAnyWorkers(t *testing.T) {
	const rule = `model: custom
parameters: {p: 4.5}
policy: {solve: best, q: {whole: [0, 3 - I], at: day}}
state: {I: 0}
events: {day: {every: 1, do: ['I = max(I + q - binomial(3, 0.4), 0)']}}
costs: {all: {per: day, amount: 'I + p*(I == 0)'}}
ranges: {p: [0.5, 20]}
claims: [{quantity: policy.q, formula: 'max(2 - I, 0)'}]
`
	for _, model := range []string{chainFile("queue-with-stock"), rule} {
		run := func(workers int) string {
			report := validate(t, model, validation.Options{Workers: workers, Points: 8, WithinRanges: true})
			return string(Must(json.Marshal(report)))
		}
		if one, several := run(1), run(3); one != several {
			t.Errorf("%s\n%s", one, several)
		}
	}
}

// Under exponential utility the cost lies far out in the tail. The values are sums over the Poisson law.
func TestTheBestPolicyUnderACostThatLiesInTheTail(t *testing.T) {
	const model = `model: custom
policy: {solve: best, q: {whole: [20, 40]%s}}
state: {d: 0}
events: {day: {every: 1, do: [d = poisson(10)]}}
costs: {c: {per: day, amount: 'exp(0.4*(max(q - d, 0) + 5*max(d - q, 0)))'}}
`
	for _, at := range []string{"", ", at: day"} {
		rows := judgeAll(t, fmt.Sprintf(model, at), asAsked,
			"quantity: total.cost, value: 4398.37935", "quantity: policy.q, formula: 29", "quantity: policy.q, formula: 26")
		expect(t, rows[0], agrees)
		expect(t, rows[1], agrees)
		expect(t, rows[2], differs)
	}
}
