package chain

// A transit's outcomes are listed by running it with its draws given. If it asks for one more, it is run again
// for each value of that, and so on, draw within draw.
//
// A continuous draw has few outcomes if the model only compares it or rounds it. Its range is then cut into cells, by
// bisection, within which the transit does the same. The cells are kept for the next transit, and are checked at both
// their ends each time, since the cuts may depend on the state.

import (
	"fmt"
	"math"

	"example.com/stocktake.git/internal/numeric"
	"example.com/stocktake.git/internal/simulation"
	"example.com/stocktake.git/sim/internal/law"
	"example.com/stocktake.git/sim/internal/machine"
)

const (
	// maxDraws, in one transit, and maxValues of one draw, are past what the limit on runs could bear.
	maxDraws, maxValues = 16, 5000
	// firstCells are those into which a continuous draw is first cut. A branch narrower than one can be missed.
	firstCells = 64
	// cutRounding is the relative width to which a cut is placed, and leastCut the same near 0.
	cutRounding, leastCut = 4e-16, 1e-30
	// thinCells in a row, each hardly wider than a cut, show that every value has an outcome of its own.
	thinCells, thinWidth = 4, 1000
)

// value is one that a draw may take, and its chance. digest stands for all that follows it, if that is known.
type value struct {
	x, chance float64
	digest    uint64
}

// cell is a stretch of a continuous draw's axis.
type cell struct {
	low, high, weight float64
	digest            uint64
}

// drawCache is what has been learnt of the laws.
type drawCache struct {
	whole map[law.Law][]value
	cells map[law.Law][]cell
	axes  map[law.Law]law.Axis
}

// maxCachedLaws bounds the memory of a model whose laws depend on its state.
const maxCachedLaws = 4096

func (c *drawCache) makeRoom() {
	if c.whole == nil || len(c.whole)+len(c.cells) > maxCachedLaws {
		*c = drawCache{whole: map[law.Law][]value{}, cells: map[law.Law][]cell{}, axes: map[law.Law]law.Axis{}}
	}
}

// eachOutcome runs the transit under all its draws after those given, and calls visit after each complete run.
func (b *builder) eachOutcome(chance float64, visit func(chance float64)) {
	b.run()
	next, wanted := b.machine.WantedDraw()
	if !wanted {
		visit(chance)
		return
	}
	earlier := len(b.draws)
	for _, v := range b.valuesOf(next) {
		if chance*v.chance > leastFactor*b.tail {
			b.draws = append(b.draws[:earlier], v.x)
			b.eachOutcome(chance*v.chance, visit)
		}
	}
	b.draws = b.draws[:earlier]
}

func (b *builder) valuesOf(l law.Law) []value {
	if len(b.draws) == maxDraws {
		stop(simulation.TooLarge, "it makes over %d draws at one instant", maxDraws)
	}
	if known, ok := b.cache.whole[l]; ok {
		return known
	}
	b.cache.makeRoom()
	b.hasCutTails = b.hasCutTails || l.Family != law.Uniform
	if !l.IsWhole() {
		b.hasCutAxis = b.hasCutAxis || l.Family != law.Uniform
		return b.cellValues(l)
	}
	xs, chances, ok := l.Values(b.tail, maxValues)
	if !ok {
		stop(simulation.TooLarge, "%s has over %d likely values", b.wantedSite(), maxValues)
	}
	values := make([]value, len(xs))
	for i := range values {
		values[i] = value{x: xs[i], chance: chances[i]}
	}
	b.cache.whole[l] = values
	return values
}

// wantedSite words the draw that the last run stopped for.
func (b *builder) wantedSite() string {
	site := b.machine.WantedSite()
	return fmt.Sprintf("%s in %s", site.Draw, site.Key)
}

// cellValues returns a value from each stretch within which a continuous draw has one outcome.
func (b *builder) cellValues(l law.Law) (values []value) {
	axis, known := b.cache.axes[l]
	if !known {
		axis = l.Axis()
		b.cache.axes[l] = axis
	}
	c := cutter{builder: b, axis: axis, earlier: len(b.draws), site: b.machine.WantedSite()}
	cells := b.cache.cells[l]
	if cells == nil {
		cells = c.evenCells()
	}
	for _, old := range cells {
		c.check(old)
	}
	b.draws = b.draws[:c.earlier]
	merged, total := mergeAlike(c.cells)
	// Cuts that this state has no use for are kept while they are few.
	b.cache.cells[l] = c.cells
	if len(c.cells) > 2*len(merged) {
		b.cache.cells[l] = merged
	}
	for _, m := range merged {
		// A cell that is hardly wider than its cuts lies between two that are the same on paper.
		if cuts := cutWidth(m.low) + cutWidth(m.high); m.high-m.low > thinWidth*cuts {
			b.chanceError = max(b.chanceError, cuts/(m.high-m.low))
		}
		values = append(values, value{x: axis.Value((m.low + m.high) / 2), chance: m.weight / total, digest: m.digest})
	}
	return values
}

func mergeAlike(cells []cell) (merged []cell, total float64) {
	for _, c := range cells {
		total += c.weight
		if last := len(merged) - 1; last >= 0 && merged[last].digest == c.digest {
			merged[last].high = c.high
			merged[last].weight += c.weight
		} else {
			merged = append(merged, c)
		}
	}
	return merged, total
}

// cutter finds the cells of one draw, in one transit.
type cutter struct {
	*builder
	axis    law.Axis
	earlier int // the draws before it
	site    machine.DrawSite
	cells   []cell
	thin    int // of the last cells, in a row
}

func (c *cutter) evenCells() (cells []cell) {
	low, high := c.axis.Range()
	from := low
	for i := 1.0; i <= firstCells; i++ {
		to := min(high, low+(high-low)*i/firstCells)
		cells = append(cells, cell{low: from, high: to, weight: c.axis.Weight(from, to)})
		from = to
	}
	return cells
}

// check adds a cell, or the parts into which it must be cut.
func (c *cutter) check(old cell) {
	low, atLow, atHigh := old.low, c.digestAt(old.low), c.digestAt(old.high)
	if atLow == atHigh {
		old.digest = atLow
		c.cells = append(c.cells, old)
		return
	}
	for atLow != atHigh {
		before, after, atAfter := low, old.high, atHigh
		for after-before > cutWidth(before) {
			middle := (before + after) / 2
			if digest := c.digestAt(middle); digest == atLow {
				before = middle
			} else {
				after, atAfter = middle, digest
			}
		}
		c.addCell(low, before, atLow)
		low, atLow = after, atAfter
	}
	c.addCell(low, old.high, atLow)
}

func cutWidth(y float64) float64 { return max(leastCut, cutRounding*math.Abs(y)) }

func (c *cutter) addCell(low, high float64, digest uint64) {
	c.cells = append(c.cells, cell{low: low, high: high, weight: c.axis.Weight(low, high), digest: digest})
	c.thin++
	// The outcomes are told apart to about ten digits, which makes cells of that width.
	if high-low > thinWidth*max(cutWidth(low), 1e-10*math.Abs(low)) {
		c.thin = 0
	}
	if c.thin == thinCells || len(c.cells) > maxValues {
		stop(simulation.NotCountable, "%s in %s leads to countless states, or costs", c.site.Draw, c.site.Key)
	}
}

func (c *cutter) digestAt(y float64) uint64 {
	c.draws = append(c.draws[:c.earlier], c.axis.Value(y))
	return c.digest()
}

// digest stands for all that follows the draws so far: the branches taken, the situations reached, their chances, and
// all totals but the states'. Those may hold the draw itself.
func (b *builder) digest() uint64 {
	b.run()
	m := b.machine
	next, wanted := m.WantedDraw()
	if !wanted {
		if b.fault != nil {
			return 1
		}
		b.words = m.AppendSituation(b.words[:0], &b.coding)
		b.words = append(b.words, m.Totals[:b.StateTotal(0)]...)
		return numeric.Mix(numeric.Mix(hashOf(b.words), m.Path()), m.Branches())
	}
	earlier := len(b.draws)
	digest := uint64(0)
	for _, v := range b.valuesOf(next) {
		if next.IsWhole() {
			b.draws = append(b.draws[:earlier], v.x)
			v.digest = b.digest()
		}
		digest = numeric.Mix(numeric.Mix(digest, v.digest), rounded(v.chance))
	}
	b.draws = b.draws[:earlier]
	return digest
}
