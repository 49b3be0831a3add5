package service

import (
	"context"
	"math"
	"math/rand/v2"
	"sync"

	"example.com/stocktake.git/cmd/stocktake/internal/shelf"
	"example.com/stocktake.git/internal/kernel"
	"example.com/stocktake.git/internal/montecarlo"
	"example.com/stocktake.git/internal/periodic"
	"example.com/stocktake.git/internal/random"
	"example.com/stocktake.git/sim"
)

// paths holds an item's cumulative demand in each replication. Under backorders and a fixed
// lead time the stock is the level less the demand since a review, so one path prices every level.
type paths struct {
	demand sim.Periodic
	// plain is the history, if single periods are drawn from it.
	plain []float64

	mutex sync.Mutex
	drawn map[random.Streams]*[]float64
	kept  int
	// width is 1 more than a plain history's largest demand if all are small whole numbers, and otherwise 0.
	small   []int32 // that history
	width   int
	counted map[random.Streams][]stretch
}

// maxKeptPeriods bounds an item's memory. Further paths are drawn again for each level.
const maxKeptPeriods = 4e6

var spareRoom = sync.Pool{New: func() any { return new([]float64) }}

func (p *paths) release() {
	for _, room := range p.drawn {
		spareRoom.Put(room)
	}
	p.drawn, p.kept = nil, 0
}

func (p *paths) path(streams random.Streams, periods int) []float64 {
	p.mutex.Lock()
	room, known := p.drawn[streams]
	p.mutex.Unlock()
	if known && len(*room) > periods {
		return *room
	}
	if room = spareRoom.Get().(*[]float64); cap(*room) <= periods+1 {
		*room = make([]float64, periods+2)
	}
	*room = (*room)[:periods+2]
	p.draw(streams.Source(random.Demand), *room)
	p.mutex.Lock()
	defer p.mutex.Unlock()
	if p.drawn == nil {
		p.drawn = map[random.Streams]*[]float64{}
	}
	if p.kept += periods; p.kept <= maxKeptPeriods {
		p.drawn[streams] = room
	}
	return *room
}

func (p *paths) draw(source *rand.PCG, sums []float64) {
	sum, size := 0.0, uint64(len(p.plain))
	if sums[0] = 0; p.plain == nil {
		next := p.demand.Draws(rand.New(source))
		for i := 1; i < len(sums); i++ {
			sum += next()
			sums[i] = sum
		}
		return
	}
	// One random word gives two periods.
	var bits uint64
	for i := 1; i < len(sums); i++ {
		if bits >>= 32; i%2 == 1 {
			bits = source.Uint64()
		}
		sum += p.plain[(bits&math.MaxUint32)*size>>32]
		sums[i] = sum
	}
}

// pathModel is an item at one level, priced on its paths.
type pathModel struct {
	periodic.Model
	*paths
}

// plainProfile keeps of a profile only the control that any simulator has: the demand.
func plainProfile(p montecarlo.Profile) montecarlo.Profile {
	p.Controls = p.Controls[:min(1, len(p.Controls))]
	return p
}

func (m pathModel) Profile() montecarlo.Profile {
	p := plainProfile(m.Model.Profile())
	p.Forgets, p.Warmup = true, 0
	return p
}

// Replicate follows each review's order from its arrival to that of the next.
func (m pathModel) Replicate(ctx context.Context, run montecarlo.Run, first, count int) ([]montecarlo.Totals, error) {
	lead, _ := m.LeadTime.Moments()
	reviews := int(math.Round(run.Horizon / m.Review))
	return run.Each(ctx, 1, first, count, func(_ context.Context, streams random.Streams) (montecarlo.Totals, error) {
		var r sim.Record
		r.Time, r.Cycles, r.Reviews = run.Horizon, float64(reviews), float64(reviews)
		if m.width > 0 && m.Review == 1 && lead == math.Trunc(lead) && lead < 1000 && (lead+1)*float64(m.width*m.width) <= 4*run.Horizon {
			priceStretches(&r, m.stretches(streams, reviews, int(lead)), m.Level)
			return periodic.TotalsOf(r), nil
		}
		sums := m.path(streams, int(run.Horizon+lead)+2)
		slack := 1e-9*m.Level + 1e-14*math.Abs(sums[len(sums)-1])
		if m.Review == math.Trunc(m.Review) && lead == math.Trunc(lead) {
			priceWhole(&r, sums, int(m.Review), int(lead), m.Level, slack)
		} else {
			price(&r, sums, m.Review, lead, m.Level, slack)
		}
		r.Ordered = r.Demand
		return periodic.TotalsOf(r), nil
	})
}

func addShortStretch(r *sim.Record, from, to, duration float64) {
	onHand, backlog, _ := kernel.Trapezoid(from, to, duration)
	r.StockTime, r.BacklogTime, r.Short = r.StockTime+onHand, r.BacklogTime+backlog, r.Short+max(0, -to)-max(0, -from)
}

// stretch is a period's demand, that of the lead time before it, and how often a path has both.
type stretch struct{ before, demand, count float64 }

// stretches sums up a path of small whole numbers, in which the same few recur.
func (p *paths) stretches(streams random.Streams, periods, lead int) (found []stretch) {
	p.mutex.Lock()
	found = p.counted[streams]
	p.mutex.Unlock()
	if found != nil {
		return found
	}
	counts := make([]int32, (lead*(p.width-1)+1)*p.width)
	countStretches(counts, p.small, streams.Source(random.Demand), periods, lead, p.width)
	found = make([]stretch, 0, min(len(counts), 96))
	for cell, count := range counts {
		if count > 0 {
			found = append(found, stretch{float64(cell / p.width), float64(cell % p.width), float64(count)})
		}
	}
	p.mutex.Lock()
	defer p.mutex.Unlock()
	if p.counted == nil {
		p.counted = map[random.Streams][]stretch{}
	}
	if p.kept += 3 * len(found); p.kept <= maxKeptPeriods {
		p.counted[streams] = found
	}
	return found
}

// countStretches draws as [paths.draw] does, in whole numbers.
func countStretches(counts, history []int32, source *rand.PCG, periods, lead, width int) {
	const ring = 1 << 10 // longer than any lead time here
	var last [ring]int32
	size, before, row := uint64(len(history)), int32(0), int32(width)
	var bits uint64
	for at := -lead; at < periods; at++ {
		if bits >>= 32; (at+lead)&1 == 0 {
			bits = source.Uint64()
		}
		x := history[(bits&math.MaxUint32)*size>>32]
		if last[at&(ring-1)] = x; at >= 0 {
			counts[before*row+x]++
			before -= last[(at-lead)&(ring-1)]
		}
		before += x
	}
}

func priceStretches(r *sim.Record, stretches []stretch, level float64) {
	for _, s := range stretches {
		from, to := level-s.before, level-s.before-s.demand
		onHand, backlog, _ := kernel.Trapezoid(from, to, s.count)
		r.StockTime, r.BacklogTime, r.Short = r.StockTime+onHand, r.BacklogTime+backlog, r.Short+s.count*(max(0, -to)-max(0, -from))
		if r.Demand += s.count * s.demand; s.demand > 0 {
			r.Orders += s.count
		}
		if to < 0 {
			r.Stockouts += s.count
		}
	}
	r.Ordered = r.Demand
}

func priceWhole(r *sim.Record, sums []float64, review, lead int, level, slack float64) {
	var twiceStock float64
	end, orders := int(r.Cycles)*review, 0
	for at := 0; at < end; at += review {
		top := level + sums[at]
		net := top - sums[at+lead]
		for _, sum := range sums[at+lead+1 : at+lead+review+1] {
			next := top - sum
			if next >= 0 && net >= 0 {
				twiceStock += net + next
			} else {
				addShortStretch(r, net, next, 1)
			}
			net = next
		}
		if net < -slack {
			r.Stockouts++
		}
		if sums[at+review] != sums[at] {
			orders++
		}
	}
	r.StockTime, r.Orders, r.Demand = r.StockTime+twiceStock/2, float64(orders), sums[end+lead]-sums[lead]
}

// price is priceWhole for times that fall within periods.
func price(r *sim.Record, sums []float64, review, lead, level, slack float64) {
	until := func(time float64) float64 {
		period := int(time)
		return sums[period] + (time-float64(period))*(sums[period+1]-sums[period])
	}
	for cycle := 0.0; cycle < r.Cycles; cycle++ {
		start := cycle * review
		top, now, end := level+until(start), start+lead, start+lead+review
		net := top - until(now)
		for now < end {
			to := min(end, math.Floor(now)+1)
			next := top - until(to)
			addShortStretch(r, net, next, to-now)
			now, net = to, next
		}
		if net < -slack {
			r.Stockouts++
		}
		if math.Abs(until(start+review)-until(start)) > slack {
			r.Orders++
		}
	}
	r.Demand = until(r.Cycles*review+lead) - until(lead)
}

// lotModel is an item at one level, with a minimum order or packs.
type lotModel struct {
	periodic.Model
	rule shelf.Rule
}

func (m lotModel) Profile() montecarlo.Profile {
	p := plainProfile(m.Model.Profile())
	mean, _ := m.Demand.Moments()
	p.Forgets, p.Step, p.Warmup = false, math.Ceil(p.Step), p.Warmup+8*(m.rule.MinOrder+m.rule.Pack)/mean
	p.Horizon = max(p.Horizon, 4*p.Warmup)
	return p
}

func (m lotModel) Replicate(ctx context.Context, run montecarlo.Run, first, count int) ([]montecarlo.Totals, error) {
	return run.Each(ctx, m.Events(1), first, count, func(ctx context.Context, streams random.Streams) (montecarlo.Totals, error) {
		next, stock, warmup := m.Demand.(sim.Periodic).Draws(streams.Open(random.Demand)), shelf.New(m.rule, m.Level, streams), run.WarmupOf(streams)+run.HeadStart(0)
		for _, periods := range []float64{warmup, run.Horizon} {
			stock.Tally = sim.Record{}
			for range int(periods) {
				stock.Play(m.Level, max(0, next()))
			}
		}
		return periodic.TotalsOf(stock.Tally), ctx.Err()
	})
}
