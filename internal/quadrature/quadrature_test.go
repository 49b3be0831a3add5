package quadrature_test

import (
	"fmt"
	"math"
	"testing"

	"example.com/stocktake.git/internal/numeric"
	"example.com/stocktake.git/internal/quadrature"
	. "example.com/stocktake.git/internal/testkit"
)

func integral(accuracy quadrature.Accuracy) *quadrature.Integral {
	q := new(quadrature.Integral)
	accuracy.Controlled = []int{0}
	q.Reset(1, accuracy)
	return q
}

func onePiece(f func(float64) float64) quadrature.Integrand {
	return func(x float64, values []float64) uint64 {
		values[0] = f(x)
		return 0
	}
}

func TestOnePanelIsExactUpToDegree22(t *testing.T) {
	for degree := 0.0; degree <= 22; degree++ {
		q := integral(quadrature.Accuracy{Tolerance: math.Inf(1)})
		q.Add(onePiece(func(x float64) float64 { return math.Pow(x, degree) }), -1, 2)
		want := (math.Pow(2, degree+1) - math.Pow(-1, degree+1)) / (degree + 1)
		Close(t, fmt.Sprint("degree ", degree), q.Value(0), want, 1e-14)
	}
}

func TestIntegrateFindsAPeakAtABreak(t *testing.T) {
	f := func(x float64) quadrature.Triple {
		return quadrature.Triple{1, x, 1000 * numeric.NormalPDF(1000*(x-1))}
	}
	got := quadrature.Integrate(f, []float64{0, 0.99, 1, 1.01, 4})
	for i, want := range []float64{4, 8, 1} {
		Close(t, "integral", got[i], want, 1e-11)
	}
}

func TestTheErrorCoversTheTruthEvenWhenThePanelsRunOut(t *testing.T) {
	for name, c := range map[string]struct {
		f    func(float64) float64
		want float64
	}{
		"wave":      {func(x float64) float64 { return math.Sin(200 * x) }, (1 - math.Cos(200)) / 200},
		"root":      {math.Sqrt, 2.0 / 3},
		"logarithm": {math.Log, -1},
		"peak":      {func(x float64) float64 { return 1 / (1e-4 + x*x) }, 100 * math.Atan(100)},
	} {
		for _, panels := range []int{4, 16, 400} {
			q := integral(quadrature.Accuracy{Tolerance: 1e-13, MaxPanels: panels})
			q.Add(onePiece(c.f), 0, 1)
			q.Refine(onePiece(c.f))
			Near(t, fmt.Sprint(name, " in ", panels), q.Value(0), c.want, q.Error(0)+1e-15*q.Size(0))
			if panels == 400 && q.RelativeError() > 1e-11 {
				t.Errorf("%s has an error of %g", name, q.RelativeError())
			}
		}
	}
}

func TestPiecesAreCutApartAndNamedInOrder(t *testing.T) {
	stairs := func(width float64) *quadrature.Integral {
		f := func(x float64, values []float64) uint64 {
			values[0] = math.Floor(x/width) * math.Exp(x)
			return uint64(x/width) + 1
		}
		q := integral(quadrature.Accuracy{Tolerance: 1e-12, Smooth: true, Resolution: 1e-13})
		q.AddPieces(f, 0, 1, 1, f(1, []float64{0}))
		q.Refine(f)
		return q
	}
	q := stairs(0.3)
	Close(t, "stairs", q.Value(0), 3*math.E-math.Exp(0.3)-math.Exp(0.6)-math.Exp(0.9), 1e-12)
	if q.Pieces() != stairs(0.31).Pieces() || q.Pieces() == stairs(0.4).Pieces() {
		t.Error("the digest must change with the number of stairs, and only with it")
	}
}

func TestTheTrapezoidRuleTakesOnlySmoothBells(t *testing.T) {
	q := integral(quadrature.Accuracy{Tolerance: 1e-10, Smooth: true})
	kinked := onePiece(func(z float64) float64 { return math.Abs(z-0.1) * numeric.NormalPDF(z) })
	if q.TryTrapezoid(kinked, -9, 9, 0.45) {
		t.Fatal("it took a kink")
	}
	if !q.TryTrapezoid(onePiece(func(z float64) float64 { return numeric.NormalPDF(z) * math.Exp(z/4) }), -9, 9, 0.4) {
		t.Fatal("it declined a bell")
	}
	Close(t, "mean of a lognormal", q.Value(0), math.Exp(1.0/32), 1e-14)
}
