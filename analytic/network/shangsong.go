package network

import (
	"context"
	"slices"
)

// shangSong is the heuristic of Shang and Song (2003). Two newsvendors who face the demand over
// all the lead times from a stage down bound its echelon level: one holds at the echelon rate, and
// one at the sum of those from the stage down. The advice is the mean of the two, rounded down.
// The cost expected is their upper bound, which is the second newsvendor's at the root.
var shangSong = method{
	name: "shang_song", title: "the newsvendor bounds (Shang and Song, 2003)",
	advise: func(ctx context.Context, t tree) (float64, error) {
		if err := t.checkChain(); err != nil {
			return 0, err
		}
		end := &t.nodes[len(t.nodes)-1]
		echelon, work := make([]int, len(t.nodes)), budget{ctx: ctx}
		var demand table
		var mean, cost float64
		for i, n := range slices.Backward(t.nodes) {
			above := t.supplierHolding(i)
			if n.HoldingCost < above {
				return 0, ErrNoFormula // the bounds need echelon rates of 0 or more
			}
			mean += n.rate * n.LeadTime
			demand.fill(poisson(mean))
			if err := work.spend(20 * float64(len(demand.rows))); err != nil {
				return 0, err
			}
			echelon[i] = unbounded
			if underage := end.BackorderCost + above; n.HoldingCost > above {
				echelon[i] = (demand.newsvendor(end.HoldingCost-above, underage) + demand.newsvendor(n.HoldingCost-above, underage)) / 2
			}
			cost += n.baseStockOutcome(standing{}).Cost() // what no level changes
		}
		t.setLevels(localLevels(echelon))
		return cost + end.stockCost(demand.at(demand.newsvendor(end.HoldingCost, end.BackorderCost))), nil
	},
}

// newsvendor returns the least level at which one more unit does not pay.
func (t table) newsvendor(overage, underage float64) int {
	return firstFrom(t.first, t.last(), func(y int) bool {
		next := t.at(y + 1)
		return !cheaper(overage*next.ready, underage*next.short)
	})
}
