package optimize

import (
	"math"
	"testing"

	"example.com/stocktake.git/internal/montecarlo"
	. "example.com/stocktake.git/internal/testkit"
)

func TestContestJudgesByWhatAnotherPointSaves(t *testing.T) {
	// With the second decision at its best, a first that is d off loses d²/2.
	cost := func(x []float64) float64 { return 100 + square(x[0]-6) + square(x[1]-x[0]) - square(x[1]-6)/3 }
	problem := noisyProblem(cost, linear(1), linear(1))
	first := func(at []float64) float64 { return at[0] }
	sum := func(at []float64) float64 { return at[0] + at[1] }
	forEachSeed(t, func(t *testing.T, seed uint64) {
		settings := montecarlo.Settings{Seed: seed, Workers: 1}
		found := solveNoisy(t, problem, seed)
		for _, c := range []struct {
			Claim
			want Standing
		}{
			{Claim{first, 6}, Stands}, {Claim{first, 6.1}, Stands}, {Claim{first, 7}, Falls},
			{Claim{sum, 12}, Stands}, {Claim{sum, 9}, Falls},
		} {
			got := Must(Contest(t.Context(), problem, settings, found, c.Claim))
			kept := math.Abs(c.Of(got.Claimed.At)-c.Value) < 1e-9
			if got.Standing != c.want || !kept || (c.want == Falls && cost(got.Rival.At) >= cost(got.Claimed.At)) {
				t.Errorf("%v: got %+v", c.Value, got)
			}
		}
	})
}

func TestContestReportsAClaimThatBeatsTheSearch(t *testing.T) {
	problem := noisyProblem(func(x []float64) float64 { return min(20+square(x[0]-2), 10+1e6*square(x[0]-13.37)) }, linear(1))
	forEachSeed(t, func(t *testing.T, seed uint64) {
		claim := Claim{Of: func(at []float64) float64 { return at[0] }, Value: 13.37}
		got := Must(Contest(t.Context(), problem, montecarlo.Settings{Seed: seed}, solveNoisy(t, problem, seed), claim))
		if got.Standing != Stands || !got.BeatsSearch {
			t.Errorf("got %+v", got)
		}
	})
}

func TestNoisyFindsAValleyAlongALaterAxis(t *testing.T) {
	far := Axis{Start: 2, Step: 0.5, High: 60, Strewn: true}
	cost := func(x []float64) float64 { return square(x[0]-5) + min(square(x[1]-2), square(x[1]-47)-3) }
	forEachSeed(t, func(t *testing.T, seed uint64) {
		Near(t, "the second decision", solveNoisy(t, noisyProblem(cost, linear(1), far), seed).At[1], 47, 0.2)
	})
}
