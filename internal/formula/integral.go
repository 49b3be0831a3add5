package formula

import (
	"math"
	"slices"

	"example.com/stocktake.git/internal/numeric"
)

const (
	maxLandmarks = 4
	maxPieces    = 400
	// integralTolerance is relative to the integral of the absolute value.
	integralTolerance = 1e-13
)

// landmarks returns the terms of an integral's body that do not depend on its
// variable, and are added to or compared with one that does. A narrow peak or a
// kink lies near such a value, as at μ in (x − μ)/σ.
func (n *Node) landmarks() (found []*Node) {
	if n.Op != Integral {
		return nil
	}
	var inner []*variable
	moves := func(term *Node) bool {
		return term.Any(func(n2 *Node) bool {
			return n2.Op == Index && (n2.variable == n.variable || slices.Contains(inner, n2.variable))
		})
	}
	n.Args[0].Any(func(term *Node) bool {
		if term.Op.isLoop() {
			inner = append(inner, term.variable)
		}
		joins := term.Op == Add || term.Op == Subtract || term.Op.IsComparison() || (term.Op == Call && term.Func.Binary != nil)
		for _, arg := range term.Args {
			if joins && len(found) < maxLandmarks && !moves(arg) && moves(term) {
				found = append(found, arg)
			}
		}
		return term.Op == BuyerSum
	})
	return found
}

type piece struct {
	low, high             float64
	value, size, rounding float64
	miss                  float64 // between the two rules
}

func measure(f body, low, high float64) (p piece, ok bool) {
	p = piece{low: low, high: high}
	middle, half, gauss := (low+high)/2, (high-low)/2, 0.0
	for _, node := range numeric.Kronrod {
		y, ok := f(middle + half*node.At)
		if !ok {
			return p, false
		}
		weight := half * node.Weight
		p.value, p.size, p.rounding = p.value+weight*y.X, p.size+weight*math.Abs(y.X), p.rounding+weight*y.Bound
		gauss += half * node.GaussWeight * y.X
	}
	p.miss = math.Abs(p.value - gauss)
	return p, true
}

// quadrature is an integral's pieces. They are an array, so that nothing is allocated.
type quadrature struct {
	pieces [maxPieces]piece
	count  int
	size   float64
	failed bool
}

func (q *quadrature) add(p piece, ok bool) {
	if q.failed = q.failed || !ok || q.count == maxPieces; !q.failed {
		q.pieces[q.count], q.count, q.size = p, q.count+1, q.size+p.size
	}
}

// addTail adds ever longer pieces from a point outwards, until they add nothing.
func (q *quadrature) addTail(f body, from, direction float64) {
	quiet := 0
	for near, length := from, max(1e-6, math.Abs(from)/4); quiet < 3 && !q.failed; length *= 4 {
		far := near + direction*length
		p, ok := measure(f, min(near, far), max(near, far))
		switch {
		case quiet > 0 && math.IsInf(p.rounding, 1):
			return // a power may overflow long after the product has vanished
		case length > 1e80:
			q.failed = q.size > 0
			return
		case p.size < 1e-17*q.size:
			quiet++
		case !numeric.Finite(p.value):
			quiet = 3
		default:
			quiet = 0
		}
		q.add(p, ok)
		near = far
	}
}

// breaks returns where to cut a range at first: ever more finely towards its ends
// and the landmarks, since a rule cannot see what falls between its nodes.
func breaks(into []float64, low, high float64, landmarks []float64) []float64 {
	around := func(centre, reach float64, cuts int) {
		for i := range cuts {
			step := reach / math.Pow(6, float64(i+1))
			into = append(into, centre-step, centre+step)
		}
		into = append(into, centre)
	}
	for _, end := range [2]float64{low, high} {
		if width := high - low; numeric.Finite(width) {
			around(end, 3*width, 4)
		} else {
			into = append(into, end, 0)
		}
	}
	for _, landmark := range landmarks {
		around(landmark, landmark, 6)
		into = append(into, -landmark)
	}
	into = slices.DeleteFunc(into, func(x float64) bool { return !(x >= low && x <= high) || math.IsInf(x, 0) })
	slices.Sort(into)
	return slices.Compact(into)
}

func integrate(f body, from, to Number, landmarks []float64) Number {
	if from.X > to.X {
		return negate(integrate(f, to, from, landmarks))
	} else if from.X == to.X {
		return Number{}
	}
	var q quadrature
	var room [20 + 14*maxLandmarks]float64
	cuts := breaks(room[:0], from.X, to.X, landmarks)
	for i := 1; i < len(cuts); i++ {
		q.add(measure(f, cuts[i-1], cuts[i]))
	}
	if math.IsInf(to.X, 1) {
		q.addTail(f, cuts[len(cuts)-1], 1)
	}
	if math.IsInf(from.X, -1) {
		q.addTail(f, cuts[0], -1)
	}
	result := q.refine(f)
	for _, end := range [2]Number{from, to} {
		if y, _ := f(end.X); end.Bound > 0 && numeric.Finite(y.X) {
			result.Bound += math.Abs(y.X) * end.Bound
		}
	}
	return result
}

// refine halves the worst piece until the rules agree, or there is no more room.
func (q *quadrature) refine(f body) Number {
	for !q.failed {
		var value numeric.Sum
		var size, miss, rounding float64
		worst := &q.pieces[0]
		for i := range q.count {
			p := &q.pieces[i]
			if value.Add(p.value); p.miss > worst.miss {
				worst = p
			}
			size, miss, rounding = size+p.size, miss+p.miss, rounding+p.rounding
		}
		middle := (worst.low + worst.high) / 2
		if !numeric.Finite(size) {
			if math.IsInf(size, 0) {
				return lost // a node has hit a pole
			}
			return Number{math.NaN(), rounding}
		}
		if miss <= max(integralTolerance*size, rounding) || q.count == maxPieces || worst.high-worst.low < 1e3*epsilon*math.Abs(middle) {
			if miss > unconverged*size && miss > rounding {
				return lost
			}
			return Number{value.Value(), 4*miss + rounding + 8*epsilon*size}
		}
		q.add(measure(f, middle, worst.high))
		*worst, _ = measure(f, worst.low, middle)
	}
	return lost
}
