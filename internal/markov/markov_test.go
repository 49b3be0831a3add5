package markov

import (
	"flag"
	"math"
	"slices"
	"testing"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"

	. "example.com/stocktake.git/internal/testkit"
)

var seeds = flag.Int("seeds", 30, "random streams for each property test")

func chainOf(rows [][]float64) *Chain {
	c := new(Chain)
	for _, row := range rows {
		for to, chance := range row {
			if chance > 0 {
				c.Add(int32(to), chance)
			}
		}
		c.EndRow()
	}
	return c
}

// randomRow leads to a few states, and always to the given one.
func randomRow(r Random, states, surely int) []float64 {
	row := make([]float64, states)
	row[surely] = r.Log(0.1, 1)
	for range r.IntN(4) {
		row[r.IntN(states)] += r.Log(0.01, 1)
	}
	floats.Scale(1/floats.Sum(row), row)
	return row
}

func randomRows(r Random, states int) (rows [][]float64) {
	for state := range states {
		rows = append(rows, randomRow(r, states, (state+1)%states))
	}
	return rows
}

// denseLaw solves the balance equations by LU, with the last replaced by the sum.
func denseLaw(t *testing.T, rows [][]float64) []float64 {
	t.Helper()
	n := len(rows)
	a, b := mat.NewDense(n, n, nil), mat.NewVecDense(n, nil)
	for from, row := range rows {
		a.SetCol(from, row)
		a.Set(from, from, row[from]-1)
		a.Set(n-1, from, 1)
	}
	b.SetVec(n-1, 1)
	if err := b.SolveVec(a, b); err != nil {
		t.Fatal(err)
	}
	return b.RawVector().Data
}

func TestEveryMethodFindsTheLawOfARandomChain(t *testing.T) {
	for seed := range uint64(*seeds) {
		r := NewRandom(seed)
		rows := randomRows(r, r.Between(1, 30))
		c, want := chainOf(rows), denseLaw(t, rows)
		iterated, _ := c.iterate(t.Context(), c.maxSweeps())
		for _, law := range []Law{Must(c.Eliminate()), iterated} {
			Near(t, "distance", floats.Distance(law.Chance, want, 1), 0, 1e-10)
		}
		reward := make([]float64, len(rows))
		for i := range reward {
			reward[i] = r.NormFloat64()
		}
		bounds, mean := Must(c.Bounds(t.Context(), reward)), floats.Dot(reward, want)
		if mean < bounds.Low-1e-12 || mean > bounds.High+1e-12 || bounds.Width() > 1e-9 {
			t.Errorf("seed %d: %v does not hold %v closely", seed, bounds, mean)
		}
	}
}

func TestStatesWithOneRowAreSolvedAsOne(t *testing.T) {
	for seed := range uint64(*seeds) {
		r := NewRandom(seed)
		kindCount, states := r.Between(1, 5), r.Between(5, 12)
		var rows [][]float64
		var kinds []int32
		for state := range states {
			kinds = append(kinds, int32(state%kindCount))
			if state >= kindCount {
				rows = append(rows, rows[state%kindCount])
				continue
			}
			row := randomRow(r, states, 0)
			floats.AddConst(0.01, row)
			floats.Scale(1/floats.Sum(row), row)
			rows = append(rows, row)
		}
		law := Must(chainOf(rows).StationaryOfAlike(t.Context(), kinds))
		Near(t, "distance", floats.Distance(law.Chance, denseLaw(t, rows), 1), 0, 1e-12)
	}
}

func TestEliminationKeepsTheDigitsOfATinyChance(t *testing.T) {
	const states, up = 40, 1e-5
	rows := make([][]float64, states)
	for state := range rows {
		rows[state] = make([]float64, states)
		rows[state][min(state+1, states-1)] += up
		rows[state][max(state-1, 0)] += 1 - up
	}
	law := Must(chainOf(rows).Eliminate())
	Close(t, "the last chance", law.Chance[states-1]/law.Chance[0], math.Pow(up/(1-up), states-1), 1e-13)
}

func TestClosedClassesAndPeriods(t *testing.T) {
	c := chainOf([][]float64{
		{0.5, 0.25, 0, 0.25, 0, 0},
		{0, 0, 1, 0, 0, 0},
		{0, 1, 0, 0, 0, 0},
		{0, 0, 0, 0.5, 0.5, 0},
		{0, 0, 0, 1, 0, 0},
		{0, 0, 0, 0, 0, 1}, // closed, but never reached
	})
	classes := c.ClosedClasses(5)
	slices.SortFunc(classes, slices.Compare)
	if !slices.EqualFunc(classes, [][]int32{{1, 2}, {3, 4}}, slices.Equal) {
		t.Fatal(classes)
	}
	if first, second := c.Among(classes[0]).Period(), c.Among(classes[1]).Period(); first != 2 || second != 1 {
		t.Error(first, second)
	}
}

func TestTheBestRuleCostsNoMoreThanAnyOther(t *testing.T) {
	const states, actions = 4, 3
	for seed := range uint64(*seeds) {
		r := NewRandom(seed)
		var rows [][]float64
		p := &Process{MaxWork: math.Inf(1)}
		for state := range int32(states) {
			for range actions {
				p.Actions = append(p.Actions, Action{Row: int32(len(rows)), Cost: r.NormFloat64(), Time: 1})
				rows = append(rows, randomRow(r, states, int(state+1)%states))
			}
			p.States = append(p.States, Span{First: actions * state, End: actions * (state + 1)})
			p.Order = append(p.Order, state)
		}
		p.Rows = *chainOf(rows)
		costOf := func(rule []int32) (cost float64) {
			var chosen [][]float64
			for _, action := range rule {
				chosen = append(chosen, rows[action])
			}
			for state, chance := range denseLaw(t, chosen) {
				cost += chance * p.Actions[rule[state]].Cost
			}
			return cost
		}
		least := math.Inf(1)
		for number := range int32(actions * actions * actions * actions) {
			var rule []int32
			for _, span := range p.States {
				rule = append(rule, span.First+number%actions)
				number /= actions
			}
			least = min(least, costOf(rule))
		}
		var s Solution
		if err := p.SolveLongRun(t.Context(), &s, 1e-12); err != nil {
			t.Fatal(err)
		}
		Near(t, "the rule's cost", costOf(s.Action), least, 1e-10)
		Near(t, "the lower bound", s.Gain.Low, least, 1e-10)
	}
}

// Paying 1e7 once lowers the cost of every later step from 5 to 3.
func TestAOneOffCostIsWorthAnyLastingSaving(t *testing.T) {
	p := &Process{
		Rows:    *chainOf([][]float64{{1, 0}, {0, 1}}),
		Actions: []Action{{Row: 0, Cost: 5, Time: 1}, {Row: 1, Cost: 1e7, Time: 1}, {Row: 1, Cost: 3, Time: 1}},
		States:  []Span{{0, 2}, {2, 3}},
		Order:   []int32{0, 1},
		MaxWork: 1e6,
	}
	var s Solution
	if err := p.SolveLongRun(t.Context(), &s, 1e-12); err != nil || s.Action[0] != 1 {
		t.Error(s, err)
	}
}
