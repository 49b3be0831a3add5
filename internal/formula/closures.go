package formula

// This file has the closures of which a compiled formula is made. A call that only
// reads a slot costs more than an addition, so the common operations have a
// closure for each kind of operand. In all of them, i and j are the slots of the
// left and the right operand, and f and g their closures. Operands are evaluated
// from left to right, which fixes the order of draws.
//
// When Go inlines a function that returns a closure, it inlines no calls in that
// closure. So those whose closures call a small function are marked go:noinline.

import "math"

// operand is a compiled node: a closure to call or, if that is nil, a slot to read.
type operand struct {
	slot int
	call Func
}

func (o operand) isSlot() bool { return o.call == nil }

// function returns the operand as a closure.
func (o operand) function() Func {
	if !o.isSlot() {
		return o.call
	}
	slot := o.slot
	return func(s []float64) float64 { return s[slot] }
}

func functionsOf(operands []operand) []Func {
	var all []Func
	for _, o := range operands {
		all = append(all, o.function())
	}
	return all
}

func addFunc(a, b operand) Func {
	i, j := a.slot, b.slot
	f, g := a.call, b.call
	switch {
	case a.isSlot() && b.isSlot():
		return func(s []float64) float64 { return s[i] + s[j] }
	case a.isSlot():
		return func(s []float64) float64 { return s[i] + g(s) }
	case b.isSlot():
		return func(s []float64) float64 { return f(s) + s[j] }
	}
	return func(s []float64) float64 { return f(s) + g(s) }
}

func subtractFunc(a, b operand) Func {
	i, j := a.slot, b.slot
	f, g := a.call, b.call
	switch {
	case a.isSlot() && b.isSlot():
		return func(s []float64) float64 { return s[i] - s[j] }
	case a.isSlot():
		return func(s []float64) float64 { return s[i] - g(s) }
	case b.isSlot():
		return func(s []float64) float64 { return f(s) - s[j] }
	}
	return func(s []float64) float64 { return f(s) - g(s) }
}

func multiplyFunc(a, b operand) Func {
	i, j := a.slot, b.slot
	f, g := a.call, b.call
	switch {
	case a.isSlot() && b.isSlot():
		return func(s []float64) float64 { return s[i] * s[j] }
	case a.isSlot():
		return func(s []float64) float64 { return s[i] * g(s) }
	case b.isSlot():
		return func(s []float64) float64 { return f(s) * s[j] }
	}
	return func(s []float64) float64 { return f(s) * g(s) }
}

func divideFunc(a, b operand) Func {
	i, j := a.slot, b.slot
	f, g := a.call, b.call
	switch {
	case a.isSlot() && b.isSlot():
		return func(s []float64) float64 { return s[i] / s[j] }
	case a.isSlot():
		return func(s []float64) float64 { return s[i] / g(s) }
	case b.isSlot():
		return func(s []float64) float64 { return f(s) / s[j] }
	}
	return func(s []float64) float64 { return f(s) / g(s) }
}

func negateFunc(a operand) Func {
	i, f := a.slot, a.call
	if a.isSlot() {
		return func(s []float64) float64 { return -s[i] }
	}
	return func(s []float64) float64 { return -f(s) }
}

func squareFunc(f Func) Func {
	return func(s []float64) float64 {
		x := f(s)
		return x * x
	}
}

//go:noinline
func powerFunc(f, g Func) Func {
	return func(s []float64) float64 { return math.Pow(f(s), g(s)) }
}

// sqrtFunc is apart from unaryFunc because a direct math.Sqrt is one instruction.
//
//go:noinline
func sqrtFunc(f Func) Func {
	return func(s []float64) float64 { return math.Sqrt(f(s)) }
}

func unaryFunc(unary func(float64) float64, f Func) Func {
	return func(s []float64) float64 { return unary(f(s)) }
}

func binaryFunc(binary func(a, b float64) float64, f, g Func) Func {
	return func(s []float64) float64 { return binary(f(s), g(s)) }
}

// clampFunc is max or min against a slot, as in max(x, 0).
func clampFunc(isMax bool, a operand, j int) Func {
	i, f := a.slot, a.call
	switch {
	case isMax && a.isSlot():
		return func(s []float64) float64 { return max(s[i], s[j]) }
	case isMax:
		return func(s []float64) float64 { return max(f(s), s[j]) }
	case a.isSlot():
		return func(s []float64) float64 { return min(s[i], s[j]) }
	}
	return func(s []float64) float64 { return min(f(s), s[j]) }
}

func scaledPositivePartFunc(i int, sign float64, j int) Func {
	return func(s []float64) float64 { return s[i] * max(sign*s[j], 0) }
}

//go:noinline
func compareFunc(op Op, a, b operand) Func {
	if a.isSlot() && b.isSlot() {
		i, j := a.slot, b.slot
		return func(s []float64) float64 { return truth(Compare(op, s[i], s[j])) }
	}
	f, g := a.function(), b.function()
	return func(s []float64) float64 { return truth(Compare(op, f(s), g(s))) }
}

//go:noinline
func notFunc(f Func) Func {
	return func(s []float64) float64 { return truth(f(s) == 0) }
}

//go:noinline
func andFunc(f, g Func) Func {
	return func(s []float64) float64 { return truth(f(s) != 0 && g(s) != 0) }
}

//go:noinline
func orFunc(f, g Func) Func {
	return func(s []float64) float64 { return truth(f(s) != 0 || g(s) != 0) }
}

func ifFunc(condition, then, otherwise Func) Func {
	return func(s []float64) float64 {
		if condition(s) != 0 {
			return then(s)
		}
		return otherwise(s)
	}
}
