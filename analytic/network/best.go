package network

import (
	"context"
	"slices"
)

// Best returns the network with the policy of least total cost, or [ErrNoFormula]. It changes
// only what is to be found, and ties go to the smaller value. Each tree must be one of:
//
//   - one stage that [Evaluate] covers (for Poisson lots, Federgruen and Zheng, 1992);
//   - a base-stock chain with every level to be found, no targets, and no cost of shortage
//     but its customers' BackorderCost (Clark and Scarf, 1960);
//   - a depot and its shops under base stock (Axsäter, 1990).
//
// The local level found for a supplier is 0 or more: it never holds orders back on purpose.
// Where no optimum exists, or a target cannot be met, the error is an *analytic.InputError.
func Best(ctx context.Context, n Network) (Network, error) {
	trees, err := forest(n)
	if err != nil {
		return n, err
	}
	for _, t := range trees {
		if err := t.solve(ctx); err != nil {
			return n, err
		}
	}
	return n.withPolicies(trees...), nil
}

// solve sets what is to be found.
func (t tree) solve(ctx context.Context) error {
	if err := t.prepare(); err != nil {
		return err
	}
	root := &t.nodes[0]
	switch family := t.family(); {
	case ctx.Err() != nil:
		return ctx.Err()
	case !slices.ContainsFunc(t.nodes, func(n node) bool { return n.FindPoint || n.FindQuantity }):
		return t.checkTargets(ctx)
	case family == brownianLots:
		best, err := brownian(root).best(ctx)
		root.ReorderPoint, root.Quantity = best.point, best.lot
		return err
	case slices.ContainsFunc(t.nodes, func(n node) bool {
		return n.FindQuantity && (family != poissonLots || n.RandomLead)
	}):
		return ErrNoFormula
	case family == poissonLots:
		l, err := newLots(ctx, root)
		if err != nil {
			return err
		}
		return l.best(ctx)
	case family == lostSales:
		return bestLoss(root)
	case family == baseStockTree:
		levels, err := t.bestLevels(ctx)
		if err == nil {
			t.setLevels(levels)
		}
		return err
	}
	return ErrNoFormula
}

// prepare checks the targets, and clears what is to be found: it may hold anything.
func (t tree) prepare() error {
	for i := range t.nodes {
		n := &t.nodes[i]
		if n.MinFillRate >= 1 {
			return n.blame("min_fill_rate", "must be below 1")
		}
		if n.FindPoint {
			n.ReorderPoint = 0
		}
		if n.FindQuantity {
			n.Quantity = 1
		}
	}
	return nil
}

// checkTargets refuses a given policy that misses one.
func (t tree) checkTargets(ctx context.Context) error {
	if !slices.ContainsFunc(t.nodes, func(n node) bool { return n.MinFillRate > 0 }) {
		return nil
	}
	outcomes, err := t.evaluate(ctx)
	if err != nil {
		return err
	}
	for i, o := range outcomes {
		if !t.nodes[i].meets(o.FillRate) {
			return t.nodes[i].missesTarget()
		}
	}
	return nil
}

// bestLevels returns the best local levels of a base-stock tree.
func (t tree) bestLevels(ctx context.Context) ([]int, error) {
	switch {
	case t.plainChain() && !slices.ContainsFunc(t.nodes, func(n node) bool { return !n.FindPoint }):
		return t.clarkScarf(ctx)
	case !t.hasDepot(), slices.ContainsFunc(t.nodes, func(n node) bool { return !whole(n.ReorderPoint) }):
		return nil, ErrNoFormula
	case t.echelon && !t.nodes[0].FindPoint:
		return nil, ErrNoFormula // the shops share a fixed total, so they are not separate
	}
	d, err := newDepot(t, nil)
	if err != nil {
		return nil, err
	}
	return d.best(ctx)
}
