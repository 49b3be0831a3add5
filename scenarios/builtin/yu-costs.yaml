title: Prices, costs and profits under any policy
paper: Yu, Liang and Huang (2006)
model: pricing
vendor: {production_rate: 200, setup_cost: 150, holding_cost: 3, unit_cost: 150}
buyers:
  - &retailer {market_size: 2e6, elasticity: 1.4, order_cost: 50, holding_cost: 6,
               backorder_cost: 300, transport_cost: 5, inventory_charge: 7}
  - {<<: *retailer, market_size: 2.5e6, elasticity: 1.3}
  - {<<: *retailer, market_size: 1.5e6, elasticity: 1.5}
policy: {wholesale_price: 700, cycle: 1, backlog_fractions: [0.1, 0.2, 0.3]}
symbols:
  P: vendor.production_rate
  Sp: vendor.setup_cost
  Hp: vendor.holding_cost
  cm: vendor.unit_cost
  x: vendor.spare_capacity
  cp: policy.wholesale_price
  C: policy.cycle
  D: buyer.i.demand
  Sb: buyer.i.order_cost
  Hb: buyer.i.holding_cost
  Lb: buyer.i.backorder_cost
  ϕ: buyer.i.transport_cost
  ζ: buyer.i.inventory_charge
  K1: buyer.1.market_size
  e1: buyer.1.elasticity
  ζ1: buyer.1.inventory_charge
  p1: buyer.1.price
  D1: buyer.1.demand
  r: buyer.i.ready_rate
  b: 1 - r # the share of the cycle in backlog
  RI: (sum(Sb) + sum(D*(1 - b)^2*C^2/2*Hb) + sum(D*b^2*C^2/2*Lb))/C - sum(ζ*D) # Eq. 4
  TIC: (x*Sp + Hp*sum(D^2*C^2/(2*P)))/C # Eq. 5
  TIDC: TIC + RI # Eq. 6
  TDC: sum(D*(cm + ϕ)) # Eq. 7
  NP: sum(D*(cp + ζ - cm - ϕ)) - (Sp + sum(Sb))/C - C/2*(Hp*sum(D^2/P) + sum(D*Lb*Hb/(Lb + Hb))) # Eq. 25
ranges: {C: {whole: [1, 3]}, cp: {whole: [695, 705]}}
claims:
  - {quantity: buyer.1.demand, formula: K1*p1^(-e1), source: Eqs. 2 and 16}
  - {quantity: buyer.1.profit, formula: (p1 - cp - ζ1)*D1, source: "Eqs. 3, 14 and 17"}
  - {quantity: buyer.1.price, at_least: cp + ζ1, source: Eqs. 15 and 20}
  - {quantity: buyer.1.price, formula: (cp + ζ1)*e1/(e1 - 1), source: Eq. 19}
  - {quantity: buyer.1.profit, formula: K1*((cp + ζ1)*e1/(e1 - 1) - cp - ζ1)*((cp + ζ1)*e1/(e1 - 1))^(-e1), source: Eq. 21}
  - {quantity: vendor.profit, formula: sum(D*cp) - TDC - TIDC, source: "Eqs. 4 to 9 and 22"}
  # Profit is quadratic in each b, so Eq. 23 gives what is lost away from the best one.
  - {quantity: vendor.profit, formula: NP - sum(C*D*(Hb + Lb)*(b - Hb/(Hb + Lb))^2/2), source: Eqs. 23 and 25}
