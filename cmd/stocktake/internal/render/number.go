package render

import (
	"math"
	"strconv"
	"strings"
)

// Significant writes x to so many digits, with no trailing zeros. It keeps
// every digit before the point, and uses an exponent only far from 1.
func Significant(x float64, digits int) string {
	switch size := math.Abs(x); {
	case x == 0:
		return "0"
	case size < 1e-4 || size >= 1e12:
		return strconv.FormatFloat(x, 'g', min(digits, 4), 64)
	}
	text := fixed(x, min(digits-wholeDigits(x), digits+1))
	if strings.Contains(text, ".") {
		text = strings.TrimSuffix(strings.TrimRight(text, "0"), ".")
	}
	return text
}

// Percentage writes a share to three digits.
func Percentage(share float64) string {
	if math.Abs(share) < 1e-6 && share != 0 {
		return strconv.FormatFloat(100*share, 'g', 2, 64) + "%"
	}
	return Significant(100*share, 3) + "%"
}

// Full writes x so that it reads back exactly.
func Full(x float64) string {
	if size := math.Abs(x); x != 0 && (size < 1e-6 || size >= 1e21) {
		return strconv.FormatFloat(x, 'g', -1, 64)
	}
	return strconv.FormatFloat(x, 'f', -1, 64)
}

// wholeDigits is 3 for 123, 0 for 0.5, and −1 for 0.05.
func wholeDigits(x float64) int { return int(math.Floor(math.Log10(math.Abs(x)))) + 1 }

func fixed(x float64, decimals int) string {
	text := strconv.FormatFloat(x, 'f', max(0, decimals), 64)
	if strings.Trim(text, "-0.") == "" {
		return strings.TrimPrefix(text, "-")
	}
	return text
}

// estimate writes a value to the place of its half-width's second digit. The
// half-width is rounded up, so it never shows as 0.
func estimate(x, halfWidth float64, decimals int) (value, width string) {
	if decimals > 8 && math.Abs(x) < 1e-4 || math.Abs(x) >= 1e12 {
		return Significant(x, 3), Significant(halfWidth, 2)
	}
	decimals = min(max(decimals, 0), 6)
	unit := math.Pow10(-decimals)
	return fixed(x, decimals), fixed(math.Ceil(halfWidth/unit*(1-1e-12))*unit, decimals)
}

// evenDecimals returns the decimal place that suits a whole column, if one does.
func evenDecimals(cells []Cell) (decimals int, ok bool) {
	largest, smallest, widest, whole := 0.0, math.Inf(1), 0.0, true
	for _, c := range cells {
		if size := math.Abs(c.Value); c.IsNumber {
			largest, widest, whole = max(largest, size), max(widest, c.HalfWidth), whole && size == math.Trunc(size)
			if size > 0 {
				smallest = min(smallest, size)
			}
		}
	}
	switch {
	case largest >= 1e12 || largest > 0 && largest < 1e-3:
		return 0, false
	case widest > 0:
		return 2 - wholeDigits(widest), true
	case whole:
		return 0, true
	}
	// Sums of money keep their cents.
	decimals = max(min(6-wholeDigits(largest), 6), min(2, 8-wholeDigits(largest)))
	if largest >= 10 {
		decimals = min(decimals, 2)
	}
	return decimals, smallest*math.Pow10(decimals) >= 10 || smallest < 1e-9*largest
}

// formatColumn writes a column's numbers, padded so that their points line up.
func formatColumn(cells []Cell, style Style, digits int) []string {
	decimals, even := 0, false
	if style == Even {
		decimals, even = evenDecimals(cells)
	}
	type parts struct{ whole, fraction, width string }
	split := make([]parts, len(cells))
	var fractionRoom, widthRoom int
	for i, c := range cells {
		var value, width string
		switch {
		case !c.IsNumber:
			continue
		case style == Percent:
			value = Percentage(c.Value)
		case style == Exact:
			value = Full(c.Value)
		case c.HalfWidth > 0 && even:
			value, width = estimate(c.Value, c.HalfWidth, decimals)
		case c.HalfWidth > 0:
			value, width = estimate(c.Value, c.HalfWidth, min(2-wholeDigits(c.HalfWidth), digits-wholeDigits(max(math.Abs(c.Value), c.HalfWidth))))
		case even:
			value = fixed(c.Value, decimals)
		default:
			value = Significant(c.Value, digits)
		}
		point := strings.IndexAny(value+".", ".e%")
		split[i] = parts{value[:point], value[point:], width}
		fractionRoom, widthRoom = max(fractionRoom, len(value)-point), max(widthRoom, len(width))
	}
	texts := make([]string, len(cells))
	for i, p := range split {
		if !cells[i].IsNumber {
			texts[i] = Clean(cells[i].Text)
			continue
		}
		texts[i] = p.whole + p.fraction + strings.Repeat(" ", fractionRoom-len(p.fraction))
		if p.width != "" {
			texts[i] += " ± " + p.width + strings.Repeat(" ", widthRoom-len(p.width))
		} else if widthRoom > 0 {
			texts[i] += strings.Repeat(" ", 3+widthRoom)
		}
	}
	return texts
}
