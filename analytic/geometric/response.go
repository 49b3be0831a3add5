package geometric

import (
	"math"
	"slices"

	"example.com/stocktake.git/analytic"
	"example.com/stocktake.git/analytic/internal/refuse"
	"example.com/stocktake.git/internal/numeric"
)

// response finds the buyers' equilibrium after one or more rounds, for a batch
// of 1, which scales. It keeps its buffers from one set of counts to the next.
//
// Each buyer's first-order condition, and both bounds of condition (8), depend
// on the others only through the early share x = 1 − ΣMᵢ. So the equilibrium is
// the root of one monotone function of x, found in linear time.
type response struct {
	rounds
	chain   analytic.Chain
	early   int
	demand  float64
	replies []reply
	totals  []float64 // Mᵢ
	x       float64
}

// reply holds a buyer's wish and its bounds, as multiples of the last round and
// of the cover, which is that round with all the late lots.
type reply struct{ share, wishPerLast, wishPerCover, lowPerLast, highPerCover float64 }

func (r *reply) at(last, cover float64) (wish, low, high float64) {
	return r.wishPerLast*last + r.wishPerCover*cover, r.lowPerLast * last, r.highPerCover * cover
}

func newResponse(c analytic.Chain, early int) *response {
	r := &response{
		rounds: newRounds(c, early), chain: c, early: early, demand: c.Demand(),
		replies: make([]reply, len(c.Buyers)), totals: make([]float64, len(c.Buyers)),
	}
	for i, b := range c.Buyers {
		r.replies[i].share = b.Demand / r.demand
	}
	return r
}

func (r *response) sizes() (last, cover float64) {
	last = r.x / r.total
	return last, last + (1 - r.x)
}

// excess lets the buyers answer x, and returns by how much they overdraw the batch.
func (r *response) excess(x float64) float64 {
	r.x = x
	last, cover := r.sizes()
	var sum numeric.Sum
	for i := range r.replies {
		total, low, high := r.replies[i].at(last, cover)
		if total < low {
			total = low
		}
		if total > high {
			total = high
		}
		r.totals[i] = total
		sum.Add(total)
	}
	return sum.Value() - (1 - x)
}

// settle finds the late totals, and reports whether any meet condition (8).
func (r *response) settle(late []int) bool {
	earlier, squares := 1-1/r.total, r.squares/r.total
	var wishPerLast, wishPerCover float64
	for i, count := range late {
		share, k := r.replies[i].share, float64(count)
		pull := 1 - share*earlier
		weight := share * k / (pull*k + 1)
		r.replies[i] = reply{share, weight * share * squares, weight * pull, k * share * r.opening, share * k / (k + r.load)}
		wishPerLast, wishPerCover = wishPerLast+weight*share*squares, wishPerCover+weight*pull
	}
	// Above xMax, the buyer with the most lots has no late total that meets (8).
	xMax := min(1, r.total/(r.total+r.opening*(float64(slices.Max(late))+r.load)-1))
	// If no bound binds, the equation is linear.
	free := (1 - wishPerCover) / (1 - wishPerCover + (wishPerLast+wishPerCover)/r.total)
	if free < xMax && math.Abs(r.excess(free)) <= 1e-15*min(free, 1-free) {
		return true
	}
	lack := -r.excess(xMax)
	if lack <= 0 {
		r.excess(numeric.Root(r.excess, 0, xMax))
		return true
	}
	// All take more than they like, each the same share of its room.
	_, cover := r.sizes()
	var room numeric.Sum
	for i, total := range r.totals {
		room.Add(r.replies[i].highPerCover*cover - total)
	}
	raise := lack / room.Value()
	for i, total := range r.totals {
		r.totals[i] += raise * (r.replies[i].highPerCover*cover - total)
	}
	return raise >= 0 && raise <= 1
}

// costs prices the settled totals at the vendor's best batch. It is
// [layout.outcome] cut down to what a search needs.
func (r *response) costs(late []int) (batch, vendor, buyers float64) {
	v := r.chain.Vendor
	last, cover := r.sizes()
	lateTotal := 1 - r.x
	var ordering, holding float64
	var stock numeric.Sum
	stock.Add(r.load * (last*last*(1+r.squares) - lateTotal*lateTotal) / 2)
	for i, b := range r.chain.Buyers {
		share, total, k := r.replies[i].share, r.totals[i], float64(late[i])
		lot, lastLot := total/k, share*cover-total
		stock.Add(total * (lastLot + (total-lot)/2) / share)
		ordering += k * b.OrderCost
		holding += b.HoldingCost * (share*last*last*r.squares + (lastLot*lastLot+total*lot)/share) / 2
	}
	fixed := (v.SetupCost + float64(r.early)*v.ShipmentCost) * r.demand
	batch = math.Sqrt(fixed / (v.HoldingCost * stock.Value()))
	return batch, 2 * fixed / batch, ordering*r.demand/batch + holding*batch
}

// solve returns the equilibrium for given counts, at the vendor's best batch.
func (r *response) solve(late []int) (Equilibrium, error) {
	if !r.settle(late) {
		most := slices.Max(late)
		return Equilibrium{}, refuse.Input("policy.late", "no equilibrium exists: buyer %d's %d lots are so many more than the others' that no late totals meet condition (8)",
			slices.Index(late, most)+1, most)
	}
	e := Equilibrium{Policy: atBestBatch(r.chain, Policy{r.early, slices.Clone(late), 1, slices.Clone(r.totals)}, vendorOnly)}
	for i, total := range r.totals {
		if wish, _, _ := r.replies[i].at(r.sizes()); math.Abs(total-wish) > 1e-9*wish {
			e.Constrained = append(e.Constrained, i)
		}
	}
	return e, nil
}
