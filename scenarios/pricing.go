package scenarios

func init() {
	define(chain{vendor: pricingVendor, buyer: retailer, solvers: []string{"stackelberg"}, policy: pricingPolicy}.format("pricing"))
}

func pricingVendor(s *section, v *Vendor) { v.UnitCost = s.required("unit_cost", nonNegative) }

func retailer(s *section, b *Buyer) {
	b.MarketSize, b.Elasticity = s.required("market_size", positive), s.required("elasticity", positive)
	b.BackorderCost = s.required("backorder_cost", nonNegative)
	b.TransportCost, b.InventoryCharge = s.or("transport_cost", nonNegative, 0), s.or("inventory_charge", nonNegative, 0)
}

func pricingPolicy(s *section, p *Policy) {
	p.WholesalePrice, p.Cycle = s.optional("wholesale_price", positive), s.optional("cycle", positive)
	p.BacklogFractions = s.numbers("backlog_fractions", fraction)
	s.scenario.Rationed = s.flag("ration", false)
	s.solverSets("cycle", "backlog_fractions")
	s.unlessSolved("wholesale_price", "cycle", "backlog_fractions")
}
