package chain

import (
	"math"
	"math/bits"
	"slices"

	"example.com/stocktake.git/internal/numeric"
)

// table numbers lists of words. Two lists are the same if they are equal but for rounding, and the first stands for
// both.
type table struct {
	words []float64
	ends  []int
	// places is a hash table, with open addressing, of each list's number plus 1.
	places []int32
	// mismatch is the largest relative difference between two words that were taken as equal.
	mismatch float64
}

// droppedBits of a fraction's 52 are ignored, which leaves about ten digits. A whole number keeps them all.
const droppedBits = 20

func rounded(x float64) uint64 {
	word := math.Float64bits(x + 0)
	if x == math.Trunc(x) {
		return word
	}
	return (word + 1<<(droppedBits-1)) >> droppedBits << droppedBits
}

func hashOf(words []float64) (hash uint64) {
	for _, x := range words {
		// A small whole number differs from another only in its high bits, which a product would lose.
		hash = numeric.Mix(hash, bits.ReverseBytes64(rounded(x)))
	}
	return hash ^ hash>>32
}

func (t *table) size() int { return len(t.ends) }

func (t *table) at(number int32) []float64 {
	start := 0
	if number > 0 {
		start = t.ends[number-1]
	}
	return t.words[start:t.ends[number]]
}

// placeOf returns where a list stands in the hash table, or would.
func (t *table) placeOf(words []float64) *int32 {
	mask := uint64(len(t.places) - 1) //nolint:gosec // it has places
	same := func(a, b float64) bool { return a == b || rounded(a) == rounded(b) }
	for i := hashOf(words); ; i++ {
		place := &t.places[i&mask]
		if *place == 0 || slices.EqualFunc(t.at(*place-1), words, same) {
			return place
		}
	}
}

// find changes nothing, so several goroutines may call it.
func (t *table) find(words []float64) (number int32, found bool) {
	if t.places == nil {
		return 0, false
	}
	place := *t.placeOf(words)
	return place - 1, place != 0
}

// add returns a list's number, which is the next one if it is new.
func (t *table) add(words []float64) int32 {
	if 2*t.size() >= len(t.places) {
		t.grow()
	}
	place := t.placeOf(words)
	if *place == 0 {
		t.words = append(t.words, words...)
		t.ends = append(t.ends, len(t.words))
		*place = numberOf(t.size())
		return *place - 1
	}
	for i, x := range t.at(*place - 1) {
		if x != words[i] {
			t.mismatch = max(t.mismatch, math.Abs(words[i]/x-1))
		}
	}
	return *place - 1
}

func (t *table) grow() {
	const firstPlaces = 256
	t.places = make([]int32, max(firstPlaces, 4*len(t.places)))
	for number := range numberOf(t.size()) {
		*t.placeOf(t.at(number)) = number + 1
	}
}

// numberOf is a count as the number of a state or an action. The limits keep it in range.
func numberOf(count int) int32 { return int32(count) } //nolint:gosec // see above
