package engine

import (
	"slices"

	"example.com/stocktake.git/sim/internal/machine"
)

// maxSpreadStarts bounds the even selection, of which at least half is always kept. A
// dependence on one start in ten escapes so many about once in a thousand times.
const maxSpreadStarts = 128

// startSelection keeps a few of the many starts that it is offered.
type startSelection struct {
	// least and greatest have, for each state, the start at which it was so.
	least, greatest []*machine.Snapshot
	// spread has every 2^halvings-th start.
	spread            []*machine.Snapshot
	offered, halvings int
}

func (s *startSelection) offer(start *machine.Snapshot) {
	if s.offered == 0 {
		s.least = slices.Repeat([]*machine.Snapshot{start.Clone()}, len(start.States))
		s.greatest = slices.Clone(s.least)
	}
	for i, x := range start.States {
		if x < s.least[i].States[i] {
			s.least[i] = start.Clone()
		}
		if x > s.greatest[i].States[i] {
			s.greatest[i] = start.Clone()
		}
	}
	if s.offered%(1<<s.halvings) == 0 {
		s.spread = append(s.spread, start.Clone())
	}
	s.offered++
	if len(s.spread) == maxSpreadStarts {
		for i := range maxSpreadStarts / 2 {
			s.spread[i] = s.spread[2*i]
		}
		s.spread = s.spread[:maxSpreadStarts/2]
		s.halvings++
	}
}
