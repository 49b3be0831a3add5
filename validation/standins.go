package validation

// A claim for every batch, or every cycle, names a result of the policy, and a result cannot be set. So a decision that
// moves it is varied in its place. Each decision is moved a little, and orthogonalising the changes in the
// results picks one decision for each result that is independent of the others.

import (
	"cmp"
	"context"
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"

	"example.com/stocktake.git/internal/numeric"
	"example.com/stocktake.git/scenarios"
	"example.com/stocktake.git/validation/internal/quantity"
)

const (
	// standInStep is the relative move of a real decision.
	standInStep = 1e-3
	// A result does not depend on a decision that changes it by less than leastChange, relatively. That is above the
	// error of a simulated result.
	leastChange = 1e-8
	// leastNewShare of a change must lie outside the span of the others. Curvature alone leaves about standInStep.
	leastNewShare = 10 * standInStep
)

// standIns are the decisions behind some paths.
type standIns struct {
	// chosen are those among the paths, and one for each independent result.
	chosen []string
	// entangled are the others that move such a result. Varying the chosen ones does not set the result freely of them.
	entangled []string
}

func (s *search) decisionsBehind(ctx context.Context, paths []string) (found standIns) {
	var results []string
	for _, path := range slices.Compact(slices.Sorted(slices.Values(firstN(paths, maxShownInputs)))) {
		_, isInput := s.base.Scenario.Input(path)
		switch {
		case s.isFreeDecision(path):
			found.chosen = append(found.chosen, path)
		case !isInput && s.canVary(path) && !s.base.IsConstant(path):
			results = append(results, path)
		}
	}
	if results == nil {
		return found
	}
	others := slices.DeleteFunc(s.freeDecisions(), func(path string) bool { return containsPath(found.chosen, path) })
	// A real decision comes first, since it can give a result any value.
	slices.SortStableFunc(others, func(a, b string) int {
		return cmp.Compare(numeric.Indicator(s.base.IsCount(a)), numeric.Indicator(s.base.IsCount(b)))
	})
	var basis [][]float64
	for _, decision := range others {
		changes, measured := s.changesIn(ctx, results, decision)
		switch {
		case measured && floats.Norm(changes, 2) < leastChange:
		case len(basis) == len(results), measured && !orthonormalise(changes, basis):
			found.entangled = append(found.entangled, decision)
		default:
			found.chosen = append(found.chosen, decision)
			basis = append(basis, changes)
		}
	}
	return found
}

// orthonormalise leaves of v the unit vector that a basis does not span. It reports false if there is none to speak of.
func orthonormalise(v []float64, basis [][]float64) bool {
	size := floats.Norm(v, 2)
	for _, b := range basis {
		floats.AddScaled(v, -floats.Dot(v, b), b)
	}
	left := floats.Norm(v, 2)
	floats.Scale(1/left, v)
	return left > leastNewShare*size
}

// changesIn returns the logarithmic change in each result as one decision moves. They are 0 if it cannot be measured.
func (s *search) changesIn(ctx context.Context, results []string, decision string) (changes []float64, measured bool) {
	changes = make([]float64, len(results))
	for _, x := range s.stepsOf(decision) {
		moved, err := s.base.Moved(ctx, scenarios.Set(decision, x))
		if err != nil {
			continue
		}
		for i, path := range results {
			here, knownHere := valueIn(ctx, s.base.Case, path)
			there, knownThere := valueIn(ctx, moved, path)
			switch {
			case !knownHere || !knownThere:
				clear(changes)
				return changes, false
			case here*there > 0:
				changes[i] = math.Log(there / here)
			case here != there:
				changes[i] = math.Copysign(standInStep, there-here)
			}
		}
		return changes, true
	}
	return changes, false
}

// stepsOf returns a decision's near values on both sides, since the policy may lie on an edge of feasibility.
func (s *search) stepsOf(decision string) []float64 {
	x := s.decisionValue(decision)
	step := standInStep * cmp.Or(math.Abs(x), 1)
	if s.base.IsCount(decision) {
		step = 1
	}
	return []float64{x + step, x - step}
}

func (s *search) decisionValue(path string) float64 {
	if q := s.base.Named(path); q != nil {
		return q.Truth().X
	}
	x, _ := s.base.Scenario.Input(path) // one that is no quantity is an input
	return x
}

// valueIn returns a result of a case, unless it takes a random run.
func valueIn(ctx context.Context, c *quantity.Case, path string) (x float64, known bool) {
	position, _ := c.Find(ctx, path) // on an error there is no position
	if position < 0 || isSampled(&c.Quantities[position]) {
		return 0, false
	}
	truth := c.Quantities[position].Truth()
	return truth.X, truth.Known
}
