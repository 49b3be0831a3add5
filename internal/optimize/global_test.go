package optimize

import (
	"context"
	"errors"
	"flag"
	"fmt"
	"math"
	"math/rand/v2"
	"slices"
	"testing"
)

var seeds = flag.Int("seeds", 1, "run each property test on this many random streams, numbered from 0")

// puzzle is a cost whose optimum is known by other means.
type puzzle struct {
	decisions []Decision
	cost      func(x []float64) float64
	piece     func(x []float64) int
	slacks    func(slacks, x []float64) []float64
	want      []float64
	margin    float64 // by which the best of the other candidates loses; 0 if there are none
}

// draw returns a number between two positive ones, evenly on the log scale.
type draw func(low, high float64) float64

type family struct {
	name   string
	trials int
	calls  int     // the most, on average
	within float64 // the relative error allowed in a decision
	make   func(draw) puzzle
}

var forbidden = math.Inf(1)

func span(low, high float64) Decision  { return Decision{Low: low, High: high} }
func count(low, high float64) Decision { return Decision{Low: low, High: high, Whole: true} }

// cheapest sets want to the best of the candidates.
func (p puzzle) cheapest(candidates ...[]float64) puzzle {
	for _, x := range candidates {
		if p.want == nil {
			p.want = x
			continue
		}
		extra := p.cost(x) - p.cost(p.want)
		if extra < 0 {
			p.want, p.margin = x, -extra
		} else if p.margin == 0 || extra < p.margin {
			p.margin = extra
		}
	}
	return p
}

func lotSize(bounds Decision, constant float64) func(draw) puzzle {
	return func(r draw) puzzle {
		a, b := r(1e6, 1e7), r(1, 10)
		return puzzle{
			decisions: []Decision{bounds}, want: []float64{math.Sqrt(a / b)},
			cost: func(x []float64) float64 { return constant + a/x[0] + b*x[0] },
		}
	}
}

// discount is the all-units discount, with backorders as a second decision if asked.
func discount(revealed, backorders bool) func(draw) puzzle {
	return func(r draw) puzzle {
		demand := r(300, 3000)
		k := r(50, 800)
		cut := r(0.002, 0.06)
		short := r(100, 500)
		breaks := []float64{1, math.Round(r(100, 300)), math.Round(r(400, 900))}
		tier := func(x []float64) (n int) {
			for n < 2 && x[0] >= breaks[n+1] {
				n++
			}
			return n
		}
		p := puzzle{decisions: []Decision{span(1, 5000)}, cost: func(x []float64) float64 {
			price := 500 * (1 - cut*float64(tier(x)))
			q, b := x[0], 0.0
			if backorders {
				b = x[1]
			}
			return demand*price + demand*k/q + (0.2*price*(q-b)*(q-b)+short*b*b)/(2*q)
		}}
		if revealed {
			p.piece = tier
		}
		if backorders {
			p.decisions = append(p.decisions, span(0, 2000))
		}
		for n, from := range breaks {
			h := 100 * (1 - cut*float64(n))
			share := 0.0
			if backorders {
				share = h / (h + short)
			}
			q := max(from, math.Sqrt(2*demand*k/(h*(1-share))))
			p = p.cheapest([]float64{q, q * share}[:len(p.decisions)])
		}
		return p
	}
}

// teeth charges for each of the ceil(1/T) orders of a horizon.
func teeth(revealed bool) func(draw) puzzle {
	return func(r draw) puzzle {
		h := r(20, 4e4)
		orders := func(x []float64) int { return int(math.Ceil(1 / x[0])) }
		p := puzzle{decisions: []Decision{span(1e-3, 1)}, cost: func(x []float64) float64 {
			return float64(orders(x)) + h*x[0]
		}}
		if revealed {
			p.piece = orders
		}
		for n := 1.0; n < 1000; n++ {
			p = p.cheapest([]float64{math.Nextafter(1/n, 1)})
		}
		return p
	}
}

// budget is several lot sizes that share too little space.
func budget(n int) func(draw) puzzle {
	return func(r draw) (p puzzle) {
		a, b := make([]float64, n), make([]float64, n)
		shadow := r(0.3, 5)
		space := 0.0
		for i := range n {
			a[i], b[i] = r(1e3, 1e5), r(1, 5)
			q := math.Sqrt(a[i] / (b[i] + shadow))
			// With this a, q meets the conditions for a minimum on the sphere.
			a[i] = q * q * (b[i] + shadow*q/50)
			p.decisions = append(p.decisions, span(1, 1000))
			p.want = append(p.want, q)
			space += q * q
		}
		p.cost = func(x []float64) (sum float64) {
			used := 0.0
			for i, q := range x {
				sum = sum + a[i]/q + b[i]*q
				used += q * q
			}
			if used > space*(1+1e-15) {
				return forbidden
			}
			return sum
		}
		return p
	}
}

// limits is lot sizes under a limit on space and, if asked, one on orders. A third limit is idle.
func limits(n int, onOrders bool) func(draw) puzzle {
	return func(r draw) (p puzzle) {
		a, b, size, rate := make([]float64, n), make([]float64, n), make([]float64, n), make([]float64, n)
		rent, fee := r(0.3, 5), 0.0
		if onOrders {
			fee = r(10, 100)
		}
		var space, orders float64
		for i := range n {
			a[i], b[i], size[i], rate[i] = r(1e3, 1e5), r(1, 5), r(0.3, 3), r(10, 1000)
			q := math.Sqrt((a[i] + fee*rate[i]) / (b[i] + rent*size[i]))
			p.decisions = append(p.decisions, span(1, 1000))
			p.want = append(p.want, q)
			space += size[i] * q
			orders += rate[i] / q
		}
		if !onOrders {
			orders *= 1.05
		}
		p.slacks = func(slacks, x []float64) []float64 {
			slacks = append(slacks, space*(1+1e-15), orders*(1+1e-15), 2*p.want[0]-x[0])
			for i, q := range x {
				slacks[0] -= size[i] * q
				slacks[1] -= rate[i] / q
			}
			return slacks
		}
		p.cost = func(x []float64) (sum float64) {
			if slices.Min(p.slacks(nil, x)) < 0 {
				return forbidden
			}
			for i, q := range x {
				sum += a[i]/q + b[i]*q
			}
			return sum
		}
		return p
	}
}

// horizon orders a lot whenever the stock runs out, and leaves what is over at the end.
func horizon(r draw) puzzle {
	k, demand := r(2, 2000), r(1000, 5000)
	orders := func(x []float64) int { return int(math.Ceil(demand / x[0] * (1 - 1e-14))) }
	p := puzzle{decisions: []Decision{span(r(5, 50), demand)}, piece: orders, cost: func(x []float64) float64 {
		n := float64(orders(x))
		return n*k + (n*x[0]*x[0]-square(n*x[0]-demand))/1000
	}}
	for n := 1.0; demand/n >= p.decisions[0].Low; n++ {
		p = p.cheapest([]float64{demand / n})
	}
	return p
}

// trucks pays for each truck that a lot fills, and may have backorders as a second decision.
func trucks(backorders bool) func(draw) puzzle {
	return func(r draw) puzzle {
		k, freight, load := r(1e3, 1e5), r(1e4, 1e6), r(10, 200)
		share := 0.0
		filled := func(x []float64) int { return int(math.Ceil(x[0] / load * (1 - 1e-14))) }
		p := puzzle{decisions: []Decision{span(1, 50_000)}, piece: filled, cost: func(x []float64) float64 {
			q, b := x[0], 0.0
			if backorders {
				b = min(x[1], q)
			}
			return (k+freight*float64(filled(x))+square(q-b)+4*b*b)/q + 4*max(0, x[len(x)-1]-q)
		}}
		if backorders {
			p.decisions = append(p.decisions, span(0, 50_000))
			share = 0.2
		}
		for n := 1.0; n < 200; n++ {
			q := min(n*load, math.Sqrt((k+freight*n)/(1-share)))
			p = p.cheapest([]float64{q, q * share}[:len(p.decisions)])
		}
		return p
	}
}

// orderTimes returns the best times of the orders after the first, by Donaldson's
// recurrence, and then NaN for each of the n that is not used.
func orderTimes(used, n int) []float64 {
	t := []float64{0, 1}
	for i := 1; i <= used; i++ {
		t = append(t, math.Sqrt(3*t[i]*t[i]-2*t[i]*t[i-1]))
	}
	times := slices.Repeat([]float64{math.NaN()}, n)
	for i := range used {
		times[i] = t[i+1] / t[used+1]
	}
	return times
}

// donaldson orders at 0 and at n later times, for a demand that rises linearly. If
// counted, a first decision says how many of the times are used.
func donaldson(n int, counted bool) func(draw) puzzle {
	return func(r draw) (p puzzle) {
		rise, k := r(300, 1500), r(9, 40)
		p.cost = func(x []float64) (sum float64) {
			if counted {
				x = x[1 : 1+int(x[0])]
			}
			from := 0.0
			for i := range len(x) + 1 {
				to := 1.0
				if i < len(x) {
					to = x[i]
				}
				if to <= from {
					return forbidden
				}
				sum = sum + k + rise*(to-from)*(to-from)*(2*to+from)/3
				from = to
			}
			return sum
		}
		for used := n; used == n || counted && used > 0; used-- {
			want := orderTimes(used, n)
			if counted {
				want = append([]float64{float64(used)}, want...)
			}
			p = p.cheapest(want)
		}
		if counted {
			p.decisions = []Decision{count(0, float64(n))}
		}
		for range n {
			p.decisions = append(p.decisions, span(0, 1))
		}
		return p
	}
}

var families = []family{
	{"lot size", 200, 45, 1e-6, lotSize(span(1, 1e5), 0)},
	{"from zero", 200, 45, 1e-6, lotSize(span(0, 1e6), 0)},
	{"many decades", 100, 50, 1e-6, lotSize(span(1e-9, 1e12), 0)},
	{"large constant", 200, 45, 1e-6, lotSize(span(100, 1e4), -1.2e6)},
	{"on a bound", 50, 45, 0, func(r draw) puzzle {
		p := lotSize(span(1, r(10, 300)), 0)(r)
		p.want[0] = p.decisions[0].High
		return p
	}},
	{"kink", 100, 250, 1e-6, func(r draw) puzzle {
		at := r(1, 90)
		up, down := r(1, 50), r(1, 50)
		return puzzle{decisions: []Decision{span(0, 100)}, want: []float64{at}, cost: func(x []float64) float64 {
			return 100 + max(up*(x[0]-at), down*(at-x[0])) + math.Sqrt(x[0])
		}}
	}},
	{"change of curvature", 200, 70, 1e-6, func(r draw) puzzle {
		at, gap := r(0.1, 0.3), r(1e-5, 0.05)
		return puzzle{decisions: []Decision{span(0.01, 2)}, want: []float64{at}, cost: func(x []float64) float64 {
			return at*at/x[0] + x[0] + square(max(0, x[0]-at*(1+gap)))/x[0]
		}}
	}},
	{"ripples", 50, 1500, 1e-6, func(r draw) puzzle {
		at, pace := r(1, 9), r(2, 12)
		return puzzle{decisions: []Decision{span(-3, 10)}, want: []float64{at}, cost: func(x []float64) float64 {
			return 5 + 0.1*(x[0]-at)*(x[0]-at) - math.Cos(pace*(x[0]-at))
		}}
	}},
	{"ripples in two", 10, 40_000, 1e-6, func(r draw) puzzle {
		a, b := r(1, 9), r(1, 9)
		decisions := []Decision{span(0, 10), span(0, 10)}
		return puzzle{decisions: decisions, want: []float64{a, b}, cost: func(x []float64) float64 {
			u, v := x[0]-a, x[1]-b
			return 5 + 0.1*(u*u+v*v) - math.Cos(3*u) - math.Cos(2*v+u)
		}}
	}},
	{"discount", 200, 1000, 1e-6, discount(true, false)},
	{"hidden discount", 100, 1500, 1e-6, discount(false, false)},
	{"discount and backorders", 50, 10_000, 1e-6, discount(true, true)},
	{"teeth", 30, 5000, 1e-6, teeth(true)},
	{"hidden teeth", 30, 5000, 1e-6, teeth(false)},
	{"horizon", 100, 3000, 1e-6, horizon},
	{"trucks", 50, 5000, 1e-6, trucks(false)},
	{"trucks and backorders", 5, 100_000, 1e-6, trucks(true)},
	{"space for four", 5, 20_000, 1e-6, limits(4, false)},
	{"space for ten", 2, 100_000, 1e-6, limits(10, false)},
	{"space and orders for six", 3, 100_000, 1e-6, limits(6, true)},
	{"backorders", 100, 500, 1e-6, func(r draw) puzzle {
		a := r(1e3, 1e5)
		h, short := r(0.2, 5), r(1, 20)
		q := math.Sqrt(2 * a * (h + short) / (h * short))
		decisions := []Decision{span(1, 1e4), span(0, 1e4)}
		return puzzle{decisions: decisions, want: []float64{q, q * h / (h + short)}, cost: func(x []float64) float64 {
			q, b := x[0], x[1]
			if b > q {
				return forbidden
			}
			return a/q + (h*(q-b)*(q-b)+short*b*b)/(2*q)
		}}
	}},
	{"corner of two constraints", 10, 30_000, 1e-6, func(r draw) puzzle {
		a, b := r(2, 8), r(2, 8)
		open := r(0.3, 2)
		decisions := []Decision{span(1, 10), span(1, 10)}
		return puzzle{decisions: decisions, want: []float64{a, b}, cost: func(x []float64) float64 {
			if u, v := x[0]-a, x[1]-b; v < u/2 || v > (0.5+open)*u {
				return forbidden
			}
			return x[0] + x[1]
		}}
	}},
	{"space for two", 30, 5000, 1e-6, budget(2)},
	{"space for three", 3, 200_000, 1e-6, budget(3)},
	{"six times", 10, 10_000, 1e-6, donaldson(6, false)},
	{"ten times", 5, 30_000, 1e-6, donaldson(10, false)},
	{"counted times", 3, 100_000, 1e-6, donaldson(8, true)},
	{"vendor and buyer", 100, 600, 1e-6, func(r draw) puzzle {
		setup, k := r(1e5, 1e8), r(1e3, 1e5)
		buyer, vendor := r(3, 9), r(0.1, 3)
		p := puzzle{decisions: []Decision{count(1, 1000), span(0.1, 1e5)}, cost: func(x []float64) float64 {
			return (setup/x[0]+k)/x[1] + x[1]*(buyer+vendor*x[0])
		}}
		for n := 1.0; n <= 1000; n++ {
			p = p.cheapest([]float64{n, math.Sqrt((setup/n + k) / (buyer + vendor*n))})
		}
		return p
	}},
	{"two counts and two lots", 3, 100_000, 1e-6, func(r draw) puzzle {
		a, b := r(10, 500), r(10, 500)
		terms := func(k, n float64) (float64, float64, float64, float64) { return a/k + 1, 3 + k + n/4, b/n + 2, 2 + n }
		decisions := []Decision{count(1, 100), count(1, 100), span(0.01, 100), span(0.01, 100)}
		p := puzzle{decisions: decisions, cost: func(x []float64) float64 {
			a, b, c, d := terms(x[0], x[1])
			return a/x[2] + b*x[2] + c/x[3] + d*x[3]
		}}
		for i := range 10_000 {
			k, n := float64(1+i/100), float64(1+i%100)
			a, b, c, d := terms(k, n)
			p = p.cheapest([]float64{k, n, math.Sqrt(a / b), math.Sqrt(c / d)})
		}
		return p
	}},
	{"five counts", 10, 5000, 0, func(r draw) (p puzzle) {
		for range 5 {
			p.decisions = append(p.decisions, count(1, 200))
			p.want = append(p.want, math.Round(r(1, 200)))
		}
		p.cost = func(x []float64) float64 {
			sum, total := 1.0, 0.0
			for i := range x {
				sum += square(x[i] - p.want[i])
				total = total + x[i] - p.want[i]
			}
			return sum + total*total
		}
		return p
	}},
}

// drawFrom returns the random numbers of one trial on one stream.
func drawFrom(stream, trial int) draw {
	random := rand.New(rand.NewPCG(uint64(trial), uint64(stream)))
	return func(low, high float64) float64 { return low * math.Pow(high/low, random.Float64()) }
}

// problem states the given relative error, and counts its calls.
func (p puzzle) problem(stated float64, calls *int) Exact {
	return Exact{Decisions: p.decisions, Slacks: p.slacks, Cost: func(x []float64) Value {
		*calls++
		if p.want != nil && slices.ContainsFunc(x, math.IsNaN) {
			panic("the search tried NaN")
		}
		v := Value{Cost: p.cost(x)}
		// A simulation is off by a few ulps, in no pattern.
		if p.want != nil {
			v.Cost *= 1 + 2e-16*float64(int(math.Float64bits(v.Cost)*0x9e3779b97f4a7c15>>61)-4)
		}
		v.Error = stated * math.Abs(v.Cost)
		if p.piece != nil {
			v.Piece = uint64(p.piece(x))
		}
		return v
	}}
}

func (p puzzle) solve(ctx context.Context, stated float64) (o Optimum, calls int, err error) {
	o, err = Global(ctx, p.problem(stated, &calls))
	return o, calls, err
}

// One failure can be run again alone: -seeds 8 -run 'FindsKnownOptima/stream_7/kink'.
func TestGlobalFindsKnownOptimaAndBoundsItsErrors(t *testing.T) {
	for stream := range *seeds {
		for _, f := range families {
			t.Run(fmt.Sprintf("stream %d/%s", stream, f.name), func(t *testing.T) {
				total := 0
				for trial := range f.trials {
					total += f.check(t, stream, trial)
				}
				if mean := total / f.trials; mean > f.calls {
					t.Errorf("%d calls on average, want at most %d", mean, f.calls)
				}
			})
		}
	}
}

// check solves one puzzle of the family, and returns how often its cost was called.
func (f family) check(t *testing.T, stream, trial int) int {
	p := f.make(drawFrom(stream, trial))
	statedError := 1e-13 // of the cost
	widestBound := 1e-5  // on the relative error of a decision
	if trial%3 == 2 {
		statedError = 1e-9
		widestBound = 1e-4
	}
	o, calls, err := p.solve(t.Context(), statedError)
	if err != nil {
		t.Fatalf("trial %d: %v", trial, err)
	}
	least := p.cost(p.want)
	costError := math.Abs(o.Cost - least)
	if costError > o.Error || costError > 1e-8*math.Abs(least) || o.Unproven {
		t.Errorf("trial %d: got %+v, want %v at %v", trial, o, least, p.want)
		return calls
	}
	for i, want := range p.want {
		off := math.Abs(o.At[i] - want)
		// A decision that has no effect is wanted as NaN, and its bound must admit that.
		overconfident := off > o.Errors[i] || math.IsNaN(want) && o.Errors[i] < 0.5
		// A runner-up within the stated error is a tie, which the bound must span.
		tied := p.margin > 0 && p.margin <= 2*statedError*math.Abs(least)
		imprecise := !tied && !p.nearJump(statedError) && (off > f.within*want || o.Errors[i] > widestBound*want)
		if overconfident || imprecise {
			t.Errorf("trial %d: decision %d is %v ± %.2g, want %v", trial, i, o.At[i], o.Errors[i], want)
		}
	}
	return calls
}

// nearJump reports a smooth optimum of one decision that has no room for the differences that a coarse
// error calls for. It is then placed only by comparing costs.
func (p puzzle) nearJump(statedError float64) bool {
	if p.piece == nil || len(p.want) > 1 || statedError < 1e-9 {
		return false
	}
	x := p.want[0]
	return p.piece([]float64{0.99 * x}) != p.piece([]float64{1.01 * x})
}

func TestGlobalMeasuresNoiseThatTheCostDoesNotState(t *testing.T) {
	for stream := range *seeds {
		for trial := range 50 {
			r := drawFrom(stream, trial)
			at, rate := r(50, 500), r(1e-7, 1e-6)
			cost := func(x float64) Value {
				roughlyOne := (1 - math.Exp(-rate*x)) / -math.Expm1(-rate*x)
				return Value{Cost: (at/x + x/at) * roughlyOne}
			}
			d := span(1, 1e4)
			o, err := Global(t.Context(), Exact{Decisions: []Decision{d}, Cost: func(x []float64) Value { return cost(x[0]) }})
			if err != nil || math.Abs(o.At[0]-at) > o.Errors[0] || o.Errors[0] > 1e-4*at {
				t.Errorf("stream %d, trial %d: got %+v, %v; want %v", stream, trial, o, err, at)
			}
			for _, off := range []float64{0, 1e-6 * at} {
				if move, bound, ok := d.NewtonStep(at+off, cost); !ok || math.Abs(move+off) > bound || bound > 1e-7*at {
					t.Errorf("stream %d, trial %d: %g off, the step is %g ± %g, %v", stream, trial, off, move, bound, ok)
				}
			}
		}
	}
}

func TestGlobalLandsExactlyOnAPriceBreak(t *testing.T) {
	for _, from := range []float64{500, 500 - 1e-10} {
		p := puzzle{decisions: []Decision{span(1, 5000), span(3, 3)}, cost: func(x []float64) float64 {
			price := 475.0
			if x[0] >= from {
				price = 450
			}
			return 1000*price + 2e5/x[0] + 0.1*price*x[0]
		}}
		if o, _, err := p.solve(t.Context(), 1e-13); err != nil || o.At[0] != 500 || o.At[1] != 3 || o.Cost != 472900 {
			t.Errorf("break at %v: got %+v, %v", from, o, err)
		}
	}
}

func TestGlobalErrorsSpanEveryTie(t *testing.T) {
	one, two := []Decision{span(0, 10)}, []Decision{span(0, 10), span(0, 10)}
	for name, c := range map[string]struct {
		decisions []Decision
		cost      func(x []float64) float64
		ties      [][]float64
	}{
		"constant":   {one, func([]float64) float64 { return 0 }, [][]float64{{0}, {10}}},
		"plateau":    {one, func(x []float64) float64 { return max(1, math.Abs(x[0]-4)) }, [][]float64{{3}, {5}}},
		"two minima": {one, func(x []float64) float64 { return 1 + square((x[0]-2)*(x[0]-7)) }, [][]float64{{2}, {7}}},
		"quartic":    {one, func(x []float64) float64 { return 1 + math.Pow(x[0]-math.Pi, 4) }, [][]float64{{math.Pi}}},
		"unused":     {two, func(x []float64) float64 { return 4/x[0] + x[0] }, [][]float64{{2, 0}, {2, 10}}},
		"trough":     {two, func(x []float64) float64 { return 1 + square(x[0]+x[1]-6) }, [][]float64{{0, 6}, {6, 0}}},
	} {
		o, _, err := puzzle{decisions: c.decisions, cost: c.cost}.solve(t.Context(), 1e-13)
		if err != nil {
			t.Fatalf("%s: %v", name, err)
		}
		for _, tie := range c.ties {
			for i, x := range tie {
				if math.Abs(o.At[i]-x) > o.Errors[i] {
					t.Errorf("%s: %+v leaves out %v", name, o, tie)
				}
			}
		}
	}
}

func TestGlobalAdmitsWhatItCannotProve(t *testing.T) {
	p := budget(5)(drawFrom(0, 0))
	o, _, err := p.solve(t.Context(), 1e-13)
	least := p.cost(p.want)
	if err != nil || !o.Unproven || o.Cost > 1.001*least || math.Abs(o.At[0]-p.want[0]) > o.Errors[0] {
		t.Errorf("got %+v, %v; want an unproven point near %v at %v", o, err, least, p.want)
	}
}

func TestGlobalRefusesAndStops(t *testing.T) {
	nowhere := func([]float64) float64 { return math.NaN() }
	boxes := [][]Decision{nil, {span(0, 1)}, {count(1.2, 1.8)}, {count(1, 99), span(0, 1), span(0, 1)}}
	for _, decisions := range boxes {
		_, _, err := puzzle{decisions: decisions, cost: nowhere}.solve(t.Context(), 0)
		if !errors.Is(err, ErrInfeasible) {
			t.Errorf("%v: got %v, want ErrInfeasible", decisions, err)
		}
	}
	for _, d := range []Decision{span(2, 1), span(0, math.Inf(1)), span(math.NaN(), 1)} {
		_, calls, err := puzzle{decisions: []Decision{d}, cost: nowhere}.solve(t.Context(), 0)
		if err == nil || calls > 0 {
			t.Errorf("%v: got %v after %d calls", d, err, calls)
		}
	}
	random := drawFrom(0, 0)
	p := puzzle{decisions: []Decision{span(0, 1), span(0, 1), span(0, 1)}}
	p.cost = func([]float64) float64 { return random(1, 2) }
	s, axes, err := newSearcher(t.Context(), p.problem(0, new(int)))
	if err != nil {
		t.Fatal(err)
	}
	s.calls = maxCalls - 5000
	if o, err := s.run(axes); err != nil || !o.Unproven || s.calls != maxCalls {
		t.Errorf("pure noise: got %+v, %v after %d calls", o, err, s.calls)
	}
	ctx, cancel := context.WithCancel(t.Context())
	defer cancel()
	p.cost = func([]float64) float64 { cancel(); return 1 }
	if _, calls, err := p.solve(ctx, 0); !errors.Is(err, context.Canceled) || calls != 1 {
		t.Errorf("cancelled: got %v after %d calls", err, calls)
	}
}

func BenchmarkGlobal(b *testing.B) {
	for _, f := range families {
		b.Run(f.name, func(b *testing.B) {
			puzzles := make([]puzzle, f.trials)
			for i := range puzzles {
				puzzles[i] = f.make(drawFrom(0, i))
			}
			runs, total := 0, 0
			for b.Loop() {
				_, calls, err := puzzles[runs%len(puzzles)].solve(b.Context(), 1e-13)
				if err != nil {
					b.Fatal(err)
				}
				runs++
				total += calls
			}
			b.ReportMetric(float64(total)/float64(runs), "calls/op")
		})
	}
}
