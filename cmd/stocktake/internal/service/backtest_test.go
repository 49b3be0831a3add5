package service_test

import (
	"fmt"
	"math"
	"slices"
	"strings"
	"testing"

	"example.com/stocktake.git/cmd/stocktake/internal/service"
	"example.com/stocktake.git/internal/history"
	. "example.com/stocktake.git/internal/testkit"
	"example.com/stocktake.git/validation"
)

func repeat(x float64, periods int) []float64 { return slices.Repeat([]float64{x}, periods) }

func fillQuestion(lead float64, rolling bool) service.Question {
	q := question("resample", lead)
	q.TargetFill, q.Rolling = new(0.95), rolling
	return q
}

// At the level 10(1 + L), a steady 10 a period takes the stock from 10 to 0 in each.
func TestRollingAndTheTextbookStartAlike(t *testing.T) {
	for _, lead := range []float64{0, 2, 30} {
		for _, holdout := range []int{0, 21} {
			q := fillQuestion(lead, true)
			q.Holdout = holdout
			c := ask(t, q, 7, repeat(10, 84)).Catalogue
			for _, b := range []service.Backtest{c.Own, *c.Textbook} {
				Near(t, fmt.Sprint("stock ", lead, holdout), b.Stock, 5, 1e-9)
				Near(t, fmt.Sprint("fill rate ", lead, holdout), b.FillRate(), 1, 1e-9)
			}
		}
	}
}

// From 30 on hand, the first two periods hold 25 and 15, and the others 5.
func TestAFixedLevelStartsOnHand(t *testing.T) {
	q := fillQuestion(2, false)
	q.Holdout = 10
	Near(t, "stock", ask(t, q, 7, repeat(10, 84)).Catalogue.Own.Stock, 8, 1e-9)
}

func TestNoDemandGivesNoFillRate(t *testing.T) {
	for _, last := range []float64{0, math.NaN()} {
		for _, rolling := range []bool{false, true} {
			q := fillQuestion(0, rolling)
			q.Holdout = 10
			a := ask(t, q, 0, append(repeat(10, 60), repeat(last, 10)...))
			if a.Catalogue.Own.Tested() || slices.ContainsFunc(a.Rows, func(r validation.Row) bool { return strings.HasSuffix(r.Quantity, "backtest.fill_rate") }) {
				t.Errorf("periods of %g, rolling %t: there is a fill rate", last, rolling)
			}
		}
	}
}

func TestRollingSaysWhatALevelRestsOn(t *testing.T) {
	none := math.NaN()
	for _, c := range []struct {
		item              history.Item
		lead, level       float64
		status, complaint string
	}{
		{history.Item{Demand: repeat(0, 40), Forecasts: append(repeat(none, 40), 50)}, 2, 148, "new", "forecasts alone"},
		{history.Item{Demand: repeat(none, 40), Forecasts: append(repeat(none, 42), 50)}, 2, 50, "new", "forecasts alone"},
		{history.Item{Demand: repeat(10, 40), Forecasts: repeat(none, 45)}, 2, 30, "", "built-in"},
		{history.Item{Demand: append(repeat(0, 83), 10)}, 2, 1, "few sales", "far too low"},
		{history.Item{Demand: repeat(10, 84)}, 100, 1010, "", "short for this lead time"},
	} {
		a := answer{Must(service.Answer(t.Context(), &history.History{Items: []history.Item{c.item}}, fillQuestion(c.lead, true)))}
		level := a.row("policy.level")
		if *level.Analytic != c.level || level.Warning != c.status || !strings.Contains(strings.Join(a.Notes, "\n"), c.complaint) {
			t.Errorf("%s: level %g, status %q, notes %q", c.complaint, *level.Analytic, level.Warning, a.Notes)
		}
	}
}

func TestSafetyStockHasNoDust(t *testing.T) {
	dead := append(repeat(10.5, 30), repeat(0, 54)...)
	Near(t, "dead", *ask(t, fillQuestion(2, true), 0, dead).row("policy.safety_stock").Analytic, 0, 0)
	q := question("resample", 2)
	q.Level = new(0.3)
	Near(t, "tenths", *ask(t, q, 0, repeat(0.1, 40)).row("policy.safety_stock").Analytic, 0, 0)
}
