package validation_test

// Instances are drawn from families of models whose optimum is known by other means. Each gets two true claims, on a
// decision and on the cost, and a mutant of each. The true decision is judged in a run of its own, so that it cannot help
// the search that the others rest on.

import (
	"cmp"
	"flag"
	"fmt"
	"maps"
	"math"
	"slices"
	"strings"
	"sync"
	"testing"

	"gonum.org/v1/gonum/stat/distuv"

	. "example.com/stocktake.git/internal/testkit"
	"example.com/stocktake.git/validation"
)

var (
	instanceCount = flag.Int("instances", 22, "instances to draw from the families with known optima")
	firstInstance = flag.Int("first", 0, "the number of the first of them")
)

// known is a model with its optimum.
type known struct {
	model      string
	decision   string
	best, cost float64
	// rival is the decision at the second-best local minimum, or 0.
	rival float64
	// leastMiss is the smallest relative change that makes a mutant of the decision, and of the cost.
	leastMiss, leastCostMiss float64
	whole                    bool
}

// lowest makes the best of some candidates the optimum, and the next the rival.
func (k known) lowest(cost func(float64) float64, candidates []float64) known {
	candidates = slices.Compact(slices.SortedFunc(slices.Values(candidates), func(a, b float64) int { return cmp.Compare(cost(a), cost(b)) }))
	k.best, k.cost = candidates[0], cost(candidates[0])
	if len(candidates) > 1 && cost(candidates[1]) > k.cost*(1+1e-7) {
		k.rival = candidates[1]
	}
	return k
}

func knownModel(decision, model string, args ...any) known {
	return known{model: "model: custom\n" + fmt.Sprintf(model, args...), decision: decision, leastMiss: 1e-3, leastCostMiss: 1e-6}
}

const (
	reorders = "state: {I: {start: 0, rate: -D}}\nevents: {order: {when: I <= 0, do: [I += Q]}}\ncycle: order\n"
	eachTick = "events: {go: {every: 1}}\ncycle: go\n"
)

func lotSizeFamily(r Random) known {
	d, k, h, c := r.Log(10, 1e5), r.Log(1, 1e3), r.Log(0.1, 10), r.Log(0.1, 1e3)
	m := knownModel("Q", "parameters: {D: %v}\npolicy: {solve: best, Q: [0.01, 1e6]}\n"+reorders+
		"costs: {o: {per: order, amount: %v + %v*Q}, s: {per: time, amount: %v*I}}\n", d, k, c, h)
	m.best, m.cost = math.Sqrt(2*k*d/h), c*d+math.Sqrt(2*k*d*h)
	return m
}

func sawtoothFamily(r Random) known {
	d, k, h, horizon := r.Log(300, 3000), r.Log(20, 500), r.Log(0.5, 5), r.Log(1, 4)
	m := knownModel("Q", "parameters: {D: %v}\npolicy: {solve: best, Q: [%v, %v]}\nstate: {I: {start: 0, rate: -D}}\n"+
		"events: {end: {after: start, delay: %v}, order: {when: I <= 0, do: [I += Q]}}\nuntil: end\n"+
		"costs: {o: {per: order, amount: %v}, s: {per: time, amount: %v*I}}\n", d, d*horizon/150, 1.5*d*horizon, horizon, k, h)
	var lots []float64
	for n := 1.0; n < 150; n++ {
		lots = append(lots, d*horizon/n)
	}
	return m.lowest(func(q float64) float64 { return k*d*horizon/q + h*horizon*q/2 }, lots)
}

func trucksFamily(r Random) known {
	d, k, h, freight, load := r.Log(300, 3000), r.Log(5, 300), r.Log(0.5, 5), r.Log(20, 500), r.Log(10, 200)
	m := knownModel("Q", "parameters: {D: %v}\npolicy: {solve: best, Q: [1, 50000]}\n"+reorders+
		"costs: {o: {per: order, amount: %v + %v*ceil(Q/%v)}, s: {per: time, amount: %v*I}}\n", d, k, freight, load, h)
	var lots []float64
	for n := 1.0; n < 400; n++ {
		lots = append(lots, min(n*load, math.Sqrt(2*d*(k+freight*n)/h)))
	}
	return m.lowest(func(q float64) float64 { return (k+freight*math.Ceil(q/load-1e-9))*d/q + h*q/2 }, lots)
}

func breaksFamily(r Random) known {
	d, k, cut := r.Log(300, 3000), r.Log(20, 300), r.Log(0.002, 0.05)
	breaks := []float64{1, math.Round(r.Log(100, 400)), math.Round(r.Log(500, 3000))}
	m := knownModel("Q", "parameters: {D: %v, c: '20*(1 - %v*((Q >= %v) + (Q >= %v)))'}\npolicy: {solve: best, Q: [1, 1e5]}\n"+reorders+
		"costs: {o: {per: order, amount: %v + c*Q}, s: {per: time, amount: 0.2*c*I}}\n", d, cut, breaks[1], breaks[2], k)
	price := func(q float64) float64 {
		tier, onBreak := slices.BinarySearch(breaks, q)
		if !onBreak {
			tier--
		}
		return 20 * (1 - cut*float64(tier))
	}
	var lots []float64
	for _, from := range breaks {
		lots = append(lots, max(from, math.Sqrt(2*k*d/(0.2*price(from)))))
	}
	return m.lowest(func(q float64) float64 { return price(q)*(d+0.1*q) + k*d/q }, lots)
}

func twoValleysFamily(r Random) known {
	broad, narrow, steep, depth := r.Log(10, 40), r.Log(55, 95), r.Log(0.1, 10), r.Log(0.01, 3)
	m := knownModel("x", "policy: {solve: best, x: [0, 100], y: [0, 100]}\n"+eachTick+
		"costs: {c: {per: go, amount: '(y - x/2)^2/100 + min(10 + (x - %v)^2/100, %v + %v*(x - %v)^2)'}}\n", broad, 10-depth, steep, narrow)
	m.best, m.cost, m.rival = narrow, 10-depth, broad
	return m
}

func ripplesFamily(r Random) known {
	at, pace := r.Log(1, 9), r.Log(2, 30)
	m := knownModel("x", "policy: {solve: best, x: [-3, 10]}\n"+eachTick+
		"costs: {c: {per: go, amount: '5 + 0.1*(x - %[1]v)^2 - cos(%[2]v*(x - %[1]v))'}}\n", at, pace)
	m.best, m.cost = at, 4
	return m
}

// constraintFamily has lots under a limit on space, whose shadow price is drawn.
func constraintFamily(r Random) known {
	var policy, used, costs []string
	var first, space, cost float64
	rent := r.Log(0.1, 3)
	for i := range r.Between(2, 7) {
		k, h, size := r.Log(1e3, 1e5), r.Log(0.5, 3), r.Log(0.5, 2)
		q := math.Sqrt(k / (h + rent*size))
		first = cmp.Or(first, q)
		space += size * q
		cost += k/q + h*q
		policy = append(policy, fmt.Sprintf("y%d: [1, 1000]", i))
		used = append(used, fmt.Sprintf("%v*y%d", size, i))
		costs = append(costs, fmt.Sprintf("%v/y%d + %v*y%[2]d", k, i, h))
	}
	m := knownModel("y0", "policy: {solve: best, %s}\n"+eachTick+"require: [%s <= %v]\ncosts: {c: {per: time, amount: %s}}\n",
		strings.Join(policy, ", "), strings.Join(used, " + "), space, strings.Join(costs, " + "))
	m.best, m.cost = first, cost
	return m
}

// mixedFamily has a vendor who makes n lots at once.
func mixedFamily(r Random) known {
	d, setup, k, buyer, vendor := r.Log(300, 3000), r.Log(100, 5000), r.Log(5, 50), r.Log(3, 9), r.Log(0.3, 2)
	m := knownModel("n", "parameters: {D: %v}\npolicy: {solve: best, n: {whole: [1, 300]}, Q: [1, 1e4]}\n"+reorders+
		"costs: {o: {per: order, amount: %v/n + %v}, s: {per: time, amount: %v*I + %v*(n - 1)*Q/2}}\n", d, setup, k, buyer, vendor)
	var counts []float64
	for n := 1.0; n <= 300; n++ {
		counts = append(counts, n)
	}
	m.whole = true
	return m.lowest(func(n float64) float64 { return math.Sqrt(2 * d * (setup/n + k) * (buyer + vendor*(n-1))) }, counts)
}

// lotSizingFamily is Wagner and Whitin's problem over four periods. Much of its box is infeasible.
func lotSizingFamily(r Random) known {
	demands := []int{r.Between(20, 99), r.Between(20, 99), r.Between(20, 99), r.Between(20, 99)}
	k := r.Log(50, 600)
	m := knownModel("a", "policy: {solve: best, a: {whole: [0, 400]}, b: {whole: [0, 400]}, c: {whole: [0, 400]}, d: {whole: [0, 400]}}\n"+
		"state: {n: 0, I: 0, q: 0}\nevents:\n  end: {after: start, delay: 4.5}\n  period: {every: 1, do: [n += 1, "+
		"'q = if(n == 1, a, if(n == 2, b, if(n == 3, c, d)))', 'I += q - if(n == 1, %d, if(n == 2, %d, if(n == 3, %d, %d)))']}\n"+
		"until: end\nrequire: [I >= 0]\ncosts: {all: {per: period, amount: %v*(q > 0) + 2*I}}\n", demands[0], demands[1], demands[2], demands[3], k)
	costOf := map[float64]float64{} // by the first lot
	for orders := 1; orders < 16; orders += 2 {
		cost, stock := 0.0, 0.0
		var lot float64
		for period := 3; period >= 0; period-- {
			cost += 2 * stock
			stock += float64(demands[period])
			if orders>>period&1 == 1 {
				cost += k
				lot, stock = stock, 0
			}
		}
		costOf[lot] = min(cost, cmp.Or(costOf[lot], cost))
	}
	m.whole = true
	return m.lowest(func(lot float64) float64 { return costOf[lot] }, slices.Collect(maps.Keys(costOf)))
}

// wholeValleysFamily has two bowls in three whole decisions.
func wholeValleysFamily(r Random) known {
	x, y, z := r.Between(40, 58), r.Between(2, 58), r.Between(2, 58)
	broad, depth := r.Between(3, 25), r.Log(0.1, 2)
	m := knownModel("x", "policy: {solve: best, x: {whole: [0, 60]}, y: {whole: [0, 60]}, z: {whole: [0, 60]}}\n"+eachTick+
		"costs: {c: {per: go, amount: 'min(10 + ((x - %d)^2 + (y - 30)^2 + (z - 9)^2)/100, %v + ((x - %d)^2 + (y - %d)^2 + (z - %d)^2)/9)'}}\n",
		broad, 10-depth, x, y, z)
	m.best, m.cost, m.rival, m.whole = float64(x), 10-depth, float64(broad), true
	return m
}

func newsvendorFamily(r Random) known {
	mean, h, p := r.Log(20, 500), r.Log(0.5, 3), r.Log(1, 20)
	m := knownModel("S", "policy: {solve: best, S: [0, %v]}\nstate: {x: 0}\nevents: {sell: {after: start, delay: 1, do: ['x = exponential(%v)']}}\n"+
		"until: sell\ncosts: {c: {per: sell, amount: '%v*max(S - x, 0) + %v*max(x - S, 0)'}}\n", 10*mean, mean, h, p)
	m.best = mean * math.Log(1+p/h)
	m.cost = h * m.best
	return m
}

// baseStockFamily is sampled. Its mutants lose at least 0.5% of the cost, or miss it by 2%.
func baseStockFamily(r Random) known {
	spread, p, lead := r.Log(10, 30), r.Log(3, 20), r.Between(1, 3)
	m := knownModel("S", "policy: {solve: best, S: [0, 1000]}\nstate: {I: S, d: 0}\nevents:\n  day: {every: 1, do: ['d = normal(100, %v)', I -= d]}\n"+
		"  arrive: {after: day, delay: %d.5, with: {q: d}, do: [I += q]}\ncosts: {c: {per: day, amount: 'max(I, 0) + %v*max(-I, 0)'}}\n", spread, lead, p)
	periods := float64(lead + 1)
	spread *= math.Sqrt(periods)
	z := distuv.UnitNormal.Quantile(p / (p + 1))
	m.best, m.cost = 100*periods+z*spread, (p+1)*spread*distuv.UnitNormal.Prob(z)
	m.leastMiss, m.leastCostMiss = 0.12*spread/m.best, 0.02
	return m
}

// sSFamily is sampled, and priced by the renewal formula of Veinott and Wagner (1965).
func sSFamily(r Random) known {
	demand := distuv.Poisson{Lambda: r.Log(20, 65)}
	m := knownModel("S", "policy: {solve: best, s: {whole: [0, 100]}, S: {whole: [1, 200]}}\nstate: {I: S, o: 0}\n"+
		"events: {day: {every: 1, do: ['o = I <= s', 'I = if(o, S, I) - poisson(%v)']}}\n"+
		"costs: {c: {per: day, amount: '64*o + max(I, 0) + 9*max(-I, 0)'}}\n", demand.Lambda)
	var chance, loss, visits [201]float64
	for d := range chance {
		chance[d] = demand.Prob(float64(d))
	}
	for y := range loss {
		visits[y] = max(0, float64(1-y))
		for d, p := range chance {
			loss[y] += p * float64(max(y-d, 9*(d-y)))
			if d > 0 && d <= y {
				visits[y] += p * visits[y-d]
			}
		}
		visits[y] /= 1 - chance[0]
	}
	cost := func(level float64) float64 {
		least, sum, length := math.Inf(1), 64.0, 0.0
		for fallen := range int(level) {
			sum += visits[fallen] * loss[int(level)-fallen]
			length += visits[fallen]
			if int(level)-fallen-1 <= 100 {
				least = min(least, sum/length)
			}
		}
		return least
	}
	var levels []float64
	for level := 1.0; level <= 200; level++ {
		levels = append(levels, level)
	}
	m = m.lowest(cost, levels)
	levels = slices.DeleteFunc(levels, func(level float64) bool { return cost(level) < 1.005*m.cost })
	m.rival = m.lowest(cost, levels).best
	m.whole, m.leastCostMiss = true, 0.02
	return m
}

type family struct {
	name string
	draw func(Random) known
}

var (
	exactFamilies = []family{
		{"lot size", lotSizeFamily}, {"sawtooth", sawtoothFamily}, {"trucks", trucksFamily}, {"price breaks", breaksFamily},
		{"two valleys", twoValleysFamily}, {"ripples", ripplesFamily}, {"constraint", constraintFamily}, {"mixed", mixedFamily},
		{"lot sizing", lotSizingFamily}, {"whole valleys", wholeValleysFamily}, {"newsvendor", newsvendorFamily},
	}
	sampledFamilies = []family{{"base stock", baseStockFamily}, {"(s, S)", sSFamily}}
)

// One instance in sampledOneIn is of a sampled family, since each of those takes seconds.
const sampledOneIn = 50

func familyOf(instance int) family {
	if instance%sampledOneIn == 0 {
		return sampledFamilies[instance/sampledOneIn%len(sampledFamilies)]
	}
	return exactFamilies[instance%len(exactFamilies)]
}

// mutants returns a wrong decision, which is the rival in half of the instances that have one, and a wrong cost.
func (k known) mutants(r Random) (decision, cost float64) {
	changed := func(x, least float64) float64 {
		return x * (1 + float64(2*r.IntN(2)-1)*r.Log(least, max(0.1, least)))
	}
	cost = changed(k.cost, k.leastCostMiss)
	switch {
	case k.rival != 0 && (k.whole || r.IntN(2) == 0):
		return k.rival, cost
	case k.whole:
		return 3*k.best + 1, cost
	}
	return changed(k.best, k.leastMiss), cost
}

// tally counts the verdicts on the true claims and on the mutants.
type tally struct{ right, mutant map[validation.Verdict]int }

func TestKnownOptimaAreNeverMisjudged(t *testing.T) {
	onlyIfLong(t)
	var lock sync.Mutex
	counts := tally{map[validation.Verdict]int{}, map[validation.Verdict]int{}}
	t.Run("instance", func(t *testing.T) {
		for instance := *firstInstance; instance < *firstInstance+*instanceCount; instance++ {
			f := familyOf(instance)
			t.Run(fmt.Sprint(instance, " ", f.name), func(t *testing.T) {
				t.Parallel()
				r := NewRandom(uint64(instance))
				k := f.draw(r)
				wrongDecision, wrongCost := k.mutants(r)
				decision := func(x float64) string { return fmt.Sprintf("quantity: policy.%s, formula: '%v'", k.decision, x) }
				cost := func(x float64) string { return fmt.Sprintf("quantity: total.cost, formula: '%v'", x) }
				options := validation.Options{Seed: uint64(instance), Workers: 1, WithinRanges: true}
				rows := judgeAll(t, k.model, options, decision(wrongDecision), cost(wrongCost), cost(k.cost))
				rows = append(rows, judgeAll(t, k.model, options, decision(k.best))...)

				lock.Lock()
				defer lock.Unlock()
				for i, row := range rows {
					verdicts, wrong := counts.right, differs
					if i < 2 {
						verdicts, wrong = counts.mutant, agrees
					}
					verdicts[row.Verdict]++
					if row.Verdict == wrong || (i == 0 && row.Verdict == differs && row.Witness == nil) {
						t.Errorf("%v\n%s", row, k.model)
					} else if row.Verdict == inconclusive {
						t.Log(row)
					}
				}
			})
		}
	})
	t.Logf("true claims: %v; mutants: %v", counts.right, counts.mutant)
	if open := max(counts.right[inconclusive], counts.mutant[inconclusive]); 20*open >= 2**instanceCount && *instanceCount >= 20 {
		t.Errorf("%d of %d are left open", open, 2**instanceCount)
	}
}
