package formula_test

import (
	"fmt"
	"math"
	"testing"

	"example.com/stocktake.git/internal/formula"
	. "example.com/stocktake.git/internal/testkit"
)

// written is one formula in both syntaxes, and its value.
type written struct {
	plain, latex string
	value        float64
	// sum marks one that needs brackets as a factor; atom one that needs none as a base.
	sum, atom bool
}

func (w written) factor() written {
	if w.sum {
		return w.base()
	}
	return w
}

func (w written) base() written {
	if w.atom {
		return w
	}
	return written{"(" + w.plain + ")", `\left(` + w.latex + `\right)`, w.value, false, true}
}

func randomFormula(r Random, depth int) written {
	if depth == 0 {
		return []written{
			{"A", "A", 2, false, true}, {"λ", `\lambda `, 3, false, true}, {"h₀", "h_{0}", 5, false, true}, {"rho", `\rho `, 0.25, false, true},
			{"h_b", "h_b", 7, false, true}, {"Q^*", `Q^{\ast}`, 9, false, false}, {"q̄", `\bar{q}`, 11, false, true}, {"n", "n", 4, false, true},
		}[r.IntN(8)]
	}
	a, b := randomFormula(r, r.IntN(depth)), randomFormula(r, depth-1)
	both := func(plain, latex string, value float64, x, y written) written {
		return written{plain: fmt.Sprintf(plain, x.plain, y.plain), latex: fmt.Sprintf(latex, x.latex, y.latex), value: value}
	}
	var w written
	switch r.IntN(11) {
	case 0:
		w = both("%s + %s", "%s + %s", a.value+b.value, a, b)
		w.sum = true
	case 1:
		w = both("%s - %s", "%s-%s", a.value-b.value, a, b.factor())
		w.sum = true
	case 2:
		w = both("%s*%s", []string{"%s%s", `%s\,%s`, `%s \cdot %s`}[r.IntN(3)], a.value*b.value, a.factor(), b.factor())
	case 3:
		w = both("(%s)/(%s)", `\frac{%s}{%s}`, a.value/b.value, a, b)
	case 4:
		w = both("%s^(1/(1 + abs(%s)))", `%s^{\frac{1}{1 + \left|%s\right|}}`, math.Pow(a.value, 1/(1+math.Abs(b.value))), a.base(), b)
	case 5:
		w = both("sqrt(abs(%s))*exp(-%s^2)", `\sqrt{\lvert %s \rvert} e^{-%s^2}`, math.Sqrt(math.Abs(a.value))*math.Exp(-b.value*b.value), a, b.base())
	case 6:
		w = both("max(%s, %s)", `\max\left\{%s, %s\right\}`, max(a.value, b.value), a, b)
	case 7:
		w = both("max(%s - %s, 0)", `\left[%s - %s\right]^+`, max(a.value-b.value, 0), a, b.factor())
	case 8:
		w = both("(sum(j*%s, j, 1, 3) + %s)", `(\sum_{j=1}^{3} j \cdot %s + %s)`, 6*a.value+b.value, a.factor(), b)
	case 9:
		w = both("if(n > 3, %s, %s)", `\begin{cases} %s & \text{if } n > 3 \\ %s & \text{otherwise} \end{cases}`, a.value, a, b)
	default:
		w = both("2.5*%s - %s", `{2.5}\cdot %s - %s`, 2.5*a.value-b.value, a.factor(), b.factor())
		w.sum = true
	}
	return w
}

// compiled returns a formula as a function, on slots that hold the paths' values.
func compiled(scope *formula.Scope, text string) func() float64 {
	compiler := formula.NewCompiler(scope)
	f := compiler.Compile(Must(scope.Parse(text, formula.Context{})).Root)
	slots := compiler.Slots()
	for slot, symbol := range scope.Symbols() {
		_, _ = fmt.Sscan(symbol.Path, &slots[slot]) // a definition has none
	}
	return func() float64 { return f(slots) }
}

func TestRandomFormulasReadAlikeInBothSyntaxes(t *testing.T) {
	r, checked := NewRandom(1), 0
	for range 3000 {
		w := randomFormula(r, r.Between(1, 5))
		got := Must(evaluateIn(usual, w.plain))
		if math.IsNaN(w.value-w.value) || !(got.Bound < 1e-9*math.Abs(w.value)) {
			continue
		}
		checked++
		expectValues(t, usual, 1e-8, map[string]float64{w.plain: w.value, w.latex: w.value})
		Close(t, "compiled "+w.plain, compiled(usual, w.plain)(), w.value, 1e-8)
	}
	if checked < 1500 {
		t.Errorf("only %d had a value", checked)
	}
}

func TestACompiledFormulaAllocatesNothing(t *testing.T) {
	f := compiled(usual, "sum(j, j, 1, n) + integral(pdf(t - A), t, -inf, inf) + root(y - q, y, 0, 9) + if(n > 1 and not A > n, e^0, 0)")
	Close(t, "value", f(), 18, 1e-12)
	Near(t, "allocations", testing.AllocsPerRun(3, func() { f() }), 0, 0)
}

func BenchmarkCompiled(b *testing.B) {
	const d, k, h, q, p, theta = 0, 1, 2, 3, 4, 5
	var symbols []formula.Symbol
	for _, name := range []string{"D", "K", "h", "Q", "P", "θ"} {
		symbols = append(symbols, formula.Symbol{Name: name, Path: name})
	}
	scope := Must(formula.NewScope(symbols))
	for _, c := range []struct {
		name, text string
		native     formula.Func
	}{
		{"cost", "KD/Q + hQ/2", func(s []float64) float64 { return s[k]*s[d]/s[q] + s[h]*s[q]/2 }},
		{"lot", `\sqrt{\frac{2KD}{h(1 - D/P)}}`, func(s []float64) float64 { return math.Sqrt(2 * s[k] * s[d] / (s[h] * (1 - s[d]/s[p]))) }},
		{"rate", "-D - θQ", func(s []float64) float64 { return -s[d] - s[theta]*s[q] }},
		{"decay", `\frac{D}{θ}(e^{θQ/D} - 1)`, func(s []float64) float64 { return s[d] / s[theta] * (math.Exp(s[theta]*s[q]/s[d]) - 1) }},
		{"holding", "h*max(Q, 0) + K*max(-Q, 0)", func(s []float64) float64 { return s[h]*max(s[q], 0) + s[k]*max(-s[q], 0) }},
	} {
		compiler := formula.NewCompiler(scope)
		for i, f := range []formula.Func{c.native, compiler.Compile(Must(scope.Parse(c.text, formula.Context{})).Root)} {
			b.Run(c.name+[]string{"/go", "/compiled"}[i], func(b *testing.B) {
				slots := compiler.Slots()
				copy(slots, []float64{1000, 100, 2, 300, 3200, 0.2})
				Close(b, "value", f(slots), c.native(slots), 1e-14)
				for b.Loop() {
					f(slots)
				}
			})
		}
	}
}
