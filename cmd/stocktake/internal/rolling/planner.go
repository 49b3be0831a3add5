package rolling

import (
	"math"

	"example.com/stocktake.git/internal/numeric"
	"example.com/stocktake.git/sim/periodic"
)

// planner takes one item through its history. Beside the shelf under the levels that it
// chooses, it plays one for each safety factor, to learn what each would have missed.
type planner struct {
	item         Item
	plan         Plan
	forecaster   forecaster
	span, leadSD float64
	cycles       bool    // the target is of cycle service
	allowed      float64 // the share of trials that it lets miss
	whole        bool    // all demand so far

	index   int  // of the item, which chooses its random lead times
	stocked bool // the shelves are open, as they are once some demand is expected
	chosen  periodic.Shelf
	rivals  [len(factors)]periodic.Shelf
	own     record
	opening float64 // periods until the shelves' first orders arrive

	// For the pool, at the end of the round.
	reports []report
	outcome outcome
}

func newPlanner(item Item, index, season int) *planner {
	lead, leadSD := item.Rule.LeadTime.Moments()
	return &planner{
		item: item, plan: Plan{Levels: make([]float64, len(item.Demand)+1)}, forecaster: newForecaster(item.Forecasts, season),
		span: item.Rule.Review + lead, leadSD: leadSD, opening: lead, cycles: item.TargetCycle > 0, allowed: 1 - item.TargetFill - item.TargetCycle,
		whole: true, index: index,
	}
}

// outlook is the demand foreseen over a review and a lead time.
type outlook struct {
	mean, sd float64
	// Stock cannot be sent back, so a few erratic sales must not buy years of it. The
	// safety stock is at most all that has been sold but for the largest sale, or else the mean.
	mostSafety float64
	least      float64 // no lower level can meet the target
	whole      bool
}

func (o outlook) level(factor float64) float64 {
	// Or else a dead item would keep one unit for ever.
	const negligible = 0.05
	level := max(0, o.least, o.mean+min(factor*o.sd, o.mostSafety))
	switch {
	case !o.whole:
		return level
	case level < negligible:
		return 0
	}
	return math.Ceil(level * (1 - 1e-12))
}

// advance sets the levels of some periods, each before it sees that period's demand.
func (p *planner) advance(from, to int, shared *pool) {
	aim := p.allowed * shared.correction(p.cycles).scale()
	for t := from; t < min(to, len(p.plan.Levels)); t++ {
		o := p.foresee(t)
		c, noise := p.classify(o)
		if o.sd > 0 {
			p.plan.Levels[t] = o.level(p.factor(noise, shared.classes[c], aim))
		}
		if t == len(p.item.Demand) {
			p.plan.Expected, p.plan.Method, p.plan.Error = o.mean, p.forecaster.name(t), math.Sqrt(p.forecaster.overall.value)
			return
		}
		demand := p.item.Demand[t]
		if math.IsNaN(demand) {
			p.replay(o, p.plan.Levels[t], 0)
			continue
		}
		news, missed := p.replay(o, p.plan.Levels[t], demand)
		p.forecaster.observe(t, demand)
		p.learn(c, &news, missed)
		p.whole = p.whole && demand == math.Floor(numeric.SnapToWhole(demand))
	}
}

func (p *planner) foresee(period int) outlook {
	// Even a perfect forecast needs some spread, for the factors to differ.
	const leastSpread = 0.02
	mean := p.forecaster.over(period, p.span)
	errors, timing := p.forecaster.deviation(period, mean), p.leadSD*mean/p.span
	sd := math.Sqrt(p.span*errors*errors + timing*timing)
	return outlook{
		mean: mean, sd: max(sd, leastSpread*p.exposed(mean)), mostSafety: max(p.forecaster.sold-p.forecaster.largest, mean),
		least: p.leastLevel(mean, sd), whole: p.whole,
	}
}

// exposed is the demand over which a level's shortfall is spread. Backorders repeat it at each
// review, and lost sales only once in a review and a lead time.
func (p *planner) exposed(mean float64) float64 {
	if p.item.Rule.LostSales {
		return mean
	}
	return mean * p.item.Rule.Review / p.span
}

// leastLevel is what the target needs however kindly the errors fall. Where they are small, service
// drops too steeply between two factors, or two whole levels, for interpolation to find it.
func (p *planner) leastLevel(mean, sd float64) float64 {
	mean = max(0, mean+p.span*min(0, p.forecaster.bias.value))
	shortfall := p.allowed * p.exposed(mean)
	if p.cycles {
		shortfall = sd * math.Sqrt(p.allowed/(1-p.allowed)) // Cantelli's inequality
	}
	rule := p.item.Rule
	if usual := numeric.SnapToWhole(mean * rule.Review / p.span); sd > 0 || rule.Order(usual) > usual {
		shortfall += rule.MinOrder + rule.Pack // the most by which an order overshoots
	}
	return mean - shortfall
}

func (p *planner) classify(o outlook) (c class, noise float64) {
	const noisiest = 64
	rule := p.item.Rule
	if noise = noisiest; o.mean > 0 {
		noise = min(noise, o.sd*p.span/(o.mean*rule.Review))
	}
	c = class{cycles: p.cycles, lostSales: rule.LostSales, noise: grade(noise*noise, -8, 10), lot: -2}
	if lot := max(rule.MinOrder, rule.Pack); lot > 0 {
		c.lot = grade(lot/o.sd, -2, 5)
	}
	return c, noise
}

// factor weighs the item's own record against its class's, which counts for as many occasions
// as it takes to see one miss, and against theory, which counts for little.
func (p *planner) factor(noise float64, peers *record, aim float64) float64 {
	const theoryWeight = 3
	var all record
	theory := presumed(p.cycles, noise)
	all.include(&theory, theoryWeight)
	all.include(&p.own, p.own.evidence)
	if peers != nil {
		all.include(peers, min(peers.evidence, 1/p.allowed))
	}
	return all.factor(aim)
}

// replay plays a period on every shelf. It returns the factors' record, and the chosen level's misses.
func (p *planner) replay(o outlook, level, demand float64) (news record, missed float64) {
	if !p.stocked {
		if o.sd == 0 {
			return news, 0
		}
		p.stocked = true
		p.chosen = p.newShelf(level)
		for i, k := range factors {
			p.rivals[i] = p.newShelf(o.level(k))
		}
	}
	for i, k := range factors {
		news.misses[i], _ = p.play(p.rivals[i], o.level(k), demand)
	}
	missed, news.trials = p.play(p.chosen, level, demand)
	if p.opening >= 1 {
		// The shelves opened full, so their not running short yet says nothing of a factor.
		p.opening--
		return record{}, 0
	}
	if news.trials > 0 {
		// The periods of one cycle run short together.
		if news.evidence = 1; !p.cycles {
			news.evidence /= max(1, p.item.Rule.Review)
		}
	}
	return news, missed
}

func (p *planner) newShelf(stock float64) periodic.Shelf {
	// Lead times are drawn apart from those of any run that judges the plan.
	const seed = 0x706c616e6e6572
	start := periodic.Start{Position: stock, Seed: seed, Replication: uint64(p.index)}
	shelf, _ := periodic.NewShelf(p.item.Rule, start) // Plans has checked the rule
	return shelf
}

func (p *planner) play(shelf periodic.Shelf, level, demand float64) (misses, trials float64) {
	tally := shelf.Tally()
	tally.Short = 0
	tally.Stockouts = 0
	tally.Cycles = 0
	shelf.Play(level, demand)
	if p.cycles {
		return tally.Stockouts, tally.Cycles
	}
	return tally.Short, demand
}

func (p *planner) learn(c class, news *record, missed float64) {
	const rememberedMisses = 5
	if news.trials == 0 {
		return
	}
	p.own.blend(1-news.evidence*p.allowed/rememberedMisses, news, 1)
	p.outcome.missed += missed
	p.outcome.allowed += p.allowed * news.trials
	p.outcome.evidence += p.allowed * news.evidence

	if n := len(p.reports); n == 0 || p.reports[n-1].class != c {
		p.reports = append(p.reports, report{class: c})
	}
	// Counted in its own sales, a large item has no more say in its class than a small one.
	weight := 1.0
	if !p.cycles {
		weight /= p.forecaster.size.value
	}
	p.reports[len(p.reports)-1].blend(1, news, weight)
}
