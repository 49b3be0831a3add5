package optimize

// The simplex method of Nelder and Mead (1965), with the coefficients of Gao and Han (2012),
// which depend on the dimension. It needs no derivatives, and so can slide along a kink or
// an edge where Newton's method fails. This variant contracts only to the inside, and clamps
// each point to the bounds.
//
// The best vertex never gets worse. The simplex can stall short of a minimum, and says
// nothing of its error.

import (
	"math"
	"slices"
)

const (
	// A wide first simplex travels fast, and a narrow one stays in the valley where it starts.
	wideSimplex, narrowSimplex = 0.2, 0.01
	// Its edges are at least this share of the range, since the scale is tiny at 0.
	minSimplexEdgeOfRange = 1e-4
	// minSimplexEdge, of the scale, ends the search for a feasible vertex.
	minSimplexEdge = 1e-6
	// simplexCallsPerAxis limits one run, which the caller may restart.
	simplexCallsPerAxis = 400
)

// nelderMead returns a point that is no worse than o. edge is that of its first simplex, as a share of the scale.
func (s *searcher) nelderMead(axes []int, o Optimum, edge float64) Optimum {
	n := len(axes)
	const reflection = 1
	expansion := 1 + 2/float64(n)
	contraction := 0.75 - 0.5/float64(n)
	shrinkage := 1 - 1/float64(n)

	towards := func(from, to []float64, share float64) Optimum {
		for _, i := range axes {
			s.at[i] = s.decisions[i].clamp(from[i] + share*(to[i]-from[i]))
		}
		return s.evaluateHere()
	}
	vertices := s.firstSimplex(axes, o, edge)
	centroid := slices.Clone(o.At) // of all vertices but the worst
	callLimit := s.calls + simplexCallsPerAxis*n
	for s.calls < callLimit && !s.stopped {
		slices.SortStableFunc(vertices, compareCosts)
		best, worst := vertices[0], vertices[n]
		if worst.Cost-best.Cost <= best.resolution() {
			break
		}
		for _, i := range axes {
			centroid[i] = 0
			for _, vertex := range vertices[:n] {
				centroid[i] += vertex.At[i] / float64(n)
			}
		}
		next := towards(centroid, worst.At, -reflection)
		switch {
		case next.Cost < best.Cost:
			expanded := towards(centroid, worst.At, -expansion)
			if expanded.Cost < next.Cost {
				next = expanded
			}
		case next.Cost >= vertices[n-1].Cost:
			next = towards(centroid, worst.At, contraction)
		}
		if next.Cost < worst.Cost {
			vertices[n] = next
			continue
		}
		for k := 1; k <= n; k++ {
			vertices[k] = towards(best.At, vertices[k].At, shrinkage)
		}
	}
	return slices.MinFunc(vertices, compareCosts)
}

// firstSimplex returns o, and a vertex along each axis from it. An edge that ends at an
// infeasible point is halved and reversed until it does not.
func (s *searcher) firstSimplex(axes []int, o Optimum, share float64) []Optimum {
	vertices := []Optimum{o}
	for _, i := range axes {
		d := s.decisions[i]
		x := o.At[i]
		v := infeasible
		edge := max(share*d.scale(x), minSimplexEdgeOfRange*d.width())
		if d.Whole {
			edge = max(edge, 1)
		}
		for !v.feasible() && math.Abs(edge) > minSimplexEdge*d.scale(x) {
			to := d.clamp(x + edge)
			if to != x {
				v = s.evaluateMoved(o.At, i, to)
			}
			edge /= -2
		}
		vertices = append(vertices, s.here(v))
	}
	return vertices
}
