package history

import (
	"fmt"
	"math"
	"slices"
)

// ledger sums quantities by item and date as they are read, so that it is about as large
// as the result. What a cell means may be settled only by a later one, so it keeps both
// readings of a date or a number.
type ledger struct {
	books []book // by item
	cells int
	// shared counts the quantities that met another in their slot.
	shared, returns int
}

// book is one item's sums by slot, in millionths, which makes them the same in any row order.
type book struct {
	sums    []float64
	present []uint64
	// ifCommas is what to add where a comma turns out to be the decimal mark.
	ifCommas map[int]float64
}

func (b *book) has(slot int) bool { return b.present[slot/64]&(1<<(slot%64)) != 0 }

// add enters a quantity. A book that must grow makes room for at least minSlots, so that it seldom grows again.
func (l *ledger) add(item int32, slot, minSlots int, q quantity) error {
	for int(item) >= len(l.books) {
		l.books = append(l.books, book{})
	}
	b := &l.books[item]
	if slot >= len(b.sums) {
		size := max(slot+1, minSlots)
		if l.cells += size - len(b.sums); l.cells > maxValues {
			return fmt.Errorf("the file has more than the limit of %d quantities, or items × dates", maxValues)
		}
		b.sums = slices.Grow(b.sums, size-len(b.sums))[:size]
		b.present = slices.Grow(b.present, size/64+1-len(b.present))[:size/64+1]
	}
	x := firstReading(q)
	if q.comma != x && !math.IsNaN(q.comma) {
		if b.ifCommas == nil {
			b.ifCommas = map[int]float64{}
		}
		b.ifCommas[slot] += math.Round(q.comma*1e6) - math.Round(x*1e6)
	}
	l.shared, l.returns = l.shared+count(b.has(slot)), l.returns+count(x < 0)
	b.sums[slot] += math.Round(x * 1e6)
	b.present[slot/64] |= 1 << (slot % 64)
	return nil
}

func firstReading(q quantity) float64 {
	if math.IsNaN(q.point) {
		return q.comma
	}
	return q.point
}
