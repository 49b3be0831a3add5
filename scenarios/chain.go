package scenarios

import "strconv"

const maxBuyers = 100_000

// chain is the keys of a model with a vendor and buyers.
type chain struct {
	vendor         func(*section, *Vendor)
	vendorOptional bool
	buyer          func(*section, *Buyer)
	solvers        []string
	policy         func(*section, *Policy)
}

// steadyChain is a chain with steady demand.
func steadyChain(policy func(*section, *Policy), solvers ...string) chain {
	return chain{
		vendor:  func(s *section, v *Vendor) { v.ShipmentCost = s.or("shipment_cost", nonNegative, 0) },
		buyer:   func(s *section, b *Buyer) { b.Demand = s.required("demand", positive) },
		solvers: solvers, policy: policy,
	}
}

func (c chain) format(model string) format {
	return format{model: model, sections: []string{"vendor", "buyers", "policy"}, read: c.read}
}

func (c chain) read(top *section) {
	s := top.scenario
	hasVendor := top.nested("vendor", func(vendor *section) {
		s.Vendor = &Vendor{
			ProductionRate: vendor.required("production_rate", positive),
			SetupCost:      vendor.required("setup_cost", nonNegative),
			HoldingCost:    vendor.required("holding_cost", nonNegative),
		}
		c.vendor(vendor, s.Vendor)
	})
	if !hasVendor && !c.vendorOptional {
		top.refuse("vendor", "missing key; expected production_rate, setup_cost and holding_cost under it")
	}
	s.Buyers = make([]Buyer, 0, top.requiredList("buyers", maxBuyers))
	top.each("buyers", "buyer", func(buyer *section) {
		s.Buyers = append(s.Buyers, Buyer{})
		b := &s.Buyers[len(s.Buyers)-1]
		c.buyer(buyer, b)
		b.OrderCost, b.HoldingCost = buyer.required("order_cost", nonNegative), buyer.required("holding_cost", nonNegative)
	})
	readSymbols(top)
	readPolicy(top, c.solvers, c.policy)
}

func buyerNumber(s *section) domain {
	if s.describing {
		return domain{"a buyer's number, from 1", 1, maxBuyers, true}
	}
	buyers := len(s.scenario.Buyers)
	return domain{"a buyer's number, from 1 to " + strconv.Itoa(buyers), 1, float64(buyers), true}
}
