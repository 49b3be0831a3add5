package network

import (
	"context"
	"math"
	"slices"
)

// Approximate returns the methods that apply to a network, the most usual first. The network
// must be a single tree:
//
//   - one stage with lots, continuous review, a fixed lead time and customers who wait has
//     hadley_whitin, if it has a ShortageCost, and normal;
//   - a base-stock chain whose only cost of shortage is its customers' BackorderCost has shang_song;
//   - a depot and its shops under base stock have metric and, if the shops' lead times are fixed, graves.
//
// Advice sets every policy, whatever is marked to be found. It is nil if the method has no
// optimum, or if finding it is past a limit.
func Approximate(ctx context.Context, n Network, advise bool) ([]Approximation, error) {
	trees, err := forest(n)
	if err != nil || len(trees) > 1 {
		return nil, err
	}
	t := trees[0]
	var found []Approximation
	for _, m := range t.methods() {
		a := Approximation{Name: m.name, Title: m.title, AdvisedCost: math.NaN()}
		if m.outcomes != nil {
			if outcomes, err := m.outcomes(ctx, t); err == nil {
				a.Outcomes = make([]Outcome, len(outcomes))
				t.place(outcomes, a.Outcomes)
			}
		}
		if advise {
			if free := t.freed(); free.prepare() == nil {
				if cost, err := m.advise(ctx, free); err == nil {
					a.Advice, a.AdvisedCost = new(n.withPolicies(free)), cost
				}
			}
		}
		found = append(found, a)
	}
	if err := ctx.Err(); err != nil {
		return nil, err
	}
	return found, nil
}

// method is a textbook approximation. An error from either function means that it has no answer.
type method struct {
	name, title string
	outcomes    func(context.Context, tree) ([]Outcome, error)
	// advise sets the tree's policies, and returns the cost that it expects.
	advise func(context.Context, tree) (float64, error)
}

func (t tree) methods() (methods []method) {
	if n := t.nodes[0]; len(t.nodes) == 1 {
		hasLots := n.DemandSD > 0 || n.Quantity > 1 || n.FindQuantity || n.OrderCost > 0
		switch {
		case !hasLots || !n.continuous() || n.RandomLead || n.LostSales:
			return nil
		case n.ShortageCost > 0:
			return []method{hadleyWhitin, normalLots}
		}
		return []method{normalLots}
	}
	if !t.baseStock() {
		return nil
	}
	if t.plainChain() && t.keepsOrder() {
		methods = append(methods, shangSong)
	}
	if t.hasDepot() {
		methods = append(methods, metric)
		if t.keepsOrder() {
			methods = append(methods, graves)
		}
	}
	return methods
}

// freed returns a copy of the tree with every policy to be found.
func (t tree) freed() tree {
	t.nodes = slices.Clone(t.nodes)
	for i := range t.nodes {
		t.nodes[i].FindPoint, t.nodes[i].FindQuantity = true, true
	}
	return t
}
