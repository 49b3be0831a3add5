package formula

import (
	"math"
	"slices"
	"strings"

	"example.com/stocktake.git/internal/numeric"
)

// Function takes one argument or two.
type Function struct {
	Name    string
	aliases []string
	Unary   func(float64) float64
	Binary  func(a, b float64) float64
	folds   bool // it takes any more too, pair by pair
	// reserved marks a name that stays a function before a bracket, even if the
	// user has a symbol of that name.
	reserved bool
	draws    string // the arguments of a distribution
}

var functions = []*Function{
	{Name: "sqrt", Unary: math.Sqrt, reserved: true},
	{Name: "exp", Unary: math.Exp, reserved: true},
	{Name: "log", aliases: []string{"ln"}, Unary: math.Log, reserved: true},
	{Name: "abs", Unary: math.Abs, reserved: true},
	{Name: "floor", Unary: func(x float64) float64 { return math.Floor(numeric.SnapToWhole(x)) }, reserved: true},
	{Name: "ceil", Unary: func(x float64) float64 { return math.Ceil(numeric.SnapToWhole(x)) }, reserved: true},
	{Name: "round", Unary: func(x float64) float64 { return math.Round(numeric.SnapToWhole(2*x) / 2) }},
	{Name: "min", Binary: func(a, b float64) float64 { return min(a, b) }, folds: true, reserved: true},
	{Name: "max", Binary: func(a, b float64) float64 { return max(a, b) }, folds: true, reserved: true},
	{Name: "pdf", aliases: []string{"normal_pdf", "φ"}, Unary: numeric.NormalPDF, reserved: true},
	{Name: "cdf", aliases: []string{"normal_cdf", "Φ"}, Unary: numeric.NormalCDF, reserved: true},
	{Name: "quantile", aliases: []string{"normal_quantile"}, Unary: numeric.NormalQuantile, reserved: true},
	{Name: "loss", aliases: []string{"normal_loss"}, Unary: numeric.NormalLoss, reserved: true},
	{Name: "erf", Unary: math.Erf},
	{Name: "sin", Unary: math.Sin},
	{Name: "cos", Unary: math.Cos},
	{Name: "lambertw", Unary: lambertW},
	{Name: "factorial", Unary: func(x float64) float64 { return math.Gamma(x + 1) }},
	{Name: "Γ", Unary: math.Gamma},
	{Name: "choose", Binary: choose},
	{Name: "poisson_pmf", Binary: poissonPMF},
	{Name: "poisson_cdf", Binary: poissonCDF},
}

// The names that are followed by arguments, and are no Function.
var forms = map[string]Op{"if": If, "sum": Sum, "Σ": Sum, "product": Product, "integral": Integral, "root": Root}

func findFunction(name string) *Function {
	for _, f := range functions {
		if f.Name == name || slices.Contains(f.aliases, name) || (len(f.Name) > 2 && strings.EqualFold(f.Name, name)) {
			return f
		}
	}
	return nil
}

func isCallable(name string) bool {
	_, isForm := forms[name]
	return isForm || findFunction(name) != nil
}

func functionNames() string {
	var names []string
	for _, f := range functions {
		names = append(names, f.Name)
	}
	return strings.Join(append(names, "if", "sum", "product", "integral", "root"), ", ")
}

// lambertW is the principal branch, by Halley's iteration.
func lambertW(x float64) float64 {
	switch edge := math.E*x + 1; {
	case edge < -4*epsilon || math.IsNaN(x):
		return math.NaN()
	case edge <= 0:
		return -1
	case x == 0 || math.IsInf(x, 1):
		return x
	}
	w := math.Log1p(x)
	if x < -0.25 {
		w = -1 + math.Sqrt(2*(math.E*x+1))
	} else if x > 3 {
		w -= math.Log(w)
	}
	for range 40 {
		miss := w - x*math.Exp(-w)
		step := miss / (w + 1 - (w+2)*miss/(2*w+2))
		if w -= step; !(math.Abs(step) > epsilon*math.Abs(w)) {
			break
		}
	}
	return w
}

func choose(n, k float64) float64 {
	n, k = numeric.SnapToWhole(n), numeric.SnapToWhole(k)
	if n == math.Trunc(n) && n >= 0 && k == math.Trunc(k) {
		k = min(k, n-k)
	}
	switch {
	case k != math.Trunc(k):
		return math.Gamma(n+1) / math.Gamma(k+1) / math.Gamma(n-k+1)
	case k < 0:
		return 0
	case k > 2000:
		return math.Inf(1)
	}
	ways := 1.0
	for i := 1.0; i <= k; i++ {
		ways = ways * (n - k + i) / i
	}
	return ways
}

func poissonPMF(k, mean float64) float64 {
	switch k = numeric.SnapToWhole(k); {
	case !(mean >= 0) || math.IsNaN(k):
		return math.NaN()
	case k < 0 || k != math.Trunc(k) || math.IsInf(k, 1):
		return 0
	case mean == 0:
		return truth(k == 0)
	}
	return numeric.PoissonTerm(k, mean)
}

func poissonCDF(k, mean float64) float64 {
	switch k = math.Floor(numeric.SnapToWhole(k)); {
	case !(mean >= 0) || math.IsNaN(k):
		return math.NaN()
	case k < 0:
		return 0
	case mean == 0 || math.IsInf(k, 1):
		return 1
	}
	_, atMost := numeric.IncompleteGamma(k+1, mean)
	return atMost
}

func truth(holds bool) float64 {
	if holds {
		return 1
	}
	return 0
}

// Compare applies a comparison.
func Compare(op Op, a, b float64) bool {
	switch op {
	case Less:
		return a < b
	case AtMost:
		return a <= b
	case Greater:
		return a > b
	case AtLeast:
		return a >= b
	case Equal:
		return a == b
	}
	return a != b
}
