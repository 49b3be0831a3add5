package engine_test

import (
	"errors"
	"flag"
	"fmt"
	"math"
	"math/rand/v2"
	"strings"
	"testing"

	"gonum.org/v1/gonum/mathext"

	"example.com/stocktake.git/internal/description"
	"example.com/stocktake.git/internal/simulation"
	"example.com/stocktake.git/sim/internal/engine"
)

var seeds = flag.Int("seeds", 1, "random streams for each property test")

// solved is a model with the true values of some of its results, and the largest relative
// error that it may state.
type solved struct {
	model    string
	truths   map[string]float64
	accuracy float64
}

type drawing struct{ *rand.Rand }

func (d drawing) between(low, high float64) float64 { return low * math.Pow(high/low, d.Float64()) }

// horizon is a stock that is followed for a time. Its results are its integral, and where it ends.
func horizon(start float64, rate string, length, integral, end float64) solved {
	const model = "state: {I: {start: %v, rate: '%s'}}\nevents: {end: {after: start, delay: %v}}\nuntil: end\n" +
		"costs: {held: {per: time, amount: I}, left: {per: end, amount: I}}"
	return solved{fmt.Sprintf(model, start, rate, length), map[string]float64{"cost.held": integral, "cost.left": end}, 1e-9}
}

// endingAt is a horizon from 0 of which only the end is known.
func endingAt(rate string, length, end float64) solved {
	s := horizon(0, rate, length, 0, end)
	delete(s.truths, "cost.held")
	return s
}

// floorIntegral is that of floor from 0 to x.
func floorIntegral(x float64) float64 {
	whole, part := math.Modf(x)
	return whole*(whole-1)/2 + whole*part
}

// reordered is a stock that is filled whenever it has run out.
func reordered(lot float64, rate string, length float64) solved {
	const model = "state: {I: {start: 0, rate: '%s'}}\ncycle: order\nevents:\n  order: {when: I <= 0, do: [I += %v]}\n"
	return solved{fmt.Sprintf(model, rate, lot), map[string]float64{"cycle.length": length}, 1e-9}
}

func (s solved) to(accuracy float64) solved {
	s.accuracy = accuracy
	return s
}

// weibullHeld is the integral of exp(−a·t^b) from 0 to a time.
func weibullHeld(a, b, time float64) float64 {
	sum, term := 0.0, time
	for k := 0.0; k < 60; k++ {
		sum += term / (1 + k*b)
		term *= -a * math.Pow(time, b) / (k + 1)
	}
	return sum
}

func softplus(x float64) float64 { return max(x, 0) + math.Log1p(math.Exp(-math.Abs(x))) }

var hardFamilies = map[string]func(d drawing) solved{
	"a power of the stock": func(d drawing) solved {
		a, q, b := d.between(0.1, 100), d.between(0.01, 1e5), 1-d.between(0.01, 0.99)
		s := reordered(q, fmt.Sprintf("-%v*I^%v", a, b), math.Pow(q, 1-b)/(a*(1-b)))
		s.truths["state.I.mean"] = q * (1 - b) / (2 - b)
		return s
	},
	"a power near 0, or below it": func(d drawing) solved {
		a, q, b := d.between(0.1, 100), d.between(0.01, 1e5), d.between(1e-4, 1)*float64(1-2*d.IntN(2))
		return reordered(q, fmt.Sprintf("-%v*I^%v", a, min(b, 0.9)), math.Pow(q, 1-min(b, 0.9))/(a*(1-min(b, 0.9)))).to(1e-8)
	},
	"a line that learns, with a count of what it has made": func(d drawing) solved {
		const model = "state: {on: 0, I: {start: 0, rate: on*%[1]s - 1000}, made: {start: 0, rate: on*%[1]s}}\ncycle: order\n" +
			"events: {order: {when: I <= 0, do: [on = 1, made = 0]}, stop: {when: made >= %[2]v, do: [on = 0]}}"
		lot := d.between(10, 1e4)
		rate := fmt.Sprintf("(1500 + 3000*t^%v)", d.between(0.05, 2.5)*[]float64{1, -0.3}[d.IntN(2)])
		return solved{fmt.Sprintf(model, rate, lot), map[string]float64{"cycle.length": lot / 1000}, 1e-9}
	},
	"a power very near 1": func(d drawing) solved {
		a, q, b := d.between(0.1, 100), d.between(0.01, 1e5), 1-d.between(0.001, 0.01)
		return reordered(q, fmt.Sprintf("-%v*I^%v", a, b), math.Pow(q, 1-b)/(a*(1-b))).to(1e-6)
	},
	"a power with decay, and another event": func(d drawing) solved {
		a, q, b, decay := d.between(1, 100), d.between(1, 1e4), 1-d.between(0.02, 0.9), d.between(0.01, 1)
		length := math.Log1p(decay*math.Pow(q, 1-b)/a) / (decay * (1 - b))
		s := reordered(q, fmt.Sprintf("-%v*I^%v - %v*I", a, b, decay), length)
		s.model += fmt.Sprintf("  look: {after: order, delay: %v}", length*d.between(0.5, 0.999))
		return s
	},
	"a power very near 1, with decay": func(d drawing) solved {
		a, q, b, decay := d.between(1, 100), d.between(1, 1e4), 1-d.between(0.002, 0.02), d.between(0.01, 1)
		length := math.Log1p(decay*math.Pow(q, 1-b)/a) / (decay * (1 - b))
		return reordered(q, fmt.Sprintf("-%v*I^%v - %v*I", a, b, decay), length).to(0.01)
	},
	"a power of time": func(d drawing) solved {
		n, length := d.between(0.01, 300), d.between(0.01, 1000)
		return horizon(3, fmt.Sprintf("-%[1]v/%[2]v*(t/%[2]v)^(%[1]v - 1)", n, length), length, length*(3-1/(n+1)), 2)
	},
	"a product of powers": func(d drawing) solved {
		m, n := 1+d.IntN(20), 1+d.IntN(20)
		p := float64(m + n)
		return horizon(1, fmt.Sprintf("t^%d*t^%d", m, n), 1, 1+1/((p+1)*(p+2)), 1+1/(p+1))
	},
	"Weibull decay": func(d drawing) solved {
		a, b, length := d.between(0.01, 1), d.between(0.03, 3), d.between(0.1, 1.5)
		rate := fmt.Sprintf("-%v*%[2]v*t^(%[2]v - 1)*I", a, b)
		return horizon(1, rate, length, weibullHeld(a, b, length), math.Exp(-a*math.Pow(length, b)))
	},
	"Weibull decay after a delay": func(d drawing) solved {
		a, b, delay, length := d.between(0.01, 1), d.between(0.3, 3), d.between(0.1, 10), d.between(0.1, 1.5)
		rate := fmt.Sprintf("if(t > %v, -%v*%[3]v*(t - %[1]v)^(%[3]v - 1)*I, 0)", delay, a, b)
		length = (delay + length) - delay
		return horizon(1, rate, delay+length, delay+weibullHeld(a, b, length), math.Exp(-a*math.Pow(length, b))).to(1e-3)
	},
	"two poles": func(d drawing) solved {
		m, n := d.between(0.04, 1), d.between(0.04, 1)
		return horizon(0, fmt.Sprintf("t^(%v - 1) + t^(%v - 1)", m, n), 1, 1/(m*(m+1))+1/(n*(n+1)), 1/m+1/n)
	},
	"a pole at each end": func(d drawing) solved {
		a, b, length := d.between(0.1, 3), d.between(0.1, 3), d.between(0.1, 100)
		total := length * mathext.Beta(a, b)
		rate := fmt.Sprintf("(t/%v)^(%v - 1)*(1 - t/%[1]v)^(%[3]v - 1)", length, a, b)
		return horizon(0, rate, length, total*length*b/(a+b), total).to(1e-4)
	},
	"a logistic curve": func(d drawing) solved {
		k, middle := d.between(0.01, 1000), d.between(1, 199)
		rate := []string{
			"1/(1 + exp(-%v*(t - %v)))", "(1 + e^(%v*(%v - t)))^(-1)", "exp(%v*(t - %v))/(1 + exp(%[1]v*(t - %[2]v)))",
		}[d.IntN(3)]
		s := horizon(1, fmt.Sprintf(rate, k, middle), 200, 0, 1+(softplus(k*(200-middle))-softplus(-k*middle))/k)
		delete(s.truths, "cost.held")
		return s
	},
	"Gompertz's curve": func(d drawing) solved {
		const eulerGamma = 0.5772156649015329
		k := d.between(1, 100)
		s := horizon(0, fmt.Sprintf("exp(-exp(-%v*(t - 100)))", k), 200, 0, 100-eulerGamma/k)
		delete(s.truths, "cost.held")
		return s
	},
	"a capped pole": func(d drawing) solved {
		most := d.between(2, 100)
		s := horizon(0, fmt.Sprintf("min(%v, 1/sqrt(t))", most), 1, 0, 2-1/most)
		delete(s.truths, "cost.held")
		return s
	},
	"stairs beside a curve": func(d drawing) solved {
		width, length, n := d.between(0.1, 3), d.between(0.3, 5), d.between(0.3, 2.5)
		x := length / width
		stairs := []struct {
			rate     string
			integral float64
		}{
			{"floor(t/%v)", floorIntegral(x)},
			{"ceil(t/%v)", floorIntegral(x) + x},
			{"round(t/%v)", floorIntegral(x + 0.5)},
			{"floor(-t/%v)*(-1)", floorIntegral(x) + x},
		}[d.IntN(4)]
		rate := fmt.Sprintf(stairs.rate+" + t^%v", width, n)
		return endingAt(rate, length, width*stairs.integral+math.Pow(length, n+1)/(n+1))
	},
	"a power of a sawtooth": func(d drawing) solved {
		n, length := d.between(0.5, 3)-1, d.between(0.3, 5)
		teeth, part := math.Modf(length)
		if d.IntN(2) == 0 {
			return endingAt(fmt.Sprintf("(t - floor(t))^(%v)", n), length, (teeth+math.Pow(part, n+1))/(n+1)).to(1e-4)
		}
		return endingAt(fmt.Sprintf("(ceil(t) - t)^(%v)", n), length, (teeth+1-math.Pow(1-part, n+1))/(n+1)).to(1e-4)
	},
	"a power of a rectified wave": func(d drawing) solved {
		n, frequency, humps := d.between(0.1, 2), d.between(0.1, 10), float64(1+d.IntN(4))+0.5
		rate := fmt.Sprintf("abs(sin(%v*t))^%v", frequency, n)
		return endingAt(rate, humps*math.Pi/frequency, humps*mathext.Beta((n+1)/2, 0.5)/frequency)
	},
	"a wave that touches a stair": func(d drawing) solved {
		frequency := d.between(0.1, 10)
		rate := fmt.Sprintf("sqrt(ceil(sin(%[1]v*t)) - sin(%[1]v*t))", frequency)
		return endingAt(rate, math.Pi/frequency, 4*(math.Sqrt2-1)/frequency).to(1e-6)
	},
	"the whole units of a decaying stock": func(d drawing) solved {
		start, length := d.between(2, 30), d.between(0.3, 5)
		s := horizon(start, "-I", length, 0, start*math.Exp(-length))
		s.model = strings.Replace(s.model, "time, amount: I", "time, amount: ceil(I)", 1)
		for level := 0.0; level < start; level++ {
			s.truths["cost.held"] += min(length, math.Log(start/level))
		}
		return s
	},
	"a branch that has no value until it is taken": func(d drawing) solved {
		delay, length := d.between(0.1, 10), d.between(1.1, 3.9)
		root := math.Sqrt(length)
		branch := []struct {
			rate     string
			integral float64
		}{
			{"floor(sqrt(t - %[1]v))", length - 1},
			{"sin(sqrt(t - %[1]v))", 2 * (math.Sin(root) - root*math.Cos(root))},
			{"sqrt((t - %[1]v)^2)", length * length / 2},
			{"max(0, log(if(t > %[1]v, 2, -1) + 0*t))", length * math.Ln2},
		}[d.IntN(4)]
		return endingAt(fmt.Sprintf("if(t > %[1]v, "+branch.rate+", 0)", delay), delay+length, branch.integral).to(1e-8)
	},
	"demand with a term that fades": func(d drawing) solved {
		k := d.between(0.5, 50)
		term := []struct {
			rate     string
			integral float64
		}{
			{"exp(-%v*t)", 1 / k},
			{"exp(-(%v*t)^2)", math.Sqrt(math.Pi) / (2 * k)},
			{"pdf(%v*(t - 20))", 1 / k},
			{"cdf(%v*(20 - t))", 20},
			{"1/(1 + exp(%v*(t - 100)))", 100},
			{"t*exp(-%v*t)", 1 / (k * k)},
			{"exp(%v*t)*exp(-%[1]v*t - t)", 1},
		}[d.IntN(7)]
		lot := d.between(2000, 1e6)
		return reordered(lot, fmt.Sprintf("-1 - "+term.rate, k), lot-term.integral)
	},
	"a narrow peak of demand": func(d drawing) solved {
		return reordered(100, fmt.Sprintf("-1 - 30*pdf((t - 20)/%v)/%[1]v", d.between(1e-8, 1)), 70)
	},
	"decay to a small threshold": func(d drawing) solved {
		const model = "state: {I: {start: %v, rate: '%s'}}\nuntil: end\nevents: {end: {when: '%s'}, tick: {every: %v}}"
		start, decay, low := d.between(1, 1e6), d.between(0.1, 10), d.between(1e-30, 1e-6)
		rate, condition := fmt.Sprintf("-%v*I", decay), fmt.Sprintf("I <= %v", low)
		length := math.Log(start/low) / decay
		switch d.IntN(3) {
		case 0:
			condition = fmt.Sprintf("I/%v <= 1", low)
		case 1:
			rate, condition = fmt.Sprintf("-%v*(I + %v)", decay, low), "I <= 0"
			length = math.Log1p(start/low) / decay
		}
		text := fmt.Sprintf(model, start, rate, condition, d.between(0.05, 100)/decay)
		return solved{text, map[string]float64{"cycle.length": length}, 1e-9}
	},
	"a stock that runs out, and must not go below 0": func(d drawing) solved {
		a, q, b := d.between(0.1, 100), d.between(0.01, 1e5), d.between(0.1, 0.5)
		length := math.Pow(q, 1-b) / (a * (1 - b))
		s := horizon(q, fmt.Sprintf("-%v*I^%v", a, b), 2*length, math.Pow(q, 2-b)/(a*(2-b)), 0)
		s.model += "\nrequire: I >= 0"
		return s
	},
	"a stock that magnifies its errors": func(d drawing) solved {
		growth := d.between(2, 22)
		rate := fmt.Sprintf("%v*(I - exp(-t)) - exp(-t)", growth)
		return horizon(1, rate, 1, 1-1/math.E, 1/math.E).to(0.01)
	},
	"demand that dies away as the stock runs out": func(d drawing) solved {
		n, length := 1+d.IntN(4), d.between(0.1, 100)
		return reordered(length/float64(n+1), fmt.Sprintf("-(1 - t/%v)^%d", length, n), length).to(0.5)
	},
}

func TestTheTrueErrorNeverExceedsTheStatedOne(t *testing.T) {
	const instances = 12
	for name, family := range hardFamilies {
		t.Run(name, func(t *testing.T) {
			for seed := range uint64(*seeds) {
				d := drawing{rand.New(rand.NewPCG(seed, 1))}
				for range instances {
					checkStatedError(t, family(d))
				}
			}
		})
	}
}

func checkStatedError(t *testing.T, s solved) {
	t.Helper()
	in := instance(s.model)
	e := engine.Of(in.Model)
	var o simulation.Outcome
	if err := e.Evaluate(t.Context(), in.Values, simulation.Options{FullLimits: true, Rerun: true}, &o); err != nil {
		t.Errorf("%v\n%s", err, s.model)
		return
	}
	checked := 0
	for _, m := range e.Measures().All {
		truth, known := s.truths[m.Name]
		if !known {
			continue
		}
		checked++
		miss, stated := math.Abs(m.Of(o.Totals)-truth), m.ErrorIn(&o)
		if !(miss <= stated && stated <= s.accuracy*m.SizeIn(&o)) {
			t.Errorf("%s is %v, and misses by %.2g; it states %.2g\n%s", m.Name, truth, miss, stated, s.model)
		}
	}
	if checked != len(s.truths) {
		t.Errorf("only %d of %v are results", checked, s.truths)
	}
}

func TestTheErrorOfAMeanCoversItsFarTail(t *testing.T) {
	const model = "events: {end: {after: start, delay: exponential(1)^20}}\nuntil: end"
	checkStatedError(t, solved{model, map[string]float64{"cycle.length": math.Gamma(21)}, 1e-4})
}

func TestARateMayTouchZero(t *testing.T) {
	const model = "until: end\nevents: {end: {rate: '%s'}}"
	for _, rate := range []string{
		"1 + sin(t + 541.5*pi)", "1 + sin(t + 1.5*pi - 0.001)", "0.3 - (0.1 + 0.2)*cos(t)",
		"(t + 0.999)^2 - 2*(t + 0.999) + 1",
	} {
		if _, err := run(t, fmt.Sprintf(model, rate)); err != nil {
			t.Errorf("%s: %v", rate, err)
		}
	}
	_, err := run(t, fmt.Sprintf(model, "1 - 1e-9 + sin(t + 1.5*pi - 0.001)"))
	if err == nil || !strings.Contains(err.Error(), "about to be negative") {
		t.Error(err)
	}
}

func TestAComparisonThatIsLostInRoundingGetsNoTime(t *testing.T) {
	const (
		waiting = "state: {I: {start: %v, rate: '%s'}}\nuntil: out\nevents: {out: {when: '%s'}%s}"
		charged = "state: {I: {start: 100, rate: '%s'}}\nuntil: end\nevents: {end: {after: start, delay: 52}}\n" +
			"costs: {empty: {per: time, amount: 'if(I > 0, 0, 1)'}}"
		lost, never = "hides when they meet", "I nears 0, and never reaches it"
	)
	for _, c := range []struct {
		model, want string
		isUnknown   bool
	}{
		{fmt.Sprintf(waiting, 100, "-0.6*t*I", "I <= 0", ""), never, false},
		{fmt.Sprintf(waiting, 100, "-0.15*t^0.5*I", "0 >= I", ""), never, false},
		{fmt.Sprintf(waiting, 1000, "-0.1*I - 100*exp(-0.5*t)", "I <= 0", ""), never, false},
		{fmt.Sprintf(waiting, 100, "-0.6*t*I", "2*I <= 0", ""), "never reaches it", true},
		{fmt.Sprintf(waiting, 1e4, "-5000*exp(-0.5*t)", "I <= 1e-9", ""), lost, true},
		{fmt.Sprintf(waiting, 1e4, "-5000*exp(-0.5*t)", "I < 1e-9", ""), lost, true},
		{fmt.Sprintf(waiting, 100, "-200*t*exp(-t^2)", "I <= 0", ""), lost, true},
		{fmt.Sprintf(waiting, 100, "-100*exp(-t)", "I <= 0", ", tick: {every: 0.1}"), lost, true},
		{fmt.Sprintf(waiting, 0, "5 - I", "I >= 5", ", tick: {every: 7}"), lost, true},
		{fmt.Sprintf(waiting, 1, "0", "I*exp(-t) <= 0", ""), lost, true},
		{fmt.Sprintf(charged, "-200*t*exp(-t^2)"), lost, true},
	} {
		in := instance(c.model)
		err := engine.Of(in.Model).Evaluate(t.Context(), in.Values, simulation.Options{}, new(simulation.Outcome))
		fault, ok := errors.AsType[*description.Fault](err)
		if !ok || fault.Unfinished != c.isUnknown || !strings.Contains(fault.Reason, c.want) {
			t.Errorf("want %q: %v\n%s", c.want, err, c.model)
		}
	}
}

func TestAComparisonMayBeLostInRoundingIfNothingDependsOnIt(t *testing.T) {
	for _, amount := range []string{"max(I, 0)", "if(I > 0, I, 0)", "abs(I)"} {
		s := horizon(100, "-200*t*exp(-t^2)", 52, 50*math.Sqrt(math.Pi), 0)
		s.model = strings.Replace(s.model, "time, amount: I", "time, amount: '"+amount+"'", 1) + "\nrequire: I >= 0"
		delete(s.truths, "cost.left")
		checkStatedError(t, s)
	}
}
