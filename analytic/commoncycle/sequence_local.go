package commoncycle

import (
	"cmp"
	"slices"
)

// descend improves the best policy by small changes, until none helps or the
// stage's work is spent.
func (s *sequencer) descend() {
	s.work = stageWork
	s.trySpread(s.best.Shipments)
	for improved := true; improved; {
		improved = s.freeCounts && s.recount() || s.moveLots() || s.freeCounts && s.addOrDropLots()
	}
}

// trySpread tries making the lots in the order in which they are needed, if
// every buyer runs out as the cycle starts.
func (s *sequencer) trySpread(counts []int) bool {
	type lot struct{ buyer, earlier int }
	lots := make([]lot, 0, lotCount(counts))
	for i, n := range counts {
		for earlier := range n {
			lots = append(lots, lot{i, earlier})
		}
	}
	slices.SortFunc(lots, func(a, b lot) int {
		return cmp.Or(cmp.Compare(a.earlier*counts[b.buyer], b.earlier*counts[a.buyer]), cmp.Compare(a.buyer, b.buyer))
	})
	sequence := make([]int, len(lots))
	for at, l := range lots {
		sequence[at] = l.buyer
	}
	const sorting = 10 // the work of sorting a lot, against that of pricing it
	s.work -= sorting * len(lots)
	return s.try(sequence)
}

// recount gives each buyer in turn more lots or fewer, in strides that double.
func (s *sequencer) recount() (improved bool) {
	for i := range s.chain.Buyers {
		for _, by := range []int{1, -1} {
			for ; s.work > 0; by *= 2 {
				counts := slices.Clone(s.best.Shipments)
				if counts[i] += by; counts[i] < 1 || !s.trySpread(counts) {
					break
				}
				improved = true
			}
		}
	}
	return improved
}

// moveLots moves single lots earlier and later, by the least distance that helps.
func (s *sequencer) moveLots() (improved bool) {
	lots := len(s.best.Sequence)
	moved := make([]int, lots)
	move := func(from, to int) bool {
		copy(moved, s.best.Sequence)
		return s.try(slices.Insert(slices.Delete(moved, from, from+1), to, s.best.Sequence[from]))
	}
	for distance := 1; distance < lots && !improved; distance++ {
		for at := 0; at+distance < lots && s.work > 0; at++ {
			improved = move(at, at+distance) || move(at+distance, at) || improved
		}
	}
	return improved
}

// addOrDropLots stops at the first lot whose removal or insertion helps.
func (s *sequencer) addOrDropLots() bool {
	sequence := s.best.Sequence
	for at := 0; at <= len(sequence) && s.work > 0; at++ {
		if at < len(sequence) && s.try(slices.Concat(sequence[:at], sequence[at+1:])) {
			return true
		}
		for i := range s.chain.Buyers {
			if s.work > 0 && s.try(slices.Concat(sequence[:at], []int{i}, sequence[at:])) {
				return true
			}
		}
	}
	return false
}
