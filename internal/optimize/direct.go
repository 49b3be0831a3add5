// Package optimize finds the decisions that make a cost least. It knows no
// model: it sees axes, and a cost at each point.
package optimize

import (
	"math"
	"slices"

	"example.com/stocktake.git/internal/numeric"
)

// Axis is one decision.
type Axis struct {
	Start float64
	// Step is a move that changes the cost plainly. On a Log axis it is the
	// logarithm of a factor.
	Step      float64
	Low, High float64 // may be infinite
	// Firm marks bounds that belong to the problem, and are no limit of the search.
	Firm  bool
	Log   bool
	Whole bool
	// Apart marks a decision that neither affects the later ones nor is affected
	// by them, so that it need not be searched around them.
	Apart bool
}

// move returns the value so many steps from x, within the bounds.
func (a Axis) move(x, steps float64) float64 {
	to := x + steps*a.Step
	if a.Log {
		to = x * math.Exp(steps*a.Step)
	}
	if a.Whole {
		to = x + math.Copysign(max(1, math.Round(math.Abs(to-x))), steps)
	}
	return numeric.Clamp(to, a.Low, a.High)
}

// score orders points: first by how far they miss a constraint, then by cost.
type score struct{ miss, cost float64 }

func (s score) beats(other score) bool {
	return s.miss < other.miss || (s.miss == other.miss && s.cost < other.cost)
}

var impossible = score{math.Inf(1), math.Inf(1)}

type point struct {
	at []float64
	score
}

// stride says how far and how finely an axis is searched, in its steps.
type stride struct {
	first, finest float64
	reach         int // moves in a row that gain nothing, before a scan turns back
}

// nested searches each axis around the best of the later ones. That follows any
// ridge and needs no smoothness, at a price that suits up to three axes.
type nested struct {
	axes         []Axis
	outer, inner stride // inner is for the axes that have none to search around
	score        func(at []float64) score
}

// best searches the axes from one on, and keeps the earlier ones as they are.
func (n nested) best(at []float64, from int) point {
	if from == len(n.axes) {
		return point{at, n.score(at)}
	}
	return slices.MinFunc(n.line(at, from), comparePoints)
}

func comparePoints(a, b point) int {
	switch {
	case a.beats(b.score):
		return -1
	case b.beats(a.score):
		return 1
	}
	return 0
}

func with(at []float64, axis int, x float64) []float64 {
	at = slices.Clone(at)
	at[axis] = x
	return at
}

// line returns every point that it tried along one axis. It scans both ways, and
// then halves its step around the best.
func (n nested) line(at []float64, axis int) []point {
	a, next, pace := n.axes[axis], axis+1, n.outer
	tried := []point{n.best(at, next)}
	if a.Apart {
		next = len(n.axes)
	}
	if next == len(n.axes) {
		pace = n.inner
	}
	best := tried[0]
	visit := func(from point, steps float64) (p point, gained bool) {
		x := a.move(from.at[axis], steps)
		if known := slices.IndexFunc(tried, func(p point) bool { return p.at[axis] == x }); known >= 0 {
			return tried[known], false
		}
		p = n.best(with(from.at, axis, x), next)
		if tried, gained = append(tried, p), p.beats(best.score); gained {
			best = p
		}
		return p, gained
	}
	for _, steps := range []float64{pace.first, -pace.first} {
		for last, idle := tried[0], 0; idle < pace.reach && len(tried) < maxLinePoints; idle++ {
			var gained bool
			if last, gained = visit(last, steps); gained {
				idle = -1
			}
			if !a.Log {
				steps *= 1.4
			}
		}
	}
	for steps := n.gapAround(tried, best, axis) / 2; steps >= pace.finest; steps /= 2 {
		if _, gained := visit(best, steps); !gained {
			visit(best, -steps)
		}
	}
	return tried
}

// maxLinePoints ends a scan down a slope that has no bottom. Its steps grow, so
// it has by then crossed any sensible range.
const maxLinePoints = 120

// gapAround returns the steps from a point to the farther of its two neighbours.
func (n nested) gapAround(tried []point, centre point, axis int) float64 {
	a := n.axes[axis]
	var below, above float64
	for _, p := range tried {
		steps := (p.at[axis] - centre.at[axis]) / a.Step
		if a.Log {
			steps = math.Log(p.at[axis]/centre.at[axis]) / a.Step
		}
		if steps < 0 && (below == 0 || -steps < below) {
			below = -steps
		} else if steps > 0 && (above == 0 || steps < above) {
			above = steps
		}
	}
	return max(below, above)
}

// valleys returns the points of a line that beat both their neighbours, best first.
func valleys(line []point, axis int) (found []point) {
	slices.SortFunc(line, func(a, b point) int { return int(math.Copysign(1, a.at[axis]-b.at[axis])) })
	for i, p := range line {
		if (i == 0 || p.beats(line[i-1].score)) && (i == len(line)-1 || !line[i+1].beats(p.score)) {
			found = append(found, p)
		}
	}
	slices.SortStableFunc(found, comparePoints)
	return found
}
