package quadrature

import "sync"

// Triple is three integrands that are cheaper to evaluate together.
type Triple [3]float64

var tripleAccuracy = Accuracy{
	Tolerance:  1e-12, // closed forms are held against the simulator to 1e-9
	Controlled: []int{0, 1, 2},
	Smooth:     true,
	MaxPanels:  400,
}

var spareTriples = sync.Pool{New: func() any { return new(Integral) }}

// Integrate integrates f, which is smooth between the breaks, from the first break to
// the last. Each of the three integrals has about twelve digits.
func Integrate(f func(float64) Triple, breaks []float64) Triple {
	integrand := func(x float64, values []float64) uint64 {
		*(*Triple)(values) = f(x)
		return 0
	}
	q := spareTriples.Get().(*Integral)
	defer spareTriples.Put(q)
	q.Reset(len(Triple{}), tripleAccuracy)
	for i := 1; i < len(breaks); i++ {
		q.Add(integrand, breaks[i-1], breaks[i])
	}
	q.Refine(integrand)
	return Triple{q.Value(0), q.Value(1), q.Value(2)}
}
