package network

import (
	"cmp"
	"context"
	"slices"
)

// outstanding visits each stage of a base-stock tree with the distribution of the units that
// it has ordered and not received, given the local levels.
//
// At the root that is Poisson, for any independent lead times (Palm, 1938). Elsewhere it is
// the demand of the last lead time, and what the supplier owed the stage before that. Each
// unit that a supplier owes belongs to a stage with a chance in proportion to its demand,
// so that part is a binomial split of the backlog (Simon, 1971; Graves, 1985).
func (t tree) outstanding(ctx context.Context, levels []int, visit func(i int, d pmf)) error {
	if t.tooLarge() {
		return ErrNoFormula
	}
	work := budget{ctx: ctx}
	owed := make([]pmf, len(t.nodes))
	owed[0] = certain(0)
	for i, n := range t.nodes {
		d, err := work.sum(owed[i], poisson(n.rate*n.LeadTime))
		if err != nil {
			return err
		}
		owed[i] = pmf{}
		visit(i, d)
		if len(n.children) == 0 {
			continue
		}
		// A split of a split is a split, so each stage's part comes from the next larger one's,
		// which is far shorter than the whole backlog.
		part, rate := d.excess(levels[i]), n.rate
		for _, child := range slices.SortedFunc(slices.Values(n.children), func(a, b int) int {
			return cmp.Compare(t.nodes[b].rate, t.nodes[a].rate)
		}) {
			if part, err = work.thin(part, share(t.nodes[child].rate, rate)); err != nil {
				return err
			}
			owed[child], rate = part, t.nodes[child].rate
		}
	}
	return nil
}

// tooLarge reports whether the units on their way are too many to tabulate.
func (t tree) tooLarge() bool {
	total := 0.0
	for i := range t.nodes {
		total += t.nodes[i].rate * t.nodes[i].LeadTime
	}
	return !(total <= maxMean)
}

// baseStockOutcome prices a stage that orders one for one. Its net stock crosses each
// value as often up as down, so as many orders as customers find no backlog.
func (n *node) baseStockOutcome(s standing) Outcome { return n.outcome(s, n.rate, s.ready) }

// source visits each stage with its outstanding orders, exactly or not, given the local levels.
type source func(ctx context.Context, levels []int, visit func(i int, d pmf)) error

// outcomes prices a base-stock tree at the given local levels.
func (t tree) outcomes(ctx context.Context, levels []int, from source) ([]Outcome, error) {
	outcomes := make([]Outcome, len(t.nodes))
	var standings table
	err := from(ctx, levels, func(i int, d pmf) {
		standings.fill(d)
		outcomes[i] = t.nodes[i].baseStockOutcome(standings.at(levels[i]))
	})
	return outcomes, err
}
