package periodic

import (
	"errors"

	"example.com/stocktake.git/internal/numeric"
	"example.com/stocktake.git/internal/random"
	"example.com/stocktake.git/sim"
	"example.com/stocktake.git/sim/internal/shelf"
)

// Rule is how a [Shelf] is reordered. Times are in periods.
type Rule struct {
	Review    float64 // time between reviews; the first is at time 0
	LeadTime  sim.LeadTime
	LostSales bool
	// An order is raised to MinOrder, and then to whole packs. Either may be 0.
	MinOrder, Pack float64
}

// Check reports what is wrong with the rule, if anything.
func (r Rule) Check() error { return (*shelf.Rule)(&r).Check() }

// Order returns what a review orders when the position is a deficit below the level.
func (r Rule) Order(deficit float64) float64 { return (*shelf.Rule)(&r).Order(deficit) }

// Start is how a [Shelf] begins.
type Start struct {
	// Position is the stock on hand and on order.
	Position float64
	// PastDemand is a steady demand in each period before the first, which has left part
	// of the position on order. If it is 0, all is on hand.
	PastDemand float64
	// Seed and Replication choose any random lead times.
	Seed, Replication uint64
}

// Shelf is an item that is played period by period. It must come from [NewShelf].
type Shelf struct{ engine *shelf.Shelf }

// NewShelf returns a shelf at time 0.
func NewShelf(rule Rule, start Start) (Shelf, error) {
	if err := rule.Check(); err != nil {
		return Shelf{}, err
	}
	if !numeric.NonNegative(start.PastDemand) {
		return Shelf{}, errors.New("the past demand must be 0 or more")
	}
	streams := random.Streams{Seed: start.Seed, Replication: start.Replication}
	s := shelf.New(shelf.Rule(rule), start.Position, streams)
	if start.PastDemand > 0 {
		s.FillPipeline(start.PastDemand)
	}
	return Shelf{s}, nil
}

// Play runs one period, whose reviews order up to a level, and whose demand of 0 or more
// flows out evenly. A level that falls sends nothing back.
func (s Shelf) Play(level, demand float64) { s.engine.Play(level, demand) }

// Tally points to the totals so far, which the caller may clear between periods. Those of
// period ends, negative orders and a supplier stay 0.
func (s Shelf) Tally() *sim.Tally { return &s.engine.Tally }
