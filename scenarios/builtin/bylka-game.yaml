title: The Stackelberg game for two buyers, with given counts
paper: Bylka (2010)
# The paper has no costed example. The values come from a separate program, by brute force.
model: geometric
vendor: {production_rate: 3200, setup_cost: 400, shipment_cost: 25, holding_cost: 4}
buyers:
  - {demand: 500, order_cost: 75, holding_cost: 5}
  - {demand: 1000, order_cost: 25, holding_cost: 5}
policy: {solve: stackelberg, early: 2, late: [2, 3]}
claims:
  - {quantity: policy.batch, value: 900.334}
  - {quantity: policy.late_totals.1, value: 171.735}
  - {quantity: policy.late_totals.2, value: 384.099}
  - {quantity: vendor.cost, value: 1499.443}
  - {quantity: buyer.1.cost, value: 454.027}
  - {quantity: buyer.2.cost, value: 437.126}
