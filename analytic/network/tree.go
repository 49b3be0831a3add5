package network

import (
	"fmt"
	"math"
	"slices"

	"example.com/stocktake.git/analytic"
	"example.com/stocktake.git/internal/numeric"
)

// maxUnits bounds the points and lots that are counted in whole units.
const maxUnits = 1_000_000_000

// node is a stage in its tree.
type node struct {
	Stage
	index    int     // in the network
	children []int   // in the tree
	rate     float64 // of all that is asked of it
}

// tree has its root first, and every other stage after its supplier.
type tree struct {
	nodes   []node
	echelon bool
}

// forest checks a network, and splits it into trees.
func forest(n Network) ([]tree, error) {
	if len(n.Stages) == 0 {
		return nil, &analytic.InputError{Key: "stages", Reason: "needs at least one stage"}
	}
	supplied := make([][]int, len(n.Stages))
	for i, s := range n.Stages {
		if err := (node{Stage: s, index: i}).check(len(n.Stages)); err != nil {
			return nil, err
		}
		if s.Supplier != Outside {
			supplied[s.Supplier] = append(supplied[s.Supplier], i)
		}
	}
	var trees []tree
	reached := make([]bool, len(n.Stages))
	for root, s := range n.Stages {
		if s.Supplier != Outside {
			continue
		}
		nodes := []node{{Stage: s, index: root}}
		for i := 0; i < len(nodes); i++ {
			reached[nodes[i].index] = true
			for _, child := range supplied[nodes[i].index] {
				nodes[i].children = append(nodes[i].children, len(nodes))
				nodes = append(nodes, node{Stage: n.Stages[child], index: child})
			}
		}
		for i := len(nodes) - 1; i >= 0; i-- {
			nodes[i].rate = nodes[i].Demand
			for _, child := range nodes[i].children {
				nodes[i].rate += nodes[child].rate
			}
		}
		trees = append(trees, tree{nodes, n.Echelon})
	}
	if i := slices.Index(reached, false); i >= 0 {
		return nil, node{index: i}.blame("supplier", "leads into a loop of suppliers")
	}
	return trees, nil
}

func (n node) check(stages int) error {
	if n.Supplier < Outside || n.Supplier >= stages {
		return n.blame("supplier", "is not a stage of the network")
	}
	for _, input := range []struct {
		key   string
		value float64
	}{
		{"demand", n.Demand}, {"demand_sd", n.DemandSD}, {"lead_time", n.LeadTime}, {"review", n.Review},
		{"order_cost", n.OrderCost}, {"shortage_cost", n.ShortageCost}, {"unit_cost", n.UnitCost},
		{"holding_cost", n.HoldingCost}, {"backorder_cost", n.BackorderCost}, {"transit_cost", n.TransitCost},
		{"min_fill_rate", n.MinFillRate},
	} {
		if !numeric.NonNegative(input.value) {
			return n.blame(input.key, "must be finite, and 0 or more")
		}
	}
	switch {
	case !n.FindPoint && !numeric.Finite(n.ReorderPoint):
		return n.blame("reorder_point", "must be finite")
	case !n.FindQuantity && !numeric.NonNegative(n.Quantity):
		return n.blame("order_quantity", "must be finite, and 0 or more")
	}
	return nil
}

// blame refuses one of the stage's inputs.
func (n node) blame(key, reason string) error {
	return &analytic.InputError{Key: fmt.Sprintf("stage.%d.%s", n.index+1, key), Reason: reason}
}

func whole(x float64) bool { return x == math.Trunc(x) && math.Abs(x) <= maxUnits }

// continuous reports whether the stage is asked for something, and always watches its position.
func (n node) continuous() bool { return n.rate > 0 && n.Review == 0 && !n.PeriodEnd }

// oneForOne reports whether the stage orders a unit for each that Poisson customers take.
func (n node) oneForOne() bool { return n.continuous() && n.DemandSD == 0 && n.Quantity == 1 }

// baseStock reports whether every stage orders one for one, and lets demand wait.
func (t tree) baseStock() bool {
	return !slices.ContainsFunc(t.nodes, func(n node) bool { return !n.oneForOne() || n.LostSales })
}

// keepsOrder reports whether units pass from stage to stage in the order that they were asked for.
func (t tree) keepsOrder() bool {
	return !slices.ContainsFunc(t.nodes[1:], func(n node) bool { return n.RandomLead })
}

// serial reports whether the tree is a chain with customers only at its end.
func (t tree) serial() bool {
	return !slices.ContainsFunc(t.nodes[:len(t.nodes)-1], func(n node) bool { return len(n.children) != 1 || n.Demand > 0 })
}

// hasDepot reports whether there are other stages than the root, and it supplies them all.
func (t tree) hasDepot() bool { return len(t.nodes) > 1 && len(t.nodes[0].children) == len(t.nodes)-1 }

// levels returns the local base stocks, if the policies amount to such. An echelon
// level is the local one and the echelon levels of the stages supplied.
func (t tree) levels() ([]int, error) {
	levels, serial := make([]int, len(t.nodes)), t.serial()
	for i, n := range t.nodes {
		level := n.ReorderPoint + 1
		if t.echelon && len(n.children) > 0 {
			for _, child := range n.children {
				level -= t.nodes[child].ReorderPoint + 1
			}
			if level < 0 && !serial {
				return nil, ErrNoFormula
			}
		}
		if !whole(level) {
			return nil, ErrNoFormula
		}
		levels[i] = int(level)
	}
	return levels, nil
}

// setLevels gives the stages local base stocks, in the tree's kind of position.
func (t tree) setLevels(levels []int) {
	for i := len(t.nodes) - 1; i >= 0; i-- {
		n := &t.nodes[i]
		n.ReorderPoint = float64(levels[i] - 1)
		if t.echelon {
			for _, child := range n.children {
				n.ReorderPoint += t.nodes[child].ReorderPoint + 1
			}
		}
	}
}

// withPolicies returns a copy of the network with the policies of the trees.
func (n Network) withPolicies(trees ...tree) Network {
	n.Stages = slices.Clone(n.Stages)
	for _, t := range trees {
		for _, from := range t.nodes {
			n.Stages[from.index].ReorderPoint, n.Stages[from.index].Quantity = from.ReorderPoint, from.Quantity
		}
	}
	return n
}
