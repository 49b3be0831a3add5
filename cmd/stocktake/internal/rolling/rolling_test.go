package rolling

import (
	"context"
	"errors"
	"math"
	"math/rand/v2"
	"reflect"
	"slices"
	"testing"

	"gonum.org/v1/gonum/stat/distuv"

	"example.com/stocktake.git/internal/testkit"
	"example.com/stocktake.git/sim"
	"example.com/stocktake.git/sim/periodic"
)

var usual = periodic.Rule{Review: 1, LeadTime: sim.Constant(2)}

func itemOf(periods int, demand func(t int) float64) Item {
	item := Item{Demand: make([]float64, periods), Rule: usual, TargetFill: 0.95}
	for t := range item.Demand {
		item.Demand[t] = demand(t)
	}
	return item
}

// catalogue has steady, growing, seasonal and lumpy items in turn.
func catalogue(count, periods int) []Item {
	rng := rand.New(rand.NewPCG(1, 2))
	items := make([]Item, count)
	for i := range items {
		items[i] = itemOf(periods, func(t int) float64 {
			means := [...]float64{8, 4 + float64(t)/30, 10 + 7*math.Sin(float64(t)*math.Pi/6), 0}
			if rng.Float64() < 0.2 {
				means[3] = 15 * rng.ExpFloat64()
			}
			return distuv.Poisson{Lambda: means[i%len(means)], Src: rng}.Rand()
		})
	}
	return items
}

func mustPlan(tb testing.TB, options Options, items ...Item) []Plan {
	tb.Helper()
	plans, err := Plans(tb.Context(), items, options)
	if err != nil {
		tb.Fatal(err)
	}
	return plans
}

// missed is the share of units, or of cycles, that fell short in the second half.
func missed(items []Item, plans []Plan) float64 {
	var misses, trials float64
	for i, item := range items {
		s := testkit.Must(periodic.NewShelf(item.Rule, periodic.Start{Position: plans[i].Levels[0], Replication: uint64(i)}))
		for t, demand := range item.Demand {
			if t == len(item.Demand)/2 {
				*s.Tally() = sim.Tally{}
			}
			s.Play(plans[i].Levels[t], demand)
		}
		if item.TargetCycle > 0 {
			misses, trials = misses+float64(s.Tally().Stockouts), trials+float64(s.Tally().Cycles)
		} else {
			misses, trials = misses+s.Tally().Short, trials+s.Tally().Demand
		}
	}
	return misses / trials
}

func TestTargetsAreMet(t *testing.T) {
	for name, c := range map[string]Item{
		"usual":       {Rule: usual, TargetFill: 0.95},
		"high":        {Rule: usual, TargetFill: 0.99},
		"cycles":      {Rule: usual, TargetCycle: 0.9},
		"at once":     {Rule: periodic.Rule{Review: 1, LeadTime: sim.Constant(0)}, TargetFill: 0.9},
		"lost sales":  {Rule: periodic.Rule{Review: 1, LeadTime: sim.Constant(6), LostSales: true}, TargetFill: 0.9},
		"packs":       {Rule: periodic.Rule{Review: 1, LeadTime: sim.Constant(2), MinOrder: 50, Pack: 12}, TargetFill: 0.95},
		"random lead": {Rule: periodic.Rule{Review: 2.5, LeadTime: sim.Uniform{Low: 0.5, High: 5}}, TargetFill: 0.95},
	} {
		items := catalogue(40, 400)
		for i := range items {
			c.Demand = items[i].Demand
			items[i] = c
		}
		got, allowed := missed(items, mustPlan(t, Options{Season: 12}, items...)), 1-c.TargetFill-c.TargetCycle
		if math.Abs(got/allowed-1) > 0.25 {
			t.Errorf("%s: missed %.4f, want about %.4f", name, got, allowed)
		}
	}
}

func TestEachItemHasItsOwnTarget(t *testing.T) {
	items := catalogue(48, 400)
	for i := range 24 {
		items[i].TargetFill = 0.8
	}
	plans := mustPlan(t, Options{Season: 12}, items...)
	if low, high := missed(items[:24], plans[:24]), missed(items[24:], plans[24:]); math.Abs(low/0.2-1) > 0.3 || math.Abs(high/0.05-1) > 0.3 {
		t.Errorf("missed %.3f and %.3f, want about 0.2 and 0.05", low, high)
	}
}

func TestNothingLooksAhead(t *testing.T) {
	before := mustPlan(t, Options{Season: 12}, catalogue(8, 200)...)
	for _, cut := range []int{0, 1, 13, 65, 130, 131, 199} {
		changed, shortened := catalogue(8, 200), catalogue(8, 200)
		for i := range changed {
			for at := cut; at < 200; at++ {
				changed[i].Demand[at] = 100.5
			}
			shortened[i].Demand = shortened[i].Demand[:cut]
		}
		for _, items := range [][]Item{changed, shortened} {
			for i, after := range mustPlan(t, Options{Season: 12}, items...) {
				if !slices.Equal(after.Levels[:cut+1], before[i].Levels[:cut+1]) {
					t.Errorf("item %d: a level up to period %d depends on later demand", i, cut)
				}
			}
		}
	}
}

func TestWorkersChangeNothing(t *testing.T) {
	items := catalogue(30, 150)
	items[3].Demand, items[4].Rule.LeadTime = items[3].Demand[:70], sim.Uniform{High: 4}
	if !reflect.DeepEqual(mustPlan(t, Options{Workers: 1}, items...), mustPlan(t, Options{Workers: 7}, items...)) {
		t.Error("the plans differ")
	}
}

func TestMethodSuitsTheHistory(t *testing.T) {
	for _, c := range []struct {
		method   string
		expected float64
		demand   func(t int) float64
	}{
		{"season", 10 + 20 + 30, func(t int) float64 { return float64(10 + 10*(t%12)) }},
		{"damped trend", 240 + 241 + 242, func(t int) float64 { return float64(t) }},
		{"intermittent", 3 * 2, func(t int) float64 { return float64(t % 5 / 4 * 10) }},
	} {
		p := mustPlan(t, Options{Season: 12}, itemOf(240, c.demand))[0]
		if p.Method != c.method || math.Abs(p.Expected/c.expected-1) > 0.02 {
			t.Errorf("%s expects %g, want %s and %g", p.Method, p.Expected, c.method, c.expected)
		}
	}
}

func TestGivenForecasts(t *testing.T) {
	item := itemOf(3, func(int) float64 { return 10 })
	item.Rule.LeadTime = sim.Constant(2.5)
	item.Forecasts = []float64{12, math.NaN(), 8, 20, math.NaN(), 30}
	if p := mustPlan(t, Options{}, item)[0]; p.Method != "given" || p.Expected != 20+20+30+15 || p.Error != 2 || p.Levels[0] == 0 {
		t.Errorf("got %+v", p)
	}
}

func TestNewAndDeadItems(t *testing.T) {
	levels := mustPlan(t, Options{}, itemOf(150, func(t int) float64 {
		if t < 50 || t >= 100 {
			return 0
		}
		return float64(9 + t%3)
	}))[0].Levels
	if slices.Max(levels[:51]) != 0 || slices.Min(levels[55:100]) < 25 || levels[150] != 0 {
		t.Errorf("levels %v", levels)
	}
}

func TestOneSaleBuysLittleStock(t *testing.T) {
	item := itemOf(100, func(int) float64 { return 0 })
	item.Demand[30] = 1000
	if most := slices.Max(mustPlan(t, Options{}, item)[0].Levels); most > 2000 {
		t.Errorf("one sale of 1000 raised the level to %g", most)
	}
}

func TestUnknownPeriodsAreNotZeros(t *testing.T) {
	p := mustPlan(t, Options{}, itemOf(100, func(t int) float64 {
		if t%2 == 0 || t > 40 {
			return math.NaN()
		}
		return 10
	}))[0]
	if math.Abs(p.Expected-30) > 1e-9 || !(p.Levels[100] >= 25) {
		t.Errorf("expects %g at a level of %g", p.Expected, p.Levels[100])
	}
}

func TestLevelsAreWholeWhileDemandIs(t *testing.T) {
	item := catalogue(1, 40)[0]
	item.Demand[20] = 7.5
	levels := mustPlan(t, Options{}, item)[0].Levels
	if first := slices.IndexFunc(levels, func(x float64) bool { return x != math.Floor(x) }); first != 21 {
		t.Errorf("the first fraction is in period %d, want 21", first)
	}
}

func TestRefusals(t *testing.T) {
	for i, item := range []Item{
		{Rule: usual},
		{Rule: usual, TargetFill: 1},
		{Rule: usual, TargetFill: math.NaN()},
		{Rule: usual, TargetFill: 0.4, TargetCycle: 0.4},
		{Rule: periodic.Rule{Review: 1}, TargetFill: 0.9},
		{Rule: periodic.Rule{LeadTime: sim.Constant(1)}, TargetFill: 0.9},
		{Rule: usual, TargetFill: 0.9, Demand: []float64{-1}},
	} {
		if _, err := Plans(t.Context(), []Item{item}, Options{}); err == nil {
			t.Errorf("case %d was accepted", i)
		}
	}
	ctx, cancel := context.WithCancel(t.Context())
	cancel()
	if _, err := Plans(ctx, catalogue(1, 10), Options{}); !errors.Is(err, context.Canceled) {
		t.Errorf("cancelled, it returned %v", err)
	}
}

func BenchmarkPlans(b *testing.B) {
	items := catalogue(100, 1941)
	b.ReportAllocs()
	for b.Loop() {
		mustPlan(b, Options{Season: 7, Workers: 1}, items...)
	}
	b.ReportMetric(b.Elapsed().Seconds()*1e3/float64(b.N*len(items)), "ms/item")
}

// Under backorders a steady demand d needs d(R + L), less the share of dR that may go short.
func TestSteadyDemandGetsTheLeastLevel(t *testing.T) {
	for _, c := range []struct{ demand, lead, pack, fill, cycle, want float64 }{
		{10, 0, 0, 0.95, 0, 10}, {10, 5, 0, 0.95, 0, 60}, {10, 14, 1, 0.95, 0, 150}, {10, 100, 0, 0.95, 0, 1010},
		{1000, 14, 0, 0.95, 0, 14950}, {10, 0, 0, 0, 0.95, 10}, {10, 14, 0, 0, 0.9, 150},
	} {
		item := itemOf(84, func(int) float64 { return c.demand })
		item.Rule.LeadTime, item.Rule.Pack, item.TargetFill, item.TargetCycle = sim.Constant(c.lead), c.pack, c.fill, c.cycle
		for _, item.Forecasts = range [][]float64{nil, item.Demand} {
			if got := mustPlan(t, Options{Season: 7}, item)[0].Levels[84]; got < c.want || got > 1.001*c.want {
				t.Errorf("%+v: the level is %g", c, got)
			}
		}
	}
}

func TestForecastsThatRunHighAreDiscounted(t *testing.T) {
	item := itemOf(200, func(int) float64 { return 10 })
	item.Forecasts = []float64{20}
	if got := mustPlan(t, Options{}, item)[0].Levels[200]; got < 30 || got > 40 {
		t.Errorf("the level is %g, where 30 is needed and 60 is forecast", got)
	}
}
