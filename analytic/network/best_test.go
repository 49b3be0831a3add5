package network

import (
	"errors"
	"math"
	"testing"

	"example.com/stocktake.git/analytic"
	. "example.com/stocktake.git/internal/testkit"
)

// withShortage draws what makes running short costly: at least one of three things.
func withShortage(random Random, s Stage) Stage {
	kinds := random.Between(1, 7)
	if kinds&1 != 0 {
		s.BackorderCost = random.Log(0.2, 30)
	}
	if kinds&2 != 0 {
		s.ShortageCost = random.Log(0.5, 30)
	}
	if kinds&4 != 0 {
		s.MinFillRate = 1 - random.Log(0.01, 0.7)
	}
	return s
}

// valueOf is the total cost, or infinity if a target is missed.
func valueOf(n Network, outcomes []Outcome) float64 {
	for i, o := range outcomes {
		if o.FillRate < n.Stages[i].MinFillRate-1e-15 {
			return math.Inf(1)
		}
	}
	return totalCost(outcomes)
}

func exactValue(n Network) float64 { return valueOf(n, Must(Evaluate(background, n))) }

// foundValue is the value of the best policy, or the cost of holding nothing where that is the reason for none.
func foundValue(t *testing.T, s Stage) float64 {
	t.Helper()
	best, err := Best(background, alone(s))
	if input, ok := errors.AsType[*analytic.InputError](err); ok && input.Key == "stage.1.shortage_cost" {
		if !s.FindQuantity {
			return s.Demand * (s.ShortageCost + s.OrderCost/s.Quantity)
		}
		return s.Demand * s.ShortageCost
	}
	got := Must(best, err).Stages[0]
	if !s.FindPoint && got.ReorderPoint != s.ReorderPoint || !s.FindQuantity && got.Quantity != s.Quantity {
		t.Errorf("%+v became %+v", s, got)
	}
	return exactValue(best)
}

func unbeaten(t *testing.T, found, least float64, of any) {
	t.Helper()
	if !(found <= least*(1+1e-10)) || math.IsInf(found, 1) {
		t.Errorf("found %.12g, but brute force %.12g, for %+v", found, least, of)
	}
}

func randomSingle(random Random, i int) Stage {
	s := withShortage(random, Stage{Demand: random.Log(0.3, 8), LeadTime: random.Log(0.1, 2), HoldingCost: 1, OrderCost: random.Log(0.05, 20)})
	if random.IntN(6) == 0 {
		s.LeadTime = 0
	}
	s.FindPoint, s.FindQuantity = i%4 != 0, i%4 != 1
	return s.with(float64(random.Between(-3, 10)), float64(random.Between(1, 9)))
}

func TestBestLotsAgainstBruteForce(t *testing.T) {
	random := NewRandom(3)
	for i := range 400 {
		s := randomSingle(random, i)
		if random.IntN(2) == 0 {
			s.Review, s.PeriodEnd = random.Log(0.1, 3), random.IntN(2) == 0
		}
		l, least := Must(newLots(background, &node{Stage: s, rate: s.Demand})), math.Inf(1)
		for lot := 1; lot < 70; lot++ {
			for point := -lot - 2; point < 55; point++ {
				if (s.FindPoint || point == int(s.ReorderPoint)) && (s.FindQuantity || lot == int(s.Quantity)) && l.feasible(point, lot) {
					least = min(least, l.cost(point, lot))
				}
			}
		}
		unbeaten(t, foundValue(t, s), least, s)
	}
}

func TestTiesGoToTheSmaller(t *testing.T) {
	// Lots of 1 and 2 both cost 1; so do levels of 0 and 1.
	Near(t, "lot", bestOf(Stage{Demand: 1, HoldingCost: 1, BackorderCost: 9, OrderCost: 1}.free()).Quantity, 1, 0)
	Near(t, "point", bestOf(Stage{Demand: 1, HoldingCost: 1, BackorderCost: 9, ShortageCost: 1, Quantity: 1, FindPoint: true}).ReorderPoint, -1, 0)
}

func TestBestLossAgainstBruteForce(t *testing.T) {
	random := NewRandom(4)
	for i := range 100 {
		s := randomSingle(random, 4*i+1)
		s.LostSales, s.Quantity, s.UnitCost, s.TransitCost = true, 1, random.Log(0.1, 2), random.Log(0.1, 2)
		least := math.Inf(1)
		for level := range 50 {
			least = min(least, exactValue(alone(s).at(float64(level))))
		}
		unbeaten(t, foundValue(t, s), least, s)
	}
}

func TestBestBrownianAgainstRandomSearch(t *testing.T) {
	random := NewRandom(5)
	for i := range 80 {
		s := randomSingle(random, i)
		s.DemandSD = random.Log(0.3, 6)
		d, least := brownian(&node{Stage: s, rate: s.Demand}), math.Inf(1)
		try := func(point, lot float64) {
			if !s.FindPoint {
				point = s.ReorderPoint
			}
			if !s.FindQuantity {
				lot = s.Quantity
			}
			if d.meets(d.service(point, lot).ready) {
				least = min(least, d.try(point, lot).cost)
			}
		}
		for range 400 {
			try(d.mean+20*random.NormFloat64()*random.Float64(), random.Log(0.2, 100))
		}
		if best, err := Best(background, alone(s)); err == nil {
			for range 40 {
				try(best.Stages[0].ReorderPoint+1e-3*random.NormFloat64(), best.Stages[0].Quantity*(1+1e-3*random.NormFloat64()))
			}
		}
		unbeaten(t, foundValue(t, s), least, s)
	}
}

// leastOverLevels tries every level from 0 to top at each free stage from the first on.
func leastOverLevels(n Network, first, top int, value func(Network) float64) float64 {
	if first == len(n.Stages) {
		return value(n)
	}
	if !n.Stages[first].FindPoint {
		return leastOverLevels(n, first+1, top, value)
	}
	n, least := n.at(), math.Inf(1)
	for level := range top + 1 {
		n.Stages[first].ReorderPoint = float64(level - 1)
		least = min(least, leastOverLevels(n, first+1, top, value))
	}
	return least
}

func TestBestChainAgainstBruteForce(t *testing.T) {
	random := NewRandom(6)
	for range 25 {
		n := chain(random.Log(0.3, 1.2), random.Log(0.3, 20), []float64{1, 1, 1}, []float64{1, 1, 1})
		n.Echelon = false
		for i := range n.Stages {
			n.Stages[i].HoldingCost, n.Stages[i].LeadTime = float64(random.Between(1, 3+i)), float64(random.IntN(3))/2
		}
		unbeaten(t, exactValue(Must(Best(background, n))), leastOverLevels(n, 0, 7, exactValue), n)
	}
}

func randomDepot(random Random) Network {
	n := shops(random.Log(0.2, 1.5), random.Log(0.2, 1), random.Log(0.2, 1))
	n.Stages = n.Stages[:random.Between(2, 3)]
	if random.IntN(3) == 0 {
		n.Stages[0].Demand = 0.5
		n.Stages[0] = withShortage(random, n.Stages[0])
	}
	for i := range n.Stages {
		s := &n.Stages[i]
		if s.HoldingCost = random.Log(0.3, 2); i > 0 {
			s.BackorderCost = 0
			*s = withShortage(random, *s)
		}
		s.ReorderPoint, s.FindPoint = float64(random.Between(0, 5)), random.IntN(4) > 0
	}
	return n
}

func TestBestDepotAgainstBruteForce(t *testing.T) {
	random := NewRandom(7)
	for range 50 {
		n := randomDepot(random)
		least := leastOverLevels(n, 0, 8, exactValue)
		best, err := Best(background, n)
		if err != nil && math.IsInf(least, 1) {
			Refused(t, err, "min_fill_rate")
			continue
		}
		unbeaten(t, exactValue(Must(best, err)), least, n)
		for i, s := range n.Stages {
			if !s.FindPoint && best.Stages[i] != s {
				t.Errorf("%+v became %+v", s, best.Stages[i])
			}
		}
	}
}

func TestBestBusyDepot(t *testing.T) {
	for _, target := range []float64{0, 0.95} {
		n := shops(20, 3, 3, 4)
		n.Stages[3].MinFillRate, n.Stages[0].HoldingCost = target, 3
		found, least := exactValue(Must(Best(background, n))), math.Inf(1)
		n.Stages[0].FindPoint = false
		for level := range 230 {
			least = min(least, exactValue(Must(Best(background, n.at(float64(level))))))
		}
		Close(t, "cost", found, least, 1e-12)
	}
}

func TestAdviceMinimisesItsOwnCost(t *testing.T) {
	random := NewRandom(8)
	for range 8 {
		n := randomDepot(random)
		all := n.at()
		for i := range all.Stages {
			all.Stages[i].FindPoint = true
		}
		for i, m := range Must(Approximate(background, n, true)) {
			if m.Outcomes == nil {
				continue
			}
			own := func(n Network) float64 { return valueOf(n, Must(Approximate(background, n, false))[i].Outcomes) }
			Close(t, m.Name, own(*m.Advice), m.AdvisedCost, 1e-13)
			unbeaten(t, m.AdvisedCost, leastOverLevels(all, 0, 7, own), n)
		}
	}
}

func TestAdviceIsWholeUnderPoissonDemand(t *testing.T) {
	s := smallLots.with(3, 5)
	s.ShortageCost = 200
	for _, lead := range []float64{0, 2} {
		s.LeadTime = lead
		for i, m := range Must(Approximate(background, alone(s), true)) {
			if got := m.Advice.Stages[0]; !whole(got.ReorderPoint) || !whole(got.Quantity) {
				t.Errorf("%s advises %+v", m.Name, got)
			}
			Close(t, m.Name, Must(Approximate(background, *m.Advice, false))[i].Outcomes[0].Cost(), m.AdvisedCost, 0)
		}
	}
	s.ShortageCost = 0.01
	if m := Must(Approximate(background, alone(s), true))[0]; m.Advice != nil || !math.IsNaN(m.AdvisedCost) {
		t.Errorf("with shortages all but free, got %+v", m)
	}
}
