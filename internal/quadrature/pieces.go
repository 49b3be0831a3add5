package quadrature

// An integrand with kinks or jumps names the smooth piece that each point lies on. A
// panel whose nodes lie on several pieces is cut where the first piece ends, which is
// found by bisection. So every panel that a rule is applied to is smooth, unless a
// piece hides between two nodes.

import (
	"cmp"
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"

	"example.com/stocktake.git/internal/numeric"
)

// span is where an accepted panel begins, and its piece.
type span struct {
	low   float64
	piece uint64
}

// boundary brackets the end of a piece.
type boundary struct {
	before, after float64
	next          uint64 // the piece at after
}

// AddFindingPieces is AddPieces with the pieces that lie just inside the ends, so that a jump
// on an end itself takes no search.
func (q *Integral) AddFindingPieces(f Integrand, low, high float64) {
	atLow := f(justInside(low, high), q.values)
	atHigh := f(justInside(high, low), q.values)
	q.AddPieces(f, low, high, atLow, atHigh)
}

// AddPieces adds the integral from low to high, given the pieces at those ends.
func (q *Integral) AddPieces(f Integrand, low, high float64, atLow, atHigh uint64) {
	for {
		end, found := q.measure(f, low, high, atLow)
		if !found && atHigh != atLow && !q.tooNarrow(low, high) {
			end.after, end.next = high, atHigh
			found = true
		}
		if !found {
			q.addMeasured()
			return
		}
		end = q.bisect(f, end, atLow, low, high)
		if end.before > low {
			q.AddPieces(f, low, end.before, atLow, atLow)
		}
		q.addSliver(f, end.before, end.after)
		if end.after >= high {
			return
		}
		low, atLow = end.after, end.next
	}
}

// measure applies the rules to a panel. It stops at the first node on another piece,
// and then reports that it has found a boundary. end.before is the last node before that.
func (q *Integral) measure(f Integrand, low, high float64, piece uint64) (end boundary, found bool) {
	q.measured.reset(len(q.values), low, high, piece)
	middle := (low + high) / 2
	half := (high - low) / 2
	end.before = low
	q.atNodes = q.atNodes[:0]
	for i := range kronrod {
		n := &kronrod[i]
		x := middle + half*n.at
		if met := f(x, q.values); met != piece && !q.tooNarrow(low, high) {
			end.after, end.next = x, met
			return end, true
		}
		q.measured.addNode(q.values, half*n.fine, half*n.coarse)
		if q.accuracy.CheckEnds {
			q.atNodes = append(q.atNodes, q.values...)
		}
		end.before = x
	}
	if q.accuracy.CheckEnds {
		q.checkEnds(f)
	}
	return end, false
}

// thinShare is the share of a panel below which a piece at its end is resolved more finely, in proportion.
// Such a piece may be a rare branch with a large value.
// That stops at finestShare of the resolution, since a piece may also be a single point.
const thinShare, finestShare = 1e-3, 1e-8

// bisect narrows a boundary in a panel to the resolution, or to adjacent numbers.
func (q *Integral) bisect(f Integrand, end boundary, piece uint64, low, high float64) boundary {
	for {
		thinner := min(end.after-low, high-end.before) / (high - low)
		if end.after-end.before <= q.accuracy.Resolution*max(finestShare, min(1, thinner/thinShare)) {
			break
		}
		middle := (end.before + end.after) / 2
		if middle <= end.before || middle >= end.after {
			break
		}
		if met := f(middle, q.values); met == piece {
			end.before = middle
		} else {
			end.after, end.next = middle, met
		}
	}
	return end
}

// addSliver adds the stretch that holds a boundary by the midpoint rule. All of it
// counts as error too, and so does the jump across it.
func (q *Integral) addSliver(f Integrand, low, high float64) {
	width := high - low
	f(low+width/2, q.values)
	for i, y := range q.values {
		q.sums[i].Add(width * y)
	}
	q.AddError(q.values, width)
	f(low, q.values)
	q.jump = append(q.jump[:0], q.values...)
	f(high, q.values)
	floats.Sub(q.jump, q.values)
	if numeric.Finite(floats.Sum(q.jump)) {
		q.AddError(q.jump, width+q.accuracy.BoundaryError*math.Abs(low))
	}
}

// Pieces returns a digest of the sequence of pieces, from left to right. An integral
// that depends on a parameter is smooth in it while this stays the same, so it can
// serve as the piece of an integrand around it.
func (q *Integral) Pieces() (digest uint64) {
	slices.SortFunc(q.accepted, func(a, b span) int { return cmp.Compare(a.low, b.low) })
	var last uint64
	for _, s := range q.accepted {
		if s.piece != last {
			digest = numeric.Mix(digest, s.piece)
			last = s.piece
		}
	}
	return digest
}
