package engine_test

import (
	"errors"
	"fmt"
	"math"
	"strings"
	"testing"

	"example.com/stocktake.git/internal/montecarlo"
	"example.com/stocktake.git/internal/simulation"
	. "example.com/stocktake.git/internal/testkit"
	"example.com/stocktake.git/sim/internal/engine"
)

func solveChain(t *testing.T, text string) (*simulation.Outcome, *simulation.Measures, error) {
	t.Helper()
	in, outcome := instance(text), new(simulation.Outcome)
	e := engine.Of(in.Model)
	return outcome, e.Measures(), e.SolveChain(t.Context(), in.Values, simulation.Options{FullLimits: true}, outcome)
}

// chainLoss returns the loss and its error.
func chainLoss(t *testing.T, text string) (loss, bound float64) {
	t.Helper()
	o, measures, err := solveChain(t, text)
	if err != nil {
		t.Fatalf("%v\n%s", err, text)
	}
	return measures.Loss.Of(o.Totals), o.ErrorOfMetric(measures.Loss)
}

func pick(r Random, options ...string) string { return options[r.IntN(len(options))] }

// randomStatements keep a and b from 0 to 4.
func randomStatements(r Random, count int) string {
	var statements []string
	for range count {
		draw := pick(r, "poisson(1.2)", "binomial(3, 0.4)", "(uniform(0, 1) < 0.3)", "floor(uniform(0, 2.5))", "binomial(b, 0.5)", "1")
		statements = append(statements, pick(r,
			"'a = max(a - "+draw+", 0)'", "'b = min(b + "+draw+", 4)'", "'a = if(a <= 1, 4, a)'",
			"'a = min(a + b, 4)', b = 0", "a = 3", "b = 1", "'d = "+draw+"', 'b = abs(b - min(d, 4))'",
			"'a += b - "+draw+"', 'd = max(-a, 0)', 'a = min(a + d, 4)'"))
	}
	return strings.Join(statements, ", ")
}

// The event reset gives every model one closed class, which it soon reaches.
const randomModelEnd = `  reset: {%s, do: ['d = uniform(0, 1) < 0.2', 'a = if(d, 2, a)', 'b = if(d, 1, b)']}
costs:
  held: {per: time, amount: a + 0.5*b^2}
  paid: {per: first, amount: '3*(a == 0) + a*b + 2*b'}
`

func randomDiscreteModel(r Random) string {
	model := "state: {a: 2, b: 1, d: 0}\nevents:\n"
	model += fmt.Sprintf("  first: {every: 1, do: [%s]}\n", randomStatements(r, r.Between(1, 2)))
	model += pick(r,
		fmt.Sprintf("  second: {after: first, do: [%s]}\n", randomStatements(r, 1)),
		fmt.Sprintf("  second: {every: 1.5, do: [%s]}\n", randomStatements(r, 1)),
		fmt.Sprintf("  second: {after: first, delay: %d, with: {x: b}, do: ['a = min(a + x, 4)']}\n", r.Between(1, 2)),
		"  second: {when: a == 0, do: [b = 3]}\n")
	return model + fmt.Sprintf(randomModelEnd, "every: 1")
}

func randomContinuousModel(r Random) string {
	model := "state: {a: 2, b: 1, d: 0}\nevents:\n"
	model += fmt.Sprintf("  first: {every: exponential(%.2f), do: [%s]}\n", r.Log(0.3, 3), randomStatements(r, 1))
	model += pick(r,
		fmt.Sprintf("  second: {rate: 0.5*a, do: [%s]}\n", randomStatements(r, 1)),
		fmt.Sprintf("  second: {every: exponential(1 + b), do: [%s]}\n", randomStatements(r, 1)),
		"  low: {when: a <= 1}\n  second: {after: low, delay: exponential(0.1), do: [b = 4]}\n")
	return model + fmt.Sprintf(randomModelEnd, "rate: 1")
}

func TestRandomChainsAgreeWithSampling(t *testing.T) {
	const models, replications = 6, 64
	// Hundreds of results are compared, so each may miss by half as much again as its 99.99% interval. The
	// floor is for a state that a sample never sees change.
	const widening, floor = 1.5, 1e-3
	for seed := range uint64(*seeds * models) {
		r := NewRandom(seed)
		text := randomDiscreteModel(r)
		if seed%2 == 1 {
			text = randomContinuousModel(r)
		}
		o, measures, err := solveChain(t, text)
		if err != nil {
			t.Fatalf("%v\n%s", err, text)
		}
		in := instance(text)
		sampler := Must(engine.Of(in.Model).Sampler(t.Context(), in.Values, simulation.Options{CostOnly: true}))
		sample := montecarlo.New(sampler, montecarlo.Settings{Seed: seed, Horizon: 600, Warmup: new(120.0), Workers: 1})
		if err := sample.GrowTo(t.Context(), replications); err != nil {
			t.Fatal(err)
		}
		for _, m := range measures.All {
			if m.Kind == simulation.StateMean && o.Carried[m.State] {
				continue
			}
			exact, e := m.Of(o.Totals), sample.Estimate(m.Metric)
			if math.Abs(exact-e.Value) > widening*e.SureHalfWidth+floor {
				t.Errorf("%s is %v, and sampled %v ± %v\n%s", m.Name, exact, e.Value, e.HalfWidth, text)
			}
		}
	}
}

// An event that a draw could fire keeps actions from sharing their rows.
func TestSharingRowsChangesNoTotal(t *testing.T) {
	const models = 12
	for seed := range uint64(*seeds * models) {
		text := randomDiscreteModel(NewRandom(seed))
		shared, measures, _ := solveChain(t, text)
		listed, _, err := solveChain(t, strings.Replace(text, "costs:", "  never: {when: a + b + d > 1e9}\ncosts:", 1))
		if err != nil {
			t.Fatalf("%v\n%s", err, text)
		}
		for _, m := range measures.All {
			isCarried := m.Kind == simulation.StateMean && shared.Carried[m.State]
			if got, want := m.Of(shared.Totals), m.Of(listed.Totals); !isCarried && math.Abs(got-want) > 1e-11 {
				t.Errorf("%s is %v, and %v with every outcome listed\n%s", m.Name, got, want, text)
			}
		}
	}
}

// Each model has three states of I, and chooses from 0 to 2. CHOOSE is where a given rule would.
var smallDecisionModels = []string{
	`events:
  day: {every: 1, do: [CHOOSE 'I = min(I + q, 2) - poisson(m)', 'short = max(-I, 0)', I += short]}
costs: {all: {per: day, amount: K*(q > 0) + c*q + h*I + p*short}}`,
	`events:
  day: {every: exponential(1), do: [CHOOSE 'I = min(I + q, 2)']}
  sell: {rate: m, do: [short = I == 0, 'I = max(I - 1, 0)']}
costs: {order: {per: day, amount: K*(q > 0) + c*q}, held: {per: time, amount: h*I}, lost: {per: sell, amount: p*short}}`,
	`events:
  day: {after: [start, sell], delay: 1 + q, do: [CHOOSE 'I = min(I + q, 2)']}
  sell: {after: day, do: ['short = max(binomial(3, m/3) - I, 0)', 'I = binomial(I, 0.5)']}
costs: {all: {per: sell, amount: K*(q > 0) + c*q + p*short}, held: {per: time, amount: h*I}}`,
	`events:
  day: {every: 1, do: [CHOOSE 'I = min(I + q, 2) - poisson(m)', 'short = max(-I, 0)', I += short]}
  toss: {after: day, do: ['over = uniform(0, 1) < 0.3']}
  stop: {when: over}
until: stop
costs: {all: {per: day, amount: K*(q > 0) + c*q + h*I}}
revenues: {sales: {per: day, amount: p*(m - short)}}`,
}

func TestTheBestRuleIsTheBestOfAllRules(t *testing.T) {
	for seed := range uint64(*seeds * len(smallDecisionModels)) {
		r := NewRandom(seed)
		model := smallDecisionModels[int(seed)%len(smallDecisionModels)]
		parameters := fmt.Sprintf("parameters: {m: %.2f, K: %.2f, c: %.2f, h: 1, p: %.2f}\n",
			r.Log(0.5, 2), r.Log(0.1, 5), r.Log(0.1, 2), r.Log(2, 20))
		least := math.Inf(1)
		for number := range 27 {
			rule := fmt.Sprintf("'q = if(I == 0, %d, if(I == 1, %d, %d))',", number%3, number/3%3, number/9)
			text := "state: {I: 0, short: 0, over: 0, q: 0}\nintended: [events.sell]\n" + strings.Replace(model, "CHOOSE", rule, 1)
			if !strings.Contains(model, "sell:") {
				text = strings.Replace(text, "intended: [events.sell]\n", "", 1)
			}
			loss, _ := chainLoss(t, parameters+text)
			least = min(least, loss)
		}
		text := "policy: {solve: best, q: {whole: [0, 2], at: day}}\nstate: {I: 0, short: 0, over: 0}\n"
		o, measures, err := solveChain(t, parameters+text+strings.Replace(model, "CHOOSE", "", 1))
		if err != nil {
			t.Fatalf("%v\n%s%s", err, parameters, model)
		}
		bounds := o.Chain.Rule.Loss
		if loss := measures.Loss.Of(o.Totals); math.Abs(loss-least) > 1e-10 || bounds.Low > least || bounds.Width() > 1e-9 {
			t.Errorf("the rule loses %v, within %v, and the best of all %v\n%s%s", loss, bounds, least, parameters, model)
		}
	}
}

const plainQueue = `state: {n: 0}
events: {come: {rate: %v, do: [n += 1]}, go: {rate: n > 0, do: [n -= 1]}}
costs: {all: {per: time, amount: '%s'}}`

func TestAChainsErrorCoversWhatWasCutOff(t *testing.T) {
	for _, c := range []struct {
		load   float64
		amount string
		want   float64
	}{
		{0.5, "n", 1},
		{0.99, "n", 99},
		{0.999, "n", 999},
		{0.9, "n^4", 0.9 * (1 + 11*0.9 + 11*0.81 + 0.729) / 1e-4},
		{0.5, "1.6^n", 2.5},                           // the rarer a state, the more it costs
		{0.5, "1 + 1e18*(n >= 60)", 1 + 1e18/(1<<60)}, // a penalty that no run would ever see
	} {
		loss, bound := chainLoss(t, fmt.Sprintf(plainQueue, c.load, c.amount))
		if miss := math.Abs(loss - c.want); miss > bound+1e-13*c.want || bound > 1e-9*c.want {
			t.Errorf("%s at a load of %v is %v ± %v, and not %v", c.amount, c.load, loss, bound, c.want)
		}
	}
}

func TestAChainSaysWhatStandsInItsWay(t *testing.T) {
	const daily = "state: {I: 0}\nevents: {day: {every: 1, do: [%s]}}\ncosts: {all: {per: time, amount: abs(I)}}"
	for text, want := range map[string]string{
		fmt.Sprintf(plainQueue, 1.1, "n"):                                                                   "it drifts, since n goes ever further",
		fmt.Sprintf(daily, "'I = I/2 + normal(0, 1)'"):                                                      "normal(0, 1) in events.day.do.1 leads to countless states",
		fmt.Sprintf(daily, "'I += if(I < 0, sqrt(2), 0) - binomial(1, 0.5)'"):                               "I takes ever new values",
		fmt.Sprintf(daily, "'I = if(I == 0, 1 + binomial(1, 0.5), I)'"):                                     "several closed classes",
		fmt.Sprintf(daily, "'I = binomial(1, 0.5 + 0.4*sin(t))'"):                                           "it reads t, which no cycle resets",
		fmt.Sprintf(daily, "'I = (uniform(0, 1) - 0.4)^2 < 1e-8'"):                                          "may hide a narrow branch",
		fmt.Sprintf(daily, "'I = poisson(1e6)'"):                                                            "over 5000 likely values",
		"state: {I: 0}\nevents: {come: {rate: 1, do: [I += 1]}, go: {after: come, delay: 2, do: [I -= 1]}}": "the wait for go",
		"state: {I: {start: 1, rate: -1}}\nevents: {come: {rate: 1, do: [I = 1]}}":                          "moves during a random wait",
	} {
		_, _, err := solveChain(t, text)
		if obstacle, ok := errors.AsType[*simulation.Obstacle](err); !ok || !strings.Contains(obstacle.Reason, want) {
			t.Errorf("want %q, and got %v\n%s", want, err, text)
		}
	}
}

func TestALongWayIsNoDrift(t *testing.T) {
	const lots = "state: {I: 20000}\nevents: {sell: {rate: 1, do: [I -= 1]}, order: {when: I <= 0, do: [I = 20000]}}\n"
	loss, _ := chainLoss(t, lots+"costs: {all: {per: time, amount: I}}")
	Close(t, "the mean stock", loss, 10000.5, 1e-9)
	const servers = "state: {n: 0}\nevents: {come: {rate: 9000, do: [n += 1]}, go: {rate: n, do: [n -= 1]}}\n"
	loss, _ = chainLoss(t, servers+"costs: {all: {per: time, amount: n}}")
	Close(t, "the mean number in service", loss, 9000, 1e-9)
}

// Each unit costs far more than the known states differ by, so a large lot looks poor until it has been followed.
func TestARuleFindsADiscountThatLiesFarOut(t *testing.T) {
	const model = `policy: {solve: best, q: {whole: [0, 'if(I == 0, 6000, 0)'], at: day}}
state: {I: 0}
events: {day: {every: 1, do: ['I += q - 1']}}
require: [I >= 0]
costs: {bought: {per: day, amount: 'q*if(q >= 5000, 90, 100)'}, held: {per: day, amount: 0.001*I}}`
	loss, _ := chainLoss(t, model)
	Close(t, "the cost", loss, 90+0.001*4999/2, 1e-9)
}

func TestAChainHoldsTheTrueValueWithinItsError(t *testing.T) {
	for _, c := range []struct {
		name, model string
		want        float64
	}{
		{
			"a stock that is set just after a draw",
			"state: {x: 5}\nevents: {day: {every: 1, do: ['x -= binomial(1, 0.5)']}, week: {every: 8, do: [x = 5]}}", 3.25,
		},
		{
			"a stock in tenths, at a threshold",
			"state: {x: 1}\nevents: {day: {every: 1, do: ['x -= 0.1*binomial(1, 0.5)', 'x = if(x <= 0.3, 1, x)']}}", 0.7,
		},
		{
			"a stock in thirds, at 0",
			"state: {x: 0}\nevents: {up: {rate: x < 2, do: [x += 1/3]}, down: {rate: x > 0, do: [x -= 1/3]}}", 1,
		},
		{
			"the far tail of a draw",
			"state: {x: 0}\nevents: {day: {every: 1, do: ['x = poisson(1) >= 15']}}", 3.000010666525202e-13,
		},
		{
			"an amount that grows as fast as its draw becomes rare",
			"state: {x: 0}\nevents: {day: {every: 1, do: ['x = 10^poisson(2)']}}", math.Exp(18),
		},
		{
			"the same, a day later",
			"state: {x: 0, d: 0}\nevents: {day: {every: 1, do: ['x = 4^d', 'd = poisson(2)']}}", math.Exp(6),
		},
		{
			"a narrow branch at the top of a draw",
			"state: {x: 0}\nevents: {day: {every: 1, do: ['x = 1e7*(uniform(0, 1) > 1 - 1e-7)']}}", 1,
		},
		{
			"a second mode behind unlikely states",
			"state: {x: 0}\nevents: {up: {rate: 'if(x < 40, 1, 100*(x < 100))', do: [x += 1]}, down: {rate: 10*(x > 0), do: [x -= 1]}}",
			100 - 1.0/9,
		},
	} {
		loss, bound := chainLoss(t, c.model+"\ncosts: {all: {per: time, amount: x}}")
		if math.Abs(loss-c.want) > bound+1e-15*c.want || bound > 1e-7*c.want {
			t.Errorf("%s: %v ± %v, and not %v", c.name, loss, bound, c.want)
		}
	}
}

// The values are by hand, and the server's by value iteration in a separate program.
func TestBestRulesThatAreHardToReach(t *testing.T) {
	const daily = "policy: {solve: best, q: {whole: [0, 1], at: day}}\nstate: {x: 0}\n"
	for _, c := range []struct {
		name, model string
		want        float64
	}{
		{"a reward after many steps", daily + `events: {day: {every: 1, do: ['x = if(q, min(x + 1, 300), 0)']}}
costs: {all: {per: day, amount: 'if(x == 300, 1, 10 + 2*q)'}}`, 1},
		{"a purchase for good", daily + `events: {day: {every: 1, do: ['x = max(x, q)']}}
costs: {all: {per: day, amount: '1000*q + if(x, 3, 5)'}}`, 3},
		{"a search that seldom finds", daily + `events: {day: {every: 1, do: ['x = max(x, q*binomial(1, 1e-6))']}}
costs: {all: {per: day, amount: 'if(x, 4, 5 + q)'}}`, 4},
		{"a step that cannot be taken back", daily + `events: {day: {every: 1, do: ['x = max(x, q)']}}
costs: {all: {per: day, amount: 'if(x, 5, 3) - 1000*(q and not x)'}}`, 3},
		{"the speed of a server", `policy: {solve: best, q: {whole: [0, 5], at: look}}
state: {n: 0}
events: {come: {rate: 2, do: [n += 1]}, serve: {rate: q*(n > 0), do: [n -= 1]}, look: {after: [start, come, serve]}}
costs: {all: {per: time, amount: n + q^2}}`, 7.5681691708},
		{"a server that can get stuck", `policy: {solve: best, q: {whole: [0, 5], at: look}}
state: {n: 0}
events: {come: {rate: 2*(n < 80), do: [n += 1]}, serve: {rate: q*(n > 0), do: [n -= 1]}, look: {after: [start, come, serve]}}
costs: {all: {per: time, amount: n + q^2}}`, 7.5681691708},
		{"a prize on a long round", daily + `events: {day: {every: 1, do: ['x = if(q, x + 1, 0)']}}
costs: {all: {per: day, amount: '10 + 5*q - 4000*(x == 200)'}}`, (10*201 + 5*200 - 4000) / 201.0},
		{"a lot whenever the stock runs out", `policy: {solve: best, q: {whole: [1, 200], at: order}}
state: {I: {start: 0, rate: -10}}
events: {order: {when: I <= 0, do: [I += q]}}
costs: {held: {per: time, amount: I}, setup: {per: order, amount: 45}}`, 30},
	} {
		loss, _ := chainLoss(t, c.model)
		Close(t, c.name, loss, c.want, 1e-10)
	}
}
