// Package network simulates trees of stages under random demand, order by order: one
// stage under (r, Q), stages in series, or a depot and its shops.
//
// A supplier that is short ships what it has, and the rest as it arrives. Customers and
// orders are served first come, first served. At one instant arrivals come first, then
// reviews from the bottom of the tree up, then customers. Every run checks that no unit
// appears or vanishes.
//
// Stages are indexed from 0 in slices, and numbered from 1 in messages.
package network

import (
	"errors"
	"fmt"
	"math"

	"example.com/stocktake.git/internal/numeric"
	"example.com/stocktake.git/sim"
)

// Outside is the Supplier of a stage whose source never runs short.
const Outside = -1

// Network is one tree of stages, or several.
type Network struct {
	Stages []Stage
	// Echelon has each policy watch the sum of the positions from its stage down, and not
	// its own position: on hand + on order − backlog.
	Echelon bool
}

// Stage is one stock, with its policy.
type Stage struct {
	Name     string       // in a trace; "" for "stage 1" and so on
	Supplier int          // an index into the stages, or Outside
	Demand   sim.Demand   // of its own customers, or nil
	LeadTime sim.LeadTime // from dispatch to arrival
	// LostSales turns away the customers who find no stock. Other stages still wait.
	LostSales bool
	// Opening is the net stock at time 0; nil for the highest position of its policy.
	Opening *float64

	// Review is the time between reviews, or 0 for continuous review.
	Review float64
	// PeriodEnd measures the stock and the backlog as each review interval ends, and
	// not over time.
	PeriodEnd bool

	// The stage orders when its position is at or below the reorder point, Point.
	//
	//	(r, Q)      Point is r, and it orders the fewest lots of Quantity that pass r
	//	(s, S)      Point is s, Quantity is 0, and it orders up to Level
	//	base stock  the same, with Point equal to Level
	Point, Level, Quantity float64
}

// check reports the first value that makes no sense, or a loop of suppliers.
func (n Network) check() error {
	if len(n.Stages) == 0 {
		return errors.New("a network needs a stage")
	}
	for i, s := range n.Stages {
		if s.Supplier < Outside || s.Supplier >= len(n.Stages) {
			return fmt.Errorf("stage %d: its supplier is neither a stage nor Outside", i+1)
		}
		if err := s.check(); err != nil {
			return fmt.Errorf("stage %d: %w", i+1, err)
		}
	}
	// Each walk goes upstream until it meets a stage that has been seen, and has found a
	// loop if it saw that stage itself.
	seenBy := make([]int, len(n.Stages))
	for first := range n.Stages {
		walk := first + 1
		at := first
		for at != Outside && seenBy[at] == 0 {
			seenBy[at] = walk
			at = n.Stages[at].Supplier
		}
		if at != Outside && seenBy[at] == walk {
			return fmt.Errorf("stage %d: its suppliers form a loop", at+1)
		}
	}
	return nil
}

func (s Stage) check() error {
	// A System checks the distributions. No lead time is too long for this review.
	system := sim.System{Demand: s.Demand, LeadTime: s.LeadTime, Review: math.MaxFloat64}
	if s.Demand == nil {
		system.Demand = sim.Normal{Mean: 1}
	}
	if err := system.Check(); err != nil {
		return err
	}
	switch {
	case !numeric.NonNegative(s.Review, s.Quantity):
		return errors.New("the review interval and the quantity must be 0 or more")
	case !numeric.Finite(s.Point) || !numeric.Finite(s.Level) || (s.Opening != nil && !numeric.Finite(*s.Opening)):
		return errors.New("the reorder point, the level and the opening stock must be finite")
	case s.Quantity == 0 && s.Point > s.Level:
		return errors.New("the reorder point may not exceed the level")
	case s.PeriodEnd && s.Review == 0:
		return errors.New("measuring at period ends needs a review interval")
	}
	return nil
}
