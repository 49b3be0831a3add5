package formula

// This file lists the built-in functions. Both evaluators take their values from
// this table. Outside its domain a function is NaN, and never fails.

import (
	"math"
	"slices"
	"strings"

	"example.com/stocktake.git/internal/numeric"
)

// Function is a built-in function, which has either Unary or Binary, or else the
// distribution of a draw, which has neither.
type Function struct {
	Name    string // as formulas print it
	aliases []string
	Unary   func(float64) float64
	// Binary is applied from left to right, if min or max has more than two arguments.
	Binary func(a, b float64) float64

	variadic bool // it is min or max
	// reserved marks a name that stays a function before a bracket, even if the
	// user has a symbol of that name.
	reserved   bool
	parameters []string // of a distribution
}

var functions = []*Function{
	{Name: "sqrt", Unary: math.Sqrt, reserved: true},
	{Name: "exp", Unary: math.Exp, reserved: true},
	{Name: "log", aliases: []string{"ln"}, Unary: math.Log, reserved: true},
	{Name: "abs", Unary: math.Abs, reserved: true},
	{Name: "floor", Unary: floor, reserved: true},
	{Name: "ceil", Unary: ceil, reserved: true},
	{Name: "round", Unary: round},
	{Name: "min", Binary: func(a, b float64) float64 { return min(a, b) }, variadic: true, reserved: true},
	{Name: "max", Binary: func(a, b float64) float64 { return max(a, b) }, variadic: true, reserved: true},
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

// findFunction returns the function with a name or an alias, or nil. A name may be
// in any case, unless it is one letter, since γ is not Γ.
func findFunction(name string) *Function {
	for _, f := range functions {
		if f.Name == name || slices.Contains(f.aliases, name) {
			return f
		}
		if strings.EqualFold(f.Name, name) && !isOneLetter(f.Name) {
			return f
		}
	}
	return nil
}

// functionNames lists all that may be called, for a message.
func functionNames() string {
	var names []string
	for _, f := range functions {
		names = append(names, f.Name)
	}
	names = append(names, "if", "sum", "product", "integral", "root")
	return strings.Join(names, ", ")
}

// floor, ceil and round take an argument that misses a jump only by rounding to be
// on it, so floor(0.3/0.1) is 3.
func floor(x float64) float64 { return math.Floor(numeric.SnapToWhole(x)) }
func ceil(x float64) float64  { return math.Ceil(numeric.SnapToWhole(x)) }

// round takes a half away from zero, so round(-2.5) is -3.
func round(x float64) float64 { return math.Round(numeric.SnapToWhole(2*x) / 2) }

// truth returns a condition's value as a number.
func truth(holds bool) float64 {
	if holds {
		return 1
	}
	return 0
}

// Compare applies one of the comparisons Less to Unequal, as Go's operators do.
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
