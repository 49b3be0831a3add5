package scenarios

func init() {
	define(format{model: "bargaining", sections: []string{"policy"}, read: func(top *section) {
		readSymbols(top)
		readPolicy(top, nil, bargainingPolicy)
	}})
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
