package scenarios

import (
	"slices"
	"strconv"

	"example.com/stocktake.git/internal/suggest"
)

const maxBuyers = 100_000

// format is the keys of one model.
type format struct {
	model          string
	solves         []string
	vendor         func(*section, *Vendor) // nil if the model has no parties
	vendorOptional bool
	random         bool
	buyer          func(*section, *Buyer)
	policy         func(*section, *Policy)
}

var formats = []format{
	{model: "consignment", solves: []string{"joint", "equal-size", "nash-batch", "nash-size"}, vendor: shippingVendor, buyer: steadyBuyer, policy: consignmentPolicy},
	{model: "geometric", solves: []string{"stackelberg", "joint", "nash"}, vendor: shippingVendor, buyer: steadyBuyer, policy: geometricPolicy},
	{model: "common-cycle", solves: []string{"joint", "sequential", "sequential-integer"}, vendor: shippingVendor, buyer: steadyBuyer, policy: commonCyclePolicy},
	{model: "pricing", solves: []string{"stackelberg"}, vendor: pricingVendor, buyer: retailer, policy: pricingPolicy},
	{model: "order-up-to", solves: []string{"best", "buyer", "vendor", "joint", "bargain"}, vendor: supplier, vendorOptional: true, random: true, buyer: randomBuyer, policy: orderUpToPolicy},
	{model: "bargaining", policy: bargainingPolicy},
	{model: "schedule", vendor: shippingVendor, buyer: steadyBuyer, policy: schedulePolicy},
}

// fileKeys are the keys of a file that are not inputs.
var fileKeys = []string{"claims", "ranges", "cases", "tables", "name", "title", "paper", "format"}

// readInputs fills in the typed fields from the tree.
func (s *Scenario) readInputs() error {
	s.inputs = make(map[inputKey]input, 16)
	r := reader{scenario: s}
	r.read(s.tree, "", func(top *section) {
		top.allowed = append([]string{"model", "vendor", "buyers", "policy", "symbols", "run"}, fileKeys...)
		f, ok := findFormat(top)
		if !ok {
			return
		}
		s.Model = f.model
		readParties(top, f)
		readSymbols(top)
		hasPolicy := top.nested("policy", func(policy *section) {
			if f.solves != nil {
				s.Policy.Solve = policy.choice("solve", f.solves...)
			}
			f.policy(policy, &s.Policy)
		})
		if !hasPolicy {
			top.refuse("policy", "missing key; expected a mapping")
		}
		top.nested("run", func(run *section) {
			s.Horizon, s.Warmup = run.optional("horizon", positive), run.optional("warmup", nonNegative)
			if !f.random {
				run.unused("nothing in this model is random", "warmup")
			}
		})
	})
	return r.err()
}

func findFormat(top *section) (format, bool) {
	models := make([]string, len(formats))
	for i, f := range formats {
		models[i] = f.model
	}
	at := slices.Index(models, top.choice("model", models...))
	if at < 0 {
		top.refuse("model", "missing key; allowed: %s", suggest.List(models))
		return format{}, false
	}
	return formats[at], true
}

func readParties(top *section, f format) {
	s := top.scenario
	if f.vendor == nil {
		for _, key := range []string{"vendor", "buyers"} {
			if top.get(key) != nil {
				top.refuse(key, "the model %s takes only a policy", f.model)
			}
		}
		return
	}
	hasVendor := top.nested("vendor", func(vendor *section) {
		s.Vendor = &Vendor{
			ProductionRate: vendor.required("production_rate", positive),
			SetupCost:      vendor.required("setup_cost", nonNegative),
			HoldingCost:    vendor.required("holding_cost", nonNegative),
		}
		f.vendor(vendor, s.Vendor)
	})
	if !hasVendor && !f.vendorOptional {
		top.refuse("vendor", "missing key; expected production_rate, setup_cost and holding_cost under it")
	}
	buyers := top.get("buyers")
	switch {
	case buyers == nil:
		top.refuse("buyers", "missing key; expected a list of buyers")
		return
	case buyers.kind != listNode || len(buyers.items) == 0 || len(buyers.items) > maxBuyers:
		top.refuse("buyers", "expected a list of 1 to %d buyers, each starting with a dash", maxBuyers)
		return
	}
	s.Buyers = make([]Buyer, len(buyers.items))
	for i, n := range buyers.items {
		top.read(n, "buyer."+strconv.Itoa(i+1), func(buyer *section) {
			b := &s.Buyers[i]
			f.buyer(buyer, b)
			b.OrderCost, b.HoldingCost = buyer.required("order_cost", nonNegative), buyer.required("holding_cost", nonNegative)
		})
	}
}

func shippingVendor(s *section, v *Vendor) { v.ShipmentCost = s.or("shipment_cost", nonNegative, 0) }
func steadyBuyer(s *section, b *Buyer)     { b.Demand = s.required("demand", positive) }

// unlessSolved requires keys that only a solver could otherwise supply.
func (s *section) unlessSolved(keys ...string) {
	for _, key := range keys {
		if s.scenario.Policy.Solve == "" && s.get(key) == nil {
			s.refuse(key, "missing key; give it, or have it found with solve")
		}
	}
}

// solverSets refuses keys that a solver would overwrite.
func (s *section) solverSets(keys ...string) {
	for _, key := range keys {
		if solve := s.scenario.Policy.Solve; solve != "" && s.get(key) != nil {
			s.refuse(key, "solve: %s finds this value; leave out one of the two (setting a key to nothing removes it)", solve)
		}
	}
}

func consignmentPolicy(s *section, p *Policy) {
	p.Early = s.count("early", countFrom0)
	if late := s.count("late", countFrom0); late != nil {
		p.Late = []int{*late}
	}
	p.EarlySize, p.LateSize = s.optional("early_size", nonNegative), s.optional("late_size", nonNegative)
	s.solverSets("early_size", "late_size")
	s.unlessSolved("early", "late")
	if p.Early != nil && *p.Early > 0 {
		s.unlessSolved("early_size")
	} else {
		s.unused("there are no early lots", "early_size")
	}
	if p.Late != nil && p.Late[0] > 0 {
		s.unlessSolved("late_size")
	} else {
		s.unused("there are no late lots", "late_size")
	}
}

func geometricPolicy(s *section, p *Policy) {
	p.Early, p.Late = s.count("early", countFrom0), s.counts("late", countFrom1)
	p.Batch, p.LateTotals = s.optional("batch", positive), s.numbers("late_totals", positive)
	s.solverSets("batch", "late_totals")
	s.unlessSolved("early", "late", "batch")
	if p.Early != nil && *p.Early > 0 {
		s.unlessSolved("late_totals")
	}
}

func commonCyclePolicy(s *section, p *Policy) {
	p.Cycle, p.Shipments, p.Sequence = s.optional("cycle", positive), s.counts("shipments", countFrom1), s.counts("sequence", buyerNumber(s))
	s.solverSets("cycle")
	s.unlessSolved("cycle")
	if p.Sequence == nil {
		s.unlessSolved("shipments")
	}
}

func buyerNumber(s *section) domain {
	buyers := len(s.scenario.Buyers)
	return domain{"a buyer's number, from 1 to " + strconv.Itoa(buyers), 1, float64(buyers), true}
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
	s.solverSets("cycle", "backlog_fractions")
	s.unlessSolved("wholesale_price", "cycle", "backlog_fractions")
}
