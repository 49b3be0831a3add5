package engine_test

import (
	"errors"
	"fmt"
	"math"
	"strings"
	"testing"

	"example.com/stocktake.git/internal/description"
	"example.com/stocktake.git/internal/simulation"
	. "example.com/stocktake.git/internal/testkit"
	"example.com/stocktake.git/scenarios"
	"example.com/stocktake.git/sim/internal/engine"
)

func instance(text string) *description.Instance {
	return description.Of(Must(scenarios.Read("test", strings.NewReader("model: custom\n"+text)))[0])
}

func run(t *testing.T, text string) (simulation.Outcome, error) {
	t.Helper()
	in, outcome := instance(text), simulation.Outcome{}
	err := engine.Of(in.Model).Evaluate(t.Context(), in.Values, simulation.Options{FullLimits: true}, &outcome)
	return outcome, err
}

func TestIntegralsAgainstCalculus(t *testing.T) {
	for _, c := range []struct {
		rate, amount string
		want         float64
	}{
		{"-x", "x", 1 - math.Exp(-2)},
		{"-x^2", "x", math.Log(3)},
		{"-1", "max(x, 0) + 3*max(-x, 0)", 2},
		{"-1", "abs(x)^1.5", 0.8},
		{"-1", "if(x > 0.25, 4, 1)", 4.25},
		{"if(x > 0, -1, 0)", "x + 1", 2.5},
		{"-2*sqrt(x)", "x", 1.0 / 3},
		{"-1", "(x^2)^0.25", 4.0 / 3},
		{"0", "t*log(t)", 2*math.Log(2) - 1},
		{"1.5*t^0.5", "x", 2 + 1.6*math.Sqrt2},
		{"2*t^(2 - 1)", "x", 2 + 8.0/3},
		{"0", "floor(3*t)", 5},
		{"0", "sin(50*t)^2", 1 - math.Sin(200)/200},
		{"0", "t^(-0.5)", 2 * math.Sqrt2},
		{"0", "pdf((t - 1)/0.001)", 0.001},
		{"0", "log(1 + t)", 3*math.Log(3) - 2},
		{"0", "2^t", 3 / math.Ln2},
		{"-300*x", "x", 1.0 / 300},
		{"-0.5*t^(-0.5)*x", "x", 2 - 2*(1+math.Sqrt2)*math.Exp(-math.Sqrt2)},
	} {
		for _, ending := range []string{"until", "cycle"} {
			o, err := run(t, fmt.Sprintf("state: {x: {start: 1, rate: '%s'}}\nevents: {end: {every: 2, do: [x = 1]}}\n%s: end\ncosts: {c: {per: time, amount: '%s'}}", c.rate, ending, c.amount))
			if err != nil || math.Abs(o.Totals[1]/c.want-1) > max(o.Error, 1e-12) || math.Abs(o.Totals[0]-2) > 1e-12 || o.Error > 1e-9 {
				t.Errorf("%+v, %s: %v, %v", c, ending, o, err)
			}
		}
	}
}

func TestNoCrossingIsMissed(t *testing.T) {
	for condition, want := range map[string]float64{
		"(t - 1)^2 <= 0": 1, "(t - 1)^2 < 0": 0, "(t - 1)*(t - 1.0001) < 0": 1, "sin(40*t) >= 1": 13, "sin(40*t) > 0.999999": 13,
		"t >= 0": 1, "t == 1.5": 1, "exp(-t) <= 0": 0, "t > 0.5 and t < 0.5000001": 1,
		"(t <= 1) > t/2": 1, "ceil(t) > t + 0.5": 2, "if(t > 1, 3, 0) > t": 1, "if(t > 1, 1, 5) < t": 1,
	} {
		in := instance("events: {hit: {when: '" + condition + "'}, end: {every: 2}}\nuntil: end")
		var o simulation.Outcome
		if err := engine.Of(in.Model).Evaluate(t.Context(), nil, simulation.Options{}, &o); err != nil || o.Totals[simulation.LayoutOf(in.Model).EventTotal(0)] != want {
			t.Errorf("%s: %v, %v; want %v firings", condition, o.Totals, err, want)
		}
	}
}

func TestCyclesAreMeasuredOnceTheyRepeat(t *testing.T) {
	for _, c := range []struct {
		model  string
		period int
		mean   float64
	}{
		{"state: {x: 0}\nevents: {go: {every: 1, do: ['x = if(x < 2, x + 1, 0)']}}", 3, 1},
		{"state: {x: 0}\nevents: {go: {every: 1, do: [x = 0.99*x + 1]}}", 1, 100},
		{"state: {x: 0}\nevents: {go: {every: 1, do: [x += 1]}, back: {after: go, delay: 7.25, do: [x -= 1]}}", 1, 7.25},
		{"state: {x: 0, y: 0}\nevents: {go: {every: 1, do: [y = 1 - y]}, set: {after: go, delay: 2.5, with: {old: y}, do: [x = old]}}", 2, 0.5},
	} {
		o, err := run(t, c.model+"\ncycle: go")
		if err != nil || o.Period != c.period || math.Abs(o.Totals[1]/o.Totals[0]/c.mean-1) > 1e-9 {
			t.Errorf("%+v: %+v, %v", c, o, err)
		}
	}
}

func TestEventsAtOneInstantFireInTheFilesOrder(t *testing.T) {
	o, err := run(t, `state: {x: 1}
events:
  a: {when: x == 3, do: [x = 10*x]}
  b: {after: start, delay: 0.3, do: [x += 2]}
  c: {after: start, delay: 0.1 + 0.2, do: [x += 5]}
  end: {after: c}
until: end
costs: {last: {per: end, amount: x}}`)
	if err != nil || o.Totals[1] != 35 {
		t.Error(o, err)
	}
}

func TestABrokenModelSaysWhereItStood(t *testing.T) {
	const stock = "state: {I: {start: 5, rate: '%s'}}\ncycle: order\nevents: {order: {%s}}\n"
	for want, model := range map[string]string{
		"happen; I rises for ever":              fmt.Sprintf(stock, "1", "when: I <= 0, do: [I = 5]"),
		"the cycle never ends":                  fmt.Sprintf(stock, "-I", "when: I <= 0, do: [I = 5]"),
		"I drifts by +1 a cycle":                fmt.Sprintf(stock, "-1", "every: 1, do: [I += 2]"),
		"blows up":                              fmt.Sprintf(stock, "I^2", "every: 1, do: [I = 5]"),
		"not a number":                          fmt.Sprintf(stock, "sqrt(I - 6)", "every: 1, do: [I = 5]"),
		"without end at one instant":            fmt.Sprintf(stock, "0", "every: 0"),
		"events.order.when: it is not a number": fmt.Sprintf(stock, "-1", "when: I >= log(-1), do: [I = 5]"),
		"integral is infinite":                  fmt.Sprintf(stock, "1/t", "every: 1, do: [I = 5]"),
		"must be 0 or more":                     fmt.Sprintf(stock, "0", "every: -1"),
		"I >= 0 does not hold":                  fmt.Sprintf(stock, "-6", "every: 1, do: [I = 5]") + "require: I >= 0",
		"from both sides":                       fmt.Sprintf(stock, "if(I > 4, -1, 1)", "every: 3"),
	} {
		if _, err := run(t, model); err == nil || !strings.Contains(err.Error(), want) || !strings.Contains(err.Error(), "At time ") {
			t.Errorf("want %q: %v", want, err)
		}
	}
}

func TestALongRunAllocatesNothing(t *testing.T) {
	in := instance("state: {x: {start: 0, rate: -0.001*x}}\nevents: {go: {every: 1}, add: {after: go, delay: 2.5, with: {q: 1}, do: [x += q]}}\ncycle: go")
	var o simulation.Outcome
	// The race detector drops pooled machines, so the fewest count.
	least := math.Inf(1)
	for i := 0; i < 8 && least > 0; i++ {
		least = min(least, testing.AllocsPerRun(1, func() { _ = engine.Of(in.Model).Evaluate(t.Context(), nil, simulation.Options{FullLimits: true}, &o) }))
	}
	if least > 0 || o.Transient < 10_000 {
		t.Errorf("%v allocations in %d cycles", least, o.Transient)
	}
}

func TestTheBeatOfTwoPeriodsIsNoDrift(t *testing.T) {
	in := instance("state: {J: {start: 100, rate: -200}}\ncycle: one\nevents: {one: {every: 0.5001234}, two: {every: 0.5, do: [J += 100]}}")
	err := engine.Of(in.Model).Evaluate(t.Context(), nil, simulation.Options{}, new(simulation.Outcome))
	if fault, ok := errors.AsType[*description.Fault](err); !ok || !fault.Unfinished {
		t.Error(err)
	}
}

func TestARunNeverEndsOnlyWhereThatIsProven(t *testing.T) {
	const model = "state: {I: {start: 5, rate: '%s'}, J: {start: 1, rate: '%s'}, on: 0}\nuntil: end\nevents: {%s}"
	const ticks, empty = "tick: {every: 0.001}, ", "end: {when: I <= 0}"
	for _, c := range []struct {
		rate, otherRate, events string
		unfinished              bool
	}{
		{"-0.001", "0", ticks + empty, true},
		{"1", "0", ticks + "end: {every: 1000}", true},
		{"if(t < 1000, 1, -1)", "0", ticks + empty, true},
		{"1 - 2*on", "0", ticks + "turn: {when: I >= 1000, do: [on = 1]}, " + empty, true},
		{"-I", "0", "end: {when: I <= 1e-260}", true},
		{"1", "0", ticks + empty, false},
		{"1 - 2*on", "0", ticks + "turn: {when: I <= 1, do: [on = 1]}, " + empty, false},
		{"-exp(-t)", "0", empty, false},
		{"-J", "-J", empty, false},
	} {
		in := instance(fmt.Sprintf(model, c.rate, c.otherRate, c.events))
		err := engine.Of(in.Model).Evaluate(t.Context(), nil, simulation.Options{}, new(simulation.Outcome))
		if fault, ok := errors.AsType[*description.Fault](err); !ok || fault.Unfinished != c.unfinished {
			t.Errorf("%v: %v", c, err)
		}
	}
}
