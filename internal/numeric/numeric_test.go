package numeric_test

import (
	"math"
	"testing"

	"example.com/stocktake.git/internal/numeric"
	. "example.com/stocktake.git/internal/testkit"
)

func TestSumKeepsWhatRoundingWouldLose(t *testing.T) {
	Near(t, "sum", numeric.Total([]float64{1, 1e100, 1, -1e100}), 2, 0)
}

func TestRootAndMinimum(t *testing.T) {
	Close(t, "root", numeric.Root(func(x float64) float64 { return math.Pow(x, 9) - 2 }, 0, 1000), math.Pow(2, 1.0/9), 1e-15)
	Close(t, "step", numeric.Root(func(x float64) float64 { return math.Copysign(1, x-3) }, 0, 10), 3, 1e-14)
	at, _ := numeric.Minimize(func(x float64) float64 { return 8/x + 2*x }, 0.1, 100, 1e-7)
	Near(t, "minimum", at, 2, 1e-6)
	Close(t, "small root", numeric.QuadraticRoots(1, -1e9, 1)[0], 1e-9, 1e-15)
}

func TestNormalTail(t *testing.T) {
	Close(t, "tail at 9", numeric.NormalCDF(-9), 1.1285884059538405e-19, 1e-12)
	Close(t, "quantile", numeric.NormalQuantile(0.975), 1.959963984540054, 1e-14)
}
