package optimize

import (
	"context"
	"errors"
	"fmt"
	"math"
	"reflect"
	"slices"
	"testing"

	"example.com/stocktake.git/internal/montecarlo"
	"example.com/stocktake.git/internal/random"
	. "example.com/stocktake.git/internal/testkit"
)

// forEachSeed runs a test that must hold on any seed.
func forEachSeed(t *testing.T, test func(t *testing.T, seed uint64)) {
	for seed := range uint64(*seeds) {
		t.Run(fmt.Sprintf("stream %d", seed), func(t *testing.T) { test(t, seed) })
	}
}

// brownian is a model whose cost and service accrue as Brownian motions with drift, so
// that a replication of any length takes three draws.
type brownian struct {
	cost, service float64 // the true means, per unit time
	// tilt multiplies a noise in the cost. Where it depends on the decisions, common random
	// numbers do not cancel it, and it moves the minimum of each pass.
	tilt    float64
	failure error
}

const (
	commonNoise  = 10 // far larger than the differences that the search must resolve
	serviceNoise = 0.01
)

var (
	meanCost    = montecarlo.PerTime(montecarlo.Total(1))
	meanService = montecarlo.PerTime(montecarlo.Total(2))
)

func (brownian) Profile() montecarlo.Profile {
	return montecarlo.Profile{Step: 1, Horizon: 1, Forgets: true, Events: 1000}
}

func (brownian) Episode(seen montecarlo.Totals) (montecarlo.Totals, float64) {
	return make(montecarlo.Totals, len(seen)), 0
}

func (m brownian) Replicate(ctx context.Context, run montecarlo.Run, first, count int) ([]montecarlo.Totals, error) {
	return run.Each(ctx, 1, first, count, func(_ context.Context, streams random.Streams) (montecarlo.Totals, error) {
		r := streams.Open(random.Demand)
		time := run.Horizon
		cost := m.cost*time + math.Sqrt(time)*(commonNoise*r.NormFloat64()+m.tilt*r.NormFloat64())
		service := m.service*time + math.Sqrt(time)*serviceNoise*r.NormFloat64()
		return montecarlo.Totals{time, cost, service}, m.failure
	})
}

// noisyProblem has the given true cost, with a slight noise in its slope along each axis. The
// service is a tenth of the first decision.
func noisyProblem(cost func(x []float64) float64, axes ...Axis) Problem {
	return Problem{Axes: axes, Cost: meanCost, Model: func(x []float64) montecarlo.Model {
		m := brownian{cost: cost(x), service: x[0] / 10}
		for _, decision := range x {
			m.tilt += 0.05 * decision
		}
		return m
	}}
}

func bowlAt(centre float64) func([]float64) float64 {
	return func(x []float64) float64 { return square(x[0] - centre) }
}

// linear is an axis from 0 to 20.
func linear(start float64) Axis { return Axis{Start: start, Step: 1, High: 20} }

func solveNoisy(t *testing.T, problem Problem, seed uint64) Result {
	t.Helper()
	result, err := Noisy(t.Context(), problem, montecarlo.Settings{Seed: seed, Workers: 1})
	if err != nil {
		t.Fatal(err)
	}
	return result
}

func TestNoisyFindsKnownOptima(t *testing.T) {
	unbounded := Axis{Step: 1, Low: math.Inf(-1), High: math.Inf(1)}
	whole := Axis{Start: 2, Step: 3, Low: 1, High: 100, Whole: true}
	apart := linear(1)
	apart.Apart = true
	lotSize := func(x []float64) float64 { return 400/x[0] + 4*x[0] }
	coupled := func(x []float64) float64 { return square(x[0]-6.2) + square(x[1]-x[0]/2) }
	separable := func(x []float64) float64 { return square(x[0]-3.3) + square(x[1]-8.1) + square(x[2]-5.7) }
	// A scan from 2 meets the deep basin only on its sides, which are above the shallow one's floor.
	twoBasins := func(x []float64) float64 { return min(square(x[0]-2), 6*square(x[0]-10.2)-2) }
	// Each tolerance is the search's shortest move, and some more for the noise.
	cases := []struct {
		name         string
		problem      Problem
		want, within []float64
	}{
		{"real", noisyProblem(bowlAt(7.3), linear(1)), []float64{7.3}, []float64{0.06}},
		{"far from the start", noisyProblem(bowlAt(-500), unbounded), []float64{-500}, []float64{0.06}},
		{
			"log scale", noisyProblem(lotSize, Axis{Start: 0.1, Step: 0.3, Low: 1e-3, High: 1e3, Log: true}),
			[]float64{10}, []float64{0.15},
		},
		{"whole", noisyProblem(bowlAt(41.3), whole), []float64{41}, []float64{0}},
		{"whole around real", noisyProblem(coupled, whole, linear(10)), []float64{6, 3}, []float64{0, 0.06}},
		{
			"axes apart", noisyProblem(separable, apart, apart, apart),
			[]float64{3.3, 8.1, 5.7}, []float64{0.06, 0.06, 0.06},
		},
		{"two basins", noisyProblem(twoBasins, linear(2)), []float64{10.2}, []float64{0.06}},
	}
	forEachSeed(t, func(t *testing.T, seed uint64) {
		for _, c := range cases {
			result := solveNoisy(t, c.problem, seed)
			for i, want := range c.want {
				Near(t, fmt.Sprintf("%s: decision %d", c.name, i), result.At[i], want, c.within[i])
			}
			if result.Bounded != nil {
				t.Errorf("%s: axes %v are bounded", c.name, result.Bounded)
			}
		}
	})
}

func TestNoisyKeepsABasinThatIsAsGoodAsARival(t *testing.T) {
	problem := Problem{Axes: []Axis{linear(3)}, Cost: meanCost, Model: func(x []float64) montecarlo.Model {
		return brownian{cost: max(0.25, min(square(x[0]-3), square(x[0]-10))), service: x[0] / 10}
	}}
	forEachSeed(t, func(t *testing.T, seed uint64) {
		// Both have flat floors of width 1, and the service differs by 0.7 between their middles.
		Near(t, "spread of the service", solveNoisy(t, problem, seed).Spread(meanService), 0.7, 0.11)
	})
}

func TestNoisyStaysOutOfAnInfeasiblePart(t *testing.T) {
	refusals := map[string]montecarlo.Model{
		"no model":   nil,
		"failed run": brownian{failure: fmt.Errorf("overflow: %w", ErrInfeasible)},
	}
	forEachSeed(t, func(t *testing.T, seed uint64) {
		for name, refusal := range refusals {
			for _, start := range []float64{4, 15} {
				problem := noisyProblem(bowlAt(3), linear(start))
				feasible := problem.Model
				problem.Model = func(x []float64) montecarlo.Model {
					if x[0] < 5.1 {
						return refusal
					}
					return feasible(x)
				}
				x := solveNoisy(t, problem, seed).At[0]
				if x < 5.1 || x > 5.2 {
					t.Errorf("%s, from %v: got %v, want just over 5.1", name, start, x)
				}
			}
		}
	})
}

func TestNoisyMeetsATargetWithAMargin(t *testing.T) {
	problem := noisyProblem(bowlAt(3), linear(1))
	problem.Targets = []Target{{Metric: meanService, Least: 0.9}}
	// The margin is about 4.5 standard errors of 0.002 in the decision, so that fewer than one
	// search in 10,000 ends short of the target. Without it, a quarter would.
	const searches, mostShort = 50, 3
	forEachSeed(t, func(t *testing.T, seed uint64) {
		short := 0
		for i := range uint64(searches) {
			x := solveNoisy(t, problem, seed*searches+i).At[0]
			Near(t, "decision", x, 9, 0.04)
			if x < 9 {
				short++
			}
		}
		if short > mostShort {
			t.Errorf("%d of %d searches miss the target", short, searches)
		}
	})
}

func TestNoisyReportsAnHonestGap(t *testing.T) {
	// The noise moves the minimum of a pass by about 0.2, which costs 0.04 on average.
	cost := bowlAt(7.3)
	problem := Problem{Axes: []Axis{linear(1)}, Cost: meanCost, Model: func(x []float64) montecarlo.Model {
		return brownian{cost: cost(x), tilt: 20 * x[0]}
	}}
	// If 5% of the gaps are too small, over 35 of 200 are so less than once in 10¹⁰ runs.
	const searches, mostUnderstated = 200, 35
	forEachSeed(t, func(t *testing.T, seed uint64) {
		var understated, unbracketed int
		var gaps float64
		for i := range uint64(searches) {
			result := solveNoisy(t, problem, seed*searches+i)
			gaps += result.Gap
			if cost(result.At) > result.Gap {
				understated++
			}
			below := func(c Candidate) bool { return c.At[0] < 7.3 }
			above := func(c Candidate) bool { return c.At[0] > 7.3 }
			if !slices.ContainsFunc(result.Rivals, below) || !slices.ContainsFunc(result.Rivals, above) {
				unbracketed++
			}
		}
		if understated > mostUnderstated {
			t.Errorf("the true loss is above the gap in %d of %d searches", understated, searches)
		}
		if unbracketed > 3 { // each has a chance below 1 in 10,000
			t.Errorf("the rivals leave out the optimum in %d of %d searches", unbracketed, searches)
		}
		// The slope that the confirming pass sees at the answer is normal, s = 0 ± 0.59, with a half-width
		// of 0.85. A move along this parabola may then save (|s| + 0.85)²/4, which is 0.47 ± 0.31. The
		// limit is seven standard errors of the mean above that.
		if gaps/searches > 0.47+7*0.31/math.Sqrt(searches) {
			t.Errorf("the mean gap of %v is too wide to be of use", gaps/searches)
		}
	})
}

// misleading is one model on the numbers of the search, and another on those that confirm it.
type misleading struct {
	brownian
	truth brownian
}

func (m misleading) Replicate(ctx context.Context, run montecarlo.Run, first, count int) ([]montecarlo.Totals, error) {
	if first >= random.SearchBlock(firstConfirmingPass) {
		return m.truth.Replicate(ctx, run, first, count)
	}
	return m.brownian.Replicate(ctx, run, first, count)
}

func TestFreshNumbersOverturnAMisledSearch(t *testing.T) {
	problem := Problem{Axes: []Axis{linear(1)}, Cost: meanCost, Model: func(x []float64) montecarlo.Model {
		return misleading{brownian: brownian{cost: square(x[0] - 5)}, truth: brownian{cost: square(x[0] - 8)}}
	}}
	forEachSeed(t, func(t *testing.T, seed uint64) {
		Near(t, "decision", solveNoisy(t, problem, seed).At[0], 8, 0.06)
	})
}

func TestNoisyNamesABoundThatStoppedIt(t *testing.T) {
	forEachSeed(t, func(t *testing.T, seed uint64) {
		problem := noisyProblem(bowlAt(30), linear(1))
		result := solveNoisy(t, problem, seed)
		if result.At[0] != 20 || !slices.Equal(result.Bounded, []int{0}) {
			t.Errorf("got %v, with axes %v bounded", result.At, result.Bounded)
		}
		problem.Axes[0].Firm = true
		result = solveNoisy(t, problem, seed)
		if result.At[0] != 20 || result.Bounded != nil {
			t.Errorf("firm: got %v, with axes %v bounded", result.At, result.Bounded)
		}
	})
}

func TestNoisyGivesTheSameForAnyWorkers(t *testing.T) {
	problem := noisyProblem(bowlAt(7.3), linear(1))
	want := solveNoisy(t, problem, 0)
	got := Must(Noisy(t.Context(), problem, montecarlo.Settings{Workers: 5}))
	sameCost := reflect.DeepEqual(got.Sample.Estimate(meanCost), want.Sample.Estimate(meanCost))
	if !slices.Equal(got.At, want.At) || got.Gap != want.Gap || !sameCost {
		t.Errorf("got %v with a gap of %v, want %v and %v", got.At, got.Gap, want.At, want.Gap)
	}
}

func TestNoisyRefusesAndStops(t *testing.T) {
	broken := errors.New("broken")
	ctx, cancel := context.WithCancel(t.Context())
	defer cancel()
	always := func(m montecarlo.Model) func(*Problem) {
		return func(p *Problem) { p.Model = func([]float64) montecarlo.Model { return m } }
	}
	cases := []struct {
		name   string
		change func(*Problem)
		want   error
	}{
		{"a target out of reach", func(p *Problem) { p.Targets = []Target{{meanService, 3}} }, ErrInfeasible},
		{"too much work in all", func(p *Problem) { p.Effort = 3e-4 }, ErrTooLong},
		{"too much work in one run", always(Paired(brownian{}, montecarlo.Profile{Step: 1, Events: 1e7})), ErrTooLong},
		{"a run that fails", always(brownian{failure: broken}), broken},
		{"cancellation", func(*Problem) { cancel() }, context.Canceled}, // last, as it ends ctx
	}
	for _, c := range cases {
		problem := noisyProblem(bowlAt(7.3), linear(1))
		c.change(&problem)
		if _, err := Noisy(ctx, problem, montecarlo.Settings{Workers: 1}); !errors.Is(err, c.want) {
			t.Errorf("%s: got %v, want %v", c.name, err, c.want)
		}
	}
}

func TestPairedTakesCommonRunLengthsWithinLimits(t *testing.T) {
	common := montecarlo.Profile{Step: 1, Warmup: 10, Events: 100}
	cases := []struct{ own, want montecarlo.Profile }{
		{own: montecarlo.Profile{Step: 3, Warmup: 40, Events: 800}, want: common},
		{own: montecarlo.Profile{Step: 3, Warmup: 1, Events: 1}, want: common},
		{
			own:  montecarlo.Profile{Step: 3, Warmup: 41, Events: 1600},
			want: montecarlo.Profile{Step: 3, Warmup: 41, Events: 200},
		},
	}
	for _, c := range cases {
		got := Paired(paired{Model: brownian{}, profile: c.own}, common).Profile()
		if !reflect.DeepEqual(got, c.want) {
			t.Errorf("%+v: got %+v, want %+v", c.own, got, c.want)
		}
	}
}
