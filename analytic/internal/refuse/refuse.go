// Package refuse words the refusals that several models share.
package refuse

import (
	"fmt"

	"example.com/stocktake.git/analytic"
)

// Input blames the input at key.
func Input(key, format string, args ...any) error {
	return &analytic.InputError{Key: key, Reason: fmt.Sprintf(format, args...)}
}

// BuyerKey returns the path of an input of the buyer with the given index.
func BuyerKey(index int, key string) string { return fmt.Sprintf("buyer.%d.%s", index+1, key) }

// NoBestSize explains why fixed/x + holding·x has no minimum, if it has none.
// The keys are those of the two costs.
func NoBestSize(fixed, holding float64, fixedKey, holdingKey string) error {
	if fixed <= 0 {
		return Input(fixedKey, "no optimum exists: with no fixed cost, a shorter cycle is always cheaper")
	}
	if holding <= 0 {
		return Input(holdingKey, "no optimum exists: with no holding cost, a longer cycle is always cheaper")
	}
	return nil
}

// FreeShipments refuses to choose a count whose shipments cost nothing.
func FreeShipments(costKey, countKey string) error {
	return Input(costKey, "no optimum can be found: at a cost of 0, nothing limits the number of shipments; give a cost, or %s", countKey)
}

// TooMany refuses a best count that lies past the solvers' limit.
func TooMany(countKey string) error {
	return Input(countKey, "the best number of shipments is too large to find (the limit is %d); give it", analytic.MaxCount)
}

// Count refuses a count that is out of range.
func Count(key string, count, least int) error {
	if count < least || count > 10*analytic.MaxCount {
		return Input(key, "%d is out of range; allowed: %d to %d", count, least, 10*analytic.MaxCount)
	}
	return nil
}

// Counts refuses a list that is not one positive count for each buyer.
func Counts(key string, counts []int, buyers int) error {
	if len(counts) != buyers {
		return Input(key, "has %d entries; give one for each of the %d buyers", len(counts), buyers)
	}
	total := 0
	for i, count := range counts {
		if Count(key, count, 1) != nil {
			return Count(fmt.Sprintf("%s.%d", key, i+1), count, 1)
		}
		total += count
	}
	if total > 10*analytic.MaxCount {
		return Input(key, "makes %d shipments in a cycle; the limit is %d", total, 10*analytic.MaxCount)
	}
	return nil
}

// UnlessOneBuyer refuses a chain that is invalid or has several buyers.
func UnlessOneBuyer(c analytic.Chain, what string) error {
	if len(c.Buyers) > 1 {
		return Input("buyers", "%s takes one buyer, not %d", what, len(c.Buyers))
	}
	return c.Check()
}
