package scenarios

import (
	"cmp"
	"context"
	"path/filepath"
	"slices"
	"strconv"
	"strings"

	"example.com/stocktake.git/internal/history"
	"example.com/stocktake.git/internal/suggest"
)

// LeadTime is a constant, or a distribution.
type LeadTime struct {
	Distribution string     // "", uniform, gamma or discrete
	Mean, SD     float64    // a constant's value; a gamma's parameters
	Low, High    float64    // a uniform's ends
	Values       []Weighted // a discrete one's
}

func readLeadTime(buyer *section) (lead LeadTime) {
	if !buyer.may("lead_time", mapNode) || buyer.describing {
		lead.Mean = buyer.or("lead_time", nonNegative, 0)
	}
	if !buyer.may("lead_time", mapNode) {
		return lead
	}
	buyer.nested("lead_time", func(s *section) {
		if ends := s.numbers("uniform", nonNegative); len(ends) == 2 && ends[0] <= ends[1] {
			lead.Low, lead.High = ends[0], ends[1]
		} else if ends != nil {
			s.refuse("uniform", "expected [low, high], with low at most high")
		}
		s.nested("gamma", func(g *section) { lead.Mean, lead.SD = g.required("mean", positive), g.required("sd", nonNegative) })
		lead.Values = s.weighted("discrete", nonNegative)
		if keys := s.node.keys; len(keys) == 1 && s.node.get(keys[0]) != nil {
			lead.Distribution = keys[0]
		} else {
			buyer.refuse("lead_time", "expected a number, or one of {uniform: [low, high]}, {gamma: {mean: …, sd: …}} and {discrete: {value: weight, …}}")
		}
	})
	return lead
}

// weighted reads {value: weight, …}, or a list of equally likely values.
func (s *section) weighted(key string, d domain) (outcomes []Weighted) {
	s.declare(key, func() *shape { return mappingOf(nonNegative.shape()) })
	n := s.get(key)
	if n == nil || n.kind != mapNode {
		for _, value := range s.numbers(key, d) {
			outcomes = append(outcomes, Weighted{value, 1})
		}
		return outcomes
	}
	for i, value := range n.keys {
		at := inputKey{s.at(key).String(), value}
		outcomes = append(outcomes, Weighted{
			s.number(&node{kind: scalarNode, text: value, line: n.items[i].line}, at, d), s.input(n.items[i], at, nonNegative),
		})
	}
	if !slices.ContainsFunc(outcomes, func(o Weighted) bool { return o.Weight > 0 }) {
		s.refuse(key, "needs a value with a weight above 0")
	}
	return outcomes
}

func randomBuyer(s *section, b *Buyer) {
	readDemand(s, b)
	readReplenishment(s, b)
}

func readDemand(s *section, b *Buyer) {
	if s.may("demand_history", nullNode) {
		parametricDemand(s, b)
	}
	if s.get("demand_history") != nil || s.describing {
		historicalDemand(s, b)
	}
}

func readReplenishment(s *section, b *Buyer) {
	b.LeadTime = readLeadTime(s)
	b.ShortageCost, b.BackorderCost = s.or("shortage_cost", nonNegative, 0), s.or("backorder_cost", nonNegative, 0)
	b.UnitCost = s.or("unit_cost", nonNegative, 0)
	b.LostSales = s.choice("unmet", "backorder", "lost") == "lost"
	b.PeriodEnd = s.choice("accounting", "continuous", "period-end") == "period-end"
	if b.LostSales {
		s.unused("demand that is lost never waits", "backorder_cost")
		b.OpeningStock = s.optional("opening_stock", nonNegative)
	} else {
		b.OpeningStock = s.optional("opening_stock", anyNumber)
	}
}

func parametricDemand(s *section, b *Buyer) {
	b.Demand = s.required("demand", positive)
	b.DemandModel = cmp.Or(s.choice("demand_model", "normal", "gamma", "poisson"), "normal")
	b.CustomerSizes = s.weighted("customer_sizes", domain{"a whole number from 1 to 100000", 1, 100_000, true})
	if b.DemandModel == "poisson" {
		if s.get("demand_sd") != nil {
			s.refuse("demand_sd", "poisson demand has a spread of its own; leave this out")
		}
		return
	}
	if b.DemandSD = s.required("demand_sd", nonNegative); b.CustomerSizes != nil {
		s.refuse("customer_sizes", "needs demand_model: poisson")
	}
}

func historicalDemand(s *section, b *Buyer) {
	b.DemandModel = cmp.Or(s.choice("demand_model", "resample", "normal", "gamma", "poisson", "negative-binomial"), "resample")
	options := history.Options{Spell: func(flag, value string) string {
		if strings.ContainsAny(value, ",:#[]{}!'\"") {
			value = strconv.Quote(value)
		}
		return strings.ReplaceAll(flag, "-", "_") + ": " + value
	}}
	n := s.get("demand_history")
	var path, item string
	if b.Block = 1; s.may("demand_history", scalarNode) {
		path = s.text("demand_history")
	}
	if path == "" {
		s.nested("demand_history", func(h *section) {
			if path, item = h.text("file"), h.text("item"); path == "" {
				h.refuse("file", "missing key; expected the path of a sales history")
			}
			if b.Block = int(h.or("block", countFrom1, 1)); b.DemandModel != "resample" {
				h.unused("only demand_model: resample draws blocks", "block")
			}
			options.DateColumn, options.ItemColumns, options.QuantityColumn = h.text("date_column"), h.texts("item_column"), h.text("quantity_column")
			options.Where, options.From, options.To, options.Encoding = h.texts("where"), h.text("from"), h.text("to"), h.text("encoding")
			if h.declare("last", countFrom1.shape); h.get("last") != nil {
				options.Last = int(h.number(h.get("last"), h.at("last"), countFrom1))
			}
			options.Negate = h.choice("sign", "positive", "negative") == "negative"
			options.Layout, options.Sheet = h.choice("layout", "long", "columns", "rows"), h.text("sheet")
			options.Period = h.choice("period", "day", "week", "month")
			options.DateOrder, options.Decimal = h.choice("date_order", "dmy", "mdy"), h.choice("decimal", "point", "comma")
		})
	}
	if s.fault != nil || s.describing {
		return
	}
	if !filepath.IsAbs(path) {
		path = filepath.Join(s.scenario.origin.dir, path)
	}
	n.once.Do(func() { n.history, n.err = history.ReadFile(context.Background(), path, options) })
	if n.err != nil || n.history == nil {
		s.refuse("demand_history", "%v", cmp.Or(n.err, error(&Error{File: path, Reason: "not a history"})))
		return
	}
	var names []string
	for _, found := range n.history.Items {
		if names = append(names, found.Name); found.Name != item && (item != "" || len(n.history.Items) > 1) {
			continue
		}
		if problem := found.Unusable(); problem != "" {
			s.refuse("demand_history", "%s: %s", path, problem)
		}
		b.History = found.Demand
		s.scenario.Notes = append(s.scenario.Notes, n.history.Notes...)
		return
	}
	s.refuse("demand_history", "choose with item: %s", suggest.Unknown("item", item, names))
}
