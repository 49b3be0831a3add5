package taylor

// This file writes each function of a moving value in terms of the tape's few operations.

import (
	"math"

	"example.com/stocktake.git/internal/formula"
)

// call writes one of [description.ContinuousFunctions].
func (b *Builder) call(n *formula.Node) Cell {
	switch n.Func.Name {
	case "exp":
		return b.exp(b.exponentOf(n))
	case "log":
		return b.log(n.Args[0])
	}
	x := b.number(n.Args[0])
	switch n.Func.Name {
	case "min":
		return b.extreme(x, formula.AtMost, n.Args[1:])
	case "max":
		return b.extreme(x, formula.AtLeast, n.Args[1:])
	case "abs":
		return b.abs(x)
	case "floor":
		return b.floor(x)
	case "ceil":
		return b.negated(b.floor(b.negated(x)))
	case "round":
		return b.round(x)
	case "sqrt":
		return b.power(x, b.constant(0.5))
	case "sin":
		sin, _ := b.sineAndCosine(x)
		return sin
	case "cos":
		_, cos := b.sineAndCosine(x)
		return cos
	case "pdf":
		return b.normalPDF(x)
	case "cdf":
		return b.normalCDF(x)
	case "erf": // 2Φ(√2·x) − 1
		return b.binary(difference, b.scaled(b.normalCDF(b.scaled(x, math.Sqrt2)), 2), b.constant(1))
	case "loss": // φ(x) − x·Φ(−x)
		return b.binary(difference, b.normalPDF(x), b.binary(product, x, b.normalCDF(b.negated(x))))
	}
	panic("taylor: the model's check let through " + n.String())
}

func (b *Builder) scaled(x Cell, factor float64) Cell {
	return b.binary(product, b.constant(factor), x)
}

func (b *Builder) negated(x Cell) Cell { return b.scaled(x, -1) }

// extreme keeps x while it stands in a relation to each of the others.
func (b *Builder) extreme(x Cell, relation formula.Op, others []*formula.Node) Cell {
	for _, other := range others {
		y := b.number(other)
		x = b.choose(b.guard(x, relation, y), x, y)
	}
	return x
}

func (b *Builder) abs(x Cell) Cell {
	return b.choose(b.guard(x, formula.AtLeast, zero), x, b.negated(x))
}

// floor is the nearest whole number, or one less. The nearest is read only at stops, so
// two more guards end a step before x is a whole unit away from it.
func (b *Builder) floor(x Cell) Cell {
	nearest := b.unary(nearestWhole, x)
	one := b.constant(1)
	below := b.binary(difference, nearest, one)
	above := b.binary(sum, nearest, one)
	upper, lower := b.guard(x, formula.Less, above), b.guard(x, formula.Greater, below)
	b.tape.cells[nearest].b = upper
	b.tape.cells[nearest].c = lower
	return b.choose(b.guard(x, formula.AtLeast, nearest), nearest, below)
}

// round takes halves away from 0, as package formula does.
func (b *Builder) round(x Cell) Cell {
	size := b.floor(b.binary(sum, b.abs(x), b.constant(0.5)))
	return b.choose(b.guard(x, formula.AtLeast, zero), size, b.binary(difference, zero, size))
}

func (b *Builder) raise(n *formula.Node) Cell {
	switch {
	case b.isExponential(n):
		return b.exp(b.exponentOf(n))
	case b.mayOverflow(n):
		return b.throughScaled(n)
	}
	return b.raiseCell(b.number(n.Args[0]), n.Args[1])
}

// raiseCell takes a cell to a power that does not move.
func (b *Builder) raiseCell(base Cell, exponent *formula.Node) Cell {
	if !isSmallCount(exponent) {
		return b.power(base, b.number(exponent))
	}
	// As a product it stays a polynomial, and has a series at a base of 0.
	result := base
	for range int(exponent.Value) - 1 {
		result = b.binary(product, result, base)
	}
	return result
}

func isSmallCount(n *formula.Node) bool {
	return n.Op == formula.Constant && n.Value == math.Trunc(n.Value) && n.Value >= 1 && n.Value < order
}

// power has a guard on its base, which stops a step where that reaches 0.
func (b *Builder) power(base, exponent Cell) Cell {
	return b.add(cell{kind: power, a: base, b: exponent, c: b.guard(base, formula.Greater, zero)})
}

// underflowExponent is where e to that power is still a full float, with room for its terms.
const underflowExponent = -600

// largestInnerExponent caps an exponential inside another's exponent, as in Gompertz's curve.
// Past it the outer one is 0, or overflows, all the same.
const largestInnerExponent = 100

// exp is exactly 0 below underflowExponent, since what underflow leaves of a series is not that
// of any function. A guard stops a step there, on the way down and on the way back.
func (b *Builder) exp(x Cell) Cell {
	if b.inExponent {
		largest := b.constant(largestInnerExponent)
		x = b.choose(b.guard(x, formula.AtMost, largest), x, largest)
	}
	isInRange := b.guard(x, formula.AtLeast, b.constant(underflowExponent))
	b.markSteering(isInRange)
	b.tape.underflowGuards = append(b.tape.underflowGuards, isInRange)
	return b.add(cell{kind: exponential, a: x, c: isInRange})
}

// sineAndCosine writes both, since each is the other's derivative.
func (b *Builder) sineAndCosine(x Cell) (sin, cos Cell) {
	sin = b.binary(sine, x, b.next()+1)
	cos = b.binary(cosine, x, sin)
	return sin, cos
}

func (b *Builder) normalPDF(x Cell) Cell {
	return b.scaled(b.exp(b.scaled(b.binary(product, x, x), -0.5)), 1/math.Sqrt(2*math.Pi))
}

func (b *Builder) normalCDF(x Cell) Cell { return b.binary(normalCDF, x, b.normalPDF(x)) }
