package network

import (
	"context"
	"math"
	"slices"
)

// plainChain reports whether the tree is the serial system of Clark and Scarf: beside
// holding, only the customers' waiting costs anything that depends on the levels.
func (t tree) plainChain() bool {
	return t.serial() && !slices.ContainsFunc(t.nodes, func(n node) bool {
		return n.ShortageCost > 0 || n.MinFillRate > 0 || (n.BackorderCost > 0 && len(n.children) > 0)
	})
}

// checkChain refuses a plain chain that has no best levels.
func (t tree) checkChain() error {
	end := t.nodes[len(t.nodes)-1]
	for _, n := range t.nodes {
		n.BackorderCost, n.FindPoint = end.BackorderCost, false
		if err := n.checkHolding(); err != nil {
			return err
		}
	}
	if t.tooLarge() {
		return ErrNoFormula
	}
	end.FindPoint = true
	return end.checkCosts()
}

// supplierHolding is the local holding rate one stage up a chain.
func (t tree) supplierHolding(i int) float64 {
	if i == 0 {
		return 0
	}
	return t.nodes[i-1].HoldingCost
}

// unbounded is the echelon level of a stage that takes all that its supplier has.
const unbounded = math.MaxInt

// localLevels turns a chain's echelon levels into local ones. A level above the supplier's
// can never be reached, so it comes down to that.
func localLevels(echelon []int) []int {
	levels := slices.Clone(echelon)
	for i := 1; i < len(levels); i++ {
		levels[i] = min(levels[i], levels[i-1])
		levels[i-1] -= levels[i]
	}
	return levels
}

// clarkScarf returns the best local levels of a plain chain, by the recursion of Clark and
// Scarf (1960) in the form of Chen and Zheng (1994), from the customers up.
//
// It works on second differences of the cost, which are weights on the positions: one more
// unit at y saves the weight above y. A lead time convolves the weights with its demand. The
// best level has just the echelon holding rate above it, and stopping there cuts that off.
func (t tree) clarkScarf(ctx context.Context) ([]int, error) {
	if err := t.checkChain(); err != nil {
		return nil, err
	}
	end := t.nodes[len(t.nodes)-1]
	total, cheapest := end.BackorderCost+end.HoldingCost, end.HoldingCost
	echelon, weights, work := make([]int, len(t.nodes)), certain(0), budget{ctx: ctx}
	for i, n := range slices.Backward(t.nodes) {
		var err error
		if weights, err = work.sum(weights, poisson(n.rate*n.LeadTime)); err != nil {
			return nil, err
		}
		above := t.supplierHolding(i)
		if above >= cheapest {
			echelon[i] = unbounded // stock is no dearer further down
			continue
		}
		cut, top := (cheapest-above)/total, len(weights.p)-1
		for ; top > 0 && weights.p[top] <= cut*(1+tie); top-- {
			cut -= weights.p[top]
		}
		weights.p = weights.p[:top+1]
		weights.p[top] -= cut
		echelon[i], cheapest = weights.last(), above
	}
	return localLevels(echelon), nil
}
