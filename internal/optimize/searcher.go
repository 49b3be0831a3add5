package optimize

// The state that the methods of [Global] share, and the choice among them.
//
// A method minimises over some axes, which are indices of decisions, and holds the others
// as they stand in searcher.at. So methods nest: an outer one sets its own axes and calls
// an inner one. A method leaves its own axes in searcher.at at whatever it tried last.
//
// Once the search must stop, every point is reported as infeasible. That ends each loop
// quickly, with no error to pass up, and the best point met so far is the answer.

import (
	"context"
	"fmt"
	"math"
	"slices"
)

const (
	// maxCalls is the limit of work of one search, in calls of the cost.
	maxCalls = 1_000_000
	// callWork is what a call of the cost takes beside the work that it reports.
	callWork = 10

	// Each nested line search multiplies the calls by some tens. So whole decisions are
	// nested only if they are at most maxNestedWholes, or all decisions at most maxNestedAxes.
	maxNestedWholes, maxNestedAxes = 2, 4
	// Even then, many are nested only if their line searches, of about probesPerWhole each, come to
	// at most maxNestedProbes.
	probesPerWhole, maxNestedProbes = 30, 30_000
	// maxNestedReals is the most real decisions whose line searches are nested.
	maxNestedReals = 3
)

// searcher holds the state of one search.
type searcher struct {
	ctx       context.Context
	decisions []Decision
	cost      func([]float64) Value
	slacks    func(slacks, at []float64) []float64 // may be nil
	starts    [][]float64
	isCostly  bool
	// oneOfMany marks a search that is one step of another.
	oneOfMany bool
	// sampleStream chooses the random numbers of its samples.
	sampleStream uint64
	// seed is a good point, which every method tries, or nil.
	seed []float64
	// noise is the least error of a cost: what has been measured, where that exceeds what it states.
	noise float64

	at         []float64 // the point to evaluate
	argument   []float64 // the copy of at that cost sees, and may overwrite
	incumbent  Optimum   // the best point met so far
	contenders []Optimum // that may tie with it
	dropped    Value     // the least for which they had no room
	// sawRoughness reports a minimum that was less smooth than the stated errors allow.
	sawRoughness bool
	rugged       bool // as in Optimum

	calls         int
	work, maxWork float64
	stopped       bool
}

// detail says how much of an [Optimum] is wanted.
type detail int

const (
	costOnly   detail = iota // its Errors mean nothing, which saves many calls
	withErrors               // all of it
)

// solver minimises over axes, as [searcher.solve] does.
type solver func(axes []int, want detail) Optimum

// newSearcher also returns the axes that can vary, the whole ones first.
func newSearcher(ctx context.Context, problem Exact) (*searcher, []int, error) {
	n := len(problem.Decisions)
	s := &searcher{
		ctx:       ctx,
		decisions: slices.Clone(problem.Decisions),
		cost:      problem.Cost,
		slacks:    problem.Slacks,
		starts:    problem.Starts,
		isCostly:  problem.isCostly,
		maxWork:   math.Inf(1),
		dropped:   infeasible,
		at:        make([]float64, n),
		argument:  make([]float64, n),
		incumbent: Optimum{At: make([]float64, n), Errors: make([]float64, n), Value: infeasible},
	}
	var wholes, reals []int
	for i := range s.decisions {
		d := &s.decisions[i]
		if !(d.Low <= d.High) || math.IsInf(d.width(), 0) || math.IsInf(d.Low, 0) {
			return nil, nil, fmt.Errorf("decision %d needs finite bounds in order, not %g and %g", i+1, d.Low, d.High)
		}
		if d.Whole {
			d.Low = math.Ceil(d.Low)
			d.High = math.Floor(d.High)
		}
		s.at[i] = d.Low
		switch {
		case d.Low > d.High: // no whole number lies within the bounds
			return nil, nil, ErrInfeasible
		case d.Low == d.High: // fixed
		case d.Whole:
			wholes = append(wholes, i)
		default:
			reals = append(reals, i)
		}
	}
	return s, append(wholes, reals...), nil
}

// solve minimises over axes, of which the whole ones come first.
func (s *searcher) solve(axes []int, want detail) Optimum {
	wholes := 0
	for wholes < len(axes) && s.decisions[axes[wholes]].Whole {
		wholes++
	}
	switch {
	case len(axes) == 0:
		return s.evaluateHere()
	case wholes == 0 && len(axes) > 1:
		return s.solveReals(axes, want)
	case wholes > maxNestedWholes && (len(axes) > maxNestedAxes || s.nestedProbes(axes[:wholes]) > maxNestedProbes):
		return s.solveManyWholes(axes[:wholes], axes[wholes:], want)
	}
	return s.lineSearch(axes, s.solve, nil, want)
}

// nestedProbes is about how many points nested line searches over some whole axes would try.
func (s *searcher) nestedProbes(wholes []int) float64 {
	probes := 1.0
	for _, i := range wholes {
		probes *= min(s.decisions[i].width()+1, probesPerWhole)
	}
	return probes
}

// univariate reports whether the problem has one decision in all, and so can afford
// a much closer search.
func (s *searcher) univariate() bool { return len(s.decisions) == 1 && !s.oneOfMany }

// evaluate returns the cost at s.at.
func (s *searcher) evaluate() Value {
	s.stopped = s.stopped || s.calls >= maxCalls || s.work > s.maxWork || s.ctx.Err() != nil
	if s.stopped {
		return infeasible
	}
	s.calls++
	copy(s.argument, s.at)
	v := s.cost(s.argument)
	s.work += callWork + float64(v.Work)
	if !v.feasible() {
		return infeasible
	}
	v.Error = max(v.Error, s.noise)
	s.noteContender(v)
	if v.Cost < s.incumbent.Cost {
		s.incumbent.Value = v
		copy(s.incumbent.At, s.at)
	}
	return v
}

// evaluateMoved sets s.at to a point with one axis moved to x, and returns the cost there.
func (s *searcher) evaluateMoved(from []float64, axis int, x float64) Value {
	copy(s.at, from)
	s.at[axis] = x
	return s.evaluate()
}

// here returns a copy of s.at, as an optimum of the given value.
func (s *searcher) here(v Value) Optimum {
	return Optimum{At: slices.Clone(s.at), Errors: make([]float64, len(s.at)), Value: v}
}

// evaluateHere returns a copy of s.at, with its cost.
func (s *searcher) evaluateHere() Optimum { return s.here(s.evaluate()) }

// markUnproven marks o as unproven, with errors that span the bounds.
func (s *searcher) markUnproven(o *Optimum, axes []int) {
	o.Unproven = true
	o.unbounded = true
	o.Errors = slices.Clone(o.Errors)
	for _, i := range axes {
		d := s.decisions[i]
		if !d.Whole {
			o.Errors[i] = max(o.At[i]-d.Low, d.High-o.At[i])
		}
	}
}

// widenErrors widens the errors of o's real decisions to take in other, with its errors.
func (s *searcher) widenErrors(o *Optimum, other Optimum, axes []int) {
	for _, i := range axes {
		if !s.decisions[i].Whole {
			o.Errors[i] = max(o.Errors[i], math.Abs(other.At[i]-o.At[i])+other.Errors[i])
		}
	}
}
