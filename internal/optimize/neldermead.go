package optimize

import (
	"cmp"
	"math"
	"slices"
)

// simplex improves o by the method of Nelder and Mead, which needs no derivatives and
// so can slide along a kink or an edge. Its coefficients shrink with the dimension.
func (s *searcher) simplex(axes []int, o Optimum) Optimum {
	n := len(axes)
	corners := []Optimum{o}
	for _, i := range axes {
		d, x := s.decisions[i], o.At[i]
		v := infeasible
		for h := max(0.2*d.scale(x), 1e-4*(d.High-d.Low)); !v.feasible() && math.Abs(h) > 1e-6*d.scale(x); h /= -2 {
			if to := d.clamp(x + h); to != x {
				v = s.costWith(o, i, to)
			}
		}
		corners = append(corners, s.here(v))
	}
	byCost := func(a, b Optimum) int { return cmp.Compare(a.Cost, b.Cost) }
	centre := slices.Clone(o.At)
	towards := func(from, to []float64, share float64) Optimum {
		for _, i := range axes {
			s.at[i] = s.decisions[i].clamp(from[i] + share*(to[i]-from[i]))
		}
		return s.here(s.evaluate())
	}
	for end := s.calls + 400*n; s.calls < end && !s.stopped; {
		slices.SortStableFunc(corners, byCost)
		best, worst := corners[0], corners[n]
		if worst.Cost-best.Cost <= best.grain() {
			break
		}
		for _, i := range axes {
			centre[i] = 0
			for _, corner := range corners[:n] {
				centre[i] += corner.At[i] / float64(n)
			}
		}
		next := towards(centre, worst.At, -1)
		switch {
		case next.Cost < best.Cost:
			if further := towards(centre, worst.At, -1-2/float64(n)); further.Cost < next.Cost {
				next = further
			}
		case next.Cost >= corners[n-1].Cost:
			next = towards(centre, worst.At, 0.75-0.5/float64(n))
		}
		if next.Cost < worst.Cost {
			corners[n] = next
			continue
		}
		for k := 1; k <= n; k++ {
			corners[k] = towards(best.At, corners[k].At, 1-1/float64(n))
		}
	}
	return slices.MinFunc(corners, byCost)
}
