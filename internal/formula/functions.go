package formula

import (
	"math"
	"slices"
	"strings"

	"example.com/stocktake.git/internal/numeric"
)

// function has one argument, or folds two or more. With neither it is the sum
// over buyers.
type function struct {
	names []string
	unary func(float64) float64
	fold  func(a, b Number) Number
}

var functions = []function{
	{names: []string{"sqrt"}, unary: math.Sqrt},
	{names: []string{"exp"}, unary: math.Exp},
	{names: []string{"log", "ln"}, unary: math.Log},
	{names: []string{"abs"}, unary: math.Abs},
	{names: []string{"floor"}, unary: func(x float64) float64 { return math.Floor(numeric.SnapToWhole(x)) }},
	{names: []string{"ceil"}, unary: func(x float64) float64 { return math.Ceil(numeric.SnapToWhole(x)) }},
	{names: []string{"min"}, fold: pick(math.Min)},
	{names: []string{"max"}, fold: pick(math.Max)},
	{names: []string{"pdf", "normal_pdf", "φ"}, unary: numeric.NormalPDF},
	{names: []string{"cdf", "normal_cdf", "Φ"}, unary: numeric.NormalCDF},
	{names: []string{"quantile", "normal_quantile"}, unary: numeric.NormalQuantile},
	{names: []string{"loss", "normal_loss"}, unary: numeric.NormalLoss},
	{names: []string{"sum", "Σ"}},
}

func findFunction(name string) (function, bool) {
	for _, f := range functions {
		if slices.Contains(f.names, name) {
			return f, true
		}
	}
	return function{}, false
}

func functionNames() string {
	names := make([]string, len(functions))
	for i, f := range functions {
		names[i] = f.names[0]
	}
	return strings.Join(names, ", ")
}

func operator(text string) func(a, b Number) Number {
	switch text {
	case "+":
		return add
	case "-":
		return subtract
	case "*":
		return multiply
	case "/":
		return divide
	}
	return power
}
