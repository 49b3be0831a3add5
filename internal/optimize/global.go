package optimize

import (
	"context"
	"fmt"
	"math"
	"slices"
)

// Decision is what may be chosen, between two bounds that are allowed.
type Decision struct {
	Low, High float64
	Whole     bool
}

// Value is the cost at one point.
type Value struct {
	// Cost is +Inf where the point is infeasible.
	Cost float64
	// Error bounds how far Cost is off.
	Error float64
	// Piece tells apart the regions between which the cost may jump. Within one it
	// is continuous, and smooth but for kinks. It may be the same everywhere.
	Piece uint64
}

// Optimum is the best point found.
type Optimum struct {
	At []float64
	// Errors bound how far each decision is from the true optimum's.
	Errors []float64
	// Value is the cost there. Its Error includes what the true optimum may save.
	Value
	// Unproven reports that the search met its limit of work, or that its starts
	// disagreed, so that a better point may have been missed.
	Unproven bool
}

// Global returns the point of least cost within the bounds, or [ErrInfeasible].
// It calls cost from one goroutine, and reuses the slice that it passes.
func Global(ctx context.Context, decisions []Decision, cost func(at []float64) Value) (Optimum, error) {
	s, axes, err := newSearcher(ctx, decisions, cost)
	if err != nil {
		return Optimum{}, err
	}
	return s.run(axes)
}

func (s *searcher) run(axes []int) (Optimum, error) {
	best := s.solve(axes, true)
	if best.feasible() {
		s.tidy(&best, axes)
	}
	if err := s.ctx.Err(); err != nil {
		return Optimum{}, err
	}
	if !s.least.feasible() {
		return Optimum{}, ErrInfeasible
	}
	if s.stopped || !best.feasible() {
		best = s.least
		s.doubt(&best, axes)
	}
	return best, nil
}

// maxCalls is the limit of work of one search.
const maxCalls = 1_000_000

// searcher holds the state of one search. Its methods minimise over some axes, and
// leave the others as they stand in at.
type searcher struct {
	ctx       context.Context
	decisions []Decision
	cost      func([]float64) Value
	at        []float64
	passed    []float64 // the copy of at that cost sees
	least     Optimum   // the best point met so far
	calls     int
	stopped   bool
}

// newSearcher also returns the axes that can vary, the whole ones first.
func newSearcher(ctx context.Context, decisions []Decision, cost func([]float64) Value) (*searcher, []int, error) {
	n := len(decisions)
	s := &searcher{
		ctx: ctx, decisions: slices.Clone(decisions), cost: cost,
		at: make([]float64, n), passed: make([]float64, n),
		least: Optimum{At: make([]float64, n), Errors: make([]float64, n), Value: infeasible},
	}
	var wholes, reals []int
	for i := range s.decisions {
		d := &s.decisions[i]
		if !(d.Low <= d.High) || math.IsInf(d.High-d.Low, 0) || math.IsInf(d.Low, 0) {
			return nil, nil, fmt.Errorf("decision %d needs finite bounds in order, not %g and %g", i+1, d.Low, d.High)
		}
		if d.Whole {
			d.Low, d.High = math.Ceil(d.Low), math.Floor(d.High)
		}
		s.at[i] = d.Low
		switch {
		case d.Low > d.High:
			return nil, nil, ErrInfeasible
		case d.Low == d.High:
		case d.Whole:
			wholes = append(wholes, i)
		default:
			reals = append(reals, i)
		}
	}
	return s, append(wholes, reals...), nil
}

var infeasible = Value{Cost: math.Inf(1)}

func (v Value) feasible() bool { return v.Cost < math.Inf(1) }

// noise is the error that every stated bound allows for.
func (v Value) noise() float64 {
	if !v.feasible() {
		return 0
	}
	return max(v.Error, 1e-15*math.Abs(v.Cost))
}

// grain is the least saving worth a search. It trusts the cost further than noise
// does, since a cautious Error should widen the bounds, not blunt the answer.
func (v Value) grain() float64 {
	return 4e-15*math.Abs(v.Cost) + min(v.Error, 1e-13*math.Abs(v.Cost))
}

// ties reports whether v may truly cost no more than best.
func (v Value) ties(best Value) bool { return v.Cost <= best.Cost+best.noise()+v.noise() }

// evaluate returns the cost at s.at. Once the search must stop, every point is
// infeasible, which ends each loop quickly.
func (s *searcher) evaluate() Value {
	s.stopped = s.stopped || s.calls >= maxCalls || s.ctx.Err() != nil
	if s.stopped {
		return infeasible
	}
	s.calls++
	copy(s.passed, s.at)
	v := s.cost(s.passed)
	if !v.feasible() {
		return infeasible
	}
	if v.Cost < s.least.Cost {
		s.least.Value = v
		copy(s.least.At, s.at)
	}
	return v
}

// here returns s.at as an optimum of the given value.
func (s *searcher) here(v Value) Optimum {
	return Optimum{At: slices.Clone(s.at), Errors: make([]float64, len(s.at)), Value: v}
}

// solve minimises over axes. Unless precise, only the cost is wanted, and Errors
// mean nothing.
func (s *searcher) solve(axes []int, precise bool) Optimum {
	wholes := 0
	for wholes < len(axes) && s.decisions[axes[wholes]].Whole {
		wholes++
	}
	switch {
	case len(axes) == 0:
		return s.here(s.evaluate())
	case wholes == 0 && len(axes) > 1:
		return s.solveReals(axes, precise)
	case wholes > 2 && len(axes) > 4:
		return s.solveWholes(axes[:wholes], axes[wholes:], precise)
	}
	return s.sweep(axes, s.solve, nil, precise)
}

// doubt marks o as unproven, with errors that span the bounds.
func (s *searcher) doubt(o *Optimum, axes []int) {
	o.Unproven = true
	for _, i := range axes {
		if d := s.decisions[i]; !d.Whole {
			o.Errors[i] = max(o.At[i]-d.Low, d.High-o.At[i])
		}
	}
}

// cover widens the errors of o's real decisions to take in other.
func (s *searcher) cover(o *Optimum, other Optimum, axes []int) {
	for _, i := range axes {
		if !s.decisions[i].Whole {
			o.Errors[i] = max(o.Errors[i], math.Abs(other.At[i]-o.At[i])+other.Errors[i])
		}
	}
}

// tidy moves each real decision to a bound or a round number that the search cannot
// tell from it, so that a price break at 500 comes out as 500.
func (s *searcher) tidy(o *Optimum, axes []int) {
	for _, i := range axes {
		d, x := s.decisions[i], o.At[i]
		if d.Whole {
			continue
		}
		rounding := 1e-11 * math.Abs(x)
		reach := max(rounding, min(o.Errors[i], 1e-8*d.scale(x)))
		to := roundest(x, rounding)
		switch {
		case x-d.Low <= reach:
			to = d.Low
		case d.High-x <= reach:
			to = d.High
		}
		if to == x {
			continue
		}
		copy(s.at, o.At)
		s.at[i] = to
		if v := s.evaluate(); v.Cost <= o.Cost+o.noise()+1e-11*math.Abs(o.Cost) {
			v.Error = max(v.Error, o.Error+math.Abs(v.Cost-o.Cost))
			o.At[i], o.Value = to, v
			o.Errors[i] += math.Abs(to - x)
		}
	}
}
