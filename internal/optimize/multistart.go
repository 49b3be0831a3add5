package optimize

import (
	"cmp"
	"math"
	"math/rand/v2"
	"slices"
)

// maxNested is the most real decisions whose sweeps are nested.
const maxNested = 3

// solveReals minimises over several real decisions. Newton's method from several
// starts serves a smooth cost. Any sign of another kind calls for nested sweeps or,
// where those would take too long, for the simplex method.
func (s *searcher) solveReals(axes []int, precise bool) Optimum {
	samples := s.sample(axes, 16*len(axes), func() Optimum { return s.here(s.evaluate()) })
	if len(samples) == 0 {
		return s.here(infeasible)
	}
	if len(axes) > maxNested {
		return s.solveMany(axes, samples)
	}
	best, plain := s.solveSmooth(axes, samples)
	if plain {
		return best
	}
	guide := Optimum{At: slices.Clone(best.At)}
	var nest solver
	nest = func(axes []int, precise bool) Optimum { return s.sweep(axes, nest, &guide, precise) }
	o := nest(axes, precise)
	if best.Cost < o.Cost-o.noise()-best.noise()-1e-9*math.Abs(best.Cost) {
		s.doubt(&best, axes)
		return best
	}
	return o
}

// solveSmooth returns the best point that Newton's method finds, and whether all
// that it saw fits a smooth cost with one minimum.
func (s *searcher) solveSmooth(axes []int, samples []Optimum) (best Optimum, plain bool) {
	best = samples[0]
	for k, start := range s.starts(axes, samples, len(axes)+2) {
		o, smooth := s.newton(axes, start, best, k > 0)
		if k > 0 && smooth && s.together(o, best, axes) {
			continue
		}
		if o.Cost < best.Cost || k == 0 {
			best = o
		}
		if k > 0 || !smooth {
			return best, false
		}
	}
	return s.crossCheck(axes, best)
}

// solveMany minimises over more real decisions than can be nested.
func (s *searcher) solveMany(axes []int, samples []Optimum) Optimum {
	type end struct {
		Optimum
		smooth bool
	}
	var ends []end
	for _, o := range s.starts(axes, samples, 6) {
		smooth := false
		for range 6 {
			before := o.Value
			if o, smooth = s.newton(axes, o, o, false); !smooth {
				o = s.simplex(axes, o)
			}
			reached := o.Value
			o, _ = s.crossCheck(axes, o)
			if smooth = smooth && reached.ties(o.Value); smooth || before.ties(o.Value) {
				break
			}
		}
		ends = append(ends, end{o, smooth})
	}
	slices.SortStableFunc(ends, func(a, b end) int { return cmp.Compare(a.Cost, b.Cost) })
	best := ends[0]
	if i := slices.IndexFunc(ends, func(e end) bool { return e.smooth && e.ties(best.Value) }); i >= 0 {
		best = ends[i]
	} else {
		s.doubt(&best.Optimum, axes)
	}
	for _, e := range ends {
		switch {
		case s.together(e.Optimum, best.Optimum, axes):
		case e.ties(best.Value):
			s.cover(&best.Optimum, e.Optimum, axes)
		case e.smooth:
			best.Unproven = true
		}
	}
	return best.Optimum
}

// crossCheck sweeps the whole range of each axis through o. It returns the best point,
// and whether each sweep met one piece and one valley, with o at its bottom.
func (s *searcher) crossCheck(axes []int, o Optimum) (best Optimum, plain bool) {
	plain = true
	for k := range axes {
		copy(s.at, o.At)
		p := s.newProfile(axes[k:k+1], nil, &o)
		if other := p.minimise(false); !o.ties(other.Value) {
			o, plain = other, false
		}
		for i, q := range p.probes {
			peak := q.Cost-4*q.noise() > max(p.costAt(i-1), p.costAt(i+1))
			if q.feasible() && (peak || q.Piece != o.Piece && p.jumpsNear(i)) {
				plain = false
			}
		}
	}
	return o, plain
}

// jumpsNear reports whether the piece changes beside probe i, with a cost that is
// not convex across the change.
func (p *profile) jumpsNear(i int) bool {
	for _, j := range []int{i - 1, i} {
		if math.IsInf(p.costAt(j)+p.costAt(j+1), 0) || p.joined(j, j+1) {
			continue
		}
		a, b := p.probes[j], p.probes[j+1]
		for range 12 {
			q := p.measure(a.x + (b.x-a.x)/2)
			if q.Cost > (a.Cost+b.Cost)/2+4*q.noise() {
				return true
			}
			if q.Piece == a.Piece {
				a = q
			} else {
				b = q
			}
		}
		// Halving an interval twelve times shrinks a continuous change, but no jump.
		if math.Abs(a.Cost-b.Cost) > math.Abs(p.costAt(j)-p.costAt(j+1))/500+4*a.noise() {
			return true
		}
	}
	return false
}

// together reports whether a and b are the same minimum.
func (s *searcher) together(a, b Optimum, axes []int) bool {
	for _, i := range axes {
		if math.Abs(a.At[i]-b.At[i]) > 1e-2*s.decisions[i].scale(b.At[i])+b.Errors[i] {
			return false
		}
	}
	return true
}

// sample returns feasible points spread over the box, the best first. They take turns
// on the linear and the log scale. Once some prove infeasible, others are put in
// rising or falling order, which chance would rarely do.
func (s *searcher) sample(axes []int, count int, measure func() Optimum) (found []Optimum) {
	random := rand.New(rand.NewPCG(1, 2)) //nolint:gosec // a fixed design, not a secret
	shares := make([]float64, len(axes))
	for k := 0; !s.stopped && (k < count || len(found) < count/4 && k < 8*count || len(found) == 0 && k < 40*count); k++ {
		for j := range shares {
			shares[j] = random.Float64()
		}
		if order := k / 2 % 4; len(found) < k && order > 1 {
			slices.Sort(shares)
			if order == 3 {
				slices.Reverse(shares)
			}
		}
		for j, i := range axes {
			d := s.decisions[i]
			switch {
			case k >= count && random.IntN(4*len(axes)) == 0: // what is feasible may hug a bound
				s.at[i] = d.evenly(math.Round(shares[j]))
			case k%2 == 0:
				s.at[i] = d.evenly(shares[j])
			default:
				s.at[i] = d.byRatio(shares[j])
			}
		}
		if o := measure(); o.feasible() {
			found = append(found, o)
		}
	}
	slices.SortStableFunc(found, func(a, b Optimum) int { return cmp.Compare(a.Cost, b.Cost) })
	return found
}

// starts picks, from the better half of the samples, the best and then those that
// lie farthest from any better one, as these are the likeliest to be in other valleys.
func (s *searcher) starts(axes []int, samples []Optimum, count int) []Optimum {
	samples = samples[:(len(samples)+1)/2]
	alone, order := make([]float64, len(samples)), make([]int, len(samples))
	for k, o := range samples {
		alone[k], order[k] = math.Inf(1), k
		for _, better := range samples[:k] {
			apart := 0.0
			for _, i := range axes {
				d := s.decisions[i]
				apart += math.Abs(d.distance(o.At[i], better.At[i])) / d.distance(d.Low, d.High)
			}
			alone[k] = min(alone[k], apart)
		}
	}
	slices.SortStableFunc(order, func(a, b int) int { return cmp.Compare(alone[b], alone[a]) })
	var picked []Optimum
	for _, k := range order[:min(count, len(order))] {
		picked = append(picked, samples[k])
	}
	return picked
}
