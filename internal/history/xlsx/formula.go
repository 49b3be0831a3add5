package xlsx

import (
	"math"
	"regexp"
	"strconv"
	"strings"

	"github.com/xuri/excelize/v2"
)

// A formula is evaluated by recursive descent, with no syntax tree: a sum of products of operands. Anything outside
// that grammar is refused, and never guessed at.

var (
	formulaNumber    = regexp.MustCompile(`^(\d+\.?\d*|\.\d+)(E[-+]?\d+)?`)
	formulaReference = regexp.MustCompile(`^(\$?)([A-Z]{1,3})(\$?)(\d+)`)
)

// formulaReader evaluates a formula as it reads it. The first error empties
// rest, which ends every loop.
type formulaReader struct {
	sheet *calculator
	shift Position // from the cell that the formula was written for
	rest  string
	err   error
}

func evaluateFormula(sheet *calculator, f *cellFormula, at Position) (float64, error) {
	if f.array {
		return 0, errUnsupported
	}
	shift := Position{Line: at.Line - f.origin.Line, Column: at.Column - f.origin.Column}
	r := formulaReader{sheet: sheet, shift: shift, rest: strings.ToUpper(f.text)}
	r.check(sheet.spend(len(f.text)))
	r.take("=")
	value := r.sum()
	if strings.TrimSpace(r.rest) != "" {
		r.check(errUnsupported)
	}
	return value, r.err
}

func (r *formulaReader) check(err error) {
	if err != nil && r.err == nil {
		r.err = err
		r.rest = ""
	}
}

func (r *formulaReader) finite(value float64) float64 {
	if math.IsNaN(value) || math.IsInf(value, 0) {
		r.check(errNotNumber)
	}
	return value
}

func (r *formulaReader) take(text string) (found bool) {
	r.rest, found = strings.CutPrefix(strings.TrimSpace(r.rest), text)
	return found
}

func (r *formulaReader) expect(text string) {
	if !r.take(text) {
		r.check(errUnsupported)
	}
}

func (r *formulaReader) sum() float64 {
	value := r.product()
	for {
		switch {
		case r.take("+"):
			value += r.product()
		case r.take("-"):
			value -= r.product()
		default:
			return r.finite(value)
		}
	}
}

func (r *formulaReader) product() float64 {
	value := r.operand()
	for {
		switch {
		case r.take("*"):
			value *= r.operand()
		case r.take("/"):
			value /= r.operand()
		default:
			return value
		}
	}
}

func (r *formulaReader) operand() (value float64) {
	r.sheet.depth++
	defer func() { r.sheet.depth-- }()
	r.check(r.sheet.spend(1))
	switch {
	case r.take("-"):
		return -r.operand()
	case r.take("+"):
		return r.operand()
	case r.take("("):
		value = r.sum()
		r.expect(")")
		return value
	case r.take("SUM("):
		return r.arguments().sum
	case r.take("AVERAGE("):
		all := r.arguments()
		return r.finite(all.sum / all.count)
	case r.take("MIN("):
		return r.arguments().least
	case r.take("MAX("):
		return r.arguments().most
	}
	if number := formulaNumber.FindString(r.rest); number != "" {
		r.rest = r.rest[len(number):]
		value, _ = strconv.ParseFloat(number, 64) // one out of range is infinite
		return r.finite(value)
	}
	at, found := r.reference()
	if !found {
		r.check(errUnsupported)
		return 0
	}
	r.check(r.sheet.visit(Area{First: at, Last: at}, func(cell *Cell) error {
		value = cell.Number
		if cell.Kind != Number {
			return errNotNumber
		}
		return nil
	}))
	return value
}

func (r *formulaReader) reference() (at Position, found bool) {
	parts := formulaReference.FindStringSubmatch(strings.TrimSpace(r.rest))
	if parts == nil {
		return at, false
	}
	at, err := parsePosition(parts[2] + parts[4])
	if parts[1] == "" {
		at.Column += r.shift.Column
	}
	if parts[3] == "" {
		at.Line += r.shift.Line
	}
	if err != nil || at.Line < 1 || at.Column < 0 || at.Column >= excelize.MaxColumns {
		return at, false
	}
	return at, r.take(parts[0])
}

// aggregate sums up the numbers that a function is given.
type aggregate struct{ count, sum, least, most float64 }

func (a *aggregate) add(x float64) {
	if a.count == 0 {
		a.least, a.most = x, x
	}
	a.count++
	a.sum += x
	a.least = min(a.least, x)
	a.most = max(a.most, x)
}

// arguments reads up to a closing bracket. Within a reference, functions pass over text.
func (r *formulaReader) arguments() (all aggregate) {
	for more := true; more; more = r.take(",") {
		cells, found := r.wholeReference()
		if !found {
			all.add(r.sum())
			continue
		}
		r.check(r.sheet.visit(cells, func(cell *Cell) error {
			switch cell.Kind {
			case Error, ISODate:
				return errNotNumber
			case Number:
				all.add(cell.Number)
			}
			return nil
		}))
	}
	r.expect(")")
	return all
}

// wholeReference reads an argument that is a cell or a range, and nothing more.
func (r *formulaReader) wholeReference() (Area, bool) {
	ahead := *r
	first, found := ahead.reference()
	last := first
	if found && ahead.take(":") {
		last, found = ahead.reference()
	}
	rest := ahead.rest
	found = found && (ahead.take(",") || ahead.take(")"))
	if found {
		r.rest = rest
	}
	return areaBetween(first, last), found
}
