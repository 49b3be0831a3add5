package scenarios

import (
	"cmp"
	"context"
	"math"
	"path/filepath"
	"slices"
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

func (r *reader) leadTime(n *node, at inputKey) (lead LeadTime) {
	if n.kind != mapNode {
		return LeadTime{Mean: r.input(n, at, nonNegative)}
	}
	r.read(n, at.String(), func(s *section) {
		if ends := s.numbers("uniform", nonNegative); len(ends) == 2 && ends[0] <= ends[1] {
			lead.Low, lead.High = ends[0], ends[1]
		} else if ends != nil {
			s.refuse("uniform", "expected [low, high], with low at most high")
		}
		s.nested("gamma", func(g *section) { lead.Mean, lead.SD = g.required("mean", positive), g.required("sd", nonNegative) })
		lead.Values = s.weighted("discrete", nonNegative)
		if len(n.keys) != 1 || n.get(n.keys[0]) == nil {
			r.fail(n, at.String(), "expected a number, or one of {uniform: [low, high]}, {gamma: {mean: …, sd: …}} and {discrete: {value: weight, …}}")
			return
		}
		lead.Distribution = n.keys[0]
	})
	return lead
}

// weighted reads {value: weight, …}, or a list of equally likely values.
func (s *section) weighted(key string, d domain) (outcomes []Weighted) {
	n := s.get(key)
	if n == nil {
		return nil
	}
	if n.kind != mapNode {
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

func supplier(s *section, v *Vendor) { v.ShortageCost = s.or("shortage_cost", nonNegative, 0) }

func randomBuyer(s *section, b *Buyer) {
	if s.get("demand_history") != nil {
		historicalDemand(s, b)
	} else {
		parametricDemand(s, b)
	}
	if n := s.get("lead_time"); n != nil {
		b.LeadTime = s.leadTime(n, s.at("lead_time"))
	} else {
		s.or("lead_time", nonNegative, 0)
	}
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
	options := history.Options{Spell: func(flag, value string) string { return strings.ReplaceAll(flag, "-", "_") + ": " + value }}
	n := s.get("demand_history")
	path, item := n.text, ""
	b.Block = 1
	if n.kind != scalarNode {
		s.nested("demand_history", func(h *section) {
			if path, item = h.text("file"), h.text("item"); path == "" {
				h.refuse("file", "missing key; expected the path of a sales history")
			}
			if b.Block = int(h.or("block", countFrom1, 1)); b.DemandModel != "resample" {
				h.unused("only demand_model: resample draws blocks", "block")
			}
			options.DateColumn, options.ItemColumn, options.QuantityColumn = h.text("date_column"), h.text("item_column"), h.text("quantity_column")
			options.Layout, options.Sheet = h.choice("layout", "long", "columns", "rows"), h.text("sheet")
			options.Period = h.choice("period", "day", "week", "month")
			options.DateOrder, options.Decimal = h.choice("date_order", "dmy", "mdy"), h.choice("decimal", "point", "comma")
		})
	}
	if s.fault != nil {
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

func orderUpToPolicy(s *section, p *Policy) {
	p.Review, p.Level, p.SafetyFactor = s.optional("review", positive), s.optional("level", anyNumber), s.optional("safety_factor", anyNumber)
	goal := &s.scenario.Goal
	if n := s.get("reorder_point"); n != nil && strings.EqualFold(n.text, "best") {
		goal.FindReorderPoint = true
	} else {
		p.ReorderPoint = s.optional("reorder_point", domain{"a number, or best", -maxMagnitude, maxMagnitude, false})
	}
	if target := s.optional("min_fill_rate", domain{"a share above 0 and below 1, such as 0.98", 1 / maxMagnitude, math.Nextafter(1, 0), false}); target != nil {
		goal.MinFillRate = *target
	}
	p.VendorSafetyFactor, p.MinSafetyFactor = s.optional("vendor_safety_factor", anyNumber), s.optional("min_safety_factor", anyNumber)
	bargainingRules(s, &p.Bargaining)

	best := p.Solve == "best"
	if s.solverSets("safety_factor"); !best && !goal.FindReorderPoint {
		s.solverSets("level", "reorder_point")
	}
	s.unlessSolved("review")
	hasVendor := s.scenario.Vendor != nil
	switch {
	case goal.FindReorderPoint && !best:
		s.refuse("reorder_point", "best needs solve: best")
	case goal.MinFillRate > 0 && p.Solve != "" && !best:
		s.refuse("min_fill_rate", "needs solve: best; the paper's solvers keep to min_safety_factor")
	case p.Level != nil && p.SafetyFactor != nil:
		s.refuse("level", "give level or safety_factor, not both")
	case p.Solve == "" && p.Level == nil && p.SafetyFactor == nil:
		s.refuse("level", "missing key; give level or safety_factor, or have it found with solve")
	case !hasVendor && p.VendorSafetyFactor != nil:
		s.refuse("vendor_safety_factor", "needs a vendor")
	case !hasVendor && p.Solve != "" && p.Solve != "buyer" && !best:
		s.refuse("solve", "solve: %s needs a vendor", p.Solve)
	case hasVendor:
		s.unlessSolved("vendor_safety_factor")
	}
	if p.Solve != "buyer" && !best {
		s.solverSets("vendor_safety_factor")
	}
	if p.Solve == "bargain" {
		s.solverSets("review")
	} else {
		s.unused("only solve: bargain plays the game", "leader", "information", "offer_step")
	}
	if p.Solve == "" {
		s.unused("it is a target for a solver, and the policy is given", "min_fill_rate", "min_safety_factor")
	}
}

func bargainingRules(s *section, b *Bargaining) {
	b.VendorLeads = s.choice("leader", "buyer", "vendor") == "vendor"
	b.CompleteInformation = s.choice("information", "incomplete", "complete") == "complete"
	b.OfferStep = s.or("offer_step", positive, 1)
}

func bargainingPolicy(s *section, p *Policy) {
	b := &p.Bargaining
	b.BuyerOwnCost, b.BuyerOtherCost = s.required("buyer_own_cost", nonNegative), s.required("buyer_other_cost", nonNegative)
	b.VendorOwnCost, b.VendorOtherCost = s.required("vendor_own_cost", nonNegative), s.required("vendor_other_cost", nonNegative)
	b.VendorCycleInfeasible = !s.flag("vendor_cycle_feasible", true)
	bargainingRules(s, b)
}
