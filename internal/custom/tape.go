package custom

import (
	"math"
)

// order is the highest term of a series.
const order = 16

// endless is the degree of a series that is no polynomial of that order.
const endless = order + 1

// series is a value near the present, in powers of the time over the tape's unit.
type series [order + 1]float64

type cellKind uint8

const (
	leaf     cellKind = iota // does not move between events
	variable                 // a slot that does not either
	stock
	clock
	sum
	difference
	product
	quotient
	power // to an exponent that does not move
	exponential
	logarithm
	sine // its cosine is the next cell
	cosine
	normal // the distribution function of a, whose density is b
	nearestWhole
	guard // compares a with b
	both
	either
	negation
	choice // b if a, and otherwise c
)

// cell is one operation on series. Its operands come before it on the tape.
type cell struct {
	kind    cellKind
	a, b, c int
	degree  int
	live    bool // under the present choices
	value   func(slots []float64) float64
	slot    int // of a stock
	key     string

	// Of a guard, whose series is a − b:
	holdsAt [3]bool // by its sign
	steers  bool    // a choice depends on it
	sign    float64 // 0 while it is on its boundary, and has not been seen to leave
	truth   bool
	onEdge  bool    // at this instant
	peak    float64 // of its operands, which says what is rounding
}

// tape is the model's formulas that must be followed between events.
type tape struct {
	cells  []cell
	terms  []series
	guards []int
	// fixed cells are evaluated once in a run, and the others at every stop.
	fixed, varying []int
	moving         []int // those with a degree above 0
	program        []operation
	outputs        []int
	degree         int
	known          int     // the highest term that has been worked out
	unit           float64 // of time
	sawNaN         bool    // in a guard
}

func (t *tape) holds(condition int) bool {
	if c := &t.cells[condition]; c.kind == guard {
		return c.truth
	}
	return t.terms[condition][0] != 0
}

func indicator(yes bool) float64 {
	if yes {
		return 1
	}
	return 0
}

// edgeTolerance is the share of its operands' size within which a guard is on its boundary.
const edgeTolerance = 1e-12

func signOf(x float64) float64 { return indicator(x > 0) - indicator(x < 0) }

// evaluate works out the present values. Unless keepSigns is set, it reads each
// guard afresh.
func (t *tape) evaluate(cells []int, slots []float64, keepSigns bool) {
	for _, i := range cells {
		c := &t.cells[i]
		if c.kind == leaf {
			t.terms[i][0] = c.value(slots)
			continue
		} else if c.kind <= clock {
			t.terms[i][0] = slots[c.slot]
			continue
		}
		a, b := t.terms[c.a][0], t.terms[c.b][0]
		var x float64
		switch c.kind {
		case sum:
			x = a + b
		case difference:
			x = a - b
		case product:
			x = a * b
		case guard:
			if x = c.compare(a, b, keepSigns); math.IsNaN(x) {
				t.sawNaN = true
			}
		default:
			x = t.evaluateRarer(c, a, b)
		}
		t.terms[i][0] = x
	}
}

func (c *cell) wouldHold() bool { return c.holdsAt[int(c.sign)+1] }

func (c *cell) compare(a, b float64, keepSign bool) float64 {
	gap := a - b
	if size := math.Abs(a) + math.Abs(b); size > c.peak && finite(size) {
		c.peak = size
	}
	if !keepSign {
		switch edge := edgeTolerance * c.peak; {
		case gap > edge:
			c.sign, c.onEdge, c.truth = 1, false, c.holdsAt[2]
			return gap
		case gap < -edge:
			c.sign, c.onEdge, c.truth = -1, false, c.holdsAt[0]
			return gap
		}
		c.sign, c.onEdge = 0, !math.IsNaN(gap)
	}
	if c.truth = c.wouldHold(); c.onEdge {
		return 0
	}
	return gap
}

func (t *tape) evaluateRarer(c *cell, a, b float64) float64 {
	switch c.kind {
	case quotient:
		return a / b
	case power:
		// The guard on its base tells 0 from rounding.
		if t.cells[c.c].onEdge {
			a = max(a, 0)
		}
		return math.Pow(a, b)
	case exponential:
		return math.Exp(a)
	case logarithm:
		return math.Log(a)
	case sine:
		return math.Sin(a)
	case cosine:
		return math.Cos(a)
	case normal:
		return math.Erfc(-a/math.Sqrt2) / 2
	case nearestWhole:
		return math.Round(a)
	case both:
		return indicator(t.holds(c.a) && t.holds(c.b))
	case either:
		return indicator(t.holds(c.a) || t.holds(c.b))
	case negation:
		return indicator(!t.holds(c.a))
	}
	return t.terms[t.chosen(c)][0]
}

func (t *tape) chosen(c *cell) int {
	if t.holds(c.a) {
		return c.b
	}
	return c.c
}

// markLive finds the cells that the present choices leave in use. The others may
// have no value, and must not limit a step.
func (t *tape) markLive() {
	for i := range t.cells {
		t.cells[i].live = false
	}
	for _, i := range t.outputs {
		t.cells[i].live = true
	}
	for i := len(t.cells) - 1; i >= 0; i-- {
		switch c := &t.cells[i]; {
		case !c.live:
		case c.kind == choice:
			t.cells[c.a].live, t.cells[t.chosen(c)].live = true, true
		case (c.kind == both || c.kind == either) && math.IsNaN(t.terms[c.b][0]):
			t.cells[c.a].live, t.cells[c.b].live = true, t.cells[c.b].live || t.holds(c.a) == (c.kind == both)
		case c.kind > clock:
			t.cells[c.a].live, t.cells[c.b].live, t.cells[c.c].live = true, true, true
		}
	}
}

// expand works out the higher terms, one order at a time: a stock's next term
// follows from its rate's last.
func (t *tape) expand(upTo int) {
	for k := 1; k <= upTo && k <= order; k++ {
		step := t.unit * reciprocals[k]
		for at := range t.program {
			op := &t.program[at]
			if k > op.degree || !op.cell.live {
				continue
			}
			switch op.kind {
			case stock:
				op.own[k] = step * op.a[k-1]
			case sum:
				op.own[k] = op.a[k] + op.b[k]
			case difference, guard:
				op.own[k] = op.a[k] - op.b[k]
			case leaf:
				op.own[k] = op.a[0] * op.b[k]
			default:
				op.own[k] = t.term(op.index, k)
			}
		}
	}
}

// operation is a moving cell, laid out for expand. A product with a factor that does
// not move is a leaf, with that factor as a.
type operation struct {
	kind          cellKind
	degree, index int
	cell          *cell
	own, a, b     *series
}

func (t *tape) layOut() {
	t.terms = make([]series, len(t.cells))
	for _, i := range t.moving {
		c := &t.cells[i]
		op := operation{c.kind, c.degree, i, c, &t.terms[i], &t.terms[c.a], &t.terms[c.b]}
		if c.kind == product && t.cells[c.a].degree == 0 {
			op.kind = leaf
		} else if c.kind == product && t.cells[c.b].degree == 0 {
			op.kind, op.a, op.b = leaf, op.b, op.a
		}
		t.program = append(t.program, op)
	}
}

// chain is the k-th term of f(a), given the series of f′(a).
func chain(a, slope *series, k int) (x float64) {
	for j := 1; j <= k; j++ {
		x += float64(j) * a[j] * slope[k-j]
	}
	return x / float64(k)
}

// term is the usual recurrence for each function, as in Griewank and Walther (2008), chapter 13.
func (t *tape) term(i, k int) (x float64) {
	c, own := &t.cells[i], &t.terms[i]
	a, b := &t.terms[c.a], &t.terms[c.b]
	switch c.kind {
	case clock:
		return t.unit
	case product:
		for j := max(0, k-t.cells[c.b].degree); j <= min(k, t.cells[c.a].degree); j++ {
			x += a[j] * b[k-j]
		}
		return x
	case quotient:
		x = a[k]
		for j := 1; j <= min(k, t.cells[c.b].degree); j++ {
			x -= b[j] * own[k-j]
		}
		return x / b[0]
	case power:
		if t.cells[c.c].onEdge && a[0] <= 0 {
			// At a base of 0 there is no series, unless the base stays there.
			if a[k] != 0 && b[0] != 0 {
				return math.NaN()
			}
			return 0
		}
		for j := 1; j <= k; j++ {
			x += (b[0]*float64(j) - float64(k-j)) * a[j] * own[k-j]
		}
		return x / (float64(k) * a[0])
	case exponential:
		return chain(a, own, k)
	case logarithm:
		for j := 1; j < k; j++ {
			x += float64(j) * own[j] * a[k-j]
		}
		return (a[k] - x/float64(k)) / a[0]
	case sine:
		return chain(a, &t.terms[i+1], k)
	case cosine:
		return -chain(a, &t.terms[i-1], k)
	case normal:
		return chain(a, b, k)
	}
	return t.terms[t.chosen(c)][k]
}

// findDegrees works out which cells are polynomials in time. A stock that feeds its
// own rate never stops gaining a degree.
func (t *tape) findDegrees() {
	for changed := true; changed; {
		changed = false
		for i := range t.cells {
			c := &t.cells[i]
			degree := min(endless, t.degreeOf(c))
			changed, c.degree, t.degree = changed || degree != c.degree, degree, max(t.degree, degree)
		}
	}
	for i := range t.cells {
		if t.cells[i].degree > 0 {
			t.moving = append(t.moving, i)
		}
	}
}

func (t *tape) degreeOf(c *cell) int {
	a, b := t.cells[c.a].degree, t.cells[c.b].degree
	switch c.kind {
	case leaf, variable, nearestWhole, both, either, negation:
		return 0
	case clock:
		return 1
	case stock:
		return a + 1
	case sum, difference, guard:
		return max(a, b)
	case product:
		return a + b
	case choice:
		return max(b, t.cells[c.c].degree)
	case quotient:
		if b == 0 {
			return a
		}
		return endless
	}
	return endless * min(1, a)
}
