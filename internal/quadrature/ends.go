package quadrature

// The outermost nodes of a rule stop 0.4% of the panel short of its ends, and both rules are
// blind to what lies beyond. So the polynomial through the nodes is carried on to each end, and
// held against the integrand there. Where the panel is resolved, the two agree to well within
// the rules' own gap. Where they do not, their difference over that margin counts as error.

import (
	"math"

	"gonum.org/v1/gonum/floats"

	"example.com/stocktake.git/internal/numeric"
)

// towardsEnd has the weights that carry the values at the nodes on to the upper end: Lagrange's
// basis polynomials at 1. The nodes are symmetric, so in reverse they serve the lower end.
var towardsEnd = func() (weights [len(kronrod)]float64) {
	for i, own := range kronrod {
		weights[i] = 1
		for j, other := range kronrod {
			if j != i {
				weights[i] *= (1 - other.at) / (own.at - other.at)
			}
		}
	}
	return weights
}()

// insideShare, of a panel, is clear of the rounding with which a jump on its end is placed.
const insideShare = 1e-12

// justInside returns a point of a panel that is next to one of its ends.
func justInside(end, otherEnd float64) float64 { return end + insideShare*(otherEnd-end) }

// checkEnds completes the panel that has just been measured.
func (q *Integral) checkEnds(f Integrand) {
	p := &q.measured
	p.unseen = zeroed(p.unseen, len(q.values))
	q.checkEnd(f, p.low, p.high)
	q.checkEnd(f, p.high, p.low)
}

func (q *Integral) checkEnd(f Integrand, end, otherEnd float64) {
	p := &q.measured
	piece := f(end, q.values)
	if !numeric.Finite(floats.Sum(q.values)) {
		return // a singularity, which the nodes do see
	}
	if piece != p.piece {
		piece = f(justInside(end, otherEnd), q.values)
	}
	if piece != p.piece || !numeric.Finite(floats.Sum(q.values)) {
		return
	}
	margin := (1 + kronrod[0].at) * (p.high - p.low) / 2
	for _, component := range q.accuracy.Controlled {
		foreseen := 0.0
		for i, weight := range towardsEnd {
			node := i
			if end < otherEnd {
				node = len(kronrod) - 1 - i
			}
			foreseen += weight * q.atNodes[node*len(q.values)+component]
		}
		p.unseen[component] += margin * math.Abs(q.values[component]-foreseen)
	}
}
