package taylor

// The logistic curve 1/(1 + e^x) is simply 0 where e^x overflows. So where a division, a
// power, a logarithm or another exponential may bring one back into range, it is written as a
// mantissa times e to an exponent, and the two are carried apart. A sum takes the larger
// exponent, as in the usual way of computing log-sum-exp.

import (
	"math"

	"example.com/stocktake.git/internal/description"
	"example.com/stocktake.git/internal/formula"
)

// scaledNumber is mantissa × e^exponent.
type scaledNumber struct{ mantissa, exponent Cell }

// isExponential recognises exp(x) and a^x, for an x that moves.
func (b *Builder) isExponential(n *formula.Node) bool {
	switch n.Op {
	case formula.Call:
		return n.Func.Name == "exp" && b.variabilities.Of(n) == description.Continuous
	case formula.Power:
		return b.variabilities.Of(n.Args[1]) == description.Continuous
	}
	return false
}

// exponentOf writes the x of an exponential's e^x.
func (b *Builder) exponentOf(n *formula.Node) Cell {
	outer := b.inExponent
	b.inExponent = true
	defer func() { b.inExponent = outer }()
	switch base := n.Args[0]; {
	case n.Op == formula.Call:
		return b.number(n.Args[0])
	case base.Op == formula.Constant && base.Value == math.E:
		return b.number(n.Args[1])
	}
	return b.binary(product, b.number(n.Args[1]), b.unary(logarithm, b.number(n.Args[0])))
}

// mayOverflow reports whether a formula is an exponential, or arithmetic on one.
func (b *Builder) mayOverflow(n *formula.Node) bool {
	if b.isExponential(n) {
		return true
	}
	switch n.Op {
	case formula.Name:
		body := b.scope.Definition(n.Slot)
		return body != nil && b.mayOverflow(body)
	case formula.Add, formula.Subtract, formula.Multiply, formula.Divide:
		return b.mayOverflow(n.Args[0]) || b.mayOverflow(n.Args[1])
	case formula.Negate, formula.Power:
		return b.mayOverflow(n.Args[0])
	}
	return false
}

func (b *Builder) scaledNumber(n *formula.Node) scaledNumber {
	switch {
	case !b.mayOverflow(n):
		return scaledNumber{mantissa: b.number(n), exponent: zero}
	case b.isExponential(n):
		return scaledNumber{mantissa: b.constant(1), exponent: b.exponentOf(n)}
	case n.Op == formula.Name:
		return b.scaledNumber(b.scope.Definition(n.Slot))
	}
	x := b.scaledNumber(n.Args[0])
	switch n.Op {
	case formula.Negate:
		return scaledNumber{b.negated(x.mantissa), x.exponent}
	case formula.Power:
		return scaledNumber{b.raiseCell(x.mantissa, n.Args[1]), b.binary(product, b.number(n.Args[1]), x.exponent)}
	}
	y := b.scaledNumber(n.Args[1])
	switch n.Op {
	case formula.Multiply:
		return scaledNumber{b.binary(product, x.mantissa, y.mantissa), b.binary(sum, x.exponent, y.exponent)}
	case formula.Divide:
		return scaledNumber{b.binary(quotient, x.mantissa, y.mantissa), b.binary(difference, x.exponent, y.exponent)}
	case formula.Subtract:
		y.mantissa = b.negated(y.mantissa)
	}
	return b.scaledSum(x, y)
}

func (b *Builder) scaledSum(x, y scaledNumber) scaledNumber {
	xLeads := b.guard(x.exponent, formula.AtLeast, y.exponent)
	gap := b.binary(difference, y.exponent, x.exponent)
	lesserShare := b.exp(b.choose(xLeads, gap, b.negated(gap)))
	ledByX := b.binary(sum, x.mantissa, b.binary(product, y.mantissa, lesserShare))
	ledByY := b.binary(sum, y.mantissa, b.binary(product, x.mantissa, lesserShare))
	return scaledNumber{b.choose(xLeads, ledByX, ledByY), b.choose(xLeads, x.exponent, y.exponent)}
}

// throughScaled writes a formula that may overflow on the way to its value.
func (b *Builder) throughScaled(n *formula.Node) Cell {
	x := b.scaledNumber(n)
	return b.binary(product, x.mantissa, b.exp(x.exponent))
}

func (b *Builder) log(n *formula.Node) Cell {
	x := b.scaledNumber(n)
	log := b.unary(logarithm, x.mantissa)
	if x.exponent == zero {
		return log
	}
	return b.binary(sum, log, x.exponent)
}
