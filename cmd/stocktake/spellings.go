package main

import (
	"regexp"
	"strconv"
	"strings"

	"example.com/stocktake.git/cmd/stocktake/internal/decimal"
	"example.com/stocktake.git/cmd/stocktake/internal/sweep"
	"example.com/stocktake.git/internal/numeric"
)

// A number in a flag is read as a decimal if it is one, so 010 is 10 and not 8. Any other is read as a Go literal,
// such as 0x10 or 1_000, because released command lines may have those. Errors name only the decimal form.

// goSyntax is the base with which strconv reads prefixes and underscores.
const goSyntax = 0

func parseInt(text string, bits int) (int64, error) {
	n, err := decimal.Int(text, bits)
	if literal, literalErr := strconv.ParseInt(text, goSyntax, bits); err != nil && literalErr == nil {
		return literal, nil
	}
	return n, err
}

func parseUint(text string, bits int) (uint64, error) {
	n, err := decimal.Uint(text, bits)
	if literal, literalErr := strconv.ParseUint(text, goSyntax, bits); err != nil && literalErr == nil {
		return literal, nil
	}
	return n, err
}

func parseFloat(text string, bits int) (float64, error) { return decimal.Float(inDecimal(text), bits) }

// inDecimal rewrites a finite number that is spelt only as Go would, and leaves any other text as it is.
func inDecimal(text string) string {
	if _, err := decimal.Float(text, 64); err == nil {
		return text
	}
	return shortest(text)
}

// shortest rewrites any finite number in its shortest decimal form, and leaves any other text as it is.
func shortest(text string) string {
	x, err := strconv.ParseFloat(text, 64)
	if err != nil || !numeric.Finite(x) {
		return text
	}
	return strconv.FormatFloat(x, 'g', -1, 64)
}

// paddedList starts with a leading zero, as 005,010 does, and so is no number with a thousands separator.
var paddedList = regexp.MustCompile(`^\s*0\d`)

// axisInDecimal rewrites the numbers of a --vary.
func axisInDecimal(axis string) string {
	key, text, found := strings.Cut(axis, "=")
	if !found {
		return axis
	}
	values := sweep.SplitList(text)
	separator := ","
	if strings.Contains(text, ":") && !strings.ContainsAny(text, "{[") {
		separator = ":"
		values = strings.Split(text, separator)
	}
	rewrite := inDecimal
	if separator == "," && paddedList.MatchString(text) {
		rewrite = shortest
	}
	changed := false
	for i, value := range values {
		value = strings.TrimSpace(value)
		values[i] = rewrite(value)
		changed = changed || values[i] != value
	}
	if !changed {
		return axis
	}
	// The space keeps a list from being taken for one number with a thousands separator.
	return key + "=" + strings.Join(values, separator+" ")
}
