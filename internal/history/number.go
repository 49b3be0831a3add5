package history

import (
	"math"
	"strconv"
	"strings"
)

// maxQuantity keeps sums of whole units exact.
const maxQuantity = 1e15

// quantity is a cell read both ways. A reading that does not fit is NaN.
type quantity struct{ point, comma float64 }

var oneUnit = quantity{point: 1, comma: 1}

func (q quantity) valid() bool { return !math.IsNaN(q.point) || !math.IsNaN(q.comma) }

func isNumber(cell string) bool { return parseQuantity(cell).valid() }

var plainNumber = strings.NewReplacer("−", "-", "–", "-", "\u00a0", " ", "\u202f", " ", "\u2009", " ", "’", " ", "'", " ")

func parseQuantity(cell string) quantity {
	if whole, ok := digits(cell); ok {
		return quantity{float64(whole), float64(whole)}
	}
	cell, sign := plainNumber.Replace(cell), 1.0
	switch last := len(cell) - 1; {
	case last < 1:
	case cell[0] == '(' && cell[last] == ')':
		cell, sign = cell[1:last], -1
	case cell[0] == '-':
		cell, sign = cell[1:], -1
	case cell[last] == '-':
		cell, sign = cell[:last], -1
	case cell[0] == '+':
		cell = cell[1:]
	}
	return quantity{sign * readWith(cell, ".", ","), sign * readWith(cell, ",", ".")}
}

// digits reads a short run of ASCII digits.
func digits(text string) (value int, ok bool) {
	if text == "" || len(text) > 9 {
		return 0, false
	}
	for i := range len(text) {
		if text[i] < '0' || text[i] > '9' {
			return 0, false
		}
		value = 10*value + int(text[i]-'0')
	}
	return value, true
}

// readWith reads an unsigned number, given the decimal mark and the mark that
// groups thousands. A space groups them too.
func readWith(text, decimal, thousands string) float64 {
	if strings.Trim(text, "0123456789.,eE+- ") != "" || strings.IndexAny(text, "+-") == 0 {
		return math.NaN()
	}
	whole, fraction, marked := strings.Cut(text, decimal)
	if strings.Contains(whole, " ") {
		thousands = " "
	}
	if strings.Contains(whole, thousands) {
		groups := strings.Split(whole, thousands)
		for i, group := range groups {
			_, numeric := digits(group)
			first, last := i == 0, i == len(groups)-1
			// India groups in twos above the thousands: 12,34,567.
			if !numeric || len(group) > 3 || (first && group[0] == '0') || (last && len(group) != 3) || (!first && len(group) < 2) {
				return math.NaN()
			}
		}
		whole = strings.Join(groups, "")
	}
	if marked {
		whole += "." + fraction
	}
	value, err := strconv.ParseFloat(whole, 64)
	if err != nil || value > maxQuantity {
		return math.NaN()
	}
	return value
}
