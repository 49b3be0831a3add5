package network

import (
	"math"
	"testing"

	"gonum.org/v1/gonum/stat/distuv"

	"example.com/stocktake.git/internal/numeric"
	"example.com/stocktake.git/internal/quadrature"
	. "example.com/stocktake.git/internal/testkit"
)

// summed is the stock, backlog and ready rate of a position against Poisson demand, term by term.
func summed(mean float64, y int) (sums quadrature.Triple) {
	reach := 20*math.Sqrt(mean) + 60
	for k := int(max(0, mean-reach)); k < int(mean+reach); k++ {
		p := numeric.PoissonTerm(float64(k), mean)
		sums[0], sums[1] = sums[0]+p*float64(max(0, y-k)), sums[1]+p*float64(max(0, k-y))
		if k < y {
			sums[2] += p
		}
	}
	return sums
}

func closeTo(t *testing.T, o Outcome, want quadrature.Triple, tolerance float64) {
	t.Helper()
	Close(t, "stock", o.Stock, want[0], tolerance)
	Close(t, "backlog", o.Backlog, want[1], tolerance)
	Close(t, "ready rate", o.ReadyRate, want[2], tolerance)
}

func overLot(mean float64, point, lot int) (sums quadrature.Triple) {
	for y := point + 1; y <= point+lot; y++ {
		for i, part := range summed(mean, y) {
			sums[i] += part / float64(lot)
		}
	}
	return sums
}

func TestTailsKeepTheirDigits(t *testing.T) {
	for _, mean := range []float64{1e-6, 0.3, 40, 1e5} {
		for _, z := range []float64{-9, -1, 0, 7, 10} {
			point := int(mean + z*math.Sqrt(mean))
			for _, lot := range []int{1, 3} {
				closeTo(t, outcomeOf(Stage{Demand: mean, LeadTime: 1}.with(float64(point), float64(lot))), overLot(mean, point, lot), 1e-10)
			}
		}
	}
	closeTo(t, outcomeOf(Stage{Demand: 2, LeadTime: 1}.with(-50, 200)), overLot(2, -50, 200), 1e-12)
}

func TestPeriodicAgainstQuadrature(t *testing.T) {
	for _, s := range []Stage{
		Stage{Demand: 6, Review: 1, LeadTime: 2}.with(20, 10),
		Stage{Demand: 6, Review: 1}.with(-2, 5),
		Stage{Demand: 3, Review: 1e-9, LeadTime: 1}.with(20, 2),
		Stage{Demand: 60, Review: 1, LeadTime: 0.5}.with(170, 2),
		Stage{Demand: 60, Review: 1, LeadTime: 1.5}.with(40, 3),
		Stage{Demand: 60, Review: 1, LeadTime: 0.5}.with(85, 4),
	} {
		s.OrderCost = 1
		o, point, lot := outcomeOf(s), int(s.ReorderPoint), int(s.Quantity)
		closeTo(t, o, quadrature.Integrate(func(u float64) quadrature.Triple {
			return overLot(s.Demand*(s.LeadTime+u*s.Review), point, lot)
		}, []float64{0, 1}), 1e-10)

		var orders, served float64
		for y := point + 1; y <= point+lot; y++ {
			for demand := y - point; demand < 200; demand++ {
				chance := numeric.PoissonTerm(float64(demand), s.Demand*s.Review) / s.Quantity
				orders, served = orders+chance, served+chance*summed(s.Demand*s.LeadTime, y-demand+1)[2]
			}
		}
		Close(t, "orders", o.OrderCost, orders/s.Review, 1e-11)
		Close(t, "order service", o.OrderService, served/orders, 1e-10)
	}
}

func TestBrownianAgainstQuadrature(t *testing.T) {
	random := NewRandom(1)
	for i := range 400 {
		n := &node{Stage: Stage{Demand: 10, DemandSD: random.Log(0.1, 100), LeadTime: random.Log(1e-4, 10)}, rate: 10}
		if i%10 == 0 {
			n.LeadTime = 0
		}
		d := brownian(n)
		width := d.sd + d.lift*float64(i%2)
		point, lot := d.mean+width*(20*random.Float64()-10), (d.sd+d.lift)*random.Log(1e-5, 100)
		stock, backlog, ready := d.integrate(point, lot)
		closeTo(t, d.evaluate(point, lot), quadrature.Triple{stock, backlog, ready}, 1e-9)
		Near(t, "net stock", stock-backlog, point+lot/2+d.lift-d.mean, 1e-10*(stock+backlog))
	}
}

func TestBrownianFillRate(t *testing.T) {
	d := brownian(&node{Stage: normalCase, rate: normalCase.Demand})
	for _, point := range []float64{-100, 100, 400} {
		for _, lot := range []float64{1e-9, 250} {
			s := normalCase.with(point, lot)
			s.ShortageCost = 1 / s.Demand
			want := quadrature.Integrate(func(u float64) quadrature.Triple {
				z := (point + u*lot - d.mean) / d.sd
				return quadrature.Triple{numeric.NormalCDF(z), numeric.NormalCDF(-z)}
			}, []float64{0, 1})
			Close(t, "fill rate", outcomeOf(s).FillRate, want[0], 1e-10)
			Close(t, "share short", outcomeOf(s).ShortageCost, want[1], 1e-10)
		}
	}
}

// plainTree splits and convolves with no shortcut.
func plainTree(n Network, i int, rates, owed []float64, sums []quadrature.Triple) {
	const size = 90
	s, backlog := n.Stages[i], make([]float64, 2*size+5)
	for before, chance := range owed {
		for since := range size {
			p, net := chance*numeric.PoissonTerm(float64(since), rates[i]*s.LeadTime), int(s.ReorderPoint)+1-before-since
			backlog[max(0, -net)] += p
			sums[i][0], sums[i][1] = sums[i][0]+p*float64(max(0, net)), sums[i][1]+p*float64(max(0, -net))
			sums[i][2] += p * float64(min(1, max(0, net)))
		}
	}
	for j, child := range n.Stages {
		if child.Supplier != i {
			continue
		}
		part := make([]float64, size)
		for all, chance := range backlog[:size] {
			for k := 0; k <= all; k++ {
				part[k] += chance * distuv.Binomial{N: float64(all), P: rates[j] / rates[i]}.Prob(float64(k))
			}
		}
		plainTree(n, j, rates, part, sums)
	}
}

func TestTreesAgainstPlainSums(t *testing.T) {
	random := NewRandom(2)
	for range 15 {
		var n Network
		rates := make([]float64, 6)
		for i := range rates {
			s := Stage{Supplier: Outside, Demand: random.Log(0.1, 2), LeadTime: random.Log(0.1, 1.5)}
			if i > 0 {
				s.Supplier = random.IntN(i)
			}
			n.Stages = append(n.Stages, s.with(float64(random.Between(-3, 12)), 1))
			for j := i; j != Outside; j = n.Stages[j].Supplier {
				rates[j] += s.Demand
			}
		}
		sums := make([]quadrature.Triple, len(rates))
		plainTree(n, 0, rates, []float64{1}, sums)
		for i, o := range Must(Evaluate(background, n)) {
			closeTo(t, o, sums[i], 1e-10)
			Close(t, "customers' backlog", o.CustomerBacklog, o.Wait*n.Stages[i].Demand, 1e-13)
		}
	}
}

func TestEmptyDepotAddsItsLeadTime(t *testing.T) {
	n := shops(1, 2000, 3000).at(0, 4450, 5500)
	for i, o := range Must(Evaluate(background, n))[1:] {
		closeTo(t, o, summed(2*n.Stages[i+1].Demand, int(n.levels()[i+1])), 1e-10)
	}
}

func TestTenThousandShops(t *testing.T) {
	n := manyShops(10_000)
	outcomes := Must(Evaluate(background, n))
	for _, i := range []int{1, 5000, 10_000} {
		s, o := n.Stages[i], outcomes[i]
		Close(t, "net stock", o.Stock-o.Backlog, 1-s.Demand*(1+outcomes[0].Wait), 1e-9)
	}
}

func TestEchelonLevels(t *testing.T) {
	rising := chain(16, 9, quarters, quarters)
	Close(t, "levels that do not rise", costOf(rising.at(20, 25, 13, 15)), costOf(rising.at(20, 20, 13, 13)), 1e-13)
	tree := shops(1, 1, 2, 3)
	local := costOf(tree.at(5, 3, 4, 6))
	tree.Echelon = true
	Close(t, "a tree", costOf(tree.at(18, 3, 4, 6)), local, 0)
}
