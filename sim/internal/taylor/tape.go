// Package taylor follows a model's formulas between events, as Taylor series in time.
//
// The formulas are written onto a [Tape] as a list of cells, each one operation on the
// series of earlier cells. A stock's series is the integral of its rate's, so one pass
// over the tape for each order solves the differential equations. This is the Taylor
// method of Jorba and Zou (2005), with the recurrences of Griewank and Walther (2008),
// chapter 13. Where the rates are constant or polynomial it is exact, in one step.
//
// Every comparison is a cell too: a guard. A step ends where the first guard changes
// sign, and what is not smooth (max, abs, if, floor) is a choice that a guard steers. So
// no choice changes within a step, and every series is that of a smooth function.
//
// The package knows nothing of events. At each stop its user calls [Tape.Evaluate] and
// [Tape.LookAhead], and then [Tape.ChooseStep] and [Tape.FinishStep] to reach the next.
package taylor

import "example.com/stocktake.git/internal/formula"

// order is the highest term of a series.
const order = 16

// nonPolynomial is the degree of a series that is no polynomial of that order.
const nonPolynomial = order + 1

// series is a value near the present, in powers of the time over the tape's unit.
type series [order + 1]float64

// Cell is the position of a cell on a tape.
type Cell int

// zero is the cell that holds 0. It stands for the operands that an operation lacks.
const zero Cell = 0

type cellKind uint8

// The kinds of cell. Their operands are a, b and c.
const (
	variable cellKind = iota // a slot that does not move between events
	stock                    // a slot whose rate is a
	clock                    // the slot of t
	leaf                     // a formula that does not move between events
	sum
	difference
	product
	quotient
	power       // a to the power b, which does not move; the guard c is a > 0
	exponential // the guard c is a >= underflowExponent
	logarithm
	sine         // b is its cosine
	cosine       // b is its sine
	normalCDF    // b is its density
	nearestWhole // the guards b and c keep a within 1 of it
	guard        // compares a with b; its series is a − b
	and
	or
	not
	choice // b if a holds, and otherwise c

	// scaling occurs only in the list of operations: a product with a constant factor a.
	scaling
)

func (k cellKind) readsSlot() bool { return k <= clock }

// cell is one operation. Its operands come before it, but for a stock's rate, a sine's cosine
// and the guards of a nearest whole number.
type cell struct {
	kind cellKind
	live bool // in use under the present choices
	// readsStock reports that it depends on a stock, and so on the rounding of earlier steps.
	readsStock bool
	a, b, c    Cell
	degree     int
	value      formula.Func // of a leaf
	slot       int
	key        string // of the formula in the file
	guardState
	peak float64 // of an output: the largest size at which a step of this run has begun
}

// Tape is a model's formulas, and their series at the present stop of one run.
type Tape struct {
	cells   []cell
	terms   []series // by cell
	outputs []Cell   // whose series are wanted
	guards  []Cell
	stocks  []Cell
	derived []Cell // the moving values that are worked out from others
	// The constants are evaluated once in a run, and the varying cells at every stop.
	constants, varying []Cell
	moving             []Cell       // those with a degree above 0
	operations         []*operation // one for each of those
	inUse              []*operation // the live ones, unless the tape is polynomial
	degree             int          // the highest
	steeredBy          [][]Cell     // by cell
	slotsRead          map[Cell][]int
	sawNaN             bool // in a guard
	poles              []pole
	saved              []float64 // room for the values, while others are tried
	savedOutputs       []float64 // the same for the outputs alone
	creeping           []creepingGuard
	vanishing          []vanishingStock
	underflowGuards    []Cell // those that hold an exponent against underflowExponent
	stepper
}

// Reset begins a run. The slots must hold the parameters and decisions.
func (t *Tape) Reset(slots []float64) {
	t.stepper = stepper{unit: 1, shortening: 1}
	t.vanishing = nil
	t.creeping = t.creeping[:0]
	t.sawNaN = false
	for i := range t.cells {
		t.cells[i].magnitude = 0
		t.cells[i].peak = 0
		t.cells[i].cameFrom = 0
		t.cells[i].crept = false
		t.cells[i].live = true
	}
	t.evaluate(t.constants, slots, rereadGuards)
}

// Moves reports whether any value changes between events.
func (t *Tape) Moves() bool { return t.degree > 0 }

// IsPolynomial reports whether every series is exact, however long the step.
func (t *Tape) IsPolynomial() bool { return t.degree < nonPolynomial }

// CellMoves reports whether one cell's value changes between events.
func (t *Tape) CellMoves(c Cell) bool { return t.cells[c].degree > 0 }

// CellDegree returns the degree of a cell's polynomial in time. It is above 16 if there is none.
func (t *Tape) CellDegree(c Cell) int { return t.cells[c].degree }

// Value returns a cell's present value.
func (t *Tape) Value(c Cell) float64 { return t.terms[c][0] }

// Polynomial returns a cell's series, in powers of the time over [Tape.Unit].
func (t *Tape) Polynomial(c Cell) Polynomial {
	highest := min(t.cells[c].degree, t.expandedTo)
	return trimmed(t.terms[c][:highest+1])
}

// Dependents returns the cells whose values can change when some slots do, in the order
// in which to evaluate them. It serves a tape on which nothing moves.
func (t *Tape) Dependents(isChanged func(slot int) bool) (dependents []Cell) {
	depends := make([]bool, len(t.cells))
	for _, i := range t.varying {
		switch c := &t.cells[i]; c.kind {
		case leaf:
			for _, slot := range t.slotsRead[i] {
				depends[i] = depends[i] || isChanged(slot)
			}
		case variable:
			depends[i] = isChanged(c.slot)
		default:
			depends[i] = depends[c.a] || depends[c.b] || depends[c.c]
		}
		if depends[i] {
			dependents = append(dependents, i)
		}
	}
	return dependents
}

// findDegrees works out which cells are polynomials in time. A stock that feeds its
// own rate gains a degree in every pass, until it is nonPolynomial.
func (t *Tape) findDegrees() {
	for changed := true; changed; {
		changed = false
		for i := range t.cells {
			c := &t.cells[i]
			degree := min(nonPolynomial, t.degreeOf(c))
			changed = changed || degree != c.degree
			c.degree = degree
			t.degree = max(t.degree, degree)
		}
	}
	for i := range t.cells {
		if t.cells[i].degree > 0 {
			t.moving = append(t.moving, Cell(i))
		}
	}
}

func (t *Tape) degreeOf(c *cell) int {
	a, b := t.cells[c.a].degree, t.cells[c.b].degree
	switch c.kind {
	case leaf, variable, nearestWhole, and, or, not:
		return 0
	case clock:
		return 1
	case stock:
		return a + 1
	case sum, difference, guard:
		return max(a, b)
	case product:
		if a+b >= order {
			return nonPolynomial // its integral would begin past the highest term
		}
		return a + b
	case choice:
		return max(b, t.cells[c.c].degree)
	case quotient:
		if b == 0 {
			return a
		}
		return nonPolynomial
	}
	if a == 0 {
		return 0
	}
	return nonPolynomial
}

func (t *Tape) findStockReaders() {
	for i := range t.cells {
		c := &t.cells[i]
		switch c.kind {
		case stock:
			c.readsStock = true
		case leaf, variable, clock:
		default:
			c.readsStock = t.cells[c.a].readsStock || t.cells[c.b].readsStock || t.cells[c.c].readsStock
		}
	}
}
