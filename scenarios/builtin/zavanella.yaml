title: Two buyers at the joint optimum, and what each saves
paper: Zavanella and Zanoni (2009)
model: common-cycle
vendor: {production_rate: 3200, setup_cost: 400, holding_cost: 5}
buyers:
  - {demand: 500, order_cost: 75, holding_cost: 4}
  - {demand: 1000, order_cost: 25, holding_cost: 4}
policy: {solve: joint}
claims:
  - {quantity: policy.shipments.1, value: 1, source: Section 5}
  - {quantity: policy.shipments.2, value: 3, source: Section 5}
  - {quantity: policy.cycle, value: 0.425, source: Section 5}
  - {quantity: vendor.cost, value: 1134.1, source: Section 5}
  - {quantity: buyer.1.cost, value: 601.7, source: Section 5}
  - {quantity: buyer.2.cost, value: 849.9, source: Section 5}
  - {quantity: total.cost, value: 2585.7, source: Section 5}
  - {quantity: savings.total, value: 0.37, source: Section 5}
  - {quantity: savings.vendor, value: -0.96, source: Section 5}
  - {quantity: savings.buyer.1, value: 0.56, source: Section 5}
  - {quantity: savings.buyer.2, value: 0.60, source: Section 5}
