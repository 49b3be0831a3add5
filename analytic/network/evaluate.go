package network

import (
	"context"

	"example.com/stocktake.git/internal/numeric"
)

// Evaluate returns each stage's exact outcome, or [ErrNoFormula]. Each tree must be one of:
//
//   - one stage with Poisson demand and a fixed lead time, under (r, Q) or periodic
//     (r, nQ) (Hadley and Whitin, 1963);
//   - one stage with Poisson demand and lost sales, under continuous base stock (Erlang, 1917);
//   - one stage with Brownian demand and a fixed lead time, under continuous (r, Q);
//   - any tree with Poisson demand under continuous base stock, in which only the root's lead
//     time may be random (Palm, 1938; Graves, 1985). Unless it is a chain, echelon levels
//     must leave each supplier a local level of 0 or more.
//
// Bad input gets an *analytic.InputError.
func Evaluate(ctx context.Context, n Network) ([]Outcome, error) {
	trees, err := forest(n)
	if err != nil {
		return nil, err
	}
	all := make([]Outcome, len(n.Stages))
	for _, t := range trees {
		outcomes, err := t.evaluate(ctx)
		if err != nil {
			return nil, err
		}
		t.place(outcomes, all)
	}
	if !numeric.Finite(totalCost(all)) {
		return nil, ErrNoFormula
	}
	return all, nil
}

// place copies a tree's outcomes to their stages' positions in the network.
func (t tree) place(outcomes, all []Outcome) {
	for i, o := range outcomes {
		all[t.nodes[i].index] = o
	}
}

// family is a kind of tree that has formulas of its own.
type family uint8

const (
	unknown family = iota
	poissonLots
	lostSales
	brownianLots
	baseStockTree
)

func (t tree) family() family {
	switch n := &t.nodes[0]; {
	case len(t.nodes) > 1:
		if t.baseStock() && t.keepsOrder() {
			return baseStockTree
		}
	case n.DemandSD > 0:
		if n.continuous() && !n.RandomLead && !n.LostSales && numeric.Positive(n.Quantity) {
			return brownianLots
		}
	case !whole(n.ReorderPoint) || !whole(n.Quantity) || n.Quantity < 1:
	case n.oneForOne() && n.LostSales:
		return lostSales
	case n.oneForOne():
		return poissonLots
	case !n.LostSales && !n.RandomLead && (n.continuous() || n.rate > 0 && n.Review > 0):
		return poissonLots
	}
	return unknown
}

func (t tree) evaluate(ctx context.Context) ([]Outcome, error) {
	if err := ctx.Err(); err != nil {
		return nil, err
	}
	switch n := &t.nodes[0]; t.family() {
	case poissonLots:
		l, err := newLots(ctx, n)
		if err != nil {
			return nil, err
		}
		return []Outcome{l.evaluate(int(n.ReorderPoint), int(n.Quantity))}, nil
	case lostSales:
		o, err := evaluateLoss(n)
		return []Outcome{o}, err
	case brownianLots:
		return []Outcome{brownian(n).evaluate(n.ReorderPoint, n.Quantity)}, nil
	case baseStockTree:
		levels, err := t.levels()
		if err != nil {
			return nil, err
		}
		return t.outcomes(ctx, levels, t.outstanding)
	}
	return nil, ErrNoFormula
}
