// Package sweep solves and simulates a scenario at every point of a grid, in
// one run or in shards that merge to the same bytes.
package sweep

import (
	"errors"
	"fmt"
	"math/big"
	"regexp"
	"slices"
	"strconv"
	"strings"

	"example.com/stocktake.git/cmd/stocktake/internal/decimal"
	"example.com/stocktake.git/scenarios"
	"example.com/stocktake.git/validation"
)

// Limits on a grid.
const (
	maxGridPoints = 1_000_000_000
	maxRunPoints  = 10_000_000 // in one run or shard
)

// axis is the values of one input: a list, or a range.
type axis struct {
	key    string
	size   int
	values []string
	// A range is exact, so that 0:1:0.1 ends at 1 and passes through 0.3.
	from, step *big.Rat
}

// Grid is every combination of some inputs' values. The last input varies fastest.
type Grid struct {
	axes []axis
	size int
}

// ParseGrid reads arguments such as KEY=A,B,C and KEY=FROM:TO:STEP.
func ParseGrid(arguments []string) (Grid, error) {
	g, size := Grid{}, 1.0
	for _, argument := range arguments {
		a, err := parseAxis(argument)
		if err == nil && slices.ContainsFunc(g.axes, func(other axis) bool { return other.key == a.key }) {
			err = errors.New("this input is varied twice")
		}
		if err != nil {
			return Grid{}, fmt.Errorf("--vary %.80s: %w", argument, err)
		}
		g.axes, size = append(g.axes, a), size*float64(a.size)
	}
	if size > maxGridPoints {
		return Grid{}, tooLarge(size)
	}
	g.size = int(size)
	return g, nil
}

func tooLarge(points float64) error {
	return fmt.Errorf("the grid has %.4g points; the limit is %d, and %d in one shard", points, maxGridPoints, maxRunPoints)
}

var thousands = regexp.MustCompile(`[0-9],0[0-9]{2}(,|$)`)

func parseAxis(argument string) (axis, error) {
	key, text, _ := strings.Cut(argument, "=")
	a := axis{key: strings.TrimSpace(key)}
	if a.key == "" || strings.TrimSpace(text) == "" {
		return a, errors.New("expected KEY=A,B,C or KEY=FROM:TO:STEP")
	}
	if strings.Contains(text, ":") && !strings.ContainsAny(text, "{[") {
		parts := strings.Split(text, ":")
		err := a.parseRange(parts)
		if err == nil && len(parts) == 2 && a.size == 1 && parts[0] != parts[1] {
			err = errors.New("a step of 1 leaves only the first value; give FROM:TO:STEP")
		}
		return a, err
	}
	if thousands.MatchString(text) {
		return a, errors.New("a comma separates values here; write numbers with no thousands separator")
	}
	for _, value := range SplitList(text) {
		if value == "" {
			return a, errors.New("the list has an empty value")
		}
		// Under a history stand names of files, items and columns, which may only look like numbers.
		if err := decimal.Check(value); err != nil && !strings.Contains(a.key, "demand_history") {
			return a, err
		}
		if x, err := decimal.Float(value, 64); err == nil {
			value = scenarios.Set(a.key, x).Value
		}
		a.values = append(a.values, value)
	}
	a.size = len(a.values)
	return a, nil
}

// SplitList splits at the commas that are not inside brackets.
func SplitList(text string) (parts []string) {
	depth, start := 0, 0
	for i, r := range text {
		switch {
		case r == '[' || r == '{':
			depth++
		case r == ']' || r == '}':
			depth--
		case r == ',' && depth <= 0:
			parts, start = append(parts, strings.TrimSpace(text[start:i])), i+1
		}
	}
	return append(parts, strings.TrimSpace(text[start:]))
}

func (a *axis) parseRange(parts []string) error {
	if len(parts) == 2 {
		parts = append(parts, "1")
	}
	if len(parts) != 3 {
		return errors.New("expected FROM:TO:STEP")
	}
	var numbers [3]*big.Rat
	for i, part := range parts {
		x, err := decimal.Float(strings.TrimSpace(part), 64)
		if err != nil {
			return fmt.Errorf("%w; expected FROM:TO:STEP", err)
		}
		numbers[i], _ = new(big.Rat).SetString(strconv.FormatFloat(x, 'g', -1, 64))
	}
	a.from, a.step = numbers[0], numbers[2]
	span := new(big.Rat).Sub(numbers[1], a.from)
	if a.step.Sign() == 0 || span.Sign()*a.step.Sign() < 0 {
		return errors.New("the step must lead from FROM to TO, and may not be 0")
	}
	span.Quo(span, a.step)
	if steps, _ := span.Float64(); steps >= maxGridPoints {
		return tooLarge(min(steps+1, 1e300))
	}
	a.size = int(new(big.Int).Quo(span.Num(), span.Denom()).Int64()) + 1
	return nil
}

func (a *axis) setting(i int) scenarios.Setting {
	if a.values != nil {
		return scenarios.Setting{Key: a.key, Value: a.values[i]}
	}
	exact := new(big.Rat).SetInt64(int64(i))
	x, _ := exact.Add(a.from, exact.Mul(exact, a.step)).Float64()
	return scenarios.Set(a.key, x)
}

func (g Grid) point(number int) validation.Point {
	point := make(validation.Point, len(g.axes))
	for i := len(g.axes) - 1; i >= 0; i-- {
		a := &g.axes[i]
		point[i], number = a.setting(number%a.size), number/a.size
	}
	return point
}
