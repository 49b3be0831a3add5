package formula_test

import (
	"errors"
	"fmt"
	"math"
	"strings"
	"testing"

	"example.com/stocktake.git/internal/formula"
	. "example.com/stocktake.git/internal/testkit"
)

func evaluate(text string, more ...formula.Symbol) (float64, error) {
	scope := append(formula.Scope{
		{Name: "P", Path: "p"}, {Name: "λ", Path: "lambda"}, {Name: "h0", Path: "h"}, {Name: "d", Path: "buyer.i.d"}, {Name: "in", Path: "h"},
		{Name: "D", Expr: Must(formula.Parse("sum(d)"))},
	}, more...)
	values := map[string]float64{"p": 8, "lambda": 3, "h": 5, "buyer.1.d": 10, "buyer.2.d": 30}
	expr, err := formula.Parse(text)
	if err == nil {
		_, err = scope.Paths(expr, formula.Context{})
	}
	if err != nil {
		return 0, err
	}
	evaluator := formula.Evaluator{Scope: scope, Buyers: 2, Lookup: func(path string) (float64, error) { return values[path], nil }}
	n, err := evaluator.Evaluate(expr, 0, 0)
	return n.X, err
}

func TestArithmeticAsMathematiciansExpectIt(t *testing.T) {
	for text, want := range map[string]float64{
		"1/2": 0.5, "-2^2": -4, "2^3^2": 512, "2^-1": 0.5, "2^-1*4": 2, "2*-3": -6, "8/4/2": 1, "7 - 2 - 1": 4, "2**3": 8, "-P^2/2": -32,
		"9223372036854775807 + 1": 9223372036854775808, "010": 10, "1e3": 1000, ".5": 0.5,
		"λ × h₀ − P·2": -1, "λ² + [1 + {2}]": 12, "in": 5, "√(P*2)": 4,
		"sqrt(9) + abs(-2) + floor(2.7) + ceil(2.1)": 10, "log(exp(2))": 2, "min(3, 1, 2) + max(1, 4)": 5, "floor(0.3/0.1)": 3,
		"cdf(quantile(0.975))": 0.975, "loss(0) - pdf(0)": 0, "pdf(0)*sqrt(2*pi)": 1,
		"sum(d^2)": 1000, "sum(d/D)": 1, "sum(d*sum(d))": 1600,
	} {
		got, err := evaluate(text)
		if Near(t, text, got, want, 1e-14*max(1, math.Abs(want))); err != nil {
			t.Errorf("%s: %v", text, err)
		}
	}
}

func TestMistakesAreExplained(t *testing.T) {
	for text, want := range map[string]string{
		"2P": "column 2: an operator is missing: write 2*P", "P + xy": `column 5: unknown symbol "xy"`, "λP": "write λ*P", "P(1 + λ)": "write P*(",
		"(1 + 2": "never closed", "1 +": "missing here", "": "missing here", "sqrt(1, 2)": "takes one argument", "1,5": "decimals with a point",
		"d": "inside sum(…)", "1 // 2": "cannot stand here", `"a"`: "not arithmetic", "1..3": "column", "P > 1 ? 1 : 0": "not arithmetic",
		"let x = 1; x": "column", "len(P)": "not a function", "1e999": "not a usable number", "vendor.cost": "under symbols",
		strings.Repeat("(", 65) + "1" + strings.Repeat(")", 65): "at most 64 deep", strings.Repeat("1+", 2000) + "1": "at most 4000 characters",
	} {
		_, err := evaluate(text)
		Refused(t, err, want)
	}
}

func TestSubExpressionsThatDoubleTakeLinearTime(t *testing.T) {
	symbols := []formula.Symbol{{Name: "x0", Path: "h"}}
	for i := 1; i <= 100; i++ {
		symbols = append(symbols, formula.Symbol{Name: fmt.Sprint("x", i), Expr: Must(formula.Parse(fmt.Sprintf("x%d + x%[1]d", i-1)))})
	}
	Close(t, "x100", Must(evaluate("x100", symbols...)), 5*math.Pow(2, 100), 0)
}

func FuzzFormula(f *testing.F) {
	for _, text := range []string{"-P^2/(λ − 1)", "sum(d*max(h₀, 1e3))", "√(2)²", "2P", "[{(", "min(,)"} {
		f.Add(text)
	}
	f.Fuzz(func(t *testing.T, text string) {
		value, err := evaluate(text)
		if located, ok := errors.AsType[*formula.Error](err); ok {
			if located.Column < 1 || located.Column > len(text)+1 || located.Error() == "" {
				t.Fatalf("%+v", located)
			}
			return
		} else if err != nil {
			t.Fatal(err)
		}
		if bracketed, err := evaluate("(" + text + ")"); err == nil && bracketed != value && !math.IsNaN(value) {
			t.Fatalf("%g, and in brackets %g", value, bracketed)
		}
	})
}
