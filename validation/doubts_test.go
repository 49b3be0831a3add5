package validation_test

import (
	"errors"
	"fmt"
	"math"
	"os"
	"strings"
	"testing"

	. "example.com/stocktake.git/internal/testkit"
	"example.com/stocktake.git/scenarios"
	"example.com/stocktake.git/validation"
)

func doubtful(name string) string {
	return string(Must(os.ReadFile("testdata/doubts/" + name + ".yaml")))
}

var asAsked = validation.Options{WithinRanges: true, Points: 20}

func TestHardRatesGiveTheirRightVerdicts(t *testing.T) {
	for _, name := range []string{
		"power-demand-early", "power-demand-late", "steep-logistic-refused", "stock-power-near-1", "require-ignored-at-end",
	} {
		row := claimRows(validate(t, doubtful(name), asAsked))[0]
		if expect(t, row, agrees); row.Doubts != nil {
			t.Errorf("%s: %v", name, row.Doubts)
		}
	}
}

func TestAMillionTicksInACycleStillRepeat(t *testing.T) {
	onlyIfLong(t)
	report := Must(validation.Simulate(t.Context(), read(doubtful("fine-tick")), validation.Options{Brief: true}))
	Near(t, "cost", *find(t, report, "total.cost").Simulated, 600, 1e-6)
}

func TestAStockThatCannotStartIsNamed(t *testing.T) {
	_, err := validation.Validate(t.Context(), read(doubtful("never-starts")), asAsked)
	if err == nil || !strings.Contains(err.Error(), "x stays at 0, since its rate is 0 there") {
		t.Error(err)
	}
}

func TestASlipIsShownAndNoRepairIsOffered(t *testing.T) {
	for name, c := range map[string]struct{ doubt, key string }{
		"slip-cost-always-zero":          {"cost.buy is always 0", "costs.buy"},
		"slip-decay-of-backlog":          {"The rate of I treats I as stock on hand", "state.I"},
		"slip-holding-on-negative-stock": {"cost.holding treats I as stock on hand", "costs.holding"},
		"slip-negative-cost":             {"cost.holding is negative", "costs.holding"},
		"slip-order-at-horizon":          {"total.cost is 650 in place of 750", "events.order"},
		"slip-season-resets":             {"t restarts at 0", "cycle"},
		"slip-stale-exponential":         {"rate: 'if(hi, λ2, λ1)'", "events.cust"},
	} {
		options := asAsked
		options.Replications = 8
		row := claimRows(validate(t, doubtful(name), options))[0]
		if expect(t, row, differs, c.doubt, "intended: ["+c.key+"]"); len(row.Doubts) != 1 || row.Repairs != nil {
			t.Errorf("%s: %v", name, row)
		}
		meant := claimRows(validate(t, doubtful(name)+"intended: ["+c.key+"]", options))[0]
		if expect(t, meant, differs); meant.Doubts != nil {
			t.Errorf("%s, as intended: %v", name, meant)
		}
	}
}

func TestADoubtSaysWhatAnEventDoes(t *testing.T) {
	const model = "model: custom\nstate: {I: {start: 300, rate: -1000}, x: 0}\ncycle: order\n" +
		"events: {order: {every: 0.3, do: ['x = if(I > 1e9, 1, 0)', I = 300]}}\n" +
		"costs: {buy: {per: order, amount: 5*(300 - I) + 1 + x}}\n"
	row := judgeAll(t, model, asAsked, "quantity: total.cost, formula: 1501/0.3")[0]
	expect(t, row, differs, "300 - I is always 0", "the event order sets it, but left it as it was")
}

func TestASlipThatShowsOnlyAtTheCounterexampleIsFound(t *testing.T) {
	model := strings.Replace(doubtful("slip-decay-of-backlog"), "T: 1, S: 500", "T: 1, S: 5000", 1)
	model, _, _ = strings.Cut(model, "claims:")
	model += "ranges: {S: [100, 5000]}\n"
	row := judgeAll(t, model, asAsked, "quantity: total.cost, formula: 'b*D*max(0, T - log(1 + θ*S/D)/θ)^2/(2*T)'")[0]
	expect(t, row, differs, "treats I as stock on hand")
}

func TestSoundModelsRaiseNoDoubt(t *testing.T) {
	const periodic = "model: custom\nparameters: {D: 100, b: 2, zero: 0}\npolicy: {T: 1, S: 60}\ncycle: order\n" +
		"events: {order: {every: T, do: [I = S]}}\n"
	const steady = periodic + "state: {I: {start: S, rate: -D}}\n"
	for name, model := range map[string]string{
		"a price of 0":          steady + "costs: {a: {per: order, amount: 1}, c: {per: time, amount: 'zero*max(I, 0)'}}",
		"a shortage avoided":    strings.Replace(steady, "S: 60", "S: 600", 1) + "costs: {c: {per: time, amount: 'b*max(-I, 0)'}}",
		"a backlog by its sign": steady + "costs: {c: {per: time, amount: 'if(I < 0, -b*I, b*I)'}}",
		"a wave that fits":      periodic + "state: {I: {start: S, rate: -D*(1 + sin(2*pi*t))}}",
		"a hump in each cycle":  periodic + "state: {I: {start: S, rate: -D*sin(pi*t/T)}}",
		"customers who leave":   periodic + "state: {I: {start: S, rate: 'if(I > 0, -D - 0.1*I, -D - 0.5*I)'}}",
		"a position to fill":    periodic + "state: {I: {start: S, rate: 0.1*(S - I) - D}}",
		"a rare outage":         strings.Split(doubtful("rare-outage-zero-width"), "claims:")[0],
		"two clocks that meet":  strings.Replace(steady, "}}\n", "}, count: {every: T}}\n", 1) + "costs: {c: {per: count, amount: 1}}",
	} {
		if doubts := doubtsIn(Must(simulateBriefly(t, model))); doubts != nil {
			t.Errorf("%s: %v", name, doubts)
		}
	}
}

func TestAgreementSettlesTheOrderOfEvents(t *testing.T) {
	model := strings.Replace(doubtful("slip-order-at-horizon"), "'n*K+", "'(n + 1)*K+", 1)
	if row := claimRows(validate(t, model, asAsked))[0]; row.Verdict != agrees || row.Doubts != nil {
		t.Error(row)
	}
}

func TestANumberThatMeansNothingDecidesNoClaim(t *testing.T) {
	const idle = "model: custom\npolicy: {solve: best, Q: [1, 100]}\nstate: {I: {start: 0, rate: -1}}\ncycle: order\n" +
		"events: {order: {when: I <= 0, do: [I += 20]}}\ncosts: {c: {per: time, amount: I}}\n" +
		"claims: [{quantity: policy.Q, value: 31.62}]"
	const fading = "model: custom\nstate: {v: 1}\nevents: {day: {every: exponential(1), do: [v = 0.9*v]}}\n" +
		"costs: {c: {per: day, amount: v}}\nclaims: [{quantity: total.cost, value: 9.00}]"
	const dying = "model: custom\nstate: {N: 5}\ncosts: {c: {per: time, amount: N}}\nclaims: [{quantity: total.cost, value: 7.00}]\n" +
		"events: {tick: {every: 1}, birth: {rate: 'if(N < 9, 2*N, 0)', do: [N += 1]}, death: {rate: N, do: [N -= 1]}}"
	rarelyStuck := strings.Replace(doubtful("stuck-when"), "Q: 10", "Q: 13", 1)
	for model, doubt := range map[string]string{
		doubtful("cost-fades-to-nothing"): "fade to 0",
		doubtful("stuck-when"):            "order can stop firing for good",
		rarelyStuck:                       "X <= r then stays true",
		idle:                              "does not depend on policy.Q",
		fading:                            "fade to 0",
		dying:                             "can stop firing for good",
	} {
		for _, row := range claimRows(validate(t, model, asAsked)) {
			expect(t, row, inconclusive, doubt, "It is not judged")
		}
	}
}

func TestWhatASampleHasNotSeenRefutesNothing(t *testing.T) {
	onlyIfLong(t)
	const queue = "model: custom\nstate: {N: 0}\nevents: {come: {rate: 0.5, do: [N += 1]}, go: {rate: N > 0, do: [N -= 1]}}\n"
	const rare = "model: custom\nstate: {x: 0}\nevents:\n  day: {every: 1}\n"
	const bothDown = "costs: {c: {per: time, amount: '1 + 1e8*(x == 2)'}}\n"
	const day = "model: custom\nstate: {x: 0}\ncosts: {c: {per: day, amount: 1 + x}}\nevents:\n  day: {every: 1, do: ['x = "
	for _, c := range []struct {
		model string
		truth float64
		cause string
	}{
		{doubtful("pareto-lead-time"), 22.0 / 7, "uniform(0, 1) in events.arr.delay"},
		{doubtful("rare-outage-zero-width"), 10.58701, "uniform(0, 1) in events.day.do.1"},
		{day + "1e7*binomial(1, 1e-8)']}\n", 1.1, "binomial"},
		{day + "1e8*max(0, normal(0, 1) - 5.5)']}\n", 1.325501, "normal(0, 1)"},
		{day + "uniform(0, 1)^(-1/1.1)']}\n", 12, "uniform(0, 1)"},
		{day + "0']}\n  fire: {rate: 1e-9, do: [x = 1]}\nrevenues: {r: {per: fire, amount: 1e9}}\n", 1, ""},
		{strings.Replace(day, "1 + x}", "1}, f: {per: fire, amount: 1e9}", 1) + "1 - x']}\n  fire: {rate: 1e-9}\n", 2, "fire fires"},
		{queue + "costs: {c: {per: time, amount: 'N + if(N >= 30, 1e9, 0)'}}\n", 1 + 1e9*math.Pow(0.5, 30), "seldom reached"},
		{strings.Replace(queue, "0.5", "0.2", 1) + "costs: {c: {per: time, amount: 'N + 1e8*(N >= 12)'}}\n", 0.6596, "seldom reached"},
		{day + "2e8*binomial(1, 1e-4)*binomial(1, 1e-4)']}\n", 3, "seldom reached"},
		{rare + "  fire: {rate: 1e-7, do: ['x = binomial(1, 0.01)']}\ncosts: {c: {per: day, amount: 1}, f: {per: fire, amount: 1e9*x}}\n", 2, "seldom reached"},
		{rare + "  fail: {rate: 1e-8*(1 - x), do: [x = 1]}\n  mend: {rate: 1e-7*x, do: [x = 0]}\ncosts: {c: {per: day, amount: 1 + 11*x}}\n", 2, "fail fires"},
		{rare + "  fail: {rate: 1e-4*(2 - x), do: [x += 1]}\n  mend: {rate: x, do: [x -= 1]}\n" + bothDown, 1.9998, "seldom reached"},
		{rare + "  a: {after: [start, a2], delay: exponential(1e4), do: [x += 1]}\n  a2: {after: a, delay: 1, do: [x -= 1]}\n" +
			"  b: {after: [start, b2], delay: exponential(1e4), do: [x += 1]}\n  b2: {after: b, delay: 1, do: [x -= 1]}\n" + bothDown, 1.9998, "seldom reached"},
		{day + "1e6*binomial(1, 2e-12)']}\n", 1.000002, ""},
	} {
		model, _, _ := strings.Cut(c.model, "claims:")
		claim := fmt.Sprintf("quantity: total.cost, value: %.6f", c.truth)
		row := judgeAll(t, model, validation.Options{Replications: 32}, claim)[0]
		if row.Doubts != nil {
			t.Error(row)
		}
		if c.cause == "" {
			expect(t, row, agrees) // the rare thing hardly touches this quantity
		} else {
			expect(t, row, inconclusive, c.cause)
		}
	}
}

// daily has draws that are made each day, and a penalty beside a cost of 10 + a.
func daily(draws, per, penalty string) string {
	return "model: custom\nstate: {a: 0, b: 0, c: 0, e: 0, x: 0}\nevents:\n  day: {every: 1, do: [" + draws + "]}\n" +
		"costs: {base: {per: day, amount: 10 + a}, pen: {per: " + per + ", amount: '" + penalty + "'}}\n"
}

const (
	twoUniforms  = "'a = uniform(0, 1)', 'b = uniform(0, 1)'"
	fourUniforms = twoUniforms + ", 'c = uniform(0, 1)', 'e = uniform(0, 1)'"
)

func TestTheIntervalCoversAPenaltyThatNoSampleMeets(t *testing.T) {
	const mixedTails = "a < 1e-3 and b > 0.999 and c < 1e-3"
	for _, c := range []struct {
		model string
		truth float64
		cause string
	}{
		{daily(twoUniforms, "time", "if(a < 1e-4 and b < 1e-4, 1e9, 0)"), 20.5, "seldom reached"},
		{daily(fourUniforms, "day", "if("+mixedTails+", 1e10, 0)") + "until: day\n", 20.5, "seldom reached"},
		{daily(fourUniforms+", 'x = "+mixedTails+" and e > 0.9'", "day", "1e11*x"), 20.5, "seldom reached"},
		{daily("'b = normal(100, 10)', 'c = normal(180, 10)'", "day", "if(b > c, 1e9, 0)"), 17.7086, "seldom reached"},
		{daily(twoUniforms, "day", "if(abs(b - 0.3) < 5e-10, 1e10, 0)"), 20.5, "no run has seen"},
		{daily(twoUniforms, "time", "1e10*(b > 0.3)*(b < 0.3 + 1e-9)"), 20.5, "no run has seen"},
		{strings.Replace(daily(twoUniforms, "hit", "1e10"), "costs", "  hit: {when: abs(b - 0.3) < 5e-10}\ncosts", 1),
			20.5, "no run has seen"},
	} {
		claim := fmt.Sprintf("quantity: total.cost, value: %.6f", c.truth)
		row := judgeAll(t, c.model, validation.Options{Replications: 8}, claim)[0]
		if expect(t, row, inconclusive, c.cause); math.Abs(*row.Simulated-c.truth) > *row.HalfWidth {
			t.Errorf("%v\n%s", row, c.model)
		}
	}
}

func TestAPenaltyThatIsRuledOutOrSmallLetsASampleDecide(t *testing.T) {
	const refilled = "  order: {when: x <= 2, do: [x += 5]}\ncosts"
	for _, model := range []string{
		daily(twoUniforms, "day", "if(b > 2, 1e10, 0)"),
		daily(twoUniforms+", 'c = normal(100, 10)', 'e = normal(300, 10)'", "time", "1e10*(c > e)"),
		daily(twoUniforms+", 'x = max(0, x + b - 0.9)'", "time", "1e10*(x < 0)"),
		strings.Replace(daily(twoUniforms+", x -= b", "time", "1e10*(x > 8)"), "costs", refilled, 1),
		daily(twoUniforms, "day", "if(abs(b - 0.3) < 5e-10, 10, 0)"),
		daily(twoUniforms+", c = b", "day", "1e10*(c > b)") + "intended: [costs.pen]\n",
	} {
		expect(t, judgeAll(t, model, validation.Options{Replications: 8}, "quantity: total.cost, value: 10.500")[0], agrees)
	}
}

func TestAReproducingCommandSetsNoKeyTwice(t *testing.T) {
	const model = "model: consignment\nvendor: {production_rate: 3200, setup_cost: 400, holding_cost: 4}\n" +
		"buyers: [{demand: 1000, order_cost: 25, holding_cost: 5}]\npolicy: {solve: joint, early: 0, late: 3}\n" +
		"symbols: {Q: policy.batch}\n"
	row := judgeAll(t, model, asAsked, "quantity: total.cost, formula: 'TC(Q) = 3*Q'")[0]
	if strings.Count(row.Reproduce, "policy.late_size=") != 1 {
		t.Error(row.Reproduce)
	}
}

func TestAPoleIsCalledInfiniteOnlyIfItIs(t *testing.T) {
	for rate, reason := range map[string]string{"t^(-0.99999)": "steepest that can be followed", "1/t": "is infinite"} {
		model := "model: custom\nstate: {x: {rate: " + rate + "}}\nevents: {end: {every: 1}}\nuntil: end"
		_, err := validation.Simulate(t.Context(), read(model), validation.Options{})
		if err == nil || !strings.Contains(err.Error(), reason) {
			t.Error(rate, err)
		}
	}
}

func TestAGrossErrorIsRefutedDespiteAHeavyTail(t *testing.T) {
	model, _, _ := strings.Cut(doubtful("pareto-lead-time"), "claims:")
	expect(t, judgeAll(t, model, validation.Options{}, "quantity: total.cost, value: 6.000")[0], differs)
}

func TestASearchThatCannotSeeAnOutageRefutesNothing(t *testing.T) {
	onlyIfLong(t)
	model, _, _ := strings.Cut(doubtful("rare-outage-zero-width"), "claims:")
	model = strings.NewReplacer(", S: 60}", "}\npolicy: {solve: best, S: [20, 5000]}", "α: 1e-6", "α: 1e-9", "p: 3,", "p: 1e7,").Replace(model)
	expect(t, judgeAll(t, model, validation.Sampling(validation.Options{}), "quantity: policy.S, value: 2773")[0], inconclusive, "cannot see enough")
}

// Each tick is a step, so a search cannot finish a lot of more than some 50 units.
const finelyTicked = `model: custom
parameters: {K: 5000, h: 1}
policy: {solve: best, Q: [1, 400]}
state: {I: {start: 0, rate: -1}}
events: {tick: {every: 0.001}, order: {when: I <= 0, do: [I += Q]}, end: {after: order, delay: Q*(1 - 1e-9)}}
until: end
costs: {ordering: {per: order, amount: K/Q}, holding: {per: time, amount: h*I/Q}}
`

func TestARunThatCannotBeFinishedIsUnknown(t *testing.T) {
	onlyIfLong(t)
	rows := judgeAll(t, finelyTicked, asAsked, "quantity: policy.Q, value: 100.0", "quantity: total.cost, value: 100.0")
	for _, row := range rows {
		if row.Verdict == differs {
			t.Error(row)
		}
	}
	given := strings.Replace(finelyTicked, "{solve: best, Q: [1, 400]}", "{Q: 10}\nranges: {Q: [1, 400]}", 1)
	row := judgeAll(t, given, asAsked, "quantity: total.cost, formula: 'K/Q + h*Q/2 + (Q > 100)'")[0]
	if expect(t, row, inconclusive, "limit of"); row.Search.Feasible != row.Search.Points {
		t.Errorf("%+v", row.Search)
	}
}

func TestARunThatCannotBeFinishedGivesALocatedError(t *testing.T) {
	model := "model: custom\nstate: {x: {start: 0, rate: x^(-0.5)}}\nevents: {end: {every: 1}}\nuntil: end"
	_, err := validation.Simulate(t.Context(), read(model), validation.Options{})
	if located, ok := errors.AsType[*scenarios.Error](err); !ok || error(located) != err || located.Key != "state.x.rate" { //nolint:errorlint // it must not be wrapped
		t.Error(err)
	}
}

func TestAnEventsRateFollowsTheStatesAndTheTime(t *testing.T) {
	onlyIfLong(t)
	const once = "model: custom\nuntil: fail\ncosts: {c: {per: time, amount: 1}}\n"
	for _, c := range []struct {
		model, method string
		truth         float64
	}{
		{"model: custom\nstate: {I: 0}\ncosts: {c: {per: time, amount: I}}\n" +
			"events: {come: {rate: 3, do: [I += 1]}, perish: {rate: 0.5*I, do: [I -= 1]}}\n", "monte-carlo", 6},
		{"model: custom\nstate: {hi: 0}\ncosts: {c: {per: sale, amount: q}}\n" +
			"events: {flip: {rate: 1, do: [hi = 1 - hi]}, sale: {rate: 'if(hi, 5, 0.1)', with: {q: 'uniform(0, 2)'}}}\n", "monte-carlo", 2.55},
		{"model: custom\nevents: {year: {every: 1}, sale: {rate: 10*(1 + sin(2*pi*t))}}\ncycle: year\nrenews: true\n" +
			"costs: {c: {per: sale, amount: t}}\n", "monte-carlo", 5 - 5/math.Pi},
		{once + "events: {fail: {rate: 2*t}}\n", "quadrature", math.Sqrt(math.Pi) / 2},
		{"model: custom\nevents: {fail: {rate: 3*t^2}}\ncycle: fail\ncosts: {c: {per: fail, amount: 1}}\n", "monte-carlo", 1 / math.Gamma(4.0/3)},
		{once + "events: {fail: {rate: 0.5*t^(-0.5)}}\n", "quadrature", 2},
		{once + "state: {x: {start: 1, rate: x}}\nevents: {fail: {rate: x}}\n", "quadrature", 0.5963473623231940},
		{"model: custom\nstate: {up: 1}\ncycle: mend\nrenews: true\ncosts: {c: {per: time, amount: up}}\n" +
			"events: {fail: {rate: up, do: [up = 0]}, mend: {rate: 3*(1 - up), do: [up = 1]}}\n", "quadrature", 0.75},
	} {
		row := judgeAll(t, c.model, validation.Options{Replications: 64}, "quantity: total.cost, value: 0")[0]
		if row.Method != c.method || math.Abs(*row.Simulated-c.truth) > max(2.5**row.HalfWidth, 1e-8) || row.Doubts != nil {
			t.Errorf("want %v by %s: %v by %s\n%s", c.truth, c.method, row, row.Method, c.model)
		}
	}
}

func TestARateMayNotBeNegative(t *testing.T) {
	model := "model: custom\nstate: {I: {start: 1, rate: -1}}\nevents: {perish: {rate: 0.001*I}, end: {every: 2}}\nuntil: end"
	_, err := validation.Simulate(t.Context(), read(model), validation.Options{})
	if err == nil || !strings.Contains(err.Error(), "events.perish.rate: a rate must be 0 or more") {
		t.Error(err)
	}
}

func TestAQuadratureResolvesARareBranch(t *testing.T) {
	for branch, truth := range map[string]float64{"x < 1e-8": 2, "x > 1 - 1e-8": 2, "x < 3e-11": 1.003} {
		row := judgeAll(t, drawn("1 + 1e8*("+branch+")", "uniform(0, 1)"), asAsked, fmt.Sprintf("quantity: total.cost, formula: '%v'", truth))[0]
		expect(t, row, agrees)
	}
}

// The lot that equals all the demand never runs out. It is far worse than the best, so it leaves no doubt on that.
func TestAnUnknownPolicyFarAboveTheBestLeavesNoDoubt(t *testing.T) {
	onlyIfLong(t)
	const declining = `model: custom
policy: {solve: best, Q: [1, 5000]}
state: {I: {start: 0, rate: -500*exp(-0.3*t)}}
events: {order: {when: I <= 0, do: [I += Q]}}
cycle: order
costs: {ordering: {per: order, amount: 100}, holding: {per: time, amount: 2*I}}
revenues: {sales: {per: time, amount: 5*500*exp(-0.3*t)}}
`
	expect(t, judgeAll(t, declining, asAsked, "quantity: total.profit, value: 1924.41518")[0], agrees)
}
