// Package decimal reads the numbers of a command line. Unlike strconv, it knows
// no other base, no underscore, no NaN and no infinity.
package decimal

import (
	"errors"
	"fmt"
	"math"
	"regexp"
	"strconv"
	"strings"
)

var (
	number = regexp.MustCompile(`^[+-]?(\d+\.?\d*|\.\d+)([eE][+-]?\d+)?$`)
	// A number as Go or YAML would write it.
	numberLike = regexp.MustCompile(`(?i)^[+-]?(\.?\d[\d_.]*(e[+-]?[\d_]+)?|0x[\da-f_.]+(p[+-]?\d+)?|0[bo][\d_]+|\.?(nan|inf|infinity))$`)
)

// Float reads a finite number that fits in so many bits.
func Float(text string, bits int) (float64, error) {
	x, err := strconv.ParseFloat(text, bits)
	if err != nil || !number.MatchString(text) {
		return 0, fmt.Errorf("%q is not a finite number in decimal digits, such as 12, 0.5 or 1e-3", text)
	}
	return x, nil
}

// Int reads a whole number that fits in so many bits.
func Int(text string, bits int) (int64, error) {
	n, err := strconv.ParseInt(text, 10, bits)
	if errors.Is(err, strconv.ErrRange) {
		return 0, fmt.Errorf("%q is out of range", text)
	} else if err != nil {
		return 0, fmt.Errorf("%q is not a whole number in decimal digits", text)
	}
	return n, nil
}

// Uint is [Int] for a number that cannot be negative.
func Uint(text string, bits int) (uint64, error) {
	n, err := strconv.ParseUint(text, 10, bits)
	if err != nil {
		return 0, fmt.Errorf("%q is not a whole number in decimal digits, from 0 to %d", text, uint64(math.MaxUint64)>>(64-bits))
	}
	return n, nil
}

// Check refuses a value that is, or lists, a number that [Float] would refuse.
// Other text passes.
func Check(value string) error {
	for word := range strings.FieldsFuncSeq(value, func(r rune) bool { return strings.ContainsRune("[]{},:", r) }) {
		if word = strings.TrimSpace(word); numberLike.MatchString(word) {
			if _, err := Float(word, 64); err != nil {
				return err
			}
		}
	}
	return nil
}
