package network

import (
	"context"
	"iter"
	"math"
	"slices"
)

// maxSweep bounds the depot's levels times the entries in its different shops' tables.
const maxSweep = 1e9

// depot is a base-stock tree whose root supplies all the other stages, its shops.
type depot struct {
	tree
	orders    pmf // the depot's outstanding ones
	standings table
	// fit, if it is set, stands in for the exact distribution of a shop's outstanding orders.
	fit       func(mean, variance float64) pmf
	variances []float64 // of the depot's backlog, at each row of standings
}

func newDepot(t tree, fit func(mean, variance float64) pmf) (depot, error) {
	if t.tooLarge() {
		return depot{}, ErrNoFormula
	}
	d := depot{tree: t, fit: fit, orders: poisson(t.nodes[0].rate * t.nodes[0].LeadTime)}
	d.standings = tabulate(d.orders)
	d.variances = make([]float64, len(d.standings.rows))
	for i := len(d.variances) - 1; i > 0; i-- {
		s := d.standings.rows[i]
		d.variances[i-1] = d.variances[i] + s.ready*(s.short+2*s.backlog)
	}
	return d, nil
}

// fitted is what the fit makes of a shop's outstanding orders, at a level of the depot.
func (d depot) fitted(shop *node, level int) pmf {
	c, own := share(shop.rate, d.nodes[0].rate), shop.rate*shop.LeadTime
	backlog := d.standings.at(level).backlog
	variance := d.variances[min(max(level, d.standings.first), d.standings.last())-d.standings.first]
	return d.fit(own+c.heads*backlog, own+c.heads*(c.tails*backlog+c.heads*variance))
}

// outstanding is the tree's, or else what the fit makes of it. Only the depot's level matters.
func (d depot) outstanding(ctx context.Context, levels []int, visit func(i int, d pmf)) error {
	if d.fit == nil {
		return d.tree.outstanding(ctx, levels, visit)
	}
	if -levels[0] > maxMean {
		return ErrNoFormula
	}
	visit(0, d.orders)
	for i := 1; i < len(d.nodes) && ctx.Err() == nil; i++ {
		visit(i, d.fitted(&d.nodes[i], levels[0]))
	}
	return ctx.Err()
}

// sweep yields a shop's outstanding orders at each level of the depot, from the highest
// that matters down to lowest. Each level down owes one more unit, which is one more coin.
func (d depot) sweep(shop *node, lowest int) iter.Seq2[int, pmf] {
	return func(yield func(int, pmf) bool) {
		own, c := poisson(shop.rate*shop.LeadTime), share(shop.rate, d.nodes[0].rate)
		empty := pmf{own.first, []float64{0}} // the chances where the depot has no stock
		var all pmf
		for level := d.standings.last(); level >= lowest; level-- {
			switch {
			case d.fit != nil:
				all = d.fitted(shop, level)
			case level < d.orders.first:
				empty.toss(c)
				empty = empty.trimmed()
				all = empty
			default:
				if level <= d.orders.last() {
					empty.toss(c)
					empty.mix(d.orders.p[level-d.orders.first], own)
				}
				all.first, all.p = empty.first, append(all.p[:0], empty.p...)
				all.mix(d.standings.at(level).ready, own)
			}
			if !yield(level, all.trimmed()) {
				return
			}
		}
	}
}

// costAt is the cost of stock, backlog and shortages, or infinity if the target is missed.
func (n *node) costAt(s standing) float64 {
	if !n.meets(s.ready) {
		return math.Inf(1)
	}
	return n.stockCost(s)
}

// bestLevel returns a shop's level, and its cost there. It tries them all, since a
// depot's backlog is not log-concave.
func (n *node) bestLevel(t table) (level int, cost float64) {
	if !n.FindPoint {
		level = int(n.ReorderPoint) + 1
		return level, n.costAt(t.at(level))
	}
	cost = math.Inf(1)
	for i, row := range t.rows {
		if n.HoldingCost*row.stock > cost {
			break
		}
		if c := n.costAt(row); cheaper(c, cost) {
			level, cost = t.first+i, c
		}
	}
	return level, cost
}

// best returns the local levels of least cost. Given the depot's level, each shop is a
// problem of its own (Axsäter, 1990).
func (d depot) best(ctx context.Context) ([]int, error) {
	root := &d.nodes[0]
	for i := range d.nodes[1:] {
		if shop := &d.nodes[i+1]; shop.FindPoint {
			if err := shop.checkCosts(); err != nil {
				return nil, err
			}
		}
	}
	levels := make([]int, len(d.nodes))
	levels[0] = int(root.ReorderPoint) + 1
	if root.FindPoint {
		var err error
		if levels[0], err = d.bestDepotLevel(ctx); err != nil {
			return nil, err
		}
	}
	var standings table
	var missed error
	err := d.outstanding(ctx, levels, func(i int, orders pmf) {
		standings.fill(orders)
		if i > 0 {
			levels[i], _ = d.nodes[i].bestLevel(standings)
		}
		if missed == nil && !d.nodes[i].meets(standings.at(levels[i]).ready) {
			missed = d.nodes[i].missesTarget()
		}
	})
	if err != nil {
		return nil, err
	}
	return levels, missed
}

// bestDepotLevel tries every level of 0 or more, since the cost has many dips. If none
// meets the targets, it returns the highest.
func (d depot) bestDepotLevel(ctx context.Context) (int, error) {
	root := &d.nodes[0]
	if err := root.checkHolding(); err != nil {
		return 0, err
	}
	lowest, highest := d.lowestLevel(), d.standings.last()
	shops, counts := d.kinds()
	if d.sweepSize(shops)*float64(highest-lowest+1) > maxSweep {
		return 0, ErrNoFormula
	}
	costs := make([]float64, highest-lowest+1)
	var standings table
	for i, shop := range shops {
		for level, orders := range d.sweep(shop, lowest) {
			if err := ctx.Err(); err != nil {
				return 0, err
			}
			standings.fill(orders)
			_, cost := shop.bestLevel(standings)
			costs[level-lowest] += counts[i] * cost
		}
	}
	best, least := highest, math.Inf(1)
	for i, cost := range costs {
		if cost += root.costAt(d.standings.at(lowest + i)); cheaper(cost, least) {
			best, least = lowest+i, cost
		}
	}
	return best, nil
}

// lowestLevel is the least that the depot need try. Once it never has stock, a lower level only
// adds independent noise to its shops' orders. That cannot help shops that are free to adapt.
func (d depot) lowestLevel() int {
	if d.serial() || slices.ContainsFunc(d.nodes[1:], func(n node) bool { return !n.FindPoint || n.MinFillRate > 0 }) {
		return 0
	}
	return d.orders.first
}

// kinds returns one of each kind of shop, and how many there are of it.
func (d depot) kinds() (shops []*node, counts []float64) {
	seen := map[Stage]int{}
	for i := range d.nodes[1:] {
		shop := &d.nodes[i+1]
		kind, ok := seen[shop.Stage]
		if !ok {
			kind, shops, counts = len(shops), append(shops, shop), append(counts, 0)
			seen[shop.Stage] = kind
		}
		counts[kind]++
	}
	return shops, counts
}

// sweepSize estimates the entries in the shops' tables, at one level of the depot.
func (d depot) sweepSize(shops []*node) (entries float64) {
	for _, shop := range shops {
		owed := shop.rate * d.nodes[0].LeadTime
		entries += 40 + 33*math.Sqrt(owed+shop.rate*shop.LeadTime)
	}
	if d.fit != nil {
		entries *= 3 // a fitted table is made afresh at each level
	}
	return entries
}
