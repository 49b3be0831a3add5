title: The vendor's cycle and profit, as printed and corrected
paper: Yu, Liang and Huang (2006)
model: pricing
vendor: {production_rate: 200, setup_cost: 150, holding_cost: 3, unit_cost: 150}
buyers:
  - &retailer {market_size: 2e6, elasticity: 1.4, order_cost: 50, holding_cost: 6,
               backorder_cost: 300, transport_cost: 5, inventory_charge: 7}
  - {<<: *retailer, market_size: 2.5e6, elasticity: 1.3}
  - {<<: *retailer, market_size: 1.5e6, elasticity: 1.5}
policy: {solve: stackelberg}
symbols:
  P: vendor.production_rate
  Sp: vendor.setup_cost
  Hp: vendor.holding_cost
  cm: vendor.unit_cost
  x: vendor.spare_capacity
  cp: policy.wholesale_price
  D: buyer.i.demand
  Sb: buyer.i.order_cost
  Hb: buyer.i.holding_cost
  Lb: buyer.i.backorder_cost
  ϕ: buyer.i.transport_cost
  ζ: buyer.i.inventory_charge
  margin: sum(D*(cp + ζ - cm - ϕ))
  fixed: x*Sp + sum(Sb)
  site: sum(D^2/P)
  retail: sum(D*Lb*Hb/(Lb + Hb))
ranges: {P: [100, 400], Hp: [1, 10], Sp: [50, 300], cm: [100, 200], Hb: [2, 10]}
claims:
  - {quantity: policy.cycle, formula: sqrt(2*fixed/(Hp*site + retail)), source: Eqs. 27 and 31}
  - quantity: vendor.profit
    formula: margin - sqrt(2*Hp*(site + retail)*fixed)
    source: Eqs. 28 and 32
    erratum: Hp multiplies both sums, and belongs to the first only. The bracket may come from the transcription.
  - quantity: vendor.profit
    formula: margin - sqrt(2*(Hp*site + retail)*fixed)
    source: Eqs. 28 and 32, corrected
