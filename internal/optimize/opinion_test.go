package optimize

import (
	"math"
	"slices"
	"testing"

	"gonum.org/v1/gonum/floats"
)

// Each cost hides its least value, 1, where the first search may well miss it.
func TestSecondOpinionFindsWhatIsHidden(t *testing.T) {
	bowls := func(decisions []Decision, steepness float64) func(draw) puzzle {
		return func(r draw) puzzle {
			p := puzzle{decisions: decisions}
			for _, d := range decisions {
				p.want = append(p.want, d.clamp(r(55, 95)))
			}
			p.cost = func(x []float64) float64 {
				broad, narrow := 2.0, 1.0
				for i := range x {
					broad += square(x[i]-20) / 1000
					narrow += steepness * square(x[i]-p.want[i])
				}
				return min(broad, narrow)
			}
			return p
		}
	}
	size, whole := span(0, 100), count(0, 100)
	for name, family := range map[string]func(draw) puzzle{
		"one real":     bowls([]Decision{size}, 100),
		"two reals":    bowls([]Decision{size, size}, 0.2),
		"mixed":        bowls([]Decision{whole, size}, 0.2),
		"two wholes":   bowls([]Decision{whole, whole}, 100),
		"three wholes": bowls([]Decision{whole, whole, whole}, 0.05),
	} {
		for stream := range *seeds {
			for trial := range 3 {
				problem := family(drawFrom(stream, trial)).problem(1e-13, new(int))
				first, err := Global(t.Context(), problem)
				if err != nil {
					t.Fatal(err)
				}
				o, err := SecondOpinion(t.Context(), problem, first)
				if err != nil || math.Abs(o.Cost-1) > 1e-9 || o.Confirmed == o.Unproven {
					t.Errorf("%s, stream %d, trial %d: got %+v, %v", name, stream, trial, o, err)
				}
			}
		}
	}
}

func TestGlobalIsNoWorseThanItsStarts(t *testing.T) {
	for n := 1; n <= 5; n++ {
		p := puzzle{decisions: slices.Repeat([]Decision{span(0, 10)}, n), want: slices.Repeat([]float64{math.Pi}, n)}
		p.cost = func(x []float64) float64 {
			return min(2+floats.Distance(x, make([]float64, n), 2), 1+1e12*square(floats.Distance(x, p.want, 2)))
		}
		problem := p.problem(1e-13, new(int))
		problem.Starts = [][]float64{p.want}
		if o, err := Global(t.Context(), problem); err != nil || math.Abs(o.Cost-1) > 1e-9 {
			t.Errorf("%d decisions: got %+v, %v", n, o, err)
		}
	}
}

func TestGlobalFindsASmallFeasibleRegionByItsSlacks(t *testing.T) {
	p := puzzle{decisions: slices.Repeat([]Decision{span(0, 100)}, 4)}
	centre := []float64{61, 17, 83, 42}
	p.slacks = func(slacks, x []float64) []float64 { return append(slacks, 9-square(floats.Distance(x, centre, 2))) }
	p.cost = func(x []float64) float64 {
		if p.slacks(nil, x)[0] < 0 {
			return forbidden
		}
		return floats.Sum(x)
	}
	if o, _, err := p.solve(t.Context(), 1e-13); err != nil || math.Abs(o.Cost-(floats.Sum(centre)-6)) > 1e-6 {
		t.Errorf("got %+v, %v", o, err)
	}
}
