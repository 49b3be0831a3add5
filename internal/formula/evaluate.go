package formula

import (
	"fmt"
	"math"
)

// maxSteps bounds the work of one Evaluator, however its sums, repeats and
// sub-expressions multiply.
const maxSteps = 50_000_000

// Evaluator evaluates checked formulas at one set of values.
type Evaluator struct {
	Scope  Scope
	Buyers int
	Lookup func(path string) (float64, error)

	counter float64
	known   map[memo]Number
	steps   int
	err     error
}

// memo is a sum or a sub-expression, for a buyer. Remembering them keeps nested
// ones from taking exponential time.
type memo struct {
	term  *term
	buyer int
}

// Evaluate returns e's value, which may be NaN or infinite. buyer is the number
// that i stands for, and counter the value of j; 0 means there is none.
func (v *Evaluator) Evaluate(e *Expr, buyer, counter int) (Number, error) {
	if v.counter != float64(counter) {
		v.counter = float64(counter)
		clear(v.known)
	}
	value := v.value(e.root, buyer)
	return value, v.err
}

func (v *Evaluator) value(t *term, buyer int) Number {
	if v.steps++; v.steps > maxSteps && v.err == nil {
		v.err = fmt.Errorf("the formulas take more than %d steps to evaluate", maxSteps)
	}
	switch {
	case v.err != nil:
		return lost
	case t.unary != nil:
		return through(t.unary, v.value(t.args[0], buyer))
	case t.fold != nil:
		result := v.value(t.args[0], buyer)
		for _, arg := range t.args[1:] {
			result = t.fold(result, v.value(arg, buyer))
		}
		return result
	case t.isSum():
		return v.remember(memo{t, 0}, func() Number {
			var sum series
			for number := 1; number <= v.Buyers; number++ {
				sum.add(v.value(t.args[0], number))
			}
			return sum.value()
		})
	case t.kind == numberToken:
		return Rounded(t.value)
	}
	return v.symbol(t.text, buyer)
}

func (v *Evaluator) symbol(name string, buyer int) Number {
	if name == Counter && v.counter > 0 {
		return Number{X: v.counter}
	}
	symbol, known := v.Scope.Find(name)
	switch {
	case !known && isPi(name):
		return Rounded(math.Pi)
	case !known:
		v.err = fmt.Errorf("unknown symbol %q", name)
		return lost
	case symbol.Expr != nil:
		return v.remember(memo{symbol.Expr.root, buyer}, func() Number { return v.value(symbol.Expr.root, buyer) })
	case PerBuyer(symbol.Path):
		symbol.Path = ForBuyer(symbol.Path, buyer)
	}
	var value float64
	value, v.err = v.Lookup(symbol.Path)
	return Rounded(value)
}

func (v *Evaluator) remember(key memo, compute func() Number) Number {
	value, ok := v.known[key]
	if !ok {
		value = compute()
		if v.known == nil {
			v.known = map[memo]Number{}
		}
		v.known[key] = value
	}
	return value
}
