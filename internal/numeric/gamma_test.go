package numeric_test

import (
	"fmt"
	"math"
	"testing"

	"example.com/stocktake.git/internal/numeric"
	. "example.com/stocktake.git/internal/testkit"
)

// The values are from mpmath at 70 digits: P where x < a, and otherwise Q.
func TestIncompleteGammaInBothTails(t *testing.T) {
	for _, row := range []struct{ a, x, tail float64 }{
		{1e-09, 0.5, 5.597735950695406e-10},
		{0.5, 1e-20, 1.128379167095513e-10},
		{3, 600, 4.786642678691315e-256},
		{29.5, 31, 0.3696458569446523},
		{30, 9.1, 3.501150602985096e-8},
		{30, 68.9, 4.665704359342078e-8},
		{30, 30, 0.4757169861063199},
		{200, 50, 2.024759014847356e-57},
		{1000, 2310, 4.669045410044432e-208},
		{1000, 1900, 1.081893934078466e-114},
		{1000000.0, 1005000.0, 2.987490140114635e-7},
		{10014547, 10000000.0, 2.123175916310596e-6},
		{1000000000000.0, 1000030000000.0, 4.951072505039536e-198},
		{1e+20, 9.99999998e+19, 2.753645998211331e-89},
		{1e+30, 1.0000000000000051e+30, 2.025456373731894e-7},
	} {
		p, q := numeric.IncompleteGamma(row.a, row.x)
		Near(t, "P + Q", p+q, 1, 2e-16)
		if row.x < row.a {
			q = p
		}
		Close(t, fmt.Sprint("tail at ", row), q, row.tail, 2e-12)
	}
}

func TestIncompleteGammaSumsPoissonTerms(t *testing.T) {
	r := NewRandom(1)
	for range 300 {
		mean := r.Log(0.01, 1e7)
		n := math.Floor(max(0, mean+(40*r.Float64()-20)*math.Sqrt(mean)))
		above, atMost := numeric.IncompleteGamma(n+1, mean)
		k, step, got := n+1, 1.0, above
		if n < mean {
			k, step, got = n, -1, atMost
		}
		var sum numeric.Sum
		for term := 1.0; k >= 0 && term > 1e-18*sum.Value(); k += step {
			term = numeric.PoissonTerm(k, mean)
			sum.Add(term)
		}
		Close(t, fmt.Sprint("Poisson ", mean, " at ", n), got, sum.Value(), 2e-12)
	}
}

func TestIncompleteGammaAtItsEdges(t *testing.T) {
	for _, row := range [][3]float64{{2, 0, 0}, {2, math.Inf(1), 1}, {1e30, 1, 0}, {1e30, 1e300, 1}, {1e30, 1e30, 0.5}} {
		p, _ := numeric.IncompleteGamma(row[0], row[1])
		Near(t, fmt.Sprint(row), p, row[2], 1e-15)
	}
	for _, row := range [][2]float64{{0, 1}, {-1, 1}, {1, -1}, {math.NaN(), 1}, {1, math.NaN()}} {
		if p, q := numeric.IncompleteGamma(row[0], row[1]); !math.IsNaN(p) || !math.IsNaN(q) {
			t.Errorf("%v gives %g and %g, want NaN", row, p, q)
		}
	}
	Near(t, "none of none", numeric.PoissonTerm(0, 0), 1, 0)
	Near(t, "many of none", numeric.PoissonTerm(50, 0), 0, 0)
}
