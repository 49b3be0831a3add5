package numeric

import (
	"math"

	"gonum.org/v1/gonum/integrate/quad"
)

// Triple is three integrands that are cheaper to evaluate together.
type Triple [3]float64

// Integrate integrates f from the first of the breaks to the last, halving each
// piece until all three integrals have settled to about twelve digits. Put a
// break wherever f turns sharply: a rule cannot see what falls between its nodes.
func Integrate(f func(float64) Triple, breaks []float64) Triple {
	pieces := make([]Triple, len(breaks)-1)
	var rough, total Triple
	for i := range pieces {
		pieces[i] = rule.apply(f, breaks[i], breaks[i+1])
		rough = rough.plus(pieces[i])
	}
	budget := 400 // halvings, so that rounding noise in f cannot keep it going
	var refine func(low, high float64, whole Triple) Triple
	refine = func(low, high float64, whole Triple) Triple {
		middle := (low + high) / 2
		left, right := rule.apply(f, low, middle), rule.apply(f, middle, high)
		halves := left.plus(right)
		for i := range halves {
			if budget > 0 && math.Abs(halves[i]-whole[i]) > 1e-12*max(math.Abs(rough[i]), math.Abs(halves[i])) {
				budget--
				return refine(low, middle, left).plus(refine(middle, high, right))
			}
		}
		return halves
	}
	for i, piece := range pieces {
		total = total.plus(refine(breaks[i], breaks[i+1], piece))
	}
	return total
}

func (t Triple) plus(u Triple) Triple { return Triple{t[0] + u[0], t[1] + u[1], t[2] + u[2]} }

// gauss is a Gauss–Legendre rule on [0, 1].
type gauss struct{ nodes, weights [12]float64 }

var rule = func() (g gauss) {
	quad.Legendre{}.FixedLocations(g.nodes[:], g.weights[:], 0, 1)
	return g
}()

func (g *gauss) apply(f func(float64) Triple, low, high float64) Triple {
	var sum Triple
	for i, node := range g.nodes {
		for j, value := range f(low + (high-low)*node) {
			sum[j] += g.weights[i] * (high - low) * value
		}
	}
	return sum
}
