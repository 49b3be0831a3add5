package optimize

// Differential evolution (Storn and Price, 1997), with the self-adapting controls of Brest et al.
// (2006). It shares no step with the other methods: it knows no slope, piece or valley, and only
// moves the members of a population by the differences between others. That suits a second opinion.
// Unlike gonum's CMA-ES it needs no changes for bounds, whole decisions or infeasible points.
//
// Members are ranked by the rules of Deb (2000): first by how far they break the known constraints.

import (
	"math"
	"math/rand/v2"
)

const (
	// A population has membersPerAxis members for each decision, within these limits.
	membersPerAxis, minMembers, maxMembers = 10, 40, 80
	// Each control is drawn afresh for one child in redrawOneIn. The factor on a difference is then at
	// least minFactor.
	redrawOneIn, minFactor = 10, 0.1
	// The controls of the first generation.
	firstFactor, firstCrossover = 0.5, 0.9
	// maxIdleGenerations ends a run whose best member has stopped improving.
	maxIdleGenerations = 80
	// feasibilityCalls is the effort that is spent on finding any feasible point at all.
	feasibilityCalls = 5000
)

// goal says when an evolution may stop.
type goal int

const (
	untilConverged goal = iota
	untilFeasible
)

// member is a point, as shares of each range, with the controls that gave it.
type member struct {
	shares            []float64
	factor, crossover float64
	score
	Optimum
}

// evolution is one run of the method.
type evolution struct {
	s        *searcher
	axes     []int
	logScale bool
	random   *rand.Rand
	members  []member
}

// evolve returns the best point of one run of about so many calls. Runs with different numbers are
// independent, and take turns at the log and the linear scale.
func (s *searcher) evolve(axes []int, number, calls int, stop goal) Optimum {
	e := evolution{s: s, axes: axes, logScale: number%2 == 0}
	e.random = rand.New(rand.NewPCG(uint64(number), 3)) //nolint:gosec // a fixed design, not a secret
	size := min(max(membersPerAxis*len(axes), minMembers), maxMembers)
	for range size {
		m := member{factor: firstFactor, crossover: firstCrossover}
		for range axes {
			m.shares = append(m.shares, e.random.Float64())
		}
		e.members = append(e.members, e.measured(m))
	}
	best := e.members[0]
	idle := 0
	for generation := 1; generation*size < calls && idle < maxIdleGenerations && !s.stopped; generation++ {
		idle++
		worst := math.Inf(-1)
		for k := range e.members {
			// A child that ties replaces its parent, so the population drifts across a plateau.
			if child := e.measured(e.child(k)); !e.members[k].beats(child.score) {
				e.members[k] = child
			}
			if e.members[k].beats(best.score) {
				best = e.members[k]
				idle = 0
			}
			worst = max(worst, e.members[k].cost)
		}
		if best.feasible() && (stop == untilFeasible || worst-best.Cost <= best.flatTolerance()) {
			break
		}
	}
	return best.Optimum
}

// child crosses a member with another that has been moved by the difference of two more.
func (e *evolution) child(parent int) member {
	own := e.members[parent]
	child := member{factor: own.factor, crossover: own.crossover, shares: make([]float64, len(e.axes))}
	if e.random.IntN(redrawOneIn) == 0 {
		child.factor = minFactor + (1-minFactor)*e.random.Float64()
	}
	if e.random.IntN(redrawOneIn) == 0 {
		child.crossover = e.random.Float64()
	}
	other := func() []float64 { return e.members[e.random.IntN(len(e.members))].shares }
	base, from, to := other(), other(), other()
	surelyCrossed := e.random.IntN(len(e.axes))
	for j := range child.shares {
		child.shares[j] = own.shares[j]
		if j == surelyCrossed || e.random.Float64() < child.crossover {
			// Landing on a bound is wanted: many optima lie there.
			child.shares[j] = min(max(base[j]+child.factor*(to[j]-from[j]), 0), 1)
		}
	}
	return child
}

// measured gives a member its point and its score.
func (e *evolution) measured(m member) member {
	s := e.s
	for j, i := range e.axes {
		if e.logScale {
			s.at[i] = s.decisions[i].atLogShare(m.shares[j])
		} else {
			s.at[i] = s.decisions[i].atLinearShare(m.shares[j])
		}
	}
	m.violation = 0
	if s.slacks != nil {
		for _, slack := range s.slacks(nil, s.at) {
			if slack < 0 {
				m.violation -= slack
			}
		}
	}
	m.Optimum = s.here(infeasible)
	if m.violation == 0 {
		m.Value = s.evaluate()
	}
	m.cost = m.Cost
	return m
}
