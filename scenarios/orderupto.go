package scenarios

import (
	"math"
	"strings"
)

func init() {
	f := chain{
		vendor: supplier, vendorOptional: true, buyer: randomBuyer, solvers: []string{"best", "buyer", "vendor", "joint", "bargain"}, policy: orderUpToPolicy,
	}.format("order-up-to")
	f.random = true
	define(f)
}

var fillRate = domain{"a share above 0 and below 1, such as 0.98", 1 / maxMagnitude, math.Nextafter(1, 0), false}

func supplier(s *section, v *Vendor) { v.ShortageCost = s.or("shortage_cost", nonNegative, 0) }

func orderUpToPolicy(s *section, p *Policy) {
	p.Review, p.Level, p.SafetyFactor = s.optional("review", positive), s.optional("level", anyNumber), s.optional("safety_factor", anyNumber)
	goal := &s.scenario.Goal
	s.declare("reorder_point", func() *shape { return oneOf([]string{"best"}) })
	if n := s.get("reorder_point"); n != nil && strings.EqualFold(n.text, "best") {
		goal.FindReorderPoint = true
	} else {
		p.ReorderPoint = s.optional("reorder_point", domain{"a number, or best", -maxMagnitude, maxMagnitude, false})
	}
	if target := s.optional("min_fill_rate", fillRate); target != nil {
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
