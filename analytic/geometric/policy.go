// Package geometric is the multi-buyer shipment model of Bylka (2010).
//
// The vendor sends k₀ rounds of shipments that grow by the factor λ = P/D, and
// pays once for each round. Then buyer i gets kᵢ equal late lots, and pays for
// each. Every lot arrives as its buyer runs out. With one buyer this is the
// policy of Hill (1999). Equation numbers are the paper's.
package geometric

import (
	"cmp"
	"fmt"
	"math"
	"slices"

	"example.com/stocktake.git/analytic"
	"example.com/stocktake.git/analytic/internal/price"
	"example.com/stocktake.git/analytic/internal/refuse"
	"example.com/stocktake.git/internal/numeric"
)

// slack is the share of a buyer's batch by which rounding may break a bound.
const slack = 1e-13

// Policy is the paper's multi-strategy.
type Policy struct {
	Early int     // rounds, k₀
	Late  []int   // each buyer's number of late lots, kᵢ
	Batch float64 // units made in a cycle, Q
	// LateTotals are the units that each buyer gets in late lots, Mᵢ. With no
	// rounds they follow from the demands, and may be nil.
	LateTotals []float64
}

// Schedule is the sizes of a policy's lots (Eqs. 4 and 5).
type Schedule struct {
	Openings []float64   // each buyer's stock at time 0
	Rounds   [][]float64 // Rounds[j][i] goes to buyer i in round j
	LateLots []float64   // the size of each buyer's late lots
	// Strong reports whether condition (8) holds, so that each buyer's share of
	// the line would be enough for that buyer alone.
	Strong bool
}

// rounds holds the sums over k₀ rounds, per unit of the last. Counting back
// from the last keeps λ^k₀ from overflowing.
type rounds struct {
	load    float64 // D/P = 1/λ
	total   float64 // all rounds together
	squares float64 // the squares of all but the last
	opening float64 // the buyers' opening stock
}

func newRounds(c analytic.Chain, count int) rounds {
	return roundsAt(c.Demand(), c.Vendor.ProductionRate, count)
}

func roundsAt(demand, rate float64, count int) rounds {
	k, load, logLoad := float64(count), demand/rate, -math.Log1p((rate-demand)/demand)
	return rounds{
		load:    load,
		total:   math.Expm1(k*logLoad) / math.Expm1(logLoad),
		squares: load * load * math.Expm1(2*(k-1)*logLoad) / math.Expm1(2*logLoad),
		opening: math.Exp(k * logLoad),
	}
}

// spread is twice the stock that a buyer holds of the rounds, per unit sent in
// them. It falls with their number.
func (r rounds) spread() float64 { return (1 + r.squares) / (r.total * r.total) }

// tilt is what a lone buyer's early share adds to the vendor's stock, per unit of
// batch. It too falls with the number of rounds.
func (r rounds) tilt() float64 { return r.opening/r.total - r.spread()/2 }

// layout is a checked policy with its sizes worked out.
type layout struct {
	Policy
	rounds
	chain     analytic.Chain
	demand    float64
	last      float64   // units in the last round
	lateTotal float64   // M
	lastLots  []float64 // each buyer's lot in the last round
}

func (l *layout) share(i int) float64   { return l.chain.Buyers[i].Demand / l.demand }
func (l *layout) lateLot(i int) float64 { return l.LateTotals[i] / float64(l.Late[i]) }

func (l *layout) openingOf(i int) float64 {
	if l.Early == 0 {
		return l.load * l.lateLot(i) // the least that condition (8) allows
	}
	return l.share(i) * l.last * l.opening
}

func checkCounts(c analytic.Chain, early int, late []int) error {
	if err := cmp.Or(c.Check(), refuse.Count("policy.early", early, 0), refuse.Counts("policy.late", late, len(c.Buyers))); err != nil {
		return err
	}
	if float64(early)*float64(len(c.Buyers)) > analytic.MaxCount {
		return refuse.Input("policy.early", "%d rounds to %d buyers exceed the limit of %d early lots", early, len(c.Buyers), analytic.MaxCount)
	}
	return nil
}

// lay works out the sizes, and leaves feasibility to the caller.
func lay(c analytic.Chain, p Policy) *layout {
	l := &layout{Policy: p, rounds: newRounds(c, p.Early), chain: c, demand: c.Demand(), lastLots: make([]float64, len(c.Buyers))}
	if p.Early == 0 {
		l.LateTotals = make([]float64, len(c.Buyers))
		for i := range c.Buyers {
			l.LateTotals[i] = l.share(i) * p.Batch
		}
		l.lateTotal = p.Batch
		return l
	}
	l.lateTotal = numeric.Total(p.LateTotals)
	l.last = (p.Batch - l.lateTotal) / l.total
	for i, late := range p.LateTotals {
		l.lastLots[i] = l.share(i)*(l.last+l.lateTotal) - late
	}
	return l
}

func feasibleLayout(c analytic.Chain, p Policy) (*layout, error) {
	if err := checkCounts(c, p.Early, p.Late); err != nil {
		return nil, err
	}
	if !numeric.Positive(p.Batch) {
		return nil, refuse.Input("policy.batch", "must be positive")
	}
	if (p.Early > 0 || p.LateTotals != nil) && (len(p.LateTotals) != len(c.Buyers) || !numeric.NonNegative(p.LateTotals...)) {
		return nil, refuse.Input("policy.late_totals", "give one positive amount for each of the %d buyers", len(c.Buyers))
	}
	l := lay(c, p)
	if p.Early > 0 {
		return l, l.checkFeasible()
	}
	for i, given := range p.LateTotals {
		if math.Abs(given-l.LateTotals[i]) > 1e-9*given {
			return nil, refuse.Input(lateTotalKey(i), "with no early rounds, buyer %d must get its share of the batch, %.10g; or leave the list out", i+1, l.LateTotals[i])
		}
	}
	return l, nil
}

func lateTotalKey(buyer int) string { return fmt.Sprintf("policy.late_totals.%d", buyer+1) }

func (l *layout) checkFeasible() error {
	if l.last <= 0 {
		return refuse.Input("policy.late_totals", "they add up to %g, which leaves nothing of the batch of %g for the early rounds", l.lateTotal, l.Batch)
	}
	for i := range l.chain.Buyers {
		room := slack * l.share(i) * l.Batch
		if l.lastLots[i] < -room {
			return refuse.Input(lateTotalKey(i), "%g is infeasible: buyer %d would need a negative lot (%.6g) in the last round", l.LateTotals[i], i+1, l.lastLots[i])
		}
		if l.lateLot(i) < l.openingOf(i)-room || l.LateTotals[i] == 0 {
			return refuse.Input(lateTotalKey(i), "%g is infeasible: buyer %d's late lots (%.6g) must be at least its opening stock (%.6g)", l.LateTotals[i], i+1, l.lateLot(i), l.openingOf(i))
		}
	}
	if l.strong() {
		return nil
	}
	return l.checkSupply()
}

func (l *layout) strong() bool {
	for i := range l.chain.Buyers {
		if l.Early > 0 && l.lastLots[i] < l.load*l.lateLot(i)-slack*l.share(i)*l.Batch {
			return false
		}
	}
	return true
}

// checkSupply holds the timetable of Eq. 6 against what the line has made.
// Times count from the last round.
func (l *layout) checkSupply() error {
	type lot struct {
		time  float64
		buyer int
	}
	rate := l.chain.Vendor.ProductionRate
	var lots []lot
	for i, b := range l.chain.Buyers {
		for j := range l.Late[i] {
			time := (l.lastLots[i] + float64(j)*l.lateLot(i)) / b.Demand
			if time*rate >= l.lateTotal {
				break
			}
			lots = append(lots, lot{time, i})
		}
	}
	slices.SortStableFunc(lots, func(a, b lot) int { return cmp.Compare(a.time, b.time) })
	var shipped numeric.Sum
	for _, next := range lots {
		shipped.Add(l.lateLot(next.buyer))
		if short := shipped.Value() - rate*next.time; short > slack*l.Batch/l.load {
			return refuse.Input(lateTotalKey(next.buyer), "%g is infeasible: at time %.6g buyer %d runs out, and the vendor is %.6g units short of its lot",
				l.LateTotals[next.buyer], next.time+(l.Batch-l.lateTotal)/rate, next.buyer+1, short)
		}
	}
	return nil
}

// Sizes returns the lots of a feasible policy.
func Sizes(c analytic.Chain, p Policy) (Schedule, error) {
	l, err := feasibleLayout(c, p)
	if err != nil {
		return Schedule{}, err
	}
	s := Schedule{Rounds: make([][]float64, p.Early), Strong: l.strong()}
	for i := range c.Buyers {
		s.Openings = append(s.Openings, l.openingOf(i))
		s.LateLots = append(s.LateLots, l.lateLot(i))
	}
	for j := range s.Rounds {
		round := l.last * math.Pow(l.load, float64(p.Early-1-j))
		s.Rounds[j] = make([]float64, len(c.Buyers))
		for i := range c.Buyers {
			s.Rounds[j][i] = l.share(i) * round
			if j == p.Early-1 {
				s.Rounds[j][i] = max(0, l.lastLots[i])
			}
		}
	}
	return s, nil
}

// Evaluate returns each party's stock and costs (Eqs. 9 to 14). The policy must
// be feasible, but need not meet condition (8).
func Evaluate(c analytic.Chain, p Policy) (analytic.Outcome, error) {
	l, err := feasibleLayout(c, p)
	if err != nil {
		return analytic.Outcome{}, err
	}
	return l.outcome(), nil
}

func (l *layout) outcome() analytic.Outcome {
	cycle, rate := l.Batch/l.demand, l.chain.Vendor.ProductionRate
	o := analytic.Outcome{Cycle: cycle, Buyers: make([]analytic.Party, len(l.chain.Buyers))}
	// The vendor holds each late unit from when it is made until it is shipped.
	var vendor numeric.Sum
	vendor.Add(-l.lateTotal * l.lateTotal / (2 * rate))
	if l.Early > 0 {
		vendor.Add(l.last * l.last * (1 + l.squares) / (2 * rate))
	}
	for i, b := range l.chain.Buyers {
		total, lot, cover := l.LateTotals[i], l.lateLot(i), l.lastLots[i]
		squares, peak := cover*cover+total*lot, max(cover, lot)
		if l.Early == 0 {
			cover = l.openingOf(i)
		} else if share := l.share(i) * l.last; l.Early > 1 {
			squares += share * share * l.squares // Eq. 13
			peak = max(peak, share*l.load)
		}
		vendor.Add(total * (cover + (total-lot)/2) / b.Demand)
		o.Buyers[i] = price.Buyer(b, cycle, l.Late[i], squares/(2*b.Demand*cycle), peak)
	}
	o.Vendor = price.Vendor(l.chain.Vendor, cycle, l.Early, vendor.Value()/cycle)
	return o
}
