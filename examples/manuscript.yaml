# A manuscript's formula for the buyer's cost, to be checked. It has a mistake.
model: consignment
vendor: {production_rate: 3200, setup_cost: 400, holding_cost: 4}
buyers:
  - {demand: 1000, order_cost: 25, holding_cost: 5}
policy: {early: 0, late: 1, late_size: 200}
symbols: {D: buyer.1.demand, K: buyer.1.order_cost, h: buyer.1.holding_cost,
          n: policy.late, q: policy.late_size}
ranges: {D: [100, 3000], n: [1, 8], q: [10, 1000]}
claims:
  - {quantity: buyer.1.cost, formula: "K*D/(n*q) + h*q/2"}
