package optimize

// The direct search that [Noisy] runs on one set of random numbers. It only compares
// points, and so needs no smoothness, which a simulated cost lacks. Along one axis it scans
// both ways until several moves in a row gain nothing, and then halves its step around the
// best point. The later axes are searched afresh at each value, starting from their best at
// the neighbouring one. That follows any valley, at a price that suits up to three axes.
//
// Points are ranked by the feasibility rules of Deb (2000): first by how far they violate the
// constraints, and then by cost. So no penalty has to be weighed against the cost.

import (
	"cmp"
	"math"
	"slices"

	"example.com/stocktake.git/internal/numeric"
)

const (
	// scanGrowth lengthens each move of a scan on a linear axis, whose range may be infinite.
	// On a log axis, equal steps already grow.
	scanGrowth = 1.4
	// maxLinePoints ends a scan down a slope that has no bottom. Its steps grow, so
	// it has by then crossed any sensible range.
	maxLinePoints = 120
)

// Axis is one decision of a [Problem].
type Axis struct {
	// Start is a first guess, within the bounds.
	Start float64
	// Step is a move that changes the cost plainly. On a Log axis it is the
	// logarithm of a factor.
	Step float64
	// Low and High are the bounds, which may be infinite.
	Low, High float64
	// Firm marks bounds that belong to the problem, and are no limit of the search.
	// Such an axis is never listed in [Result.Bounded].
	Firm bool
	// Strewn has valleys sought over the whole of the bounds, which must be finite, and not only near Start.
	Strewn bool
	// Log makes the search move by factors. The decision must then be positive.
	Log bool
	// Whole makes it move by whole numbers. Start and the bounds must then be whole.
	Whole bool
	// Apart marks a decision that neither affects the later ones nor is affected
	// by them, so that it need not be searched around them.
	Apart bool
}

// move returns the value so many steps from x, within the bounds. A whole axis moves by at least 1.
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

// stepsBetween returns the steps from one value to another, with a sign.
func (a Axis) stepsBetween(from, to float64) float64 {
	if a.Log {
		return math.Log(to/from) / a.Step
	}
	return (to - from) / a.Step
}

// score ranks a point.
type score struct{ violation, cost float64 }

// unusable is the score of a point that has no model, or cannot be run.
var unusable = score{violation: math.Inf(1), cost: math.Inf(1)}

func (s score) beats(other score) bool {
	return s.violation < other.violation || (s.violation == other.violation && s.cost < other.cost)
}

type point struct {
	at []float64
	score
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

// moved returns a copy of at, with one axis set to x.
func moved(at []float64, axis int, x float64) []float64 {
	at = slices.Clone(at)
	at[axis] = x
	return at
}

// stepRule says how far and how finely an axis is searched.
type stepRule struct {
	first, finest float64 // the first move and the shortest, in the axis's steps
	patience      int     // moves in a row that gain nothing, before a scan turns back
}

// stepRules has a rule for the axes that have others to search inside them, and one for
// those that have none, whose points are cheap.
type stepRules struct{ outer, inner stepRule }

// directSearch searches each axis around the best of the later ones.
type directSearch struct {
	axes  []Axis
	rules stepRules
	score func(at []float64) score
}

// best searches the axes from one on, and keeps the earlier ones as they are.
func (d directSearch) best(at []float64, from int) point {
	if from == len(d.axes) {
		return point{at, d.score(at)}
	}
	return slices.MinFunc(d.line(at, from), comparePoints)
}

// firstInside returns the first axis that is searched afresh when the given one moves,
// or len(d.axes) if there is none.
func (d directSearch) firstInside(axis int) int {
	if d.axes[axis].Apart {
		return len(d.axes)
	}
	return axis + 1
}

// line searches along one axis, and returns every point that it tried.
func (d directSearch) line(at []float64, axis int) []point {
	a := d.axes[axis]
	inside := d.firstInside(axis)
	rule := d.rules.outer
	if inside == len(d.axes) {
		rule = d.rules.inner
	}
	start := d.best(at, axis+1)
	best := start
	tried := []point{start}
	visit := func(from point, steps float64) (p point, improved bool) {
		x := a.move(from.at[axis], steps)
		known := slices.IndexFunc(tried, func(p point) bool { return p.at[axis] == x })
		if known >= 0 {
			return tried[known], false
		}
		p = d.best(moved(from.at, axis, x), inside)
		tried = append(tried, p)
		improved = p.beats(best.score)
		if improved {
			best = p
		}
		return p, improved
	}

	for _, steps := range []float64{rule.first, -rule.first} {
		last := start
		failures := 0
		for failures < rule.patience && len(tried) < maxLinePoints {
			var improved bool
			last, improved = visit(last, steps)
			if improved {
				failures = 0
			} else {
				failures++
			}
			if !a.Log {
				steps *= scanGrowth
			}
		}
	}
	for steps := d.widerGap(tried, best, axis) / 2; steps >= rule.finest; steps /= 2 {
		_, improved := visit(best, steps)
		if !improved {
			visit(best, -steps)
		}
	}
	return tried
}

// widerGap returns the steps from a point to the farther of its two neighbours.
func (d directSearch) widerGap(tried []point, centre point, axis int) float64 {
	var below, above float64 // 0 while there is no neighbour
	for _, p := range tried {
		steps := d.axes[axis].stepsBetween(centre.at[axis], p.at[axis])
		if steps < 0 && (below == 0 || -steps < below) {
			below = -steps
		} else if steps > 0 && (above == 0 || steps < above) {
			above = steps
		}
	}
	return max(below, above)
}

// localMinima sorts a line along its axis, and returns the points that beat the one
// before and are not beaten by the one after, the best first. There is always one.
func localMinima(line []point, axis int) (found []point) {
	slices.SortFunc(line, func(a, b point) int { return cmp.Compare(a.at[axis], b.at[axis]) })
	for i, p := range line {
		beatsPrevious := i == 0 || p.beats(line[i-1].score)
		beatenByNext := i+1 < len(line) && line[i+1].beats(p.score)
		if beatsPrevious && !beatenByNext {
			found = append(found, p)
		}
	}
	slices.SortStableFunc(found, comparePoints)
	return found
}
