title: Goyal's example under the best consignment policy
paper: Bylka (2013)
model: consignment
vendor: {production_rate: 3200, setup_cost: 400, shipment_cost: 25, holding_cost: 4}
buyers:
  - {demand: 1000, order_cost: 25, holding_cost: 5}
policy: {solve: joint, early: 1, late: 3}
claims:
  - {quantity: total.cost, value: 1807.8, source: Table 2}
